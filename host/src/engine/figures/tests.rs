//! Figures against closed forms, published values and exhaustive search.

use super::*;
use crate::engine::frame::{Basis, X, Y, Z, direction};
use crate::engine::tests::{frequency, in_cube, lattice, uniform};
use crate::engine::{ElementField, Radiators};
use crate::field::Grid;
use beamwright_core::array::{Orientation, SidelobeLevel, Taper, steering};
use beamwright_core::math::{find_root, sinc};
use beamwright_core::{Complex64, Vec3};
use rand::SeedableRng;
use rand_pcg::Pcg64;
use std::f64::consts::TAU;
use std::sync::Arc;

fn aim(theta: f64, phi: f64) -> Aim {
    Aim::new(Angle::from_degrees(theta), Angle::from_degrees(phi))
}

fn panel(nx: usize, ny: usize, pitch: f64) -> Vec<Vec3> {
    lattice([nx, ny, 1], [X * pitch, Y * pitch, Z])
}

fn weighted(points: &[Vec3], weight: impl Fn(Vec3) -> Complex64) -> ArrayFactor {
    let weights: Vec<_> = points.iter().map(|&point| weight(point)).collect();
    ArrayFactor::new(points, &weights, frequency()).unwrap()
}

fn towards(aim: &Aim, point: Vec3) -> Complex64 {
    steering(point, frequency(), direction(aim.vector()))
}

fn figures(factor: &ArrayFactor, element: &dyn ElementPower, aim: &Aim) -> PatternFigures {
    Engine::default().figures(factor, element, aim).unwrap()
}

fn steered(points: &[Vec3], element: &dyn ElementPower, aim: &Aim) -> PatternFigures {
    figures(&weighted(points, |point| towards(aim, point)), element, aim)
}

fn cosine(at: Direction) -> f64 {
    at.vector().z.max(0.0).powi(2)
}

#[track_caller]
fn assert_near(value: f64, expected: f64, error: f64) {
    assert!((value - expected).abs() <= error, "{value} is not {expected}");
}

#[track_caller]
fn assert_towards(found: Direction, expected: Vec3, error: f64) {
    assert!((found.vector() - expected).norm() <= error, "{found:?} is not {expected:?}");
}

/// The change of direction cosine that halves the power of a uniform row.
fn half_power_offset(count: usize, pitch: f64) -> f64 {
    let length = count as f64 * pitch;
    let excess = |u: f64| sinc(PI * length * u) / sinc(PI * pitch * u) - 0.5f64.sqrt();
    find_root(0.0, 1.0 / length, 1e-16, excess).unwrap()
}

#[test]
fn a_32_by_32_lattice_steered_to_30_degrees_has_31_35130_dbi() {
    let found = steered(&panel(32, 32, 0.5), &Isotropic, &aim(30.0, 0.0));
    assert_near(found.directivity_dbi(), 31.35130, 5e-6);
    assert_towards(found.peak, aim(30.0, 0.0).vector(), 1e-12);
    let offset = half_power_offset(32, 0.5);
    assert_near(
        found.beamwidth.unwrap().radians(),
        (0.5 + offset).asin() - (0.5 - offset).asin(),
        1e-9,
    );
    assert_near(found.cross_beamwidth.unwrap().radians(), 2.0 * offset.asin(), 1e-5);
    assert_near(found.sidelobe.unwrap().level_db, -13.233, 1e-3);
    assert_near(found.effective_area_m2, found.directivity / (4.0 * PI), 1e-9);
    assert_near(found.taper_efficiency, 1.0, 1e-12);
    assert!(found.grating_lobes.is_empty());
}

