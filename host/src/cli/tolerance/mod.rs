//! The `tolerance` command.

mod aperture;
mod array;
mod flags;
mod summary;

use super::aperture::taper::TaperArgs;
use super::beam::BeamArgs;
use super::out::PICTURES;
use super::{Out, Report};
use crate::quantity::level;
use crate::{Error, Result};
use beamwright_core::statistics;
use clap::ArgGroup;
use std::path::PathBuf;

/// Find what random errors do to the beam of an aperture or an array, and how large they may be
///
/// Intensities are relative to the error-free peak. For an aperture, --theta and --focus place
/// the point and the focus.
#[derive(Debug, clap::Args)]
#[command(group(ArgGroup::new("antenna").required(true)))]
#[command(group(ArgGroup::new("steering").multiple(true).conflicts_with("shape")
    .args(["phi", "az", "el", "null", "monopulse", "beam", "true_time_delay"])))]
#[command(mut_arg("out", |arg| arg.help("Write the mean pattern or the sweep (.csv) or plots (.png, .svg, .pdf); may be repeated")))]
#[command(after_help = "Examples:
  beamwright tolerance --shape disc --variance 1 --correlation 0.5 --out disc.png
  beamwright tolerance --shape disc --diameter 1m --frequency 9GHz --max-loss 1 --correlation 20cm
  beamwright tolerance --shape disc --taper gaussian --edge-taper 11 --sweep-variance 0:2:0.1 --sweep-correlation 0.1,0.5,2
  beamwright tolerance examples/line32.toml --phase-rms 5 --gain-rms 0.5 --sidelobe-limit 22
  beamwright tolerance examples/line32.toml --sidelobe-limit 25 --probability 0.95 --largest phase")]
pub(super) struct Args {
    /// The array file
    #[arg(group = "antenna")]
    array: Option<PathBuf>,
    /// An aperture, instead of an array
    #[arg(long, group = "antenna")]
    shape: Option<ShapeFlag>,
    #[command(flatten)]
    out: Out,
    /// Which of an aperture's patterns a .csv file holds [default: across]
    #[arg(long, conflicts_with = "array")]
    table: Option<CsvContents>,
    /// The rms gain error. An aperture's has the correlation of its phase errors
    #[arg(long, value_name = "DB", value_parser = level)]
    gain_rms: Option<f64>,
    #[command(flatten)]
    beam: BeamArgs,
    #[command(flatten)]
    phase: flags::PhaseArgs,
    #[command(flatten)]
    aperture: aperture::ApertureArgs,
    #[command(flatten)]
    taper: TaperArgs,
    #[command(flatten)]
    elements: array::ElementArgs,
    #[command(flatten)]
    limits: flags::LimitArgs,
    #[command(flatten)]
    sweep: flags::SweepArgs,
    #[command(flatten)]
    sampling: flags::SamplingArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum ShapeFlag {
    Line,
    Square,
    #[value(alias = "disk")]
    Disc,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum CsvContents {
    /// Against ψ, at the given ζ
    Across,
    /// Against ζ, at the given ψ
    Along,
}

impl Args {
    /// Checks the files that are to be written, once the inputs have been read.
    fn check_out(&self) -> Result<()> {
        self.out.check(&[&["csv"][..], &PICTURES].concat())
    }

    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        if self.table.is_some() && !self.out.wants(&["csv"]) {
            return Err(Error::input("--table needs --out FILE.csv"));
        }
        self.sampling.on_threads(|| match (&self.array, self.shape) {
            (Some(path), _) => self.run_array(path, report),
            (_, Some(ShapeFlag::Line)) => self.run_aperture(statistics::Shape::Line, report),
            (_, Some(ShapeFlag::Square)) => self.run_aperture(statistics::Shape::Square, report),
            _ => self.run_aperture(statistics::Shape::Disc, report),
        })
    }
}
