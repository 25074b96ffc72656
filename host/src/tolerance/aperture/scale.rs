//! The size of an aperture, which turns metres and degrees into ψ and χ.

use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::aperture::Zones;
use beamwright_core::statistics::{Focus, Wander};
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

    /// The rms wander of the spot in metres, across the axis and along it.
    pub(crate) fn wander(self, focus: Focus, wander: Wander) -> (f64, f64) {
        let chi = focus.chi(0.0).unwrap_or(f64::INFINITY);
        let distance = chi * self.far_field();
        (
            wander.psi_variance.sqrt() * distance / (self.frequency.wavenumber() * self.radius),
            wander.zeta_variance.sqrt() * distance * 16.0 * chi / PI,
        )
    }
}
