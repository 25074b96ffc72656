//! The pattern of one beam, against the direct `f64` sum.

use super::cases::Case;
use super::verification::{Check, PATTERN_LIMIT, Verification};
use crate::Result;
use crate::array::Array;
use crate::engine::{Aim, ArrayFactor, Engine};
use crate::link::{Link, as_loaded, radiator};
use beamwright_core::array::array_factor;
use beamwright_core::{Complex64, Direction, Vec3};
use beamwright_firmware::protocol::{Code, Heading, POINTS_PER_MESSAGE};
use rayon::prelude::*;

/// In millionths of a degree: half a turn in one message.
const STEP: i32 = 180_000_000 / POINTS_PER_MESSAGE as i32;
/// A pattern that the element suppresses further than this below the sum of its weights (80 dB)
/// counts as having this peak, since the controller's 32-bit phases resolve no less.
const FAINTEST_PEAK: f64 = 1e-4;

/// What a set of codes radiates, with the elements and their pattern as the controller holds them.
pub(super) struct DirectSum<'a> {
    pub(super) array: &'a Array,
    positions: Vec<Vec3>,
    weights: Vec<Complex64>,
    has_element: bool,
}

impl<'a> DirectSum<'a> {
    pub(super) fn new(array: &'a Array, codes: &[Code]) -> Result<Self> {
        // The controller knows no measured states.
        let weight = |(n, &code)| array.hardware().nominal(n, code, array.frequency());
        Ok(Self {
            array,
            positions: as_loaded(array)?.positions(),
            weights: codes.iter().enumerate().map(weight).collect(),
            has_element: radiator(array).is_some(),
        })
    }

    fn element(&self, direction: Direction) -> Complex64 {
        if self.has_element { self.array.element().field(direction) } else { Complex64::ONE }
    }

    pub(super) fn field(&self, direction: Direction) -> Complex64 {
        let elements = self.positions.iter().copied().zip(self.weights.iter().copied());
        array_factor(elements, self.array.frequency(), direction) * self.element(direction)
    }

    /// The size of the field at its peak over the sphere, which errors go by. Finding it is slow.
    pub(super) fn peak(&self, case: &Case) -> Result<f64> {
        let factor = ArrayFactor::new(&self.positions, &self.weights, self.array.frequency())?;
        let element = |direction| self.element(direction).norm_sqr();
        let aim = Aim::new(case.beam.theta, case.beam.phi);
        let peak = Engine::default().peak(&factor, &element, &aim)?.1.sqrt();
        Ok(peak.max(FAINTEST_PEAK * self.weights.iter().map(|weight| weight.norm()).sum::<f64>()))
    }
}

/// Compares a cut through the beam and, if `is_thorough`, a whole turn in another plane.
pub(super) fn compare(
    link: &mut Link,
    sum: &DirectSum,
    case: &Case,
    is_thorough: bool,
    found: &mut Verification,
) -> Result<()> {
    // The first cut includes the beam's own direction.
    let aim = case.heading();
    let theta = (aim.theta + 90_000_000 - 1).rem_euclid(STEP) + 1 - 90_000_000;
    let mut points = link.fields(Heading { theta, ..aim }, STEP, POINTS_PER_MESSAGE)?;
    if is_thorough {
        let start = Heading { theta: STEP / 2 - 180_000_000, phi: aim.phi - 73_000_000 };
        points.extend(link.fields(start, 2 * STEP, POINTS_PER_MESSAGE)?);
    }
    let fields: Vec<_> = points.par_iter().map(|point| sum.field(point.0.direction())).collect();
    let error = largest_error(points.iter().map(|point| point.1), &fields);
    let mut peak = fields.iter().map(|field| field.norm()).fold(f64::MIN_POSITIVE, f64::max);
    // The samples may miss the peak. That overstates the ratio, which matters only near the limit.
    if error / peak > found.max_pattern_error.max(PATTERN_LIMIT / 2.0) {
        peak = peak.max(sum.peak(case)?);
    }
    found.max_pattern_error = found.max_pattern_error.max(error / peak);
    if error / peak > PATTERN_LIMIT {
        found.fail(Check::Pattern, || format!("the pattern of {case} is off by {:.1e} of its peak; the limit is {PATTERN_LIMIT:e}", error / peak));
    }
    Ok(())
}

/// A value that is not a number counts as wholly wrong.
pub(super) fn largest_error(found: impl Iterator<Item = Complex64>, exact: &[Complex64]) -> f64 {
    let errors = found.zip(exact).map(|(found, exact)| (found - exact).norm());
    errors.map(|error| if error.is_finite() { error } else { f32::MAX.into() }).fold(0.0, f64::max)
}
