//! The largest error that an array can bear.

use super::{ArrayErrors, BeamPlane, Experiment};
use crate::tolerance::largest::{Largest, largest};
use crate::tolerance::{Limits, MonteCarlo};
use crate::{Error, Result};
use beamwright_core::Angle;
use std::str::FromStr;

/// A kind of error of an array whose largest size can be sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The rms phase error in degrees; the correlated one if there is one.
    Phase,
    /// The rms gain error in dB.
    Gain,
    /// The fraction of dead elements.
    Dead,
}

impl FromStr for ErrorKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "phase" => Ok(Self::Phase),
            "gain" => Ok(Self::Gain),
            "dead" => Ok(Self::Dead),
            _ => Err(Error::input("it must be phase, gain or dead")),
        }
    }
}

impl ErrorKind {
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Phase => "largest_phase_rms_deg",
            Self::Gain => "largest_gain_rms_db",
            Self::Dead => "largest_dead_fraction",
        }
    }

    /// The end of the search: degrees, decibels or a fraction.
    fn most(self) -> f64 {
        match self {
            Self::Phase => 360.0,
            Self::Gain => 10.0,
            Self::Dead => 0.99,
        }
    }

    pub(super) fn set(self, mut errors: ArrayErrors, size: f64) -> Result<ArrayErrors> {
        match (self, &mut errors.correlated) {
            (Self::Phase, Some(correlated)) => {
                *correlated = correlated.with_variance(size.to_radians().powi(2))?
            }
            (Self::Phase, None) => errors.independent.phase_rms = Angle::from_degrees(size),
            (Self::Gain, _) => errors.independent.gain_rms_db = size,
            (Self::Dead, _) => errors.independent.dead_fraction = size,
        }
        Ok(errors)
    }

    /// The largest size at which `cut` meets the `limits`, with the other `errors` as they are.
    /// A side-lobe limit needs `monte_carlo`.
    pub(super) fn largest(
        self,
        cut: &BeamPlane,
        errors: ArrayErrors,
        limits: Limits,
        monte_carlo: Option<MonteCarlo>,
    ) -> Result<Largest> {
        let experiment = limits.sidelobe_limit.map(|_| Experiment::new(cut, errors)).transpose()?;
        largest(self.most(), if experiment.is_some() { 4e-3 } else { 1e-7 }, |size| {
            let errors = self.set(errors, size)?;
            let loss = cut.gain_loss_db(&errors)?;
            if limits.max_loss.is_some_and(|limit| loss > limit) {
                return Ok(false);
            }
            let (Some(experiment), Some(limit), Some(monte_carlo)) =
                (&experiment, limits.sidelobe_limit, monte_carlo)
            else {
                return Ok(true);
            };
            let level =
                experiment.run_with(&errors, monte_carlo)?.sidelobe_quantile(limits.probability);
            Ok(level.is_none_or(|level| level <= limit))
        })
    }
}
