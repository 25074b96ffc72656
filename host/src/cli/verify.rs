//! The `verify` command.

use super::Report;
use super::beam::ArrayArgs;
use super::device::{load, status};
use super::target::TargetArgs;
use crate::Result;
use crate::link::Target;
use crate::verify::{PATTERN_LIMIT, Verdict, verify};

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
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    beams: u32,
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        let array = self.array.load(report)?;
        let count = array.positions().len();
        // An array that no controller can hold is refused before the target is opened.
        load::requests(&array, &self.array.path, None, report)?;
        let mut link = self.target.open()?;
        let verdict = verify(&array, &mut link, self.beams as usize)?;
        let status = link.status()?;

        report.data("target", self.target.target.to_string());
        report.row(
            "Target",
            format!("{} ({})", self.target.target, scope(&self.target.target, &verdict)),
        );
        report.text("elements", "Elements", count);
        describe(&verdict, count, report);
        status::stack(&status, report);
        if !matches!(self.target.target, Target::Qemu(_)) {
            status::warn(&status, report);
        }
        report.data("passed", verdict.failures.is_empty());
        report.row("Result", if verdict.failures.is_empty() { "PASS" } else { "FAIL" });
        verdict.failures.iter().for_each(|failure| report.fail(&failure.1));
        Ok(())
    }
}

/// What a pass on this target shows.
fn scope(target: &Target, verdict: &Verdict) -> &'static str {
    match target {
        Target::Sim if verdict.spi_bytes.is_some() => {
            "the firmware in this process, driving chip models"
        }
        Target::Sim => "the firmware in this process; generic chips have no model",
        Target::Qemu(_) => "the board image on an emulated STM32F405, with no chips",
        _ => "the controller's arithmetic, not what its chips radiate",
    }
}

fn describe(verdict: &Verdict, elements: usize, report: &mut Report) {
    let kinds: Vec<_> =
        verdict.kinds.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
    report.data("beams", verdict.beams());
    report.data(
        "beam_kinds",
        serde_json::Map::from_iter(
            verdict.kinds.iter().map(|&(kind, count)| (kind.into(), count.into())),
        ),
    );
    report.row("Beams", format!("{}: {}", verdict.beams(), kinds.join(", ")));
    report.data("codes", verdict.codes);
    report.data("code_mismatches", verdict.code_mismatches);
    report.data("boundary_codes", verdict.boundary_codes);
    report.row(
        "Code mismatches",
        format!(
            "{} of {} ({} at a rounding boundary went the other way)",
            verdict.code_mismatches, verdict.codes, verdict.boundary_codes
        ),
    );
    for (key, label, error) in [
        ("max_pattern_error", "Pattern error", verdict.pattern_error),
        ("max_horn_error", "Horn error", verdict.horn_error),
    ] {
        report.data(key, error);
        report.row(label, format!("{error:.1e} of the peak (limit {PATTERN_LIMIT:e})"));
    }
    report.text("figure_mismatches", "Figure mismatches", verdict.figure_mismatches);
    if let Some(bytes) = verdict.spi_bytes {
        report.data("spi_bytes_per_beam", bytes);
        report.row(
            "SPI traffic",
            format!("{bytes} bytes to steer {elements} elements, with the latch"),
        );
    }
}
