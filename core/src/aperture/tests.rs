use super::*;
use crate::math::{GaussLegendre, cis};
use crate::taper::Taper;
use crate::{Angle, Complex64, Direction, Frequency, Length, SPEED_OF_LIGHT, Vec3};
use core::f64::consts::{PI, TAU};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A clockwise L off the origin: the boxes 0..3 × −1..0 and 0..1 × 0..1.5.
pub(crate) const ELL: [[f64; 2]; 6] =
    [[0.0, -1.0], [0.0, 1.5], [1.0, 1.5], [1.0, 0.0], [3.0, 0.0], [3.0, -1.0]];
const WEDGE: [[f64; 2]; 3] = [[-1.0, -1.0], [2.0, -1.0], [-1.0, 1.0]];

/// The frequency whose wavelength is 1 m.
pub(crate) fn metre_wave() -> Frequency {
    Frequency::from_hz(SPEED_OF_LIGHT).unwrap()
}

fn metres(value: f64) -> Length {
    Length::from_metres(value)
}

pub(crate) fn outlines() -> [Outline<'static>; 4] {
    [
        Outline::disc(metres(3.0)),
        Outline::rectangle(metres(4.0), metres(2.0)),
        Outline::polygon(&ELL),
        Outline::polygon(&WEDGE),
    ]
    .map(Result::unwrap)
}

pub(crate) fn tapers() -> [Taper; 8] {
    let level = crate::taper::SidelobeLevel::from_db(30.0).unwrap();
    [
        Ok(Taper::UNIFORM),
        Taper::cosine(2.0),
        Taper::parabolic(1.0).unwrap().on_pedestal(10.0),
        Taper::gaussian(-12.0),
        Ok(Taper::Taylor { level, nbar: 5 }),
        Ok(Taper::Bayliss { level, nbar: 4 }),
        Ok(Taper::TRIANGULAR),
        Taper::parabolic(0.5),
    ]
    .map(Result::unwrap)
}

fn lit(outline: Outline, taper: Taper) -> Aperture {
    Aperture::new(outline, metre_wave()).unwrap().tapered(taper).unwrap()
}

/// A plain product rule over the outline of this index, with panels that meet at every kink.
fn brute_force(index: usize, f: impl Fn([f64; 2]) -> Complex64) -> Complex64 {
    let rule = GaussLegendre::<16>::new();
    let patch = |(x0, x1), (y0, y1)| {
        rule.integrate(y0, y1, 4, |y| rule.integrate(x0, x1, 6, |x| f([x, y])))
    };
    match index {
        0 => rule.integrate(0.0, 1.5, 4, |r| {
            r * rule.integrate(0.0, TAU, 16, |a| f([r * a.cos(), r * a.sin()]))
        }),
        1 => patch((-2.0, 2.0), (-1.0, 1.0)),
        2 => {
            patch((0.0, 3.0), (-1.0, 0.0))
                + patch((0.0, 1.0), (0.0, 0.25))
                + patch((0.0, 1.0), (0.25, 1.5))
        }
        _ => rule.integrate(-1.0, 1.0, 4, |y| {
            let end = 0.5 - 1.5 * y;
            rule.integrate(-1.0, end.min(0.5), 4, |x| f([x, y]))
                + rule.integrate(0.5, end.max(0.5), 4, |x| f([x, y]))
        }),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), cases: 400, ..ProptestConfig::default() })]

    #[test]
    fn every_model_is_its_direct_integral(
        shape in 0..4usize,
        taper in prop_oneof![Just(0), 0..7usize],
        phase in prop_oneof![Just(0), 0..8u8],
        place in prop_oneof![4 => (-4.0..4.0, -3.0..3.0), 1 => Just((0.0, 0.0))],
        distance in 0.0..7.0,
    ) {
        let point = Vec3::new(place.0, place.1, 0.6 * f64::exp(distance));
        let (outline, taper) = (outlines()[shape], tapers()[taper]);
        let (centre, half) = (outline.centre(), outline.half_sides());
        let illumination = Illumination::new(taper, &outline).unwrap();
        let mut aperture = lit(outline, taper);
        let on = |bit: u8| f64::from(phase >> bit & 1);
        let focus = Vec3::new(0.7 * on(0), -0.4 * on(0), 3.0);
        let beam = Direction::from_theta_phi(Angle::from_degrees(40.0 * on(0)), Angle::from_degrees(110.0));
        aperture = aperture.steered(beam).unwrap().with_quadratic_phase(Angle::from_radians(-2.0 * on(1))).unwrap();
        if on(2) == 1.0 {
            aperture = aperture.focused(focus).unwrap();
        }
        let source = |[x, y]: [f64; 2]| {
            let node = Vec3::new(x, y, 0.0);
            let square = ((x - centre[0]) / half[0]).powi(2) + ((y - centre[1]) / half[1]).powi(2);
            let path = on(2) * ((focus - node).norm() - focus.norm()) - node.dot(beam.vector());
            cis(TAU * path + 2.0 * on(1) * square) * illumination.with_gradient(&outline, [x, y]).0
        };
        let range = point.norm();
        for model in [Model::Fraunhofer, Model::Fresnel, Model::Exact] {
            let direct = brute_force(shape, |[x, y]| {
                let r = (point - Vec3::new(x, y, 0.0)).norm();
                let bend = if model == Model::Fresnel { (x * x + y * y) / 2.0 } else { 0.0 };
                source([x, y]) * match model {
                    Model::Exact => Complex64::new(1.0 / r, TAU) * cis(-TAU * r) * point.z / (TAU * r * r),
                    _ => Complex64::I * cis(TAU * ((x * point.x + y * point.y - bend) / range - range)) * point.z / (range * range),
                }
            });
            let error = (aperture.field(model, point).unwrap() - direct).norm();
            prop_assert!(error < 1e-9 * f64::min(1.0, 3.0 / range), "{model:?}: {error}");
        }
    }

    /// A taper of 0 dB changes nothing but the route: the area's integral instead of the rim's.
    #[test]
    fn rim_and_area_agree_close_above_rims_and_corners(
        shape in 0..4usize,
        place in prop::sample::select(&[[1.5, 0.0], [2.0, 1.0], [1.0, 0.0], [0.0, 1.5], [0.5, 0.0], [0.3, -0.4], [2.001, -1.0]][..]),
        height in -5.0..0.0,
    ) {
        let point = Vec3::new(place[0], place[1], 10f64.powf(height));
        let field = |taper| lit(outlines()[shape], taper).field(Model::Exact, point).unwrap();
        prop_assert!((field(Taper::UNIFORM) - field(Taper::gaussian(0.0).unwrap())).norm() < 1e-9);
    }
}

