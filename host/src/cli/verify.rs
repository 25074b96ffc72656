//! The `verify` command.

use super::Report;
use super::beam::ArrayArgs;
use super::target::TargetArgs;
use crate::Result;
use crate::link::{Target, Tile};
use crate::verify::{ChipCheck, DEFAULT_BEAMS, MAX_BEAMS, PATTERN_LIMIT, Verification, verify};
use clap::builder::RangedU64ValueParser;

/// Prove that a controller computes what the desktop computes
///
/// Loads the array, forms steered, focused, difference, nulled, recalled and retuned beams, and
/// compares their codes and patterns with the desktop's. This replaces the controller's array and
/// beam table, though not its saved set-up. The transmitter stays off.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright verify examples/panel.toml --beams 20
  beamwright verify examples/cn0566.toml --target qemu
  beamwright verify examples/cn0566.toml --target /dev/ttyUSB0")]
pub(super) struct Args {
    #[command(flatten)]
    array: ArrayArgs,
    #[command(flatten)]
    target: TargetArgs,
    /// The number of directions to steer to, besides a few beams of every other kind
    #[arg(long, value_name = "N", default_value_t = DEFAULT_BEAMS)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_BEAMS as u64))]
    beams: usize,
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        let array = self.array.load(report)?;
        // An array that no controller can hold is refused before the target is opened.
        Tile::whole(&array).map_err(|error| error.at(self.array.path.display()))?;
        let found = verify(&array, &mut self.target.open()?, self.beams)?;

        let target = &self.target.target;
        report.data("target", target.to_string());
        report.merge(&found);
        report.row("Target", format!("{target} ({})", scope(target)));
        describe(&found, report);
        found.failures.iter().for_each(|failure| report.fail(&failure.message));
        Ok(())
    }
}

/// What a pass on this target is about.
fn scope(target: &Target) -> &'static str {
    match target {
        Target::Sim => "the firmware in this process",
        Target::Qemu(_) => "the board image on an emulated STM32F405, with no chips",
        _ => "the controller's arithmetic, not what its chips radiate",
    }
}

fn describe(found: &Verification, report: &mut Report) {
    let kinds = found.beam_kinds.iter().map(|(kind, count)| format!("{count} {kind}"));
    report.row("Elements", found.elements);
    report.row("Beams", format!("{}: {}", found.beams, kinds.collect::<Vec<_>>().join(", ")));
    report.row(
        "Code mismatches",
        format!(
            "{} of {} ({} at a rounding boundary went the other way than the f64 formula)",
            found.code_mismatches, found.codes, found.boundary_codes
        ),
    );
    if found.chip_check != ChipCheck::None {
        let how = if found.chip_check == ChipCheck::Models {
            "decoded by chip models"
        } else {
            "read back"
        };
        report.row(
            "Chip mismatches",
            format!("{} of {} ({how})", found.chip_mismatches, found.chip_codes),
        );
    }
    for (label, error) in
        [("Pattern error", found.max_pattern_error), ("Horn error", found.max_horn_error)]
    {
        report.row(label, format!("{error:.1e} of the peak (limit {PATTERN_LIMIT:e})"));
    }
    report.row("Figure mismatches", found.figure_mismatches);
    if let Some(bytes) = found.spi_bytes_per_beam {
        let elements = found.elements;
        report.row(
            "SPI traffic",
            format!("{bytes} bytes to steer {elements} elements, with the latch"),
        );
    }
    if let Some(bytes) = found.stack_bytes {
        report.row("Most stack used", format!("{bytes} bytes"));
    }
    found.not_checked.iter().for_each(|what| report.row("Not checked", what));
    report.row("Result", if found.passed { "PASS" } else { "FAIL" });
}
