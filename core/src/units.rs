//! Scalars that carry their unit.

use crate::error::{Result, require};
use core::f64::consts::TAU;

/// The speed of light in metres per second.
pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;

/// A signed plane angle.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Angle(f64);

impl Angle {
    /// No angle.
    pub const ZERO: Self = Self(0.0);

    /// An angle given in degrees.
    pub const fn from_degrees(degrees: f64) -> Self {
        Self(degrees.to_radians())
    }

    /// An angle given in radians.
    pub const fn from_radians(radians: f64) -> Self {
        Self(radians)
    }

    /// The angle in degrees.
    pub const fn degrees(self) -> f64 {
        self.0.to_degrees()
    }

    /// The angle in radians.
    pub const fn radians(self) -> f64 {
        self.0
    }

    /// The sine and the cosine.
    pub fn sin_cos(self) -> (f64, f64) {
        libm::sincos(self.0)
    }
}

/// A signed length. Each kernel states the range that it accepts.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Length(f64);

impl Length {
    /// A length given in metres.
    pub const fn from_metres(metres: f64) -> Self {
        Self(metres)
    }

    /// The length in metres.
    pub const fn metres(self) -> f64 {
        self.0
    }

    /// The length in wavelengths at `frequency`.
    pub fn wavelengths(self, frequency: Frequency) -> f64 {
        self.0 / frequency.wavelength().0
    }
}

/// A frequency from 1 Hz to 1000 THz.
///
/// ```
/// use beamwright_core::Frequency;
///
/// let x_band = Frequency::from_hz(10e9)?;
/// assert!((x_band.wavelength().metres() - 0.029_979).abs() < 1e-6);
/// assert!(Frequency::from_hz(f64::NAN).is_err());
/// # Ok::<(), beamwright_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Frequency(f64);

impl Frequency {
    /// A frequency given in hertz.
    pub fn from_hz(hz: f64) -> Result<Self> {
        require((1.0..=1e15).contains(&hz), "the frequency", "from 1 Hz to 1000 THz")?;
        Ok(Self(hz))
    }

    /// The frequency in hertz.
    pub const fn hz(self) -> f64 {
        self.0
    }

    /// The wavelength in free space.
    pub const fn wavelength(self) -> Length {
        Length(SPEED_OF_LIGHT / self.0)
    }

    /// The wavenumber k = 2π/λ in radians per metre.
    pub const fn wavenumber(self) -> f64 {
        TAU * self.0 / SPEED_OF_LIGHT
    }
}

impl core::fmt::Display for Frequency {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let units = [(1e12, "THz"), (1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")];
        let (scale, unit) = units.into_iter().find(|u| self.0 >= u.0).unwrap_or((1.0, "Hz"));
        write!(f, "{} {unit}", libm::round(self.0 / scale * 1e9) / 1e9)
    }
}
