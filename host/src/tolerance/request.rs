//! The errors and the limits, as apertures and arrays both take them.

use super::measured::MeanPattern;
use crate::quantity::{Distance, with_unit};
use crate::{Error, Result};
use beamwright_core::statistics::Correlation;
use beamwright_core::{Angle, Frequency};
use std::f64::consts::TAU;
use std::str::FromStr;

/// The size of random phase errors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum PhaseErrorSize {
    /// The variance α in rad².
    Variance(f64),
    /// The rms phase error.
    Rms(Angle),
    /// The rms error of path length.
    PathRms(Distance),
    /// The rms error of a reflecting surface, which the path crosses twice.
    SurfaceRms(Distance),
    /// The variance, and the correlation radius too, that best explain a measured mean pattern.
    Fit(MeanPattern),
}

/// The distance over which errors are alike.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum CorrelationRadius {
    /// In units of the antenna's radius or half-length.
    HalfWidths(f64),
    /// As a length.
    Length(Distance),
}

impl FromStr for CorrelationRadius {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (value, unit) = with_unit(text)?;
        Ok(if unit.is_empty() { Self::HalfWidths(value) } else { Self::Length(text.parse()?) })
    }
}

/// Normal phase errors with zero mean.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PhaseErrorSpec {
    /// Their size. It may be left out where a limit is to give it.
    pub size: Option<PhaseErrorSize>,
    /// Their correlation radius. Without it, an array's errors are independent.
    pub correlation: Option<CorrelationRadius>,
    /// How the correlation falls with distance. The default is Gaussian.
    pub law: Option<Correlation>,
}

impl PhaseErrorSpec {
    /// α, if its size was given.
    pub(super) fn variance(&self, frequency: Option<Frequency>) -> Result<Option<f64>> {
        let phase = |name, length: Distance| match (length, frequency) {
            (Distance::Wavelengths(count), _) => Ok(TAU * count),
            (_, Some(frequency)) => Ok(frequency.wavenumber() * length.at(frequency).metres()),
            (_, None) => Err(Error::argument(name, "it needs `frequency`, or the unit lambda")),
        };
        let square = |rms: f64| rms * rms.abs();
        let (name, variance) = match self.size {
            None | Some(PhaseErrorSize::Fit(_)) => return Ok(None),
            Some(PhaseErrorSize::Variance(variance)) => ("variance", variance),
            Some(PhaseErrorSize::Rms(rms)) => ("phase_rms", square(rms.radians())),
            Some(PhaseErrorSize::PathRms(rms)) => ("path_rms", square(phase("path_rms", rms)?)),
            Some(PhaseErrorSize::SurfaceRms(rms)) => {
                ("surface_rms", square(2.0 * phase("surface_rms", rms)?))
            }
        };
        if variance < 0.0 {
            return Err(Error::argument(name, "it cannot be negative"));
        }
        Ok(Some(variance))
    }

    /// The pattern to fit, if there is one.
    pub(super) fn measured(&self) -> Result<Option<&MeanPattern>> {
        match &self.size {
            Some(PhaseErrorSize::Fit(_)) if self.correlation.is_some() => {
                Err(Error::argument("fit", "it finds `correlation` itself"))
            }
            Some(PhaseErrorSize::Fit(measured)) => Ok(Some(measured)),
            _ => Ok(None),
        }
    }

    pub(super) fn law(&self) -> Correlation {
        self.law.unwrap_or(Correlation::Gaussian)
    }
}

/// What a beam must still do.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// The most mean gain that may be lost, in dB.
    pub max_loss: Option<f64>,
    /// The highest side lobe in dB, with either sign.
    pub sidelobe_limit: Option<f64>,
    /// The fraction of arrays that must meet the side-lobe limit. The default is 0.9.
    pub probability: f64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_loss: None, sidelobe_limit: None, probability: 0.9 }
    }
}

impl Limits {
    pub(super) fn is_empty(self) -> bool {
        self.max_loss.or(self.sidelobe_limit).is_none()
    }

    /// The same limits, with the side lobe's negative.
    pub(super) fn checked(self) -> Result<Self> {
        if !(self.probability > 0.0 && self.probability < 1.0) {
            return Err(Error::argument("probability", "it must be between 0 and 1, as in 0.95"));
        }
        if self.max_loss.is_some_and(|loss| loss.is_nan() || loss <= 0.0) {
            return Err(Error::argument("max_loss", "it must be above 0 dB"));
        }
        if self.sidelobe_limit.is_some_and(|level| !level.is_finite()) {
            return Err(Error::argument("sidelobe_limit", "it must be a finite number"));
        }
        Ok(Self { sidelobe_limit: self.sidelobe_limit.map(|level| -level.abs()), ..self })
    }
}

/// Random trials that check a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sampling {
    /// How many to run. The default is none, or 2000 for an array's side-lobe limit.
    pub trials: Option<usize>,
    /// The seed of their random numbers. The default is 1.
    pub seed: Option<u64>,
}

impl Sampling {
    /// The trials to run, if they are `needed` or were asked for.
    pub(super) fn resolve(self, needed: bool) -> Result<Option<super::MonteCarlo>> {
        let run = |trials| super::MonteCarlo::new(trials, self.seed.unwrap_or(1));
        match self.trials.or(needed.then_some(2000)) {
            None if self.seed.is_some() => Err(Error::argument("seed", "it needs `trials`")),
            trials => trials.map(run).transpose().map_err(|error| error.about("trials")),
        }
    }
}
