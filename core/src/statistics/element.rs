//! Errors that are independent from one element of an array to the next.

use crate::Angle;
use crate::error::{Result, require};
use crate::math::sinc;
use core::f64::consts::{LN_10, PI};
use libm::{exp, sinh};

/// The random factor by which each element's weight is multiplied. The default is no error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ElementErrors {
    /// The rms of a normal phase error.
    pub phase_rms: Angle,
    /// The rms of a gain error that is normal in decibels.
    pub gain_rms_db: f64,
    /// The step of a phase shifter, whose rounding error is taken to be uniform.
    pub phase_step: Angle,
    /// The step of an attenuator in decibels, likewise.
    pub gain_step_db: f64,
    /// The probability that an element radiates nothing.
    pub dead_fraction: f64,
}

/// The exact mean of a random factor, which is real, and the variances of its two parts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// The mean.
    pub mean: f64,
    /// The variance of the real part.
    pub in_phase_variance: f64,
    /// The variance of the imaginary part.
    pub quadrature_variance: f64,
}

impl Moments {
    /// The variance of the factor.
    pub fn variance(self) -> f64 {
        self.in_phase_variance + self.quadrature_variance
    }
}

impl ElementErrors {
    /// The factor's moments. An array's mean intensity is then mean² |AF|² + variance Σ|wₙ|².
    pub fn moments(self) -> Result<Moments> {
        let (phase, step) = (self.phase_rms.radians(), self.phase_step.radians());
        require((0.0..=2.0 * PI).contains(&phase), "the rms phase error", "from 0 to 360°")?;
        require((0.0..=PI).contains(&step), "the phase step", "from 0 to 180°")?;
        require((0.0..=10.0).contains(&self.gain_rms_db), "the rms gain error", "from 0 to 10 dB")?;
        require((0.0..=10.0).contains(&self.gain_step_db), "the gain step", "from 0 to 10 dB")?;
        let dead = self.dead_fraction;
        require((0.0..1.0).contains(&dead), "the dead fraction", "at least 0 and below 1")?;

        // The means of the n-th power of the magnitude, and of the phasor.
        let magnitude = |n: f64| {
            let nepers = n * LN_10 / 20.0;
            let (spread, half_step) = (nepers * self.gain_rms_db, 0.5 * nepers * self.gain_step_db);
            let rounding = if half_step > 0.0 { sinh(half_step) / half_step } else { 1.0 };
            (1.0 - dead) * exp(0.5 * spread * spread) * rounding
        };
        let phasor = |n: f64| exp(-0.5 * n * n * phase * phase) * sinc(0.5 * n * step);
        let (mean, power) = (magnitude(1.0) * phasor(1.0), magnitude(2.0));
        Ok(Moments {
            mean,
            in_phase_variance: (0.5 * power * (1.0 + phasor(2.0)) - mean * mean).max(0.0),
            quadrature_variance: 0.5 * power * (1.0 - phasor(2.0)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_one_bit_shifter_loses_the_textbook_3_92_db() {
        let errors = ElementErrors { phase_step: Angle::from_degrees(180.0), ..Default::default() };
        let moments = errors.moments().unwrap();
        assert!((20.0 * moments.mean.log10() + 3.92).abs() < 5e-3);
        assert!((moments.mean.powi(2) + moments.variance() - 1.0).abs() < 1e-15);
    }

    #[test]
    fn dead_elements_vary_only_in_phase_with_the_mean() {
        let moments = ElementErrors { dead_fraction: 0.2, ..Default::default() }.moments().unwrap();
        assert!((moments.mean - 0.8).abs() < 1e-15);
        assert!((moments.in_phase_variance - 0.16).abs() < 1e-15);
        assert_eq!(moments.quadrature_variance, 0.0);
    }
}
