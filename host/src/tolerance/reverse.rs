//! The largest error that still meets a limit.

use super::{ArrayErrors, Cut, Experiment, MonteCarlo, extrema};
use crate::Result;
use crate::quantity::decibels;
use beamwright_core::Angle;
use beamwright_core::statistics::{PhaseErrors, RandomAperture};

/// How much of an error can be borne.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Largest {
    /// The limit is missed even without this error.
    Nothing,
    /// The limit is met up to this size.
    At(f64),
    /// The limit is met over the whole range, which ends at this size.
    Beyond(f64),
}

impl Largest {
    /// The size up to which the limit is known to be met.
    pub(crate) fn size(self) -> Option<f64> {
        match self {
            Self::Nothing => None,
            Self::At(size) | Self::Beyond(size) => Some(size),
        }
    }
}

/// The size, from 0 to `most` and within the fraction `precision`, at which `passes` first fails.
pub(super) fn largest(
    most: f64,
    precision: f64,
    mut passes: impl FnMut(f64) -> Result<bool>,
) -> Result<Largest> {
    if !passes(0.0)? {
        return Ok(Largest::Nothing);
    }
    // Coming from below finds the first failure even where larger errors pass again.
    let (mut good, mut bad) = (0.0, most / 256.0);
    while passes(bad)? {
        if bad >= most {
            return Ok(Largest::Beyond(most));
        }
        (good, bad) = (bad, 2.0 * bad);
    }
    while bad - good > precision * bad && bad > 1e-12 * most {
        let middle = 0.5 * (good + bad);
        if passes(middle)? { good = middle } else { bad = middle }
    }
    Ok(Largest::At(good))
}

/// What a beam must still do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// The most mean gain that may be lost.
    pub(crate) loss_db: Option<f64>,
    /// The highest side lobe, a negative number.
    pub(crate) sidelobe_db: Option<f64>,
    /// The share of arrays that must meet the side-lobe limit.
    pub(crate) probability: f64,
}

/// The largest phase variance at which an aperture's mean pattern meets the `limits`. The
/// aperture's own variance is ignored.
pub(crate) fn largest_variance(like: &RandomAperture, limits: Limits) -> Result<Largest> {
    // No later side lobe of the mean pattern is as high as the first.
    let first_lobe = |aperture: &RandomAperture| -> Result<f64> {
        Ok(extrema(aperture, 1)?
            .iter()
            .flatten()
            .map(|extremum| extremum.level)
            .fold(0.0, f64::max))
    };
    largest(PhaseErrors::MAX_VARIANCE, 1e-7, |variance| {
        let aperture = like.with_variance(variance)?;
        let loss = -decibels(aperture.mean_intensity(0.0, 0.0)?);
        let lobes_pass = match limits.sidelobe_db {
            Some(limit) => decibels(first_lobe(&aperture)?) <= limit,
            None => true,
        };
        Ok(lobes_pass && limits.loss_db.is_none_or(|limit| loss <= limit))
    })
}

/// The error of an array whose size is sought.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Unknown {
    /// The rms phase error, correlated if --correlation is given
    Phase,
    /// The rms gain error
    Gain,
    /// The share of dead elements
    Dead,
}

impl Unknown {
    /// The end of the search: degrees, decibels or a fraction.
    fn most(self) -> f64 {
        match self {
            Self::Phase => 360.0,
            Self::Gain => 10.0,
            Self::Dead => 0.99,
        }
    }

    fn set(self, mut errors: ArrayErrors, size: f64) -> Result<ArrayErrors> {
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
    pub(crate) fn largest(
        self,
        cut: &Cut,
        errors: ArrayErrors,
        limits: Limits,
        monte_carlo: Option<MonteCarlo>,
    ) -> Result<Largest> {
        let experiment = limits.sidelobe_db.map(|_| Experiment::new(cut, errors)).transpose()?;
        largest(self.most(), if experiment.is_some() { 4e-3 } else { 1e-7 }, |size| {
            let errors = self.set(errors, size)?;
            let loss = cut.gain_loss_db(&errors)?;
            if limits.loss_db.is_some_and(|limit| loss > limit) {
                return Ok(false);
            }
            let (Some(experiment), Some(limit), Some(monte_carlo)) =
                (&experiment, limits.sidelobe_db, monte_carlo)
            else {
                return Ok(true);
            };
            let level =
                experiment.run_with(&errors, monte_carlo)?.sidelobe_quantile(limits.probability);
            Ok(level.is_none_or(|level| level <= limit))
        })
    }
}
