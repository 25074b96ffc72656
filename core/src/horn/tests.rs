use super::*;
use crate::math::special::fresnel;
use crate::math::{GaussLegendre, cis};
use crate::{Angle, Complex64, Direction, Frequency, Length, Vec3};
use core::f64::consts::PI;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const FLAT: f64 = f64::INFINITY;
const TEXTBOOK: Dimensions<f64> = Dimensions { a: 5.5, b: 2.75, lh: 6.0, le: 6.0 };

fn exact(size: Dimensions<f64>) -> Horn<f64> {
    Horn::new(size, 1.0, Method::Exact).unwrap()
}

fn dbi(horn: &Horn<f64>) -> f64 {
    10.0 * horn.directivity().log10()
}

fn width(horn: &Horn<f64>, plane: Plane) -> f64 {
    horn.beam(plane).width.unwrap().degrees()
}

/// The aperture's field integrated against a phase in x and a phase in y.
fn direct(size: Dimensions<f64>, phase: impl Fn(Plane, f64) -> f64) -> Complex64 {
    let rule = GaussLegendre::<16>::new();
    let across = |plane| {
        let (side, apex) = size.in_plane(plane);
        let panels = 4 + (side * (2.0 + side / apex)) as usize;
        rule.integrate(-side / 2.0, side / 2.0, panels, |x| {
            let taper = if plane == Plane::H { (PI * x / side).cos() } else { 1.0 };
            cis(phase(plane, x) - PI * x * x / apex) * taper
        })
    };
    across(Plane::H) * across(Plane::E)
}

/// Horns from a flare of 160° to none at all.
fn horns() -> impl Strategy<Value = Dimensions<f64>> {
    let stretch = || prop_oneof![4 => -1.0..1.5, 4 => 1.5..14.0, 1 => Just(FLAT)];
    (0.5..30.0, 0.2..30.0, stretch(), stretch()).prop_map(|(a, b, h, e)| Dimensions {
        a,
        b,
        lh: a * 10f64.powf(h),
        le: b * 10f64.powf(e),
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), ..ProptestConfig::default() })]

    #[test]
    fn the_far_field_is_the_direct_integral(size in horns(), theta in -PI..PI, phi in 0.0..PI) {
        let (horn, area) = (exact(size), size.a * size.b);
        let towards = Direction::from_theta_phi(Angle::from_radians(theta), Angle::from_radians(phi));
        let unit = towards.vector();
        let axial = direct(size, |_, _| 0.0);
        let field = direct(size, |plane, x| 2.0 * PI * x * if plane == Plane::H { unit.x } else { unit.y });
        prop_assert!((horn.directivity() * area / (8.0 * PI * axial.norm_sqr()) - 1.0).abs() < 1e-9);
        prop_assert!((horn.field(towards) - field / axial * (1.0 + unit.z) / 2.0).norm() < 1e-9);
    }

    #[test]
    fn the_flux_is_the_direct_integral(size in horns(), x in -1.0..1.0, y in -1.0..1.0, far in 1.0..50.0) {
        let horn = exact(size);
        let z: f64 = far * horn.flux_valid_from();
        let (x, y) = (0.3 * x * z, 0.3 * y * z);
        let field = direct(size, |plane, s| -PI * s * (s - 2.0 * if plane == Plane::H { x } else { y }) / z);
        let flux = 2.0 * field.norm_sqr() / (size.a * size.b * z * z);
        prop_assert!((horn.flux(x, y, z).unwrap() - flux).abs() < 1e-9 * horn.flux(0.0, 0.0, z).unwrap());
    }

    #[test]
    fn single_precision_follows_double(size in horns(), u in -0.7f32..0.7, v in -0.7f32..0.7) {
        let [a, b, lh, le] = [size.a, size.b, size.lh, size.le].map(|length| length as f32);
        for method in [Method::Exact, Method::Fast] {
            let single = Horn::new(Dimensions { a, b, lh, le }, 1.0, method).unwrap();
            let double = Horn::new(size, 1.0, method).unwrap();
            let field = single.pattern(u, v, 0.5);
            let error = Complex64::new(field.re.into(), field.im.into()) - double.pattern(u.into(), v.into(), 0.5);
            prop_assert!(error.norm() < 3e-4);
            prop_assert!((f64::from(single.directivity()) / double.directivity() - 1.0).abs() < 3e-4);
        }
    }

    #[test]
    fn nothing_beyond_the_safe_distance_exceeds_the_limit(size in horns(), level in -4.0..0.7, slope in 0.0..0.2) {
        let (horn, limit) = (exact(size), 10f64.powf(level) / (size.a * size.b));
        let safe = horn.distance_to_flux(limit, Vec3::new(0.0, slope, 1.0)).unwrap();
        let flux = |z: f64| horn.flux(0.0, slope * z, z).unwrap();
        prop_assert!(safe == 0.0 || (flux(safe) / limit - 1.0).abs() < 1e-9);
        let start = safe.max(horn.flux_valid_from());
        prop_assert!((1..1000).all(|n| flux(start * 1.005f64.powi(n)) < limit));
    }
}

