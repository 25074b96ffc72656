//! Cuts along great circles.

use crate::field::frame::{Basis, X, Y, Z, direction, unit};
use beamwright_core::cut::{Cut, CutFigures};
use beamwright_core::{Angle, Direction, Vec3};
use std::f64::consts::PI;

/// A great circle, with its angle measured from one of its points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GreatCircle {
    start: Vec3,
    /// The point a quarter turn on.
    quarter: Vec3,
}

impl GreatCircle {
    /// The circle that leaves `start` as nearly along `tangent` as it can.
    pub fn new(start: Direction, tangent: Vec3) -> Self {
        let start = start.vector();
        let quarter = unit(tangent - start * tangent.dot(start));
        Self { start, quarter: quarter.unwrap_or(Basis::about(start).0[0]) }
    }

    /// The two circles on which a beam's widths are taken. Both start at `peak`. The first runs
    /// along the plane φ = `phi` with θ rising, and the second crosses it with φ rising.
    pub fn principal(peak: Direction, phi: Angle) -> [Self; 2] {
        let (sin, cos) = phi.sin_cos();
        Self::along_plane(peak, Z, X * cos + Y * sin)
    }

    /// The same for the plane in which angles run from `pole` towards `horizon`.
    pub(crate) fn along_plane(peak: Direction, pole: Vec3, horizon: Vec3) -> [Self; 2] {
        let (start, normal) = (peak.vector(), pole.cross(horizon));
        let across = unit(normal - start * normal.dot(start)).unwrap_or(-horizon);
        [Self { start, quarter: across.cross(start) }, Self { start, quarter: across }]
    }

    /// The direction `angle` from the start.
    pub fn direction(&self, angle: Angle) -> Direction {
        let (sin, cos) = angle.radians().sin_cos();
        direction(self.start * cos + self.quarter * sin)
    }

    /// The angle of the circle's point that is nearest to `direction`.
    pub fn angle_of(&self, direction: Direction) -> Angle {
        let vector = direction.vector();
        Angle::from_radians(vector.dot(self.quarter).atan2(vector.dot(self.start)))
    }

    /// The width and the split of the lobe at the start, without a search for side lobes. `None`
    /// if nothing is radiated there.
    pub fn beam(&self, step: Angle, power: impl Fn(Direction) -> f64) -> Option<CutFigures> {
        let cut = within(PI, step)?;
        cut.beam_near(Angle::ZERO, |angle| power(self.direction(angle))).ok()
    }

    /// The same with the highest side lobe within `half_span` of the start.
    pub fn figures(
        &self,
        half_span: Angle,
        step: Angle,
        power: impl Fn(Direction) -> f64,
    ) -> Option<CutFigures> {
        let cut = within(half_span.radians().min(PI), step)?;
        cut.figures_near(Angle::ZERO, |angle| power(self.direction(angle))).ok()
    }
}

fn within(half_span: f64, step: Angle) -> Option<Cut> {
    Cut::new(Angle::from_radians(-half_span), Angle::from_radians(half_span), step).ok()
}
