//! The angles of one side of a grid.

use crate::{Error, Result};
use std::fmt::{self, Display};
use std::ops::Deref;

/// Angles closer than this, in degrees, are always the same angle.
const SAME: f64 = 1e-7;
/// The most by which printing with two decimals moves two angles apart.
const ROUNDING: f64 = 0.0101;

/// At least one angle in degrees, in rising order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AngleAxis(Vec<f64>);

impl Deref for AngleAxis {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl Display for AngleAxis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = |angle: f64| format!("{}°", (angle * 1e4).round() / 1e4 + 0.0);
        let (start, end) = (short(self[0]), short(self.end()));
        match self.len() {
            ..=3 => f.write_str(&self.iter().map(|&a| short(a)).collect::<Vec<_>>().join(", ")),
            _ if self.is_regular() => {
                write!(f, "{start} to {end} in steps of {}", short(self.step()))
            }
            count => write!(f, "{start} to {end} in {} uneven steps", count - 1),
        }
    }
}

impl AngleAxis {
    /// `count` angles in equal steps, ends included.
    pub(crate) fn regular(start: f64, end: f64, count: usize) -> Result<Self> {
        let steps = count.saturating_sub(1).max(1) as f64;
        if start.abs().max(end.abs()) > 1080.0 || (count > 1 && (end - start) / steps <= SAME) {
            return Err(Error::input(format!("{count} angles cannot run from {start}° to {end}°")));
        }
        let angle = |index| ((start + (end - start) * index as f64 / steps) * 1e12).round() / 1e12;
        Ok(Self((0..count.max(1)).map(angle).collect()))
    }

    /// The distinct ones of `angles`, with their steps made equal where only rounding differs.
    pub(crate) fn through(angles: impl Iterator<Item = f64>) -> Result<Self> {
        let axis = Self::distinct(angles, SAME).ok_or_else(|| Error::input("there are no rows"))?;
        let regular = Self::regular(axis[0], axis.end(), axis.len())?;
        Ok(if axis.is_like(&regular) { regular } else { axis })
    }

    pub(super) fn distinct(angles: impl Iterator<Item = f64>, tolerance: f64) -> Option<Self> {
        let mut angles: Vec<_> = angles.collect();
        angles.sort_unstable_by(f64::total_cmp);
        angles.dedup_by(|next, kept| *next - *kept <= tolerance);
        (!angles.is_empty()).then_some(Self(angles))
    }

    pub(crate) fn end(&self) -> f64 {
        self[self.len() - 1]
    }

    /// The mean step; 0 for a single angle.
    pub(crate) fn step(&self) -> f64 {
        (self.end() - self[0]) / (self.len() - 1).max(1) as f64
    }

    /// How far rounding may have moved an angle.
    pub(super) fn tolerance(&self) -> f64 {
        (self.step() / 50.0).clamp(SAME, ROUNDING)
    }

    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= self.tolerance();
        self.len() == other.len() && self.iter().zip(other.iter()).all(is_near)
    }

    pub(crate) fn is_regular(&self) -> bool {
        Self::regular(self[0], self.end(), self.len()).is_ok_and(|regular| self.is_like(&regular))
    }

    pub(super) fn nearest(&self, angle: f64) -> usize {
        let above = self.partition_point(|&a| a < angle).min(self.len() - 1);
        let below = above.saturating_sub(1);
        if angle - self[below] < self[above] - angle { below } else { above }
    }

    /// `angle`, moved by whole turns to lie at or above the first angle.
    pub(super) fn unwrap(&self, angle: f64) -> f64 {
        let start = self[0] - self.tolerance();
        angle - 360.0 * ((angle - start) / 360.0).floor()
    }

    /// The index of `angle`, in whichever turn.
    pub(super) fn find(&self, angle: f64) -> Option<usize> {
        let angle = self.unwrap(angle);
        Some(self.nearest(angle)).filter(|&index| (self[index] - angle).abs() <= self.tolerance())
    }
}
