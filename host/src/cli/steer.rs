//! The `steer` command.

use super::beam::{ArrayArgs, BeamArgs, describe_steered};
use super::out::PICTURES;
use super::{Out, Report};
use crate::charts::array::layout;
use crate::{Result, quantity};
use beamwright_core::Frequency;

/// The most elements that the summary lists.
const MAX_LISTED: usize = 64;

/// Compute each element's amplitude, phase and chip codes for a beam
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright steer examples/cn0566.toml --theta 30
  beamwright steer examples/taylor.toml --az 20 --el -10 --null -30,0 --out weights.csv
  beamwright steer examples/taylor.toml --focus 0.5m --out layout.png")]
#[command(mut_arg("out", |arg| arg.help("Write the elements (.csv) or draw them (.svg, .png, .pdf); may be repeated")))]
pub(super) struct Args {
    #[command(flatten)]
    array: ArrayArgs,
    /// Steer at this frequency, and not at the array file's; lengths stay as they are
    #[arg(long, value_name = "FREQ", value_parser = quantity::frequency)]
    frequency: Option<Frequency>,
    #[command(flatten)]
    out: Out,
    #[command(flatten)]
    beam: BeamArgs,
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.out.check(&[&["csv"][..], &PICTURES].concat())?;
        let array = self.array.load_at(self.frequency, report)?;
        let steered = array.steer(&self.beam.beam_for(&array)?)?;
        describe_steered(&steered, report);
        steered.warnings().iter().for_each(|warning| report.warn(warning));

        self.out.write(report, |path, extension, _| match extension {
            "csv" => steered.write_csv(path),
            _ => self.out.save(layout(&steered), path),
        })?;
        report.line("");
        steered.table_lines().take(1 + MAX_LISTED).for_each(|line| report.line(line));
        if let more @ 1.. = steered.weights().len().saturating_sub(MAX_LISTED) {
            report.line(format!("… and {more} more; --out FILE.csv or --json gives them all"));
        }
        report.elements(steered.into_elements());
        Ok(())
    }
}