#[test]
fn a_half_wave_line_has_the_directivity_of_its_count_however_it_lies() {
    for axis in [X, Y, Z, Vec3::new(0.6, 0.8, 0.0), Vec3::new(2.0, -1.0, 2.0) * (1.0 / 3.0)] {
        for aim in [aim(0.0, 0.0), aim(40.0, 25.0), aim(-55.0, 0.0)] {
            let found = steered(&lattice([64, 1, 1], [axis * 0.5, Y, Z]), &Isotropic, &aim);
            assert_near(found.directivity, 64.0, 1e-9);
            assert_towards(found.peak, aim.vector(), 1e-12);
            // At end-fire the beam recurs at the other end.
            let endfire = axis.dot(aim.vector()) == 1.0;
            assert_near(
                found.sidelobe.unwrap().level_db,
                if endfire { 0.0 } else { -13.254 },
                1e-3,
            );
            assert_eq!(found.grating_lobes.len(), usize::from(endfire));
        }
    }
}

#[test]
fn the_peak_of_a_cone_is_its_point_nearest_the_aim() {
    let factor = weighted(&panel(16, 1, 0.5), |point| towards(&aim(21.0, 0.0), point));
    let found = figures(&factor, &Isotropic, &aim(20.0, 0.0));
    assert_towards(found.peak, aim(21.0, 0.0).vector(), 1e-7);
    assert_eq!(steered(&panel(16, 1, 0.5), &Isotropic, &aim(0.0, 0.0)).cross_beamwidth, None);
}

#[test]
fn an_endfire_beam_spans_the_horizon() {
    let found = steered(&panel(20, 1, 0.25), &Isotropic, &aim(90.0, 0.0));
    let width = 2.0 * (1.0 - half_power_offset(20, 0.25)).acos();
    assert_near(found.directivity, 20.0, 1e-9);
    assert_towards(found.peak, X, 1e-12);
    assert_near(found.beamwidth.unwrap().radians(), width, 1e-8);
    assert_near(found.cross_beamwidth.unwrap().radians(), width, 1e-8);
}

#[test]
fn one_element_has_the_figures_of_its_own_pattern() {
    for points in [vec![X], vec![Y * 7.0; 3]] {
        let factor = uniform(&points);
        let round = figures(&factor, &Isotropic, &aim(10.0, 20.0));
        assert_near(round.directivity, 1.0, 1e-14);
        assert_eq!((round.beamwidth, round.sidelobe, round.grating_lobes.len()), (None, None, 0));

        let dipole =
            figures(&factor, &|at: Direction| 1.0 - at.vector().z.powi(2), &aim(0.0, 30.0));
        assert_near(dipole.directivity, 1.5, 1e-12);
        assert_towards(dipole.peak, aim(90.0, 30.0).vector(), 1e-7);
        assert_near(dipole.beamwidth.unwrap().degrees(), 90.0, 1e-7);
        assert_eq!((dipole.cross_beamwidth, dipole.sidelobe), (None, None));
    }
}

#[test]
fn a_cosine_element_has_the_directivity_of_its_exponent() {
    for exponent in [0.0, 0.5, 1.0, 2.0, 400.0] {
        let element =
            |at: Direction| if at.vector().z > 0.0 { at.vector().z.powf(exponent) } else { 0.0 };
        let found = figures(&uniform(&[X]), &element, &aim(0.0, 0.0));
        assert_near(found.directivity / (2.0 * exponent + 2.0), 1.0, 2e-6);
        assert_near(
            found.beamwidth.unwrap().radians(),
            2.0 * 0.5f64.powf(exponent.recip()).acos(),
            1e-8,
        );
        assert_eq!(found.sidelobe, None);
    }
}

#[test]
fn a_cardioid_is_131_06_degrees_wide_across_zero_azimuth() {
    let cardioid = |at: Direction| (0.5 + 0.5 * at.vector().x).powi(2);
    let found = figures(&uniform(&[Z]), &cardioid, &aim(90.0, 0.0));
    assert_near(found.cross_beamwidth.unwrap().degrees(), 131.06, 5e-3);
}

