//! The beam in the principal planes.

use super::{Horn, Plane};
use crate::aperture::Beam;
use crate::{Angle, Complex64};
use core::f64::consts::PI;

impl Horn<f64> {
    /// The pattern at θ in a principal plane.
    pub fn cut(&self, plane: Plane, theta: Angle) -> Complex64 {
        let (sin, cos) = theta.sin_cos();
        match plane {
            Plane::H => self.pattern(sin, 0.0, cos),
            Plane::E => self.pattern(0.0, sin, cos),
        }
    }

    /// The peak, half-power width and side lobes in a principal plane. The peak is relative to
    /// the axis; a short horn splits its beam, and then it is above 1.
    pub fn beam(&self, plane: Plane) -> Beam {
        let side = self.size.in_plane(plane).0;
        Beam::of_even_cut(side, PI, |theta| self.cut(plane, theta).norm_sqr())
    }
}