#[test]
fn the_textbook_horn_has_its_known_figures() {
    let horn = exact(TEXTBOOK);
    assert!((dbi(&horn) - 18.82783).abs() < 5e-6);
    assert!((width(&horn, Plane::H) - 20.7838).abs() < 5e-5);
    assert!((width(&horn, Plane::E) - 18.7619).abs() < 5e-5);
    assert!((horn.flux(1.3, 0.7, 12.0).unwrap() - 0.020_262_486_8).abs() < 5e-11);
}

#[test]
fn each_method_gives_the_papers_three_directivities() {
    let Dimensions { a, b, lh, le } = TEXTBOOK;
    let (delta, gamma) = (a / (2.0 * lh).sqrt(), b / (2.0 * le).sqrt());
    for method in [Method::Exact, Method::Fast] {
        let u = |x| fresnel(x, method);
        let f = (u(delta + 0.5 / delta) + u(delta - 0.5 / delta)).norm_sqr();
        let g = u(gamma).norm_sqr();
        for (lh, le, expected) in [
            (lh, FLAT, 4.0 * PI * b * lh * f / a),
            (FLAT, le, 64.0 * a * le * g / (PI * b)),
            (lh, le, 8.0 * PI * le * lh * f * g / (a * b)),
            (FLAT, FLAT, 32.0 * a * b / PI),
        ] {
            let horn = Horn::new(Dimensions { a, b, lh, le }, 1.0, method).unwrap();
            assert!((horn.directivity() / expected - 1.0).abs() < 1e-12);
        }
    }
}

#[test]
fn an_open_guide_passes_through_its_removable_singularity() {
    let horn = exact(Dimensions { a: 2.0, b: 1.0, lh: FLAT, le: FLAT });
    for u in [0.25, 0.25 + 1e-13, 0.25 - 1e-16, -0.25] {
        assert!((horn.pattern(u, 0.0, 1.0) - PI / 4.0).norm() < 1e-12);
    }
}

#[test]
fn a_short_horn_splits_its_beam() {
    let beam = exact(Dimensions { a: 4.0, b: 8.0, lh: 20.0, le: 9.0 }).beam(Plane::E);
    assert!(beam.peak_power > 1.5 && beam.peak.degrees() > 3.0);
    let outer = beam.split.unwrap().outer_width.or(beam.width);
    assert!(outer.unwrap().degrees() > 2.0 * beam.peak.degrees());
}

