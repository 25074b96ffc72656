//! The beamformer against the formulas in `f64`, and against a search over common phases.

use super::nulls::Projection;
use super::*;
use crate::array::{Axis, Bounds, Lattice, Nulls, difference_sign, focusing, steering};
use crate::math::cis;
use crate::{Complex64, Direction, Frequency, Length, SPEED_OF_LIGHT, Vec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// An array in wavelengths, with a linear gain control.
struct Bench {
    positions: Vec<Vec3>,
    sites: Vec<Site>,
    excitations: Vec<Correction>,
    tuning: Tuning,
    steps: PhaseSteps,
}

fn metre_wave() -> Frequency {
    Frequency::from_hz(SPEED_OF_LIGHT).unwrap()
}

fn towards(theta: f64, phi: f64) -> (Cosines, Direction) {
    let [theta, phi] = [theta, phi].map(|degrees| Turn::from_microdegrees((degrees * 1e6) as i32));
    (Cosines::new(theta, phi), Direction::from_theta_phi(theta.angle(), phi.angle()))
}

fn grid(nx: usize, ny: usize, pitch: f64) -> Vec<Vec3> {
    let pitch = Length::from_metres(pitch);
    Lattice::rectangular(nx, ny, pitch, pitch).unwrap().positions().collect()
}

impl Bench {
    fn new(positions: Vec<Vec3>, bits: u8, weight: impl Fn(usize) -> Complex64) -> Self {
        let step = Site::step_for(&positions);
        let sites: Vec<_> = positions.iter().map(|&at| Site::nearest(at, step)).collect();
        let largest = (0..sites.len()).map(|n| weight(n).norm()).fold(0.0, f64::max);
        Self {
            excitations: (0..sites.len())
                .map(|n| Correction::nearest(weight(n) / largest))
                .collect(),
            tuning: Tuning::new(&sites, step, metre_wave()).unwrap(),
            steps: PhaseSteps::new(bits).unwrap(),
            positions,
            sites,
        }
    }

    fn codes(&self, beam: &BeamRequest) -> Result<[Vec<u16>; 2], BeamError> {
        let quantiser = Quantiser::new(self.steps, GainLaw::Linear, Corrections::NONE);
        let beamformer =
            Beamformer::new(&self.tuning, &self.sites, &self.excitations, quantiser).unwrap();
        let count = self.sites.len();
        let (mut offsets, mut terms) = (vec![Turn::ZERO; count], vec![Term::default(); count]);
        let [mut full, mut phases, mut gains] = [0; 3].map(|code| vec![code; count]);
        let prepared = beamformer.prepare(&mut offsets, &mut full).unwrap();
        let codes = Codes { phases: &mut phases, gains: &mut gains };
        beamformer.form(prepared, beam, codes, &mut terms, &mut || ())?;
        Ok([phases, gains])
    }

    fn radiated(&self, beam: &BeamRequest) -> Result<Vec<Complex64>, BeamError> {
        let [phases, gains] = self.codes(beam)?;
        let weight = |(&phase, &gain): (&u16, &u16)| {
            cis(self.steps.phase(phase).angle().radians()) * f64::from(gain) / 65535.0
        };
        Ok(phases.iter().zip(&gains).map(weight).collect())
    }

    /// Each excitation times the `pointing` weight of its position.
    fn wanted(&self, pointing: impl Fn(Vec3) -> Complex64) -> Vec<Complex64> {
        let weight = |(&at, excitation): (&Vec3, &Correction)| {
            let (amplitude, phase) = excitation.polar();
            pointing(at) * cis(phase.angle().radians()) * f64::from(amplitude)
        };
        self.positions.iter().zip(&self.excitations).map(weight).collect()
    }
}

/// The largest difference, once `wanted` has a largest size of 1.
fn misfit(found: &[Complex64], wanted: &[Complex64]) -> f64 {
    let largest = wanted.iter().map(|weight| weight.norm()).fold(0.0, f64::max);
    found.iter().zip(wanted).map(|(a, b)| (a - b / largest).norm()).fold(0.0, f64::max)
}

/// A lopsided taper, with a phase of its own unless `seed` is even.
fn lopsided(seed: u8) -> impl Fn(usize) -> Complex64 {
    move |n| {
        let x = (n * n + usize::from(seed)) as f64;
        cis(f64::from(seed % 2) * x.sin()) * (1.0 + f64::from(seed % 3) * 0.45 * (0.7 * x).cos())
    }
}

fn layouts() -> impl Strategy<Value = Vec<Vec3>> {
    let cloud = (prop::collection::vec([-1.0..1.0, -1.0..1.0, -1.0..1.0f64], 2..90), -0.5..2.69f64);
    let cloud = cloud.prop_map(|(points, size)| {
        points.into_iter().map(|[x, y, z]| Vec3::new(x, y, z) * 10f64.powf(size)).collect()
    });
    let pitch = prop_oneof![Just(0.5), 0.2..1.5];
    prop_oneof![cloud, (2..34usize, 1..9usize, pitch).prop_map(|(nx, ny, d)| grid(nx, ny, d))]
}

/// Half a step of 16 bits, in phase and in gain.
const ROUNDING: f64 = 5e-5;

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn focusing_is_as_exact_as_steering(
        positions in layouts(), theta in -180.0..180.0, phi in 0.0..360.0, decades in -1.0..14.0f64,
    ) {
        let bench = Bench::new(positions, 16, |_| Complex64::ONE);
        let reach = bench.tuning.step.metres() * f64::from(1 << 30);
        let ((cosines, direction), distance) = (towards(theta, phi), reach * 10f64.powf(decades));
        let point = focus::FocalPoint::new(&bench.tuning, cosines, Length::from_metres(distance));
        let focus = direction.vector() * distance;
        for (site, &at) in bench.sites.iter().zip(&bench.positions) {
            let found = cis(point.phase(&bench.tuning, site).angle().radians());
            let error = (found / focusing(at, metre_wave(), focus)).arg().to_degrees().abs();
            let nearness = (reach / (focus - at).norm()).max(1.0);
            prop_assert!(error < 1e-5 * reach * nearness, "{error}° at a reach of {reach}");
        }
    }

    #[test]
    fn difference_and_nulled_beams_match_f64(
        positions in layouts(), theta in -40.0..40.0, seed: u8, is_split: bool,
        nulls in prop::collection::vec((-90.0..90.0, 0.0..20.0), 0..=8), crowding in 0..4i32,
    ) {
        let bench = Bench::new(positions, 16, lopsided(seed));
        let (cosines, direction) = towards(theta, 10.0);
        let crowded = |&(theta, phi): &(f64, f64)| towards(50.0 + theta / 4f64.powi(crowding), phi);
        let (nulls, directions): (Vec<_>, Vec<_>) = nulls.iter().map(crowded).unzip();
        let beam = BeamRequest { difference: is_split.then_some(Axis::X), nulls: &nulls, ..BeamRequest::towards(cosines) };

        let bounds = Bounds::of(bench.positions.iter().copied());
        let sign = |at| if is_split { f64::from(difference_sign(at, &bounds, Axis::X)) } else { 1.0 };
        let before = bench.wanted(|at| steering(at, metre_wave(), direction) * sign(at));
        let elements = || bench.positions.iter().copied().zip(before.iter().copied());
        let Ok(solution) = Nulls::solve(&directions, metre_wave(), elements()) else { return Ok(()) };
        let wanted: Vec<_> = elements().map(|(at, weight)| solution.apply(at, weight)).collect();

        // Where single precision declines, rounding the positions can matter too.
        let projection = Projection { tuning: &bench.tuning, sites: &bench.sites, nulls: &nulls };
        let polar = |w: &Complex64| (w.norm() as f32, Turn::from_angle(crate::Angle::from_radians(w.arg())));
        let mut terms: Vec<_> = before.iter().map(polar).map(Term::from_polar).collect();
        if nulls.is_empty() || projection.in_single(&mut terms).is_some() {
            let reach = bench.tuning.step.metres() * f64::from(1 << 30);
            let error = misfit(&bench.radiated(&beam).unwrap(), &wanted);
            prop_assert!(error < ROUNDING + 2e-5 + 1e-7 * reach, "{error:e}");
        } else if let Ok(found) = bench.radiated(&beam) {
            for null in &directions {
                let terms = bench.positions.iter().zip(&found);
                let field: Complex64 = terms.map(|(&at, w)| w * steering(at, metre_wave(), *null).conj()).sum();
                prop_assert!(field.norm() < 2e-4 * found.len() as f64);
            }
        }
    }

    #[test]
    fn no_common_phase_gives_a_coarse_beam_much_more(
        positions in layouts(), bits in 1..=4u8, reversed: bool, seed: u8,
        theta in prop_oneof![Just(30.0), Just(29.99), Just(90.0), -90.0..90.0],
    ) {
        let mut bench = Bench::new(positions, bits, lopsided(seed));
        bench.steps = if reversed { bench.steps.reversed() } else { bench.steps };
        let (cosines, direction) = towards(theta, 0.0);
        let wanted = bench.wanted(|at| steering(at, metre_wave(), direction));
        let level = |found: &mut dyn Iterator<Item = Complex64>| {
            found.zip(&wanted).map(|(found, wanted)| found * cis(-wanted.arg())).sum::<Complex64>().norm()
        };
        let step = core::f64::consts::TAU / f64::from(bench.steps.count());
        let rounded = |common: f64| {
            level(&mut wanted.iter().map(|w| cis(((w.arg() + common) / step).round() * step) * w.norm()))
        };
        let best = (0..97).map(|trial| rounded(step * f64::from(trial) / 97.0)).fold(0.0, f64::max);
        let found = level(&mut bench.radiated(&BeamRequest::towards(cosines)).unwrap().into_iter());
        prop_assert!(20.0 * (best / found).log10() < 0.02);
    }
}