#[test]
fn grating_lobes_are_found_where_the_lattice_puts_them() {
    let aim = aim(40.0, 90.0);
    let found = steered(&panel(12, 16, 0.8), &Isotropic, &aim);
    let v = aim.vector().y - 1.25;
    assert_towards(found.peak, aim.vector(), 1e-12);
    assert_eq!(found.grating_lobes.len(), 1);
    assert_towards(found.grating_lobes[0].direction, Vec3::new(0.0, v, (1.0 - v * v).sqrt()), 1e-5);
    assert_near(found.sidelobe.unwrap().level_db, 0.0, 1e-6);
}

#[test]
fn a_grating_lobe_that_outshines_the_beam_is_the_peak_and_is_still_reported() {
    let found = steered(&panel(32, 8, 0.9), &cosine, &aim(50.0, 0.0));
    assert_near(found.peak.vector().x, 50f64.to_radians().sin() - 1.0 / 0.9, 1e-3);
    assert_eq!(found.grating_lobes.len(), 1);
    assert_towards(found.grating_lobes[0].direction, found.peak.vector(), 1e-5);
    assert_near(found.beamwidth.unwrap().degrees(), 2.74, 0.01);
}

#[test]
fn a_grating_lobe_is_reported_though_the_element_holds_it_below_the_side_lobes() {
    let found = steered(&panel(32, 32, 0.8), &|at| cosine(at).powi(2), &aim(20.0, 0.0));
    assert_eq!(found.grating_lobes.len(), 1);
    assert!(found.grating_lobes[0].level_db < found.sidelobe.unwrap().level_db - 0.5);
}

#[test]
fn a_grating_lobe_is_reported_though_the_element_pulls_it_in_from_the_horizon() {
    let found = steered(&panel(8, 8, 0.55), &cosine, &aim(60.0, 0.0));
    assert_eq!(found.grating_lobes.len(), 1);
    assert_near(found.grating_lobes[0].level_db, found.sidelobe.unwrap().level_db, 1e-6);
}

#[test]
fn both_halves_of_a_difference_beam_are_main_beams() {
    let aim = aim(20.0, 0.0);
    let factor =
        weighted(&panel(64, 16, 0.5), |point| towards(&aim, point) * (point.x - 15.7).signum());
    let found = figures(&factor, &Isotropic, &aim.clone().difference());
    // The pattern sin²(z/2)/(z/2) has its tops at z/2 = 1.1656 and 4.6042.
    assert_near((found.peak.vector().x - aim.vector().x).abs(), 1.1656 / (16.0 * PI), 1e-4);
    assert_near(found.sidelobe.unwrap().level_db, -10.57, 0.05);
    assert!(found.grating_lobes.is_empty());
    assert_near(figures(&factor, &Isotropic, &aim).sidelobe.unwrap().level_db, 0.0, 1e-6);
}

#[test]
fn further_beams_are_neither_side_lobes_nor_grating_lobes() {
    let (first, second) = (aim(25.0, 10.0), aim(40.0, 200.0));
    let factor = weighted(&panel(24, 24, 0.5), |p| towards(&first, p) + towards(&second, p));
    let found = figures(&factor, &cosine, &first.with_beams(&[direction(second.vector())]));
    assert!(found.sidelobe.unwrap().level_db < -12.0 && found.grating_lobes.is_empty());
}

#[test]
fn weights_that_steer_elsewhere_than_the_aim_are_followed() {
    let factor = weighted(&panel(16, 16, 0.5), |point| towards(&aim(35.0, 60.0), point));
    let found = figures(&factor, &Isotropic, &aim(0.0, 0.0));
    assert_towards(found.peak, aim(35.0, 60.0).vector(), 1e-7);
    assert_near(found.sidelobe.unwrap().level_db, -13.147, 1e-3);
    let aimed = figures(&factor, &Isotropic, &aim(35.0, 60.0));
    assert_near(found.beamwidth.unwrap().radians(), aimed.beamwidth.unwrap().radians(), 1e-7);
}

#[test]
fn a_binomial_line_has_no_side_lobe_and_dead_elements_cost_efficiency() {
    let weights = [1.0, 4.0, 6.0, 4.0, 1.0, 0.0].map(Complex64::from);
    let factor = ArrayFactor::new(&panel(6, 1, 0.5), &weights, frequency()).unwrap();
    let found = figures(&factor, &Isotropic, &aim(0.0, 0.0));
    assert_eq!(found.sidelobe, None);
    assert_near(found.taper_efficiency, 256.0 / (6.0 * 70.0), 1e-14);
}

