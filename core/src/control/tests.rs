//! The integer kernels against the formulas written out in `f64`.

use super::*;
use crate::{Angle, Complex64, Direction, Frequency, SPEED_OF_LIGHT, Vec3};
use core::f64::consts::TAU;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Sites and tuning for positions in wavelengths.
fn tune(positions: &[Vec3]) -> crate::Result<(Vec<Site>, Tuning)> {
    let step = Site::step_for(positions);
    let sites: Vec<_> = positions.iter().map(|&p| Site::nearest(p, step)).collect();
    let tuning = Tuning::new(&sites, step, Frequency::from_hz(SPEED_OF_LIGHT)?)?;
    Ok((sites, tuning))
}

fn lattice(nx: usize, ny: usize, pitch: f64, row_shift: f64) -> Vec<Vec3> {
    let at = |ix: usize, iy: usize| {
        Vec3::new(ix as f64 + row_shift * (iy % 2) as f64 - 3.0, 0.8 * iy as f64, 0.0)
    };
    (0..nx * ny).map(|n| at(n % nx, n / nx) * pitch).collect()
}

fn positions() -> impl Strategy<Value = Vec<Vec3>> {
    let point = [-1.0..1.0, -1.0..1.0, -1.0..1.0f64];
    let cloud = (prop::collection::vec(point, 1..200), -3.0..2.69f64, any::<bool>()).prop_map(
        |(points, size, flat)| {
            let place = |[x, y, z]: [f64; 3]| {
                Vec3::new(x, y, if flat { 0.0 } else { z }) * 10f64.powf(size)
            };
            points.into_iter().map(place).collect()
        },
    );
    let grid = (1..70usize, 1..15usize, 0.1..6.0, prop_oneof![Just(0.0), Just(0.5)]);
    prop_oneof![cloud, grid.prop_map(|(nx, ny, pitch, shift)| lattice(nx, ny, pitch, shift))]
}

fn direction() -> impl Strategy<Value = (Cosines, Vec3)> {
    any::<[u32; 2]>().prop_map(|[theta, phi]| {
        let (theta, phi) = (Turn(theta), Turn(phi));
        (Cosines::new(theta, phi), Direction::from_theta_phi(theta.angle(), phi.angle()).vector())
    })
}

fn scattered(n: usize, seed: u32) -> Turn {
    Turn((n as u32 ^ seed).wrapping_mul(0x9E37_79B9).rotate_left(13).wrapping_mul(0x85EB_CA6B))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn codes_match_f64_away_from_rounding_boundaries(
        positions in positions(), (cosines, unit) in direction(), bits in 1..=16u8, reversed: bool, seed: u32,
    ) {
        let (sites, tuning) = tune(&positions).unwrap();
        let steps = PhaseSteps::new(bits).map(|steps| if reversed { steps.reversed() } else { steps }).unwrap();
        let offsets: Vec<_> = (0..sites.len()).map(|n| steps.orient(scattered(n, seed))).collect();
        let mut codes = vec![0; sites.len()];
        tuning.steer(&sites, &offsets, cosines, steps, &mut codes).unwrap();

        let reach = Site::step_for(&positions).metres() * f64::from(1 << 30);
        for (n, position) in positions.iter().enumerate() {
            let exact = Angle::from_radians(scattered(n, seed).angle().radians() - TAU * position.dot(unit));
            let (code, margin) = steps.reference_code(exact);
            prop_assert!(codes[n] == code || margin.degrees() < 1e-5 * reach.max(0.1));
        }
    }

    #[test]
    fn the_pattern_meets_its_stated_error(
        positions in positions(), (cosines, unit) in direction(), seed: u32, at_peak: bool,
    ) {
        let (sites, tuning) = tune(&positions).unwrap();
        let path = |n: usize| TAU * positions[n].dot(unit);
        let weight = |n: usize| {
            let phase = if at_peak { Turn::from_angle(Angle::from_radians(-path(n))) } else { scattered(n, seed) };
            (0.1 + (scattered(n, !seed).0 >> 24) as f32 / 256.0, phase)
        };
        let mut terms = vec![Term::default(); sites.len()];
        let field = Pattern::new(tuning, &sites, &mut terms, &weight).unwrap().field(cosines);

        let exact = |n| Complex64::from_polar(weight(n).0.into(), weight(n).1.angle().radians() + path(n));
        let error = (0..sites.len()).map(exact).sum::<Complex64>() - Complex64::new(field.re.into(), field.im.into());
        prop_assert!(error.norm() < 1.5e-5 * (0..sites.len()).map(|n| exact(n).norm()).sum::<f64>());
    }
}

#[test]
fn lattices_and_lines_take_the_fast_path() {
    for (nx, ny, shift) in [(32, 32, 0.0), (31, 33, 0.5), (1024, 1, 0.0), (1, 1024, 0.0)] {
        assert_eq!(tune(&lattice(nx, ny, 0.4, shift)).unwrap().1.rows.covered(), nx * ny);
    }
}

#[test]
fn arrays_out_of_reach_and_short_slices_are_refused() {
    assert!(tune(&[Vec3::new(0.0, -501.0, 0.0)]).is_err());
    let (sites, tuning) = tune(&lattice(4, 1, 0.5, 0.0)).unwrap();
    let beam = Cosines::new(Turn::ZERO, Turn::ZERO);
    let short =
        tuning.steer(&sites, &[Turn::ZERO; 4], beam, PhaseSteps::new(7).unwrap(), &mut [0; 3]);
    assert_eq!(short, Err(crate::Error::Count { what: "codes", expected: 4, actual: 3 }));
}