#[test]
fn the_field_on_the_surface_is_the_share_of_the_aperture_around_the_point() {
    let aperture = lit(outlines()[2], Taper::UNIFORM);
    for (x, y, share) in
        [(0.5, -0.5, 1.0), (2.0, 0.0, 0.5), (3.0, 0.0, 0.25), (1.0, 0.0, 0.75), (2.0, 1.0, 0.0)]
    {
        assert!(
            (aperture.field(Model::Exact, Vec3::new(x, y, 1e-6)).unwrap() - share).norm() < 2e-5
        );
    }
}

#[test]
fn the_four_line_tapers_have_their_known_patterns() {
    let parabolic = |m| Taper::parabolic(m).unwrap();
    type Pattern = fn(f64) -> f64;
    let table: [(Taper, Pattern, f64, f64); 4] = [
        (parabolic(-0.5), libm::j0, 0.7171, 0.4028),
        (Taper::UNIFORM, |z| z.sin() / z, 0.8859, 0.2172),
        (parabolic(0.5), |z| 2.0 * libm::j1(z) / z, 1.0290, 0.1323),
        (Taper::TRIANGULAR, |z| (2.0 * (z / 2.0).sin() / z).powi(2), 1.2757, 0.0472),
    ];
    for (taper, closed_form, width, sidelobe) in table {
        let line = lit(Outline::line(metres(20.0)).unwrap(), taper);
        let pattern = |u| line.integral(Paraxial { ray: [u, 0.0], curvature: 0.0 }).unwrap();
        for u in (1..50).map(|n| f64::from(n) / 49.5) {
            let error = (pattern(u) / pattern(0.0) - closed_form(20.0 * PI * u)).norm();
            assert!(error < 1e-9, "{taper:?}: {error}");
        }
        let beam = Beam::of_cut(20.0, PI / 2.0, |theta| pattern(theta.sin_cos().0).norm_sqr());
        assert!((40.0 * (beam.width.unwrap().radians() / 2.0).sin() - width).abs() < 5e-5);
        assert!((beam.sidelobe.unwrap().sqrt() - sidelobe).abs() < 5e-5);
    }
}

#[test]
fn any_parabolic_taper_gives_a_lambda_function() {
    // Λ_ν(z) = Σ (−z²/4)ⁿ / (n! (ν + 1)ₙ).
    let lambda = |order: f64, z: f64| {
        (1..60).rev().map(f64::from).fold(1.0, |sum, n| 1.0 - sum * z * z / (4.0 * n * (order + n)))
    };
    for m in [0.05, 0.3, 0.5, 1.0, 1.7, 10.0] {
        let shapes = [(Outline::line(metres(3.0)), 0.5), (Outline::disc(metres(3.0)), 1.0)];
        for (outline, order) in shapes {
            let aperture = lit(outline.unwrap(), Taper::parabolic(m).unwrap());
            let pattern =
                |u| aperture.integral(Paraxial { ray: [u, 0.0], curvature: 0.0 }).unwrap();
            let error = (pattern(0.9) / pattern(0.0) - lambda(m + order, 2.7 * PI)).norm();
            assert!(error < 1e-9, "m {m}: {error}");
        }
    }
}

