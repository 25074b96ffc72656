//! Power density in the near zone, in the paraxial approximation.

use super::Horn;
use super::model::flare;
use crate::Vec3;
use crate::error::{Result, require};
use crate::math::special::Real;
use crate::math::{find_maximum, find_root};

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
    fn flux_at(&self, slope_x: T, slope_y: T, z: T) -> T {
        let curved = |side, apex: T| flare(side, (apex.recip() + z.recip()).recip(), self.method);
        let size = self.size;
        let mean = curved(size.a, size.lh).cosine(size.a * slope_x)
            * curved(size.b, size.le).uniform(size.b * slope_y);
        T::of(2.0) * size.a * size.b * mean.norm_sqr() / (z * self.wavelength).powi(2)
    }
}

impl Horn<f64> {
    /// The z beyond which [`flux`](Self::flux) stays below `limit` on the line through the aperture's
    /// centre and `through`. It is 0 if the flux is below the limit all the way from the aperture.
    pub fn distance_to_flux(&self, limit: f64, through: Vec3) -> Result<f64> {
        let limit_in_wavelengths = limit * self.wavelength * self.wavelength;
        require(
            limit_in_wavelengths > 1e-24,
            "the exposure limit",
            "above 1e-24 of the power per λ²",
        )?;
        self.flux(through.x, through.y, through.z)?;
        let flux = |z| self.flux_at(through.x / through.z, through.y / through.z, z);
        let crossing = |inner, outer| find_root(inner, outer, 1e-12 * outer, |z| flux(z) - limit);
        let (a, b) = (self.size.a, self.size.b);
        // Even an aperture wholly in phase cannot reach the limit from here. Walk inwards, by steps
        // that turn the phase at the aperture's corner by at most 0.2 rad.
        let mut z = libm::sqrt(a * b / limit_in_wavelengths);
        let (mut outer, mut outer_flux, mut here) = (z, 0.0, flux(z));
        while z > 1e-4 * (a * a + b * b) {
            let inner = f64::max(0.98 * z, 1.0 / (1.0 / z + 0.25 / (a * a + b * b)));
            let inner_flux = flux(inner);
            let is_hump = here > inner_flux && here >= outer_flux && here > 0.9 * limit;
            let (top, height) = if is_hump {
                find_maximum(inner, outer, 1e-7 * z, flux)
            } else {
                (inner, inner_flux)
            };
            if height >= limit {
                return Ok(crossing(top, outer).unwrap_or(outer) * self.wavelength);
            }
            (outer, outer_flux, z, here) = (z, here, inner, inner_flux);
        }
        Ok(0.0)
    }
}
