//! Focusing without `f64`.

use super::single::{inverse_sqrt, to_f32};
use super::{Cosines, Site, Tuning, Turn};
use crate::Length;

/// From this many steps on, a wavefront is flat across any array to within two steps.
const FARTHEST: i64 = 1 << 60;

/// A point to focus on, at a distance from the origin.
#[derive(Clone, Copy, Debug)]
pub(super) struct FocalPoint {
    direction: Cosines,
    /// In steps.
    distance: i64,
}

impl FocalPoint {
    pub(super) fn new(tuning: &Tuning, direction: Cosines, distance: Length) -> Self {
        let steps = distance.metres() / tuning.step.metres() + 0.5;
        Self { direction, distance: (steps as i64).min(FARTHEST) }
    }

    /// The phase k(|p − r| − |p|) that focuses a site on the point.
    ///
    /// The path is split into a plane wave's, which is exact in integers, and the sag s of the
    /// wavefront. For a point that lies a ahead of the site and b to its side, s(s + 2a) = b².
    /// Single precision gives s to seven digits, and one Newton step in integers to the last.
    #[inline(always)]
    pub(super) fn phase(&self, tuning: &Tuning, site: &Site) -> Turn {
        let along = self.direction.along(*site) as i32;
        let square = |steps: i32| i64::from(steps) * i64::from(steps);
        let aside_squared = square(site.x) + square(site.y) + square(site.z) - square(along);
        let (ahead, aside_squared) = (self.distance - i64::from(along), aside_squared.max(0));

        let (a, b_squared) = (to_f32(ahead), to_f32(aside_squared));
        let range_squared = a * a + b_squared;
        let inverse_range = inverse_sqrt(range_squared);
        let range = range_squared * inverse_range;
        let sag = i64::from(if a > 0.0 { b_squared / (range + a) } else { range - a } as u32);
        // The products may wrap, but their true difference is small.
        let residual = aside_squared.wrapping_sub(sag.wrapping_mul(sag + 2 * ahead));
        let refinement = (0.5 * to_f32(residual) * inverse_range) as i32;
        let extra_path = (sag as i32).wrapping_add(refinement).wrapping_sub(along);
        tuning.phase_of_path(extra_path.into())
    }
}