#[test]
fn steep_tapers_keep_their_power() {
    let disc = |taper: crate::Result<Taper>| {
        lit(outlines()[0], taper.unwrap()).power().unwrap().unwrap() / (2.25 * PI)
    };
    assert!((disc(Taper::parabolic(10.0)) * 21.0 - 1.0).abs() < 1e-9);
    assert!((disc(Taper::gaussian(100.0)) * 1e10f64.ln() - 1.0).abs() < 1e-9);
}

#[test]
fn a_line_is_an_endless_strip() {
    let point = Vec3::new(0.7, 0.0, 2.0);
    let beam = Direction::from_theta_phi(Angle::from_degrees(-20.0), Angle::ZERO);
    let field = |outline: crate::Result<Outline>, model, point| {
        lit(outline.unwrap(), Taper::UNIFORM).steered(beam).unwrap().field(model, point).unwrap()
    };
    let strip = field(Outline::rectangle(metres(3.0), metres(4000.0)), Model::Exact, point);
    let line = |model, point| field(Outline::line(metres(3.0)), model, point);
    assert!((line(Model::Exact, point) - strip).norm() < 1e-5);
    let far = beam.vector() * 1e6;
    assert!((line(Model::Exact, far).norm() / (3e-3 * beam.vector().z) - 1.0).abs() < 1e-5);
    assert!((line(Model::Fraunhofer, far) / line(Model::Exact, far) - 1.0).norm() < 1e-5);
}

#[test]
fn samples_of_a_bilinear_field_are_that_field() {
    let (x, y) = ([-2.0, -0.3, 0.1, 2.0], [-1.0, 0.6, 1.0]);
    let field = |[x, y]: [f64; 2]| Complex64::new(1.0 + x * y, 0.3 * x - y);
    let values: Vec<_> = y.iter().flat_map(|&y| x.map(|x| field([x, y]))).collect();
    let aperture =
        Aperture::sampled(Samples::grid(&x, &y, &values).unwrap(), metre_wave()).unwrap();
    let direct = brute_force(1, |p| field(p) * cis(TAU * (0.4 * p[0] - 0.7 * p[1])));
    assert!(
        (aperture.integral(Paraxial { ray: [0.4, -0.7], curvature: 0.0 }).unwrap() - direct).norm()
            < 1e-9
    );

    let (radii, cone) = ([0.0, 0.75, 1.5], [1.0, 0.5, 0.0].map(Complex64::from));
    let sampled = Aperture::sampled(Samples::disc(&radii, &cone).unwrap(), metre_wave()).unwrap();
    let [a, b] = [sampled, lit(outlines()[0], Taper::TRIANGULAR)]
        .map(|a| a.field(Model::Exact, Vec3::new(0.2, 1.0, 0.4)).unwrap());
    assert!((a - b).norm() < 1e-9);
}

#[test]
fn impossible_outlines_and_points_are_refused() {
    let polygons: [&[[f64; 2]]; 5] = [
        &[[0.0, 0.0], [1.0, 1.0]],
        &[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 1.0]],
        &[[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]],
        &[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [0.0, 1.0]],
        &[[0.0, 0.0], [1.0, f64::NAN], [0.0, 1.0]],
    ];
    assert!(polygons.into_iter().all(|corners| Outline::polygon(corners).is_err()));
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(Outline::disc(metres(bad)).is_err());
        assert!(
            lit(outlines()[0], Taper::UNIFORM)
                .field(Model::Exact, Vec3::new(0.0, 0.0, bad))
                .is_err()
        );
    }
    let huge = lit(Outline::disc(metres(9e5)).unwrap(), Taper::TRIANGULAR);
    assert!(huge.field(Model::Exact, Vec3::new(1.0, 0.0, 1.0)).is_err());
}

#[test]
fn the_vector_field_of_a_disc_has_its_closed_forms() {
    let (aperture, a) = (lit(outlines()[0], Taper::UNIFORM), 1.5);
    for z in [1e-3, 0.4, 3.0, 200.0] {
        let r = f64::hypot(z, a);
        let rim = Complex64::new((1.0 + z / r).powi(2), a * a / (TAU * r.powi(3))) / 4.0;
        let field = aperture.field(Model::Vector, Vec3::new(0.0, 0.0, z)).unwrap();
        assert!((field - (cis(-TAU * z) - cis(-TAU * r) * rim)).norm() < 1e-9, "z {z}");
    }
    for theta in [10.0, 90.0, 140.0].map(Angle::from_degrees) {
        let (x, cos) = (TAU * a * theta.sin_cos().0, theta.sin_cos().1);
        let far =
            aperture.vector_field(Direction::from_theta_phi(theta, theta).vector() * 1e8).unwrap();
        let pattern = (1.0 + cos) * libm::j1(x).abs() / x;
        assert!((far.norm() * 1e8 / (PI * a * a) - pattern).abs() < 1e-6);
    }
}
