//! The `convert` command.

use super::Report;
use super::inspect::{Selection, describe_field, describe_file, describe_planes};
use crate::formats::{self, Components, Options, Pattern, PatternFile, Up};
use crate::{Error, Result, quantity};
use beamwright_core::Angle;
use std::path::{Path, PathBuf};

/// Write a pattern file in another format, and say what is lost
///
/// Every frequency is converted unless one is chosen. The field keeps its level and its grid.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright convert examples/patch.ffd patch.ffe
  beamwright convert examples/patch.ffd patch.cut --normalise --components linear --grid 91x73
  beamwright convert examples/patch.ffd patch.msi --frequency 10.5GHz")]
pub(super) struct Args {
    /// The file to read: .cut, .sph, .ffe, .ffd, .ffs, .msi or NEC2 output
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write: .cut, .sph, .ffe, .ffd, .ffs, .msi or .pln
    #[arg(value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// Sample the field again at this many θ by this many φ, ends included
    #[arg(long, value_name = "NTxNP", value_parser = quantity::grid)]
    grid: Option<(usize, usize)>,
    /// The largest θ of that grid [default: that of the data]
    #[arg(long, value_name = "DEG", requires = "grid", value_parser = quantity::degrees)]
    theta_max: Option<Angle>,
    /// Scale the field to radiate 4π W, so that a .cut file reads in dBi
    #[arg(long, alias = "normalize")]
    normalise: bool,
    /// The components of a .cut file [default: theta-phi]
    #[arg(long)]
    components: Option<Components>,
    /// The axis that points up in an MSI file [default: y for a beam within 45° of the z axis]
    #[arg(long, value_name = "AXIS")]
    up: Option<Up>,
}

/// Whether both paths lead to one existing file.
pub(super) fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        if is_same_file(&self.input, &self.output) {
            return Err(Error::input("IN and OUT are the same file; write to another name"));
        }
        let mut file = PatternFile::read(&self.input)?;
        let chosen =
            self.selection.is_given().then(|| self.selection.choose(&mut file)).transpose()?;
        let first = chosen.unwrap_or(0);
        describe_file(&file, first, report);
        match &file.patterns[first] {
            Pattern::Planes(planes) => describe_planes(planes, report),
            pattern => drop(describe_field(pattern, report)?),
        }

        let count = chosen.map_or(file.patterns.len(), |_| 1);
        let mut losses = Vec::new();
        let patterns = file.patterns.into_iter().skip(first).take(count);
        let patterns =
            patterns.map(|p| self.prepare(p, &mut losses)).collect::<Result<Vec<_>>>()?;
        let options = Options { components: self.components, up: self.up };
        losses.extend(formats::export(&self.output, &patterns, options)?);
        report.row("Wrote", self.output.display());
        if losses.is_empty() {
            report.row("Lost", "nothing");
        }
        losses.iter().for_each(|loss| report.warn(loss));
        report.data("losses", losses);
        Ok(())
    }

    fn prepare(&self, mut pattern: Pattern, losses: &mut Vec<String>) -> Result<Pattern> {
        let mut lose = |loss: String| losses.extend((!losses.contains(&loss)).then_some(loss));
        if self.normalise {
            pattern = pattern.normalised().map_err(|error| error.at("--normalise"))?;
            lose("--normalise: the absolute level of the field is lost".into());
        }
        if let Some(shape) = self.grid {
            let (field, lost) =
                pattern.regridded(shape, self.theta_max).map_err(|e| e.at("--grid"))?;
            lost.into_iter().for_each(|loss| lose(format!("--grid: {loss}")));
            pattern = Pattern::Field(field);
        }
        Ok(pattern)
    }
}
