//! Comparing the pattern of one beam, and its figures.

use super::{Case, PATTERN_LIMIT, Pair, Verdict};
use crate::Result;
use crate::array::Array;
use crate::engine::{Aim, ArrayFactor, Engine};
use crate::link::radiator;
use beamwright_core::array::array_factor;
use beamwright_core::{Angle, Complex64, Direction};
use beamwright_firmware::protocol::{Code, Figures, Heading, POINTS_PER_MESSAGE, Reply, Request};
use rayon::prelude::*;

/// In millionths of a degree: half a turn in one message.
const STEP: i32 = 180_000_000 / POINTS_PER_MESSAGE as i32;

/// What a set of codes radiates, by the direct `f64` sum.
struct Exact<'a> {
    array: &'a Array,
    weights: Vec<Complex64>,
}

impl Exact<'_> {
    fn element(&self, direction: Direction) -> Complex64 {
        radiator(self.array).map_or(Complex64::ONE, |_| self.array.element().field(direction))
    }

    fn field(&self, direction: Direction) -> Complex64 {
        let elements = self.array.positions().iter().copied().zip(self.weights.iter().copied());
        array_factor(elements, self.array.frequency(), direction) * self.element(direction)
    }

    fn peak(&self, case: &Case) -> Result<f64> {
        let factor =
            ArrayFactor::new(self.array.positions(), &self.weights, self.array.frequency())?;
        let element = |direction| self.element(direction).norm_sqr();
        Ok(Engine::default()
            .peak(&factor, &element, &Aim::new(case.beam.theta, case.beam.phi))?
            .1
            .sqrt())
    }
}

/// Compares a cut through the beam. If `thorough`, a whole turn in another plane and the cut's
/// figures are compared as well.
pub(super) fn compare(
    pair: &mut Pair,
    array: &Array,
    case: &Case,
    codes: &[Code],
    thorough: bool,
    verdict: &mut Verdict,
) -> Result<()> {
    let weight = |(n, &code)| array.hardware().radiated(n, code, array.frequency());
    let exact = Exact { array, weights: codes.iter().enumerate().map(weight).collect() };

    // The first cut includes the beam's own direction.
    let aim = Heading::nearest(case.beam.theta, case.beam.phi);
    let theta = (aim.theta + 90_000_000 - 1).rem_euclid(STEP) + 1 - 90_000_000;
    let mut points = pair.link.pattern(Heading { theta, ..aim }, STEP, POINTS_PER_MESSAGE)?;
    if thorough {
        let start = Heading { theta: STEP / 2 - 180_000_000, phi: aim.phi - 73_000_000 };
        points.extend(pair.link.pattern(start, 2 * STEP, POINTS_PER_MESSAGE)?);
    }
    let fields: Vec<_> = points.par_iter().map(|point| exact.field(point.0.direction())).collect();
    let error = largest_error(points.iter().map(|point| point.1), &fields);
    let mut peak = fields.iter().map(|field| field.norm()).fold(f64::MIN_POSITIVE, f64::max);
    // The samples may miss the peak. Searching for it is slow, and can only lower the ratio.
    if error / peak > verdict.pattern_error {
        peak = peak.max(exact.peak(case)?);
        verdict.pattern_error = verdict.pattern_error.max(error / peak);
    }
    if error / peak > PATTERN_LIMIT {
        verdict.fail("pattern", || format!("the pattern of {case} is off by {:.1e} of its peak; the limit is {PATTERN_LIMIT:e}", error / peak));
    }
    if thorough {
        let [ours, twins] = pair.replies(&Request::Figures(aim.phi))?;
        if !figures_agree(&ours, &twins, &exact, case.beam.phi) {
            verdict.figure_mismatches += 1;
            verdict.fail("figures", || format!("the figures of {case} are {ours:?} on the controller and {twins:?} on this computer"));
        }
    }
    Ok(())
}

/// A value that is not a number counts as wholly wrong.
pub(super) fn largest_error(found: impl Iterator<Item = Complex64>, exact: &[Complex64]) -> f64 {
    let errors = found.zip(exact).map(|(found, exact)| (found - exact).norm());
    errors.map(|error| if error.is_finite() { error } else { f32::MAX.into() }).fold(0.0, f64::max)
}

/// The peak is checked by its level, since rounding moves the angle of a flat top a long way.
fn figures_agree(ours: &Reply, twins: &Reply, exact: &Exact, phi: Angle) -> bool {
    let (Reply::Figures(ours), Reply::Figures(twins)) = (ours, twins) else { return ours == twins };
    let values = |figures: &Figures| {
        [
            Some(figures.peak_field),
            figures.hpbw_deg,
            figures.sidelobe_db.map(|db| 1.0 + 10f32.powf(db / 20.0)),
        ]
    };
    let is_close = |pair| match pair {
        (Some(ours), Some(twins)) => f32::abs(ours - twins) <= 1e-3 * f32::abs(twins),
        (ours, twins) => ours == twins,
    };
    let peak = Direction::from_theta_phi(Angle::from_degrees(ours.peak_theta_deg.into()), phi);
    let level_error = (exact.field(peak).norm() - f64::from(ours.peak_field)).abs();
    let whole: f64 = exact.weights.iter().map(|weight| weight.norm()).sum();
    values(ours).into_iter().zip(values(twins)).all(is_close)
        && level_error <= PATTERN_LIMIT * whole
}
