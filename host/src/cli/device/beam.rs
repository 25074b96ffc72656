//! `device steer` and `device store`.

use super::{status, table};
use crate::Result;
use crate::array::Beam;
use crate::cli::Report;
use crate::cli::beam::BeamArgs;
use crate::link::{ElementCodes, Link};

/// Beyond this many elements, the codes are left to the JSON form.
const LISTED: usize = 64;

/// Form a beam, and show the codes that the controller then holds
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright device steer --array examples/cn0566.toml --theta 30
  beamwright device steer --array examples/panel.toml --az 20 --el -10 --null 40,0")]
#[command(mut_arg("true_time_delay", |arg| arg.hide(true)))]
pub(super) struct SteerArgs {
    #[command(flatten)]
    beam: BeamArgs,
}

/// Put one beam at a position of the table
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  beamwright device store 5 --theta 20 --focus 1m --array examples/cn0566.toml"
)]
#[command(mut_arg("true_time_delay", |arg| arg.hide(true)))]
pub(super) struct StoreArgs {
    /// From 0 to 120
    #[arg(value_parser = table::position())]
    position: u8,
    #[command(flatten)]
    beam: BeamArgs,
}

/// A focus in wavelengths is measured at the controller's frequency.
fn beam(args: &BeamArgs, link: &mut Link) -> Result<Beam> {
    let tuned = args.beam(link.frequency()?)?;
    let Some(array) = link.array() else { return Ok(tuned) };
    let mut beam = args.beam_for(array)?;
    beam.focus = tuned.focus;
    Ok(beam)
}

impl SteerArgs {
    pub(super) fn run(&self, link: &mut Link, report: &mut Report) -> Result<()> {
        let beam = beam(&self.beam, link)?;
        link.steer(&beam)?.iter().for_each(|warning| report.warn(warning));
        let formed = link.formed_beam()?;
        report.merge(&formed);
        status::beam(&formed.beam, report);
        report.row("Phase codes", list(&formed.elements, |codes| codes.phase_code));
        report.row("Gain codes", list(&formed.elements, |codes| codes.gain_code));
        Ok(())
    }
}

fn list(elements: &[ElementCodes], code: fn(&ElementCodes) -> u16) -> String {
    let shown: Vec<_> = elements.iter().take(LISTED).map(|codes| code(codes).to_string()).collect();
    shown.join(" ") + if elements.len() > LISTED { " … (--json gives them all)" } else { "" }
}

impl StoreArgs {
    pub(super) fn run(&self, link: &mut Link) -> Result<Vec<String>> {
        let beam = beam(&self.beam, link)?;
        link.store(self.position, &beam)
    }
}
