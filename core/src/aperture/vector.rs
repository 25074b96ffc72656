//! The vector field under a right-hand circular wave, by physical optics.

use super::Aperture;
use crate::error::{Result, require};
use crate::waves::optics::Ray;
use crate::waves::{ComplexVec3, Hand};
use crate::{Complex64, Vec3};
use core::f64::consts::{FRAC_1_SQRT_2, TAU};

/// (x̂ − iŷ)/√2, the polarisation of the wave on the aperture.
const WAVE: ComplexVec3 = ComplexVec3::new(
    Complex64::new(FRAC_1_SQRT_2, 0.0),
    Complex64::new(0.0, -FRAC_1_SQRT_2),
    Complex64::ZERO,
);

impl Aperture<'_> {
    /// E at a point when the aperture carries the wave F (x̂ − iŷ)/√2 towards +z. It is all of
    /// the right hand, so ZH = iE. The point may be behind the aperture if it is outside the
    /// sphere around it.
    pub fn vector_field(&self, point: Vec3) -> Result<ComplexVec3> {
        require(!self.outline.is_line(), "the vector model's aperture", "a surface, not a line")?;
        let [x, y] = self.outline.centre();
        let clearance = (point - Vec3::new(x, y, 0.0)).norm() - self.outline.reach();
        self.check_point(Vec3 { z: point.z.max(clearance), ..point })?;
        let mirrored = Vec3 { z: point.z.abs().max(1e-9 * self.wavelength), ..point };
        let mut sum = ComplexVec3::ZERO;
        self.visit_nodes(self.spherical_detail(mirrored), |[x, y], field| {
            sum = sum + self.huygens(point - Vec3::new(x, y, 0.0)) * field;
        })?;
        Ok(sum)
    }

    /// E at `offset` from a unit of area.
    #[inline]
    pub(super) fn huygens(&self, offset: Vec3) -> ComplexVec3 {
        let (k, distance) = (TAU / self.wavelength, offset.norm());
        let delay = crate::math::special::cis_pi(-2.0 * distance / self.wavelength);
        let current = WAVE.crossed_by(Vec3::new(0.0, 0.0, 1.0));
        Ray::with_delay(k, offset, distance, delay).dipole(Hand::Right, current)
    }
}

/// The component of `e` that has the polarisation of the aperture's wave.
#[inline]
pub(super) fn co_polar(e: ComplexVec3) -> Complex64 {
    e.dot(WAVE.conj())
}
