//! Phase errors that are correlated from place to place.

use crate::error::{Result, require};
use libm::{exp, expm1, sqrt};

/// How the correlation r of two errors falls with their distance d, for a correlation radius c.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Correlation {
    /// r = exp(−d²/c²): a smooth surface.
    Gaussian,
    /// r = exp(−d/c): a surface that is rough on every scale.
    Exponential,
}

/// Gaussian phase errors with zero mean and the same statistics everywhere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PhaseErrors {
    variance: f64,
    radius: f64,
    law: Correlation,
}

impl PhaseErrors {
    /// The largest variance, in rad².
    pub const MAX_VARIANCE: f64 = 400.0;

    /// Errors with a `variance` in rad², and a correlation `radius` in the unit of the distances
    /// that they will be asked about.
    pub fn new(variance: f64, radius: f64, law: Correlation) -> Result<Self> {
        let in_range = (0.0..=Self::MAX_VARIANCE).contains(&variance);
        require(in_range, "the phase variance", "from 0 to 400 rad²")?;
        require((1e-6..=1e6).contains(&radius), "the correlation radius", "from 1e-6 to 1e6")?;
        Ok(Self { variance, radius, law })
    }

    /// The same errors with another variance.
    pub fn with_variance(self, variance: f64) -> Result<Self> {
        Self::new(variance, self.radius, self.law)
    }

    /// The variance α in rad².
    pub const fn variance(self) -> f64 {
        self.variance
    }

    /// The correlation radius c.
    pub const fn radius(self) -> f64 {
        self.radius
    }

    /// The law of correlation.
    pub const fn law(self) -> Correlation {
        self.law
    }

    /// The correlation r of the phases at two places.
    pub fn correlation(self, distance: f64) -> f64 {
        let ratio = distance / self.radius;
        match self.law {
            Correlation::Gaussian => exp(-ratio * ratio),
            Correlation::Exponential => exp(-ratio),
        }
    }

    /// The mean of the phasor e^{iφ}, which is e^{−α/2}.
    pub fn mean_phasor(self) -> f64 {
        exp(-0.5 * self.variance)
    }

    /// The covariance of the phasors at two places, exp[−α(1 − r)] − e^{−α}.
    pub fn covariance(self, distance: f64) -> f64 {
        exp(-self.variance) * expm1(self.variance * self.correlation(distance))
    }

    /// The errors that scatter as much as these do together with a `log_variance` of the amplitude.
    pub(super) fn with_amplitude(self, log_variance: f64) -> Self {
        Self { variance: self.variance + log_variance, ..self }
    }

    /// The distance past which the correlation is under 1e-17.
    pub(super) fn extent(self) -> f64 {
        match self.law {
            Correlation::Gaussian => 6.3 * self.radius,
            Correlation::Exponential => 40.0 * self.radius,
        }
    }

    /// The distance over which the covariance first changes.
    pub(super) fn scale(self) -> f64 {
        match self.law {
            Correlation::Gaussian => self.radius / sqrt(1.0 + self.variance),
            Correlation::Exponential => self.radius / (1.0 + self.variance),
        }
    }
}
