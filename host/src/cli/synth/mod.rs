//! The `synth` command.

mod array;
mod charts;
mod findings;
mod line;
mod method;
mod wanted;

use super::{Out, Report};
use crate::output::write_csv;
use crate::quantity::{Distance, degrees, frequency};
use crate::synthesis::{Across, Realisability, Trial};
use crate::{Error, Result};
use beamwright_core::{Angle, Frequency};
use std::path::{Path, PathBuf};
pub(super) use wanted::angles;

/// Find the distribution of a line source, or the weights of an array, for a wanted pattern
///
/// With neither a length nor an array, it reports how long a source the pattern needs.
#[derive(Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("source")))]
#[command(mut_arg("out", |arg| arg.requires("source").help(
    "Write a table (.csv), plots (.png, .svg), an array file with the weights (.toml) or the \
     array's far field (.cut, .sph, .ffe, .ffd, .ffs, .msi, .pln); may be repeated"
)))]
#[command(after_help = "Examples:
  beamwright synth --trapezoid -30,-20,20,30
  beamwright synth --cosine --length 5lambda --max-q 1.5 --out cosine.png
  beamwright synth --desired examples/flat-top.csv --length 12lambda --out distribution.csv
  beamwright synth examples/line32.toml --cosecant 5,40 --transition 4 --out shaped.toml")]
pub(super) struct Args {
    /// The array file
    #[arg(group = "source")]
    array: Option<PathBuf>,
    /// The length of a continuous line source
    #[arg(long, group = "source")]
    length: Option<Distance>,
    /// The frequency, for a length that is not in wavelengths
    #[arg(long, value_parser = frequency, requires = "length", conflicts_with = "array")]
    frequency: Option<Frequency>,
    /// The plane in which an array is to have the pattern [default: 0, or that of a line]
    #[arg(long, value_name = "DEG", value_parser = degrees, requires = "array", conflicts_with = "length")]
    phi: Option<Angle>,
    /// What a planar array does across that plane: `pencil` keeps the beam of its taper, `round`
    /// turns the pattern about the axis, and FROM,TO is a sector [default: pencil]
    #[arg(long, value_name = "SHAPE", value_parser = across, requires = "array", conflicts_with = "length")]
    across: Option<Across>,
    #[command(flatten)]
    out: Out,
    /// What a .csv file holds [default: source]
    #[arg(long)]
    table: Option<Table>,
    #[command(flatten)]
    wanted: wanted::WantedArgs,
    #[command(flatten)]
    method: method::MethodArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Table {
    /// The distribution or the weights
    Source,
    /// The pattern against θ
    Pattern,
    /// The residual, power and Q of the regularised designs, against μ
    TradeOff,
}

fn across(text: &str) -> Result<Across> {
    match text {
        "pencil" => Ok(Across::Pencil),
        "round" => Ok(Across::Round),
        _ if text.contains(',') => wanted::sector(text).map(Across::Shaped),
        _ => Err(Error::input("write pencil, round, or two angles as in -30,30")),
    }
}

fn write_trade_off(path: &Path, trials: &[Trial]) -> Result<()> {
    let rows =
        trials.iter().map(|trial| [trial.mu, trial.residual, trial.total_power, trial.q_factor]);
    write_csv(path, &["mu", "residual", "total_power", "q_factor"], rows)
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        if self.table.is_some() && !self.out.wants(&["csv"]) {
            return Err(Error::input("--table needs --out FILE.csv"));
        }
        let target = self.wanted.target()?;
        target.warnings().iter().for_each(|warning| report.warn(warning));
        match (&self.array, self.length) {
            (Some(path), _) => self.run_array(&target, path, report),
            (_, Some(length)) => self.run_line(&target, length, report),
            _ => {
                findings::realisability(report, Realisability::of(&target), None);
                Ok(())
            }
        }
    }
}
