//! Where each model begins to hold.

use crate::error::{Result, require};
use crate::{Angle, Frequency, Length};
use core::f64::consts::{PI, TAU};

/// The distances that bound an aperture's zones.
///
/// ```
/// use beamwright_core::aperture::Zones;
/// use beamwright_core::{Angle, Frequency, Length, SPEED_OF_LIGHT};
///
/// let centimetre_wave = Frequency::from_hz(100.0 * SPEED_OF_LIGHT)?;
/// let zones = Zones::new(Length::from_metres(3.0), centimetre_wave, Angle::from_degrees(22.5))?;
/// assert!((zones.fresnel_from.metres() - 10.04).abs() < 0.005);
/// assert!((zones.far_field_from.metres() - 1800.0).abs() < 1e-9);
/// assert!((zones.reactive_to.metres() - 0.0159).abs() < 5e-5);
/// # Ok::<(), beamwright_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Zones {
    /// 10/k, or 1.59λ, where the reactive power has fallen to 1 % of the active.
    pub reactive_to: Length,
    /// 8λ, a cautious rule for the same boundary.
    pub reactive_cautious_to: Length,
    /// Where the path's quartic term is within the phase limit: (L/2)(L/λ)^⅓ for 22.5°.
    pub fresnel_from: Length,
    /// Where its quadratic term is: 2L²/λ for 22.5°.
    pub far_field_from: Length,
}

impl Zones {
    /// The zones of an aperture whose largest dimension L is `extent`.
    pub fn new(extent: Length, frequency: Frequency, phase_limit: Angle) -> Result<Self> {
        let (size, wavelength) = (extent.metres(), frequency.wavelength().metres());
        require(
            size > 0.0 && size <= 1e12,
            "the aperture's size",
            "above zero and at most 1e12 m",
        )?;
        let holds = (1e-3..=180.0).contains(&phase_limit.degrees());
        require(holds, "the phase limit", "from 0.001° to 180°")?;
        let ratio = PI * size / (8.0 * wavelength * phase_limit.radians());
        Ok(Self {
            reactive_to: Length::from_metres(10.0 * wavelength / TAU),
            reactive_cautious_to: Length::from_metres(8.0 * wavelength),
            fresnel_from: Length::from_metres(size / 2.0 * libm::cbrt(ratio)),
            far_field_from: Length::from_metres(2.0 * size * ratio),
        })
    }
}
