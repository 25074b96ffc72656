use super::{Dimensions, Horn, Method};
use crate::math::{GaussLegendre, cis};
use crate::{Angle, Complex64, Direction, Vec3};
use core::f64::consts::{PI, TAU};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The density of one watt by the integral of Huygens sources, with no expansion of the path.
fn direct(size: Dimensions<f64>, point: Vec3) -> f64 {
    let rule = GaussLegendre::<16>::new();
    let side = |length: f64| rule.points(-length / 2.0, length / 2.0, length as usize / 2 + 1);
    let mut sum = Complex64::ZERO;
    for (x, width) in side(size.a) {
        for (y, height) in side(size.b) {
            let r = (point - Vec3::new(x, y, 0.0)).norm();
            let phase = PI * (x * x / size.lh + y * y / size.le) + TAU * r;
            let weight = width * height * libm::cos(PI * x / size.a);
            sum += cis(-phase) * (weight * 0.5 * (1.0 + point.z / r) / r);
        }
    }
    2.0 * sum.norm_sqr() / (size.a * size.b)
}

fn towards(theta: f64, phi: f64) -> Vec3 {
    Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(phi)).vector()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(14), cases: 60, ..ProptestConfig::default() })]

    #[test]
    fn no_point_beyond_the_safe_distance_is_above_the_limit(
        sides in (0.6..14.0, 0.2..14.0),
        edge_lags in (0.0..1.2, 0.0..1.2),
        farness in 0.0..3.0,
    ) {
        // The lags are in turns, and no flare is wider than 45° each way.
        let apex = |side: f64, lag: f64| f64::max(side * side / (8.0 * lag), side / 2.0);
        let (a, b) = sides;
        let size = Dimensions { a, b, lh: apex(a, edge_lags.0), le: apex(b, edge_lags.1) };
        let horn = Horn::new(size, 1.0, Method::Exact).unwrap();
        let limit = 0.999 * horn.peak_density(horn.flux_valid_from() * f64::exp(farness)).1;
        let safe = horn.safe_distance(limit).unwrap().unwrap();
        for step in 0..8 {
            let range = safe.distance * (1.0 + 0.02 * f64::from(step * step));
            for (row, column) in (0..120).flat_map(|row| (0..13).map(move |column| (row, column))) {
                let theta = 89.0 * (f64::from(row) / 119.0).powf(1.5);
                let point = towards(theta, 7.5 * f64::from(column) + 90.0 * f64::from(step)) * range;
                prop_assert!(horn.density(point).unwrap() <= limit * (1.0 + 1e-9), "{point:?}");
            }
        }
        // The distance is no longer than it need be, by an integral that shares no formula.
        let ratio = direct(size, safe.towards.vector() * safe.distance) / limit;
        prop_assert!((0.8..1.06).contains(&ratio), "{ratio}");
    }
}

#[test]
fn the_density_at_wide_angles_is_the_direct_integral() {
    let size = Dimensions { a: 3.0, b: 2.0, lh: 4.0, le: 2.5 };
    let horn = Horn::new(size, 1.0, Method::Exact).unwrap();
    for (theta, phi) in [(30.0, 0.0), (45.0, 90.0), (60.0, 20.0), (80.0, 100.0)] {
        let point = towards(theta, phi) * 300.0;
        assert!((horn.density(point).unwrap() / direct(size, point) - 1.0).abs() < 0.02);
    }
}
