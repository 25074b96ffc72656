//! A plane in front of an aperture.

use crate::waves::Linspace;
use beamwright_core::Vec3;

/// A grid of points parallel to the aperture, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    /// The columns.
    pub x: Linspace,
    /// The rows.
    pub y: Linspace,
    /// The distance from the aperture.
    pub z: f64,
}

impl Plane {
    /// The points, row after row.
    pub fn points(self) -> impl Iterator<Item = Vec3> + Clone {
        (0..self.len()).map(move |index| self.point(index))
    }

    pub(super) fn len(&self) -> usize {
        self.x.count * self.y.count
    }

    pub(super) fn point(&self, index: usize) -> Vec3 {
        Vec3::new(self.x.at(index % self.x.count), self.y.at(index / self.x.count), self.z)
    }
}
