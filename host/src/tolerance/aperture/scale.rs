//! The size of an aperture, which turns metres and degrees into ψ and χ.

use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::aperture::Zones;
use beamwright_core::statistics::{AxialWander, Focus};
use beamwright_core::{Angle, Frequency, Length};
use std::f64::consts::PI;

/// An aperture's half-width R at a frequency.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    radius: f64,
    frequency: Frequency,
}

impl Scale {
    /// For an aperture whose diameter, side or length is `width`.
    pub(crate) fn new(width: Length, frequency: Frequency) -> Result<Self> {
        if !(0.1..=1e9).contains(&width.wavelengths(frequency)) {
            return Err(Error::input("the aperture must be from 0.1 to 1e9 wavelengths across"));
        }
        Ok(Self { radius: 0.5 * width.metres(), frequency })
    }

    /// R in metres.
    pub(crate) fn radius(self) -> f64 {
        self.radius
    }

    pub(crate) fn metres(self, distance: Distance) -> f64 {
        distance.at(self.frequency).metres()
    }

    /// Where the Fresnel zone begins, in metres.
    pub(crate) fn fresnel_from(self) -> Result<f64> {
        let width = Length::from_metres(2.0 * self.radius);
        Ok(Zones::new(width, self.frequency, Angle::from_degrees(22.5))?.fresnel_from.metres())
    }

    /// 8R²/λ in metres, the unit of χ.
    pub(crate) fn far_field(self) -> f64 {
        8.0 * self.radius * self.radius / self.frequency.wavelength().metres()
    }

    /// kR sin θ.
    pub(crate) fn psi(self, theta: Angle) -> f64 {
        self.frequency.wavenumber() * self.radius * theta.radians().sin()
    }

    /// The θ at `psi`; `None` in invisible space.
    pub(crate) fn theta(self, psi: f64) -> Option<Angle> {
        let sine = psi / (self.frequency.wavenumber() * self.radius);
        (sine.abs() <= 1.0).then(|| Angle::from_radians(sine.asin()))
    }

    /// The rms wander in metres across the axis, at the focal distance, for this variance of ψ.
    pub(crate) fn wander_across(self, focus: Focus, psi_variance: f64) -> Option<f64> {
        let distance = focus.chi(0.0)? * self.far_field();
        Some(psi_variance.sqrt() * distance / (self.frequency.wavenumber() * self.radius))
    }

    /// The rms wander in metres along the axis, about the brightest point.
    pub(crate) fn wander_along(self, focus: Focus, wander: AxialWander) -> Option<f64> {
        let chi = focus.chi(wander.peak_zeta)?;
        Some(wander.zeta_variance.sqrt() * self.far_field() * 16.0 * chi * chi / PI)
    }
}