#[test]
fn two_bits_steer_a_line_to_30_degrees_without_error() {
    let bench = Bench::new(grid(8, 1, 0.5), 2, |_| Complex64::ONE);
    for theta in [29.99, 30.0, 30.01] {
        let [phases, _] = bench.codes(&BeamRequest::towards(towards(theta, 0.0).0)).unwrap();
        assert!(phases.windows(2).all(|pair| (pair[1] + 1) % 4 == pair[0]), "{phases:?}");
    }
}

#[test]
fn nulls_a_beamwidth_apart_stay_in_single_precision_and_crowded_ones_do_not() {
    let bench = Bench::new(grid(32, 32, 0.5), 16, |_| Complex64::ONE);
    for (gap, is_single) in [(4.0, true), (0.5, false)] {
        let nulls: Vec<_> = (0..8).map(|n| towards(15.0 + gap * f64::from(n), 0.0).0).collect();
        let projection = Projection { tuning: &bench.tuning, sites: &bench.sites, nulls: &nulls };
        let mut terms = vec![Term::from_polar((1.0, Turn::ZERO)); 1024];
        assert_eq!(projection.in_single(&mut terms).is_some(), is_single, "{gap}°");
    }
}

#[test]
fn crowded_and_repeated_nulls_match_f64() {
    let bench = Bench::new(grid(16, 5, 0.5), 16, lopsided(1));
    let (cosines, direction) = towards(-12.0, 10.0);
    let before = bench.wanted(|at| steering(at, metre_wave(), direction));
    let elements = || bench.positions.iter().copied().zip(before.iter().copied());
    for thetas in [&[40.0, 40.0][..], &[40.0, 40.01], &[30.0, 31.0, 32.0, 33.0, 34.0]] {
        let (nulls, directions): (Vec<_>, Vec<_>) = thetas.iter().map(|&t| towards(t, 5.0)).unzip();
        let solution = Nulls::solve(&directions, metre_wave(), elements()).unwrap();
        let wanted: Vec<_> = elements().map(|(at, weight)| solution.apply(at, weight)).collect();
        let found = bench.radiated(&BeamRequest { nulls: &nulls, ..BeamRequest::towards(cosines) });
        assert!(misfit(&found.unwrap(), &wanted) < ROUNDING + 2e-5, "{thetas:?}");
    }
}