#[test]
fn the_mirror_lobe_is_a_back_lobe_if_the_element_weakens_it() {
    let element = |at: Direction| if at.vector().z > 0.0 { 1.0 } else { 0.1 };
    let lobe = steered(&panel(8, 8, 0.5), &element, &aim(0.0, 0.0)).sidelobe.unwrap();
    assert_near(lobe.level_db, -10.0, 1e-6);
    assert_towards(lobe.direction, -Z, 1e-4);
}

#[test]
fn the_closed_forms_and_the_quadrature_agree() {
    let random = &mut Pcg64::seed_from_u64(1);
    let cloud: Vec<_> = (0..150).map(|_| in_cube(random) * 9.0).collect();
    let block = lattice([20, 14, 5], [X * 0.4, Z * 0.7, Y * 0.55]);
    let triangular = lattice([40, 30, 1], [X * 0.6, X * 0.3 + Y * 0.5, Z]);
    for points in [cloud, block, triangular, panel(700, 1, 0.3)] {
        let factor = weighted(&points, |p| Complex64::from_polar(2.0 + p.y.sin(), p.x + p.z * p.z));
        let closed = Engine::default().mean_power(&factor, &Isotropic).unwrap();
        let integrated = Engine::default().mean_power(&factor, &|_: Direction| 1.0).unwrap();
        assert_near(integrated / closed, 1.0, 1e-9);
        assert_near(factor.sources.mean_power() / closed, 1.0, 1e-12);
    }
}

#[test]
fn no_direction_beats_the_peak_of_a_random_array() {
    let random = &mut Pcg64::seed_from_u64(2);
    let grid = Grid::new(401, 801, Angle::from_degrees(180.0)).unwrap();
    for size in
        [[3.0, 3.0, 3.0], [6.0, 5.0, 0.0], [0.0, 7.0, 1.0], [0.0, 6.0, 0.0], [0.2, 0.1, 0.3]]
    {
        let stretch = |p: Vec3| Vec3::new(p.x * size[0], p.y * size[1], p.z * size[2]);
        let points: Vec<_> = (0..30).map(|_| stretch(in_cube(random))).collect();
        let factor = weighted(&points, |p| Complex64::cis(1e3 * TAU * p.y));
        let (peak, power) = Engine::default().peak(&factor, &cosine, &aim(0.0, 0.0)).unwrap();
        let power_at = |at| factor.at(at).norm_sqr() * cosine(at);
        let sampled = grid.directions().map(power_at).fold(0.0, f64::max);
        assert_near(power_at(peak) / power, 1.0, 1e-12);
        assert!(sampled <= power * (1.0 + 1e-10) && sampled > 0.99 * power);
    }
}

#[test]
fn the_side_lobe_is_the_second_highest_maximum_of_a_fine_grid() {
    let random = &mut Pcg64::seed_from_u64(3);
    let (rows, columns) = (301, 1201);
    let grid = Grid::new(rows, columns, Angle::from_degrees(90.0)).unwrap();
    let directions: Vec<_> = grid.directions().collect();
    for case in 0..12 {
        let (size, place) = (in_cube(random) * 3.0 + Vec3::new(4.0, 4.0, 1.5), in_cube(random));
        let depth = if case % 2 == 0 { 0.0 } else { size.z };
        let stretch = |p: Vec3| Vec3::new(p.x * size.x, p.y * size.y, p.z * depth);
        let points: Vec<_> = (0..60).map(|_| stretch(in_cube(random))).collect();
        let aim = aim(100.0 * place.x, 360.0 * place.y);
        let factor = weighted(&points, |point| towards(&aim, point));
        let found = figures(&factor, &cosine, &aim);

        let field = Engine::default().on_grid(&factor, &grid).unwrap();
        let power = |n: usize| field[n].norm_sqr() * cosine(directions[n]) / found.peak_power;
        let is_maximum = |&n: &usize| {
            // The longer steps reach across the seam, where a column is repeated.
            let around = [1, 2, columns - 2, columns - 1, columns, columns + 1, columns + 2];
            (directions[n].vector() - found.peak.vector()).norm() > 0.1
                && around.iter().all(|step| power(n) >= power(n - step).max(power(n + step)))
        };
        let inner = columns + 2..(rows - 1) * columns - 2;
        let second = inner.filter(is_maximum).map(power).fold(0.0, f64::max);
        assert_near(found.sidelobe.unwrap().level_db, 10.0 * second.log10(), 0.02);
    }
}

