//! The groups of flags that apertures and arrays share.

use crate::quantity::{Distance, degrees, level, number};
use crate::sweep::steps;
use crate::tolerance::{
    CorrelationRadius, ErrorSweep, Limits, MeanPattern, PhaseErrorSize, PhaseErrorSpec, Sampling,
};
use crate::{Error, Result};
use beamwright_core::Angle;
use beamwright_core::statistics::Correlation;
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
    fit: Option<PathBuf>,
    /// The correlation radius: a length, or a bare number c in units of the half-width. Without
    /// it, an array's errors are independent
    #[arg(long, value_name = "C")]
    correlation: Option<CorrelationRadius>,
    /// How the correlation falls with distance [default: gaussian]
    #[arg(long)]
    law: Option<Law>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Law {
    /// exp(−d²/c²)
    Gaussian,
    /// exp(−d/c)
    Exponential,
}

impl PhaseArgs {
    pub(super) fn spec(&self) -> Result<PhaseErrorSpec> {
        let sizes = [
            self.variance.map(PhaseErrorSize::Variance),
            self.phase_rms.map(PhaseErrorSize::Rms),
            self.path_rms.map(PhaseErrorSize::PathRms),
            self.surface_rms.map(PhaseErrorSize::SurfaceRms),
            self.fit.as_deref().map(MeanPattern::read).transpose()?.map(PhaseErrorSize::Fit),
        ];
        let law = self.law.map(|law| match law {
            Law::Gaussian => Correlation::Gaussian,
            Law::Exponential => Correlation::Exponential,
        });
        let size = sizes.into_iter().flatten().next();
        Ok(PhaseErrorSpec { size, correlation: self.correlation, law })
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitArgs {
    /// The most gain that may be lost; finds the largest error that meets it
    #[arg(long, value_name = "DB", value_parser = level, group = "limit")]
    max_loss: Option<f64>,
    /// The highest side lobe, with either sign. For an array, finds the probability of meeting
    /// it; for an aperture, the largest error at which the mean pattern does
    #[arg(long, value_name = "DB", value_parser = level, group = "limit")]
    sidelobe_limit: Option<f64>,
    /// The fraction of arrays that must meet the side-lobe limit [default: 0.9]
    #[arg(long, value_name = "FRACTION", value_parser = number, requires = "sidelobe_limit", conflicts_with = "shape")]
    probability: Option<f64>,
}

impl LimitArgs {
    pub(super) fn limits(&self) -> Limits {
        Limits {
            max_loss: self.max_loss,
            sidelobe_limit: self.sidelobe_limit,
            probability: self.probability.unwrap_or(Limits::default().probability),
        }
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
    pub(super) fn sampling(&self) -> Sampling {
        Sampling { trials: self.trials, seed: self.seed }
    }

    pub(super) fn on_threads(&self, job: impl FnOnce() -> Result<()> + Send) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .build();
        pool.map_err(|cause| Error::input(cause).at("--threads"))?.install(job)
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Sweeps")]
pub(super) struct SweepArgs {
    /// Also give the main figures for these variances: FROM:TO:STEP, or a list with commas
    #[arg(long, value_name = "RANGE")]
    sweep_variance: Option<Values>,
    /// The same for these correlation radii, in units of the half-width
    #[arg(long, value_name = "RANGE")]
    sweep_correlation: Option<Values>,
}

impl SweepArgs {
    pub(super) fn sweep(&self) -> ErrorSweep {
        let values = |given: &Option<Values>| given.clone().map_or(Vec::new(), |values| values.0);
        ErrorSweep {
            variances: values(&self.sweep_variance),
            correlations: values(&self.sweep_correlation),
        }
    }
}

#[derive(Clone, Debug)]
struct Values(Vec<f64>);

impl FromStr for Values {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = |separator| text.split(separator).map(number).collect::<Result<Vec<f64>>>();
        if !text.contains(':') {
            return numbers(',').map(Self);
        }
        match numbers(':')?[..] {
            [from, to, step] => steps(from, to, step).map(Self),
            _ => Err(Error::input("write FROM:TO:STEP, as in 0:2:0.1")),
        }
    }
}