#[test]
fn the_optimum_has_its_known_figures() {
    let (optimum, fast) = (Optimum::new(Method::Exact), Optimum::new(Method::Fast));
    assert!((optimum.flare_parameter(Plane::H) - 1.25933).abs() < 5e-6);
    assert!((optimum.flare_parameter(Plane::E) - 1.02455).abs() < 5e-6);
    assert!((fast.flare_parameter(Plane::H) - 1.2515).abs() < 5e-5);
    assert!((fast.flare_parameter(Plane::E) - 1.0253).abs() < 5e-5);

    let side = |plane| optimum.flare_parameter(plane) * 2e4f64.sqrt();
    let size = Dimensions { a: side(Plane::H), b: side(Plane::E), lh: 1e4, le: 1e4 };
    let horn = exact(size);
    assert!((horn.efficiency() - 0.49).abs() < 5e-3);
    assert!((exact(Dimensions { le: FLAT, ..size }).efficiency() - 0.63).abs() < 5e-3);
    // The widths come from mpmath's direct integral. The paper prints 44.5 and 37.5.
    for (plane, direct) in [(Plane::H, 44.5789), (Plane::E, 37.4628)] {
        let estimate = horn.estimated_beamwidth(plane).unwrap().degrees();
        assert!((100.0 * width(&horn, plane) - direct).abs() < 1e-3);
        assert!((100.0 * estimate / direct - 1.0).abs() < 2e-3);
    }
}

#[test]
fn the_efficiency_fits_have_their_stated_error() {
    let worst = |limit: f64, size: fn(f64) -> Dimensions<f64>| {
        assert_eq!(exact(size(16.0 / (limit + 0.01))).estimated_efficiency(), None);
        let horns =
            (0..=200).map(|n| exact(size(16.0 / (0.8 + (limit - 0.8) * f64::from(n) / 200.0))));
        horns
            .map(|h| (h.estimated_efficiency().unwrap() / h.efficiency() - 1.0).abs())
            .fold(0.0, f64::max)
    };
    let h = worst(6.0, |lh| Dimensions { a: 4.0, b: 1.0, lh, le: FLAT });
    let e = worst(5.0, |le| Dimensions { a: 1.0, b: 4.0, lh: FLAT, le });
    assert!((0.022..0.023).contains(&h) && (0.078..0.079).contains(&e), "{h} {e}");
}

#[test]
fn the_flann_16240_20_meets_its_data_sheet() {
    let [a, b, flare] = [0.10925, 0.079, 0.2325].map(Length::from_metres);
    let size = Guide::named("wr90").unwrap().horn(a, b, flare).unwrap();
    for (hz, sheet) in [(8.2e9, 17.94), (10.5e9, 19.93), (12.5e9, 21.28)] {
        let wavelength = Frequency::from_hz(hz).unwrap().wavelength().metres();
        assert!((dbi(&Horn::new(size, wavelength, Method::Exact).unwrap()) - sheet).abs() < 0.1);
    }
}

#[test]
fn a_design_on_any_guide_analyses_back_to_its_gain() {
    let optimum = Optimum::new(Method::Exact);
    for guide in Guide::all() {
        let frequency = Frequency::from_hz(1.5 * guide.cutoff_hz()).unwrap();
        for gain in [6.0, 22.6, 60.0] {
            let flare = optimum.flare_for_gain(gain, guide, frequency).unwrap();
            let size = optimum.on_guide(guide, flare, frequency).unwrap();
            let horn = Horn::new(size, frequency.wavelength().metres(), Method::Exact).unwrap();
            assert!((dbi(&horn) - gain).abs() < 1e-9);
        }
        assert!(optimum.flare_for_gain(0.0, guide, frequency).is_err());
    }
}

#[test]
fn impossible_horns_are_refused() {
    for bad in [0.0, -1.0, f64::NAN, 1e-9] {
        let sizes = [
            Dimensions { a: bad, ..TEXTBOOK },
            Dimensions { b: bad, ..TEXTBOOK },
            Dimensions { lh: bad, ..TEXTBOOK },
            Dimensions { le: bad, ..TEXTBOOK },
        ];
        assert!(sizes.into_iter().all(|size| Horn::new(size, 1.0, Method::Fast).is_err()));
        assert!(Horn::new(TEXTBOOK, bad, Method::Fast).is_err());
        assert!(exact(TEXTBOOK).flux(0.0, 0.0, bad).is_err());
    }
}
