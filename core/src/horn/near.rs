//! Power density in the near zone, in the paraxial approximation.

use super::Horn;
use super::model::flare;
use crate::error::{Result, require};
use crate::math::special::Real;

impl<T: Real> Horn<T> {
    /// The distance 1.6 √(a² + b²) from which [`flux`](Self::flux) holds.
    pub fn flux_valid_from(&self) -> T {
        T::of(1.6) * self.wavelength * (self.size.a.powi(2) + self.size.b.powi(2)).sqrt()
    }

    /// The power density at (x, y, z) from the aperture's centre for a radiated power of 1, in the
    /// horn's unit of length to the power −2.
    pub fn flux(&self, x: T, y: T, z: T) -> Result<T> {
        let [x, y, z] = [x, y, z].map(|length| length / self.wavelength);
        let (near, far) = (T::of(1e-6), T::of(1e15));
        require(z >= near && z <= far, "the point's z", "from 1e-6 to 1e15 wavelengths")?;
        require(
            x.abs() <= far && y.abs() <= far,
            "the point's x and y",
            "within 1e15 wavelengths",
        )?;
        Ok(self.flux_at(x / z, y / z, z))
    }

    /// The density at z wavelengths and the slopes x/z and y/z. The distance only adds to the
    /// aperture's curvature, so this is the far field of a shorter horn.
    pub(super) fn flux_at(&self, slope_x: T, slope_y: T, z: T) -> T {
        let curved = |side, apex: T| flare(side, (apex.recip() + z.recip()).recip(), self.method);
        let size = self.size;
        let mean = curved(size.a, size.lh).cosine(size.a * slope_x)
            * curved(size.b, size.le).uniform(size.b * slope_y);
        T::of(2.0) * size.a * size.b * mean.norm_sqr() / (z * self.wavelength).powi(2)
    }
}