#[test]
fn a_chebyshev_panel_has_its_design_level_among_hundreds_of_equal_lobes() {
    for (count, db) in [(5, 60.0), (48, 35.0)] {
        let mut taper = vec![0.0; count];
        Taper::Chebyshev { level: SidelobeLevel::from_db(db).unwrap() }.line(&mut taper).unwrap();
        let amplitude = |p: Vec3| taper[(2.0 * p.x) as usize] * taper[(2.0 * p.y) as usize];
        let factor = weighted(&panel(count, count, 0.5), |point| amplitude(point).into());
        assert_near(
            figures(&factor, &Isotropic, &aim(0.0, 0.0)).sidelobe.unwrap().level_db,
            -db,
            1e-4,
        );
    }
}

#[test]
fn the_back_lobe_of_two_close_layers_is_no_grating_lobe() {
    let layers = lattice([10, 10, 2], [X * 0.5, Y * 0.5, Z * 0.1]);
    let found = steered(&layers, &Isotropic, &aim(0.0, 0.0));
    assert_near(found.sidelobe.unwrap().level_db, 20.0 * (0.2 * PI).cos().log10(), 1e-6);
    assert!(found.grating_lobes.is_empty());
}

#[test]
fn ten_thousand_elements_reach_the_limits_of_a_continuous_aperture() {
    let square = steered(&panel(100, 100, 0.5), &cosine, &aim(30.0, 45.0));
    assert_near(square.effective_area_m2 / (2500.0 * 0.75f64.sqrt()), 1.0, 0.01);
    let line = steered(&panel(10_000, 1, 0.5), &Isotropic, &aim(30.0, 0.0));
    assert_near(line.directivity, 1e4, 1e-6);
    assert_near(line.sidelobe.unwrap().level_db, -13.2615, 1e-3);
}

#[test]
fn patterns_without_figures_are_refused() {
    let refusal = |factor: &ArrayFactor, element: &dyn ElementPower| {
        Engine::default().figures(factor, element, &aim(0.0, 0.0)).unwrap_err().to_string()
    };
    let cancelling = ArrayFactor::new(&[X, X], &[1.0.into(), (-1.0).into()], frequency()).unwrap();
    assert!(refusal(&cancelling, &Isotropic).contains("radiates nothing"));
    assert!(refusal(&weighted(&[X], |_| Complex64::ZERO), &Isotropic).contains("weight is zero"));
    assert!(refusal(&uniform(&[X]), &|_: Direction| f64::NAN).contains("finite"));
    assert!(refusal(&uniform(&panel(2, 2, 1e4)), &Isotropic).contains("too many lobes"));
}

/// cosⁿ of the angle from a normal, which may or may not own to its symmetry.
struct Cosine {
    normal: Vec3,
    exponent: f64,
    is_declared: bool,
}

impl ElementPower for Cosine {
    fn power(&self, at: Direction) -> f64 {
        at.vector().dot(self.normal).max(0.0).powf(self.exponent)
    }

    fn symmetry_axis(&self) -> Option<Vec3> {
        self.is_declared.then_some(self.normal)
    }
}