#[test]
fn impossible_beams_are_refused() {
    let (bench, aim) = (Bench::new(grid(4, 1, 0.5), 7, |_| Complex64::ONE), towards(9.0, 0.0).0);
    let plain = BeamRequest::towards(aim);
    for (beam, error) in [
        (BeamRequest { focus: Some(Length::from_metres(f64::NAN)), ..plain }, BeamError::Focus),
        (BeamRequest { difference: Some(Axis::Y), ..plain }, BeamError::Difference),
        (BeamRequest { nulls: &[aim], ..plain }, BeamError::Nulls),
        (BeamRequest { nulls: &[aim; 9], ..plain }, BeamError::Nulls),
    ] {
        assert_eq!(bench.codes(&beam), Err(error));
    }
}

#[test]
fn a_precise_pattern_holds_far_below_the_beam() {
    let bench = Bench::new(grid(24, 9, 0.5), 16, lopsided(1));
    let positions = bench.sites.iter().map(|site| site.position(bench.tuning.step));
    let elements: Vec<_> = positions.zip(bench.wanted(|_| Complex64::ONE)).collect();
    let (mut terms, weight) = (vec![Term::default(); 216], |n: usize| bench.excitations[n].polar());
    let pattern = Pattern::precise(bench.tuning, &bench.sites, &mut terms, &weight).unwrap();
    for theta in (20..90).step_by(7) {
        let (cosines, direction) = towards(theta.into(), 33.0);
        let exact = crate::array::array_factor(elements.iter().copied(), metre_wave(), direction);
        let found = pattern.field(cosines);
        let error = (exact - Complex64::new(found.re.into(), found.im.into())).norm();
        assert!(error < 4e-9 * 216.0 + 1e-7 * exact.norm(), "{error:e} at {theta}°");
    }
}
