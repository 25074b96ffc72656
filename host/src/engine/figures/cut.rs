//! The pattern along a great circle.

use super::{Pattern, Top};
use crate::engine::frame::unit;
use beamwright_core::array::{self, CutFigures};
use beamwright_core::math::find_maximum;
use beamwright_core::{Angle, Vec3};

/// A circle misses a beam if it stays below this share of the beam's power.
const MISSED: f64 = 0.1;

/// The directions `start` cos t + `quarter` sin t.
pub(super) struct Cut<'a> {
    pattern: &'a Pattern<'a>,
    start: Vec3,
    quarter: Vec3,
    /// An angle too short to step over a lobe.
    step: f64,
}

impl<'a> Cut<'a> {
    pub(super) fn new(pattern: &'a Pattern, start: Vec3, quarter: Vec3) -> Self {
        let factor = pattern.factor;
        let in_plane = |axis: Vec3| axis.dot(start).hypot(axis.dot(quarter));
        let size: f64 =
            (0..3).map(|n| factor.spans[n].length() * in_plane(factor.frame.0[n])).sum();
        Self { pattern, start, quarter, step: (0.125 / size).min(0.25f64.to_radians()) }
    }

    /// The circle through `point` that meets this one at right angles.
    pub(super) fn across(&self, point: Vec3) -> Self {
        let normal = self.start.cross(self.quarter);
        let sideways = unit(normal - point * normal.dot(point)).unwrap_or(self.start);
        Self::new(self.pattern, point, sideways)
    }

    /// The top of the lobe that the circle passes through nearest to `point`.
    pub(super) fn top_near(&self, point: Vec3) -> Option<Top> {
        self.lobe_near(point).map(|lobe| self.sample(lobe.peak.radians()))
    }

    /// The angle between the half-power points of the lobe that the circle cuts from `beam`.
    pub(super) fn width(&self, beam: Top) -> Option<Angle> {
        self.lobe_near(beam.at).filter(|lobe| lobe.peak_power >= MISSED * beam.power)?.beamwidth
    }

    fn sample(&self, angle: f64) -> Top {
        let (sin, cos) = angle.sin_cos();
        self.pattern.sample(self.start * cos + self.quarter * sin)
    }

    /// Walks uphill from `point`, and measures the lobe found there.
    fn lobe_near(&self, point: Vec3) -> Option<CutFigures> {
        let power = |t: f64| self.sample(t).power;
        let mut angle = point.dot(self.quarter).atan2(point.dot(self.start));
        let backwards = power(angle - self.step) > power(angle + self.step) * (1.0 + 1e-9);
        let step = if backwards { -self.step } else { self.step };
        while power(angle + step) > power(angle) * (1.0 + 1e-13) {
            angle += step;
        }
        let angle = find_maximum(angle - step, angle + step, 1e-7 * self.step, power).0;
        let [from, top, to] = [-2.0, 0.0, 2.0].map(|n| Angle::from_radians(angle + n * self.step));
        let around = array::Cut::new(from, to, Angle::from_radians(self.step)).ok()?;
        around.figures(top, |t| power(t.radians())).ok()
    }
}
