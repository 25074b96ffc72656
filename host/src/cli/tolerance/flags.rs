//! The groups of flags that apertures and arrays share.

use crate::quantity::{Distance, degrees, level, number, with_unit};
use crate::tolerance::{Limits, MonteCarlo};
use crate::{Error, Result};
use beamwright_core::statistics::Correlation;
use beamwright_core::{Angle, Frequency};
use std::path::PathBuf;
use std::str::FromStr;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Phase errors")]
pub(super) struct PhaseArgs {
    /// The variance α in rad²
    #[arg(long, value_name = "ALPHA", value_parser = number, group = "size")]
    variance: Option<f64>,
    /// The rms phase error
    #[arg(long, value_name = "DEG", value_parser = degrees, group = "size")]
    phase_rms: Option<Angle>,
    /// The rms error of path length
    #[arg(long, value_name = "LEN", group = "size")]
    path_rms: Option<Distance>,
    /// The rms error of a reflecting surface, which the path crosses twice
    #[arg(long, value_name = "LEN", group = "size")]
    surface_rms: Option<Distance>,
    /// Estimate α and c from a CSV of a measured mean pattern: theta_deg or psi, and level_db
    #[arg(long, value_name = "FILE", group = "size", conflicts_with = "correlation")]
    pub(super) fit: Option<PathBuf>,
    /// The correlation radius: a length, or a bare number c in units of the half-width. Without
    /// it, an array's errors are independent
    #[arg(long, value_name = "C")]
    pub(super) correlation: Option<Radius>,
    /// How the correlation falls with distance [default: gaussian]
    #[arg(long)]
    pub(super) law: Option<Law>,
}

/// A correlation radius as typed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Radius {
    HalfWidths(f64),
    Length(Distance),
}

impl FromStr for Radius {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (value, unit) = with_unit(text)?;
        Ok(if unit.is_empty() { Self::HalfWidths(value) } else { Self::Length(text.parse()?) })
    }
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(super) enum Law {
    /// exp(−d²/c²)
    Gaussian,
    /// exp(−d/c)
    Exponential,
}

impl PhaseArgs {
    /// α, if its size was given.
    pub(super) fn variance(&self, frequency: Option<Frequency>) -> Result<Option<f64>> {
        let phase = |length, crossings: f64| match (length, frequency) {
            (Distance::Wavelengths(count), _) => Ok(crossings * std::f64::consts::TAU * count),
            (_, Some(frequency)) => {
                Ok(crossings * frequency.wavenumber() * length.at(frequency).metres())
            }
            (_, None) => Err(Error::input("an rms length needs --frequency, or the unit lambda")),
        };
        let of_length = self
            .path_rms
            .map(|rms| phase(rms, 1.0))
            .or(self.surface_rms.map(|rms| phase(rms, 2.0)));
        match self.phase_rms.map(Angle::radians).or(of_length.transpose()?) {
            Some(rms) if rms < 0.0 => Err(Error::input("an rms error cannot be negative")),
            None if self.variance.is_some_and(|variance| variance < 0.0) => {
                Err(Error::input("--variance cannot be negative"))
            }
            rms => Ok(rms.map(|rms| rms * rms).or(self.variance)),
        }
    }

    pub(super) fn law(&self) -> Correlation {
        match self.law {
            Some(Law::Exponential) => Correlation::Exponential,
            _ => Correlation::Gaussian,
        }
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitArgs {
    /// The most gain that may be lost; finds the largest error that meets it
    #[arg(long, value_name = "DB", value_parser = level, group = "limit")]
    pub(super) max_loss: Option<f64>,
    /// The highest side lobe, with either sign. For an array, finds the probability of meeting
    /// it; for an aperture, the largest error at which the mean pattern does
    #[arg(long, value_name = "DB", value_parser = level, group = "limit")]
    pub(super) sidelobe_limit: Option<f64>,
    /// The share of arrays that must meet the side-lobe limit [default: 0.9]
    #[arg(long, value_name = "SHARE", value_parser = number, requires = "sidelobe_limit", conflicts_with = "shape")]
    probability: Option<f64>,
}

impl LimitArgs {
    pub(super) fn is_empty(&self) -> bool {
        self.max_loss.or(self.sidelobe_limit).is_none()
    }

    pub(super) fn resolve(&self) -> Result<Limits> {
        let probability = self.probability.unwrap_or(0.9);
        if probability <= 0.0 || probability >= 1.0 {
            return Err(Error::input("--probability must be between 0 and 1, as in 0.95"));
        }
        if self.max_loss.is_some_and(|loss| loss <= 0.0) {
            return Err(Error::input("--max-loss must be above 0 dB"));
        }
        let sidelobe_db = self.sidelobe_limit.map(|level| -level.abs());
        Ok(Limits { loss_db: self.max_loss, sidelobe_db, probability })
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Monte Carlo")]
pub(super) struct SamplingArgs {
    /// Check the result by this many random trials [default: none, or 2000 for an array's
    /// side-lobe limit]
    #[arg(long, value_name = "N")]
    trials: Option<usize>,
    /// The seed of the random numbers [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The number of threads, which does not change the result [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl SamplingArgs {
    /// The trials to run, if they are `needed` or were asked for.
    pub(super) fn resolve(&self, needed: bool) -> Result<Option<MonteCarlo>> {
        match self.trials.or(needed.then_some(2000)) {
            None if self.seed.is_some() => Err(Error::input("--seed needs --trials")),
            trials => trials
                .map(|trials| {
                    MonteCarlo::new(trials, self.seed.unwrap_or(1)).map_err(|e| e.at("--trials"))
                })
                .transpose(),
        }
    }

    pub(super) fn on_threads(&self, job: impl FnOnce() -> Result<()> + Send) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .build();
        pool.map_err(|cause| Error::input(cause).at("--threads"))?.install(job)
    }
}
