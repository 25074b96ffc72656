//! The `convert` command.

use super::Report;
use super::grid::GridArgs;
use super::inspect::{Selection, describe};
use crate::Result;
use crate::formats::{Components, ConvertOptions, PatternFile, Up, WriteOptions};
use clap::ValueEnum;
use clap::builder::PossibleValue;
use std::path::PathBuf;

/// Write a pattern file in another format, and say what is lost
///
/// Every frequency is converted unless one is chosen. The field keeps its level and its grid.
#[derive(Debug, clap::Args)]
#[command(mut_arg("grid", |arg| arg.help("Sample the field again at this many θ by this many φ, ends included")))]
#[command(mut_arg("theta_max", |arg| arg.help("The largest θ of that grid [default: that of the data]")))]
#[command(after_help = "Examples:
  beamwright convert examples/patch.ffd patch.ffe
  beamwright convert examples/patch.ffd patch.cut --normalise --components linear --grid 91x73
  beamwright convert examples/patch.ffd patch.msi --frequency 10.5GHz")]
pub(super) struct Args {
    /// The file to read: .cut, .sph, .ffe, .ffd, .ffs, .msi, NEC2 output or a table
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write: .cut, .sph, .ffe, .ffd, .ffs, .msi, .pln or .csv
    #[arg(value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    grid: GridArgs,
    /// Scale the field to radiate 4π W, so that a .cut file reads in dBi
    #[arg(long, alias = "normalize")]
    normalise: bool,
    /// The components of a .cut file [default: theta-phi]
    #[arg(long)]
    components: Option<Components>,
    /// The axis that points up in an MSI file [default: y for a beam within 45° of the z axis, else z]
    #[arg(long, value_name = "AXIS")]
    up: Option<Up>,
}

impl ValueEnum for Components {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::ThetaPhi, Self::Circular, Self::Linear]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::ThetaPhi => ("theta-phi", "Eθ and Eφ"),
            Self::Circular => ("circular", "Right hand and left hand"),
            Self::Linear => ("linear", "Along x and along y in Ludwig's third definition"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl ValueEnum for Up {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Y, Self::Z]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Y => ("y", "+y is up and +z is forward, as for an aperture or a planar array"),
            Self::Z => ("z", "+z is up and +x is forward, as for a dipole or a wire model"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        super::out::prepare(&self.output)?;
        let options = ConvertOptions {
            choice: self.selection.choice(),
            grid: self.grid.shape(),
            theta_max: self.grid.theta_max(),
            normalise: self.normalise,
            write: WriteOptions::new(self.components, self.up),
        };
        let conversion = PatternFile::read(&self.input)?.convert(&self.output, &options)?;
        report.merge(&conversion);
        describe(&conversion.source, report);
        report.row("Wrote", self.output.display());
        if conversion.losses.is_empty() {
            report.row("Lost", "nothing");
        }
        Ok(())
    }
}
