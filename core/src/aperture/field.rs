//! The field at a point by each model.

use super::vector::co_polar;
use super::{Aperture, Paraxial};
use crate::error::{Result, require};
use crate::math::special::cis_pi;
use crate::{Complex64, Vec3};

/// A model of the field. R is the distance from the origin, and (u, v, w) the direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// (iw/λR) e^{−ikR} ∫ F e^{+ik(xu + yv)} dS, for the far zone.
    Fraunhofer,
    /// The same with e^{−ik(x² + y²)/2R} under the integral, for the Fresnel zone near the axis.
    Fresnel,
    /// The Rayleigh-Sommerfeld integral, for any z > 0.
    Exact,
    /// The component along (x̂ − iŷ)/√2 of the [vector field](Aperture::vector_field), for any z > 0.
    Vector,
}

impl Aperture<'_> {
    /// The field at a point in front of the aperture. Its numerical error is below 1e-9 of the
    /// integral of the integrand's modulus, besides the rounding of the phase kR.
    pub fn field(&self, model: Model, point: Vec3) -> Result<Complex64> {
        self.check_point(point)?;
        match self.paraxial(model, point) {
            Some((kernel, spreading)) => Ok(self.integral(kernel)? * spreading),
            None if model == Model::Vector => self.vector_field(point).map(co_polar),
            None => self.exact_field(point),
        }
    }

    /// The field at `offset` from a unit of area by the vector model, or else by the exact one.
    #[inline]
    pub fn kernel(&self, model: Model, offset: Vec3) -> Complex64 {
        if model == Model::Vector {
            co_polar(self.huygens(offset))
        } else {
            self.exact_kernel(offset)
        }
    }

    /// Roughly how many nodes [`field`](Self::field) takes.
    pub fn field_work(&self, model: Model, point: Vec3) -> f64 {
        match self.paraxial(model, point) {
            Some((kernel, _)) => self.integral_work(kernel),
            None if model == Model::Vector => self.node_count(self.spherical_detail(point)),
            None => self.exact_work(point),
        }
    }

    /// Refuses a point that is not in front of the aperture.
    pub fn check_point(&self, point: Vec3) -> Result<()> {
        let holds = point.z >= 1e-6 * self.wavelength;
        require(holds, "z", "at least 1e-6 wavelengths in front of the aperture")?;
        require(point.norm() <= 1e12 * self.wavelength, "the point", "within 1e12 wavelengths")
    }

    /// The kernel of an approximate model at a point, and the factor before its
    /// [`integral`](Self::integral). The exact and vector models have none.
    pub fn paraxial(&self, model: Model, point: Vec3) -> Option<(Paraxial, Complex64)> {
        let point = if self.outline.is_line() { Vec3 { y: 0.0, ..point } } else { point };
        let range = point.norm();
        let curvature = match model {
            Model::Fraunhofer => 0.0,
            Model::Fresnel => range.recip(),
            Model::Exact | Model::Vector => return None,
        };
        // A strip sends out a cylindrical wave, which takes the root of i/λR.
        let zone = self.wavelength * range;
        let (lead, fall) =
            if self.outline.is_line() { (0.25, libm::sqrt(zone)) } else { (0.5, zone) };
        let spreading =
            cis_pi(-2.0 * range / self.wavelength) * cis_pi(lead) * (point.z / (range * fall));
        Some((Paraxial { ray: [point.x / range, point.y / range], curvature }, spreading))
    }
}
