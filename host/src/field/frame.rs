//! Axes other than x, y and z.

use beamwright_core::{Direction, Vec3};

pub(crate) const X: Vec3 = Vec3::new(1.0, 0.0, 0.0);
pub(crate) const Y: Vec3 = Vec3::new(0.0, 1.0, 0.0);
pub(crate) const Z: Vec3 = Vec3::new(0.0, 0.0, 1.0);

/// Three orthogonal unit vectors, of either hand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Basis(pub(crate) [Vec3; 3]);

impl Basis {
    pub(crate) const GLOBAL: Self = Self([X, Y, Z]);

    /// Axes of which the third is the unit vector `pole`, and the first is horizontal.
    pub(crate) fn about(pole: Vec3) -> Self {
        let first = unit(Z.cross(pole)).unwrap_or(X);
        Self([first, pole.cross(first), pole])
    }

    /// The components of `vector` along the axes.
    #[inline]
    pub(crate) fn local(&self, vector: Vec3) -> Vec3 {
        Vec3::new(self.0[0].dot(vector), self.0[1].dot(vector), self.0[2].dot(vector))
    }

    /// The vector with these components along the axes.
    #[inline]
    pub(crate) fn global(&self, local: Vec3) -> Vec3 {
        self.0[0] * local.x + self.0[1] * local.y + self.0[2] * local.z
    }

    /// The unit vector with the given sines and cosines of θ and φ about the third axis.
    #[inline]
    pub(crate) fn polar(&self, theta: (f64, f64), phi: (f64, f64)) -> Vec3 {
        self.global(Vec3::new(theta.0 * phi.1, theta.0 * phi.0, theta.1))
    }
}

/// The unit vector along `vector`, unless that is too short to have a trustworthy direction.
pub(crate) fn unit(vector: Vec3) -> Option<Vec3> {
    Direction::of(vector).ok().filter(|_| vector.norm() > 1e-9).map(Direction::vector)
}

/// The direction of a vector that is known to have one.
#[inline]
pub(crate) fn direction(vector: Vec3) -> Direction {
    Direction::of(vector).unwrap_or(Direction::BORESIGHT)
}
