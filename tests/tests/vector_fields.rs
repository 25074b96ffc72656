//! Physical optics and spherical waves through the library, each against the other or against a
//! closed form. The wavelength is one metre.

use beamwright::waves::{Annulus, Expansion, Form, Interior, Rectangle, Sheet, Triangle};
use beamwright_core::math::{GaussLegendre, cis};
use beamwright_core::waves::optics::{Current, Source, far_amplitude, radiation_vector};
use beamwright_core::waves::{ComplexVec3, Field, Hand, Polarised, Triad};
use beamwright_core::{Angle, Complex64, Frequency, Length, SPEED_OF_LIGHT, Vec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::f64::consts::{PI, TAU};

fn frequency() -> Frequency {
    Frequency::from_hz(SPEED_OF_LIGHT).unwrap()
}

fn metres(value: f64) -> Length {
    Length::from_metres(value)
}

fn front() -> Triad {
    Triad::new(Angle::ZERO, Angle::ZERO)
}

fn right_hand_wave(_: Vec3) -> Field {
    Field::plane_wave(front().helical(Hand::Right), front().radial)
}

fn disc(radius: f64) -> [Annulus; 1] {
    [Annulus { inner: metres(0.0), outer: metres(radius) }]
}

/// θ with both poles and φ without the repeat.
fn grid(rows: usize, columns: usize) -> (Vec<Angle>, Vec<Angle>) {
    let run = |count, step: f64| (0..count).map(move |i| Angle::from_radians(i as f64 * step));
    (run(rows, PI / (rows - 1) as f64).collect(), run(columns, TAU / columns as f64).collect())
}

fn on_grid<T>(rows: usize, columns: usize, value: impl Fn(Triad) -> T) -> Vec<T> {
    let (thetas, phis) = grid(rows, columns);
    let triads =
        thetas.iter().flat_map(|&theta| phis.iter().map(move |&phi| Triad::new(theta, phi)));
    triads.map(value).collect()
}

fn direction(rng: &mut Pcg64) -> Vec3 {
    let theta = Angle::from_radians(rng.random_range(-1.0..1.0f64).acos());
    Triad::new(theta, Angle::from_radians(rng.random_range(0.0..TAU))).radial
}

/// Currents of both hands, scattered between two radii.
fn cloud(seed: u64, radii: std::ops::Range<f64>) -> [Vec<Current>; 2] {
    let rng = &mut Pcg64::seed_from_u64(seed);
    let mut node = |_| Current {
        position: direction(rng) * rng.random_range(radii.clone()),
        moment: ComplexVec3::from(direction(rng))
            + ComplexVec3::from(direction(rng)) * Complex64::I,
    };
    [(0..7).map(&mut node).collect(), (0..5).map(&mut node).collect()]
}

fn direct(currents: &[Vec<Current>; 2], point: Vec3) -> Field {
    Field::from_fn(|hand| currents[hand as usize].field(TAU, hand, point))
}

fn direct_far(currents: &[Vec<Current>; 2], towards: Triad) -> Polarised {
    Polarised::from_amplitudes(Hand::BOTH.map(|hand| {
        let radiation = radiation_vector(TAU, &currents[hand as usize], towards.radial);
        far_amplitude(TAU, hand, &towards, radiation)
    }))
}

#[track_caller]
fn assert_same(actual: Field, expected: Field, tolerance: f64) {
    let error = (actual.right - expected.right).norm() + (actual.left - expected.left).norm();
    let error = error / (expected.right.norm() + expected.left.norm());
    assert!(error < tolerance, "off by {error:e}");
}

#[test]
fn both_forms_give_the_disc_s_closed_form_at_any_distance() {
    for a in [0.5, 2.0, 20.0] {
        let shape = disc(a);
        let sheet = Sheet::new(frequency(), &shape, 0.0, right_hand_wave).unwrap();
        for z in [0.01, 0.3, 2.7, 41.0, 3000.0] {
            let r = f64::hypot(a, z);
            let edge = Complex64::new((1.0 + z / r).powi(2) / 4.0, a * a / (4.0 * TAU * r.powi(3)));
            let exact = front().helical(Hand::Right) * (cis(-TAU * z) - cis(-TAU * r) * edge);
            for form in [Form::Equivalence, Form::StrattonChu] {
                let field = sheet.fields(form, &[Vec3::new(0.0, 0.0, z)]).unwrap()[0];
                let error = (field.e() - exact).norm();
                assert!(error < 1e-8, "{form:?}, a = {a}, z = {z}: {error:e}");
                assert!(field.left.norm() < 1e-14);
            }
        }
    }
}

#[test]
fn a_disc_s_far_field_is_airy_s_in_one_hand() {
    let (shape, theta) = (disc(3.0), Angle::from_degrees(24.0));
    let sheet = Sheet::new(frequency(), &shape, 0.0, right_hand_wave).unwrap();
    let far = sheet.far_field(&[(theta, Angle::ZERO)])[0];
    let (sin, cos) = theta.sin_cos();
    let x = TAU * 3.0 * sin;
    let j1 = GaussLegendre::<16>::new().integrate(0.0, PI, 4, |t| (t - x * t.sin()).cos()) / PI;
    let expected = Complex64::I * (9.0 * PI) * (1.0 + cos) * j1 / x / 2f64.sqrt();
    assert!((far.theta - expected).norm() < 1e-9 && far.amplitude(Hand::Left).norm() < 1e-14);
}

#[test]
fn triangles_radiate_as_the_rectangle_that_they_make() {
    let towards = Triad::new(Angle::from_degrees(35.0), Angle::from_degrees(70.0));
    let wave = |at: Vec3| {
        Field::plane_wave(towards.theta.into(), towards.radial) * cis(-TAU * towards.radial.dot(at))
    };
    let corners =
        [(-2.0, -0.7), (2.0, -0.7), (2.0, 0.7), (-2.0, 0.7)].map(|(x, y)| Vec3::new(x, y, 0.0));
    let halves = [[0, 1, 2], [0, 2, 3]].map(|facet| Triangle(facet.map(|corner| corners[corner])));
    let whole = [Rectangle { width: metres(4.0), height: metres(1.4) }];
    let points = [Vec3::new(0.3, -0.2, 0.05), Vec3::new(2.1, 0.6, 0.0), Vec3::new(-5.0, 8.0, -3.0)];
    let expected =
        Sheet::new(frequency(), &whole, 0.6, wave).unwrap().fields(Form::Equivalence, &points);
    let mesh = Sheet::new(frequency(), &halves, 0.6, wave).unwrap();
    for form in [Form::Equivalence, Form::StrattonChu] {
        for (actual, expected) in
            mesh.fields(form, &points).unwrap().into_iter().zip(expected.clone().unwrap())
        {
            assert_same(actual, expected, 1e-8);
        }
    }
    assert!(mesh.fields(Form::Equivalence, &[Vec3::new(0.3, 0.1, 0.0)]).is_err());
    assert!(mesh.fields(Form::Equivalence, &[Vec3::new(f64::NAN, 0.1, 1.0)]).is_err());
}

#[test]
fn a_closed_mesh_gives_the_field_outside_and_none_inside() {
    let sources = cloud(1, 0.0..0.02);
    let octants = (0..8).map(|octant| {
        let [x, y, z] = [1, 2, 4].map(|bit| if octant & bit == 0 { 1.0 } else { -1.0 });
        let [a, b, c] = [Vec3::new(x, 0.0, 0.0), Vec3::new(0.0, y, 0.0), Vec3::new(0.0, 0.0, z)];
        Triangle(if x * y * z > 0.0 { [a, b, c] } else { [b, a, c] })
    });
    let mesh: Vec<_> = octants.collect();
    let sheet = Sheet::new(frequency(), &mesh, 4.0, |at| direct(&sources, at)).unwrap();
    let points = [Vec3::new(0.9, -0.7, 0.4), Vec3::new(0.2, 0.1, -0.3)];
    let fields = sheet.fields(Form::Equivalence, &points).unwrap();
    assert_same(fields[0], direct(&sources, points[0]), 1e-8);
    assert!(fields[1].e().norm() < 1e-8 * direct(&sources, points[1]).e().norm());
}

#[test]
fn every_way_to_the_coefficients_agrees_with_direct_integration() {
    for seed in 0..4 {
        let (sources, rng) = (cloud(seed, 0.0..2.0), &mut Pcg64::seed_from_u64(seed + 100));
        let matched =
            Expansion::from_currents(frequency(), [&sources[0], &sources[1]], Some(metres(2.6)));
        let near = on_grid(81, 160, |at| at.transverse(direct(&sources, at.radial * 2.6).e()));
        let projected = Expansion::from_sphere(frequency(), metres(2.6), 160, &near).unwrap();
        let far = Expansion::from_far_field(96, &on_grid(49, 96, |at| direct_far(&sources, at)));
        for (series, nearest) in [(matched.unwrap(), 2.6), (projected, 2.6), (far.unwrap(), 4.0)] {
            for radius in [nearest, 5.0, 300.0] {
                let point = direction(rng) * radius;
                let estimate = series.near_field(frequency(), point).unwrap().unwrap();
                assert_same(estimate.value, direct(&sources, point), 1e-6);
                assert!(estimate.error < 1e-6);
            }
            assert_eq!(series.near_field(frequency(), direction(rng) * 1.0).unwrap(), None);
            let (theta, phi) = (Angle::from_degrees(-61.0), Angle::from_degrees(200.0));
            let expected = direct_far(&sources, Triad::new(theta, phi));
            let error = series.far_field(&[theta], &[phi]).unwrap()[0] + expected * (-1.0).into();
            assert!(error.intensity() < 1e-14 * expected.intensity());
        }
    }
}

#[test]
fn the_power_through_a_near_sphere_is_the_sum_of_the_squared_coefficients() {
    let sources = cloud(7, 0.0..1.0);
    let series = Expansion::from_currents(frequency(), [&sources[0], &sources[1]], None).unwrap();
    let flux = GaussLegendre::<16>::new().integrate(0.0, PI, 6, |theta| {
        let ring = grid(3, 64).1.into_iter().map(|phi| Triad::new(Angle::from_radians(theta), phi));
        let flow = ring.map(|at| direct(&sources, at.radial * 2.0).power_flow().dot(at.radial));
        flow.sum::<f64>() * 4.0 * theta.sin() * TAU / 64.0
    });
    assert!((series.power() / flux - 1.0).abs() < 1e-10);
}

#[test]
fn a_disc_matched_in_one_hand_gives_its_own_field_on_a_sphere() {
    let shape = disc(3.0);
    let sheet = Sheet::new(frequency(), &shape, 0.0, right_hand_wave).unwrap();
    let currents: Vec<_> = sheet.currents(Hand::Right).collect();
    assert_eq!(sheet.nodes(), currents.len());
    let series =
        Expansion::from_currents(frequency(), [&currents, &[]], Some(metres(4.0))).unwrap();
    assert!(series.hand_powers(Hand::Left).iter().all(|&power| power == 0.0));
    assert_eq!(series.truncated(1e-14).order(), 1);
    let (thetas, phis) = grid(7, 16);
    let fields = series.on_sphere(frequency(), metres(4.0), &thetas, &phis).unwrap().unwrap().value;
    let expected = sheet.fields(Form::Equivalence, &on_grid(7, 16, |at| at.radial * 4.0)).unwrap();
    fields
        .into_iter()
        .zip(expected)
        .for_each(|(actual, expected)| assert_same(actual, expected, 1e-6));
}

#[test]
fn the_interior_series_holds_inside_a_sphere_free_of_sources() {
    let (sources, rng) = (cloud(3, 3.0..9.0), &mut Pcg64::seed_from_u64(9));
    let inside =
        |radius| Interior::from_currents(frequency(), [&sources[0], &sources[1]], metres(radius));
    let series = inside(2.2).unwrap();
    for radius in [0.0, 0.01, 1.0, 2.2] {
        let point = direction(rng) * radius;
        let estimate = series.field(point).unwrap().unwrap();
        assert_same(estimate.value, direct(&sources, point), 1e-6);
        assert!(estimate.error < 1e-6);
    }
    assert_eq!(series.field(direction(rng) * 2.3).unwrap(), None);
    assert!(inside(9.0).is_err());
}

#[test]
fn analysis_undoes_synthesis_to_degree_300() {
    let rng = &mut Pcg64::seed_from_u64(5);
    let mut value = || Complex64::new(rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0));
    let q: Vec<_> = (0..300 * 302).map(|_| [value(), value()]).collect();
    let (thetas, phis) = grid(302, 601);
    let samples = Expansion::from_ticra(300, 300, &q).unwrap().far_field(&thetas, &phis).unwrap();
    let back = Expansion::from_far_field(601, &samples).unwrap().limited(300, 300).to_ticra();
    let errors = q.as_flattened().iter().zip(back.as_flattened()).map(|(a, b)| (a - b).norm());
    let worst = errors.fold(0.0, f64::max);
    assert!(back.len() == q.len() && worst < 1e-10, "{worst:e}");
}

#[test]
fn fields_that_are_not_numbers_or_not_grids_are_refused() {
    let bad = Polarised { theta: f64::NAN.into(), phi: Complex64::ONE };
    assert!(Expansion::from_far_field(4, &[bad; 20]).is_err());
    assert!(Expansion::from_far_field(0, &[]).is_err());
    assert!(Expansion::from_far_field(4, &[Polarised::default(); 21]).is_err());
    assert!(Expansion::from_ticra(2, 1, &[]).is_err());
    assert!(Sheet::new(frequency(), &disc(1e9), 0.0, right_hand_wave).is_err());
}