#[test]
fn turning_an_array_with_its_beam_changes_no_figure() {
    let random = &mut Pcg64::seed_from_u64(4);
    let cloud: Vec<_> = (0..40).map(|_| in_cube(random) * 2.5).collect();
    let layouts = [panel(12, 9, 0.5), panel(16, 3, 0.7), panel(10, 1, 0.5), cloud];
    for (case, points) in layouts.iter().cycle().take(12).enumerate() {
        let local = aim(100.0 * in_cube(random).x, 360.0 * in_cube(random).y);
        let weights: Vec<_> = points.iter().map(|&point| towards(&local, point)).collect();
        let facing = |basis: Basis, is_declared| {
            let points: Vec<_> = points.iter().map(|&point| basis.global(point)).collect();
            let factor = ArrayFactor::new(&points, &weights, frequency()).unwrap();
            let element = Cosine { normal: basis.0[2], exponent: 1.5, is_declared };
            figures(&factor, &element, &local.clone().turned(basis.0))
        };
        let [first, second] = [0, 1].map(|_| direction(in_cube(random)).vector());
        let y = direction(first.cross(second)).vector();
        let basis = Basis([first, y, first.cross(y)]);
        let (plain, turned) = (facing(Basis::GLOBAL, false), facing(basis, case % 3 > 0));
        assert_towards(turned.peak, basis.global(plain.peak.vector()), 1e-6);
        assert_near(turned.directivity_dbi(), plain.directivity_dbi(), 2e-4);
        assert_near(turned.sidelobe.unwrap().level_db, plain.sidelobe.unwrap().level_db, 1e-5);
        let widths = |found: &PatternFigures| [found.beamwidth, found.cross_beamwidth];
        for (turned, plain) in widths(&turned).into_iter().zip(widths(&plain)) {
            assert_near(turned.unwrap().degrees(), plain.unwrap().degrees(), 1e-4);
        }
        assert_eq!(turned.grating_lobes.len(), plain.grating_lobes.len());
    }
}

#[test]
fn a_vector_sum_of_like_elements_has_the_figures_of_its_factor_and_element() {
    #[derive(Debug)]
    struct Patch;
    impl ElementField for Patch {
        fn field(&self, local: Direction) -> [Complex64; 3] {
            [cosine(local).sqrt(), 0.0, 0.0].map(Complex64::from)
        }
    }
    let aim = aim(35.0, 10.0);
    let factor = weighted(&panel(10, 8, 0.8), |point| towards(&aim, point));
    let shared = figures(&factor, &cosine, &aim);
    let level = [Orientation::IDENTITY; 80];
    let radiators = Radiators::oriented(&factor.points, &level, Arc::new(Patch), frequency());
    let sum = radiators.unwrap().excite(&factor.weights).unwrap();
    let whole = Engine::default().vector_figures(&sum, &aim).unwrap();
    assert_near(whole.directivity_dbi(), shared.directivity_dbi(), 1e-4);
    assert_near(whole.sidelobe.unwrap().level_db, shared.sidelobe.unwrap().level_db, 1e-6);
    assert_eq!((whole.grating_lobes.len(), shared.grating_lobes.len()), (1, 1));
}

#[test]
fn a_split_beam_is_flagged_but_a_mirror_image_or_a_difference_beam_is_not() {
    let bell = |at: Direction, u: f64| (-60.0 * (at.vector().x - u).powi(2)).exp() * cosine(at);
    let twin = |at: Direction| bell(at, 0.17) + bell(at, -0.17);
    let found = figures(&uniform(&[X]), &twin, &aim(0.0, 0.0));
    assert!(found.split.unwrap().outer_width.unwrap().degrees() > 30.0);
    assert_near(found.sidelobe.unwrap().level_db, 0.0, 1e-6);

    for theta in [60.0, 70.0, 80.0] {
        assert_eq!(steered(&panel(8, 8, 0.4), &Isotropic, &aim(theta, 0.0)).split, None);
    }
    let factor = weighted(&panel(16, 4, 0.5), |point| (point.x - 3.7).signum().into());
    assert_eq!(figures(&factor, &cosine, &aim(0.0, 0.0).difference()).split, None);
}
