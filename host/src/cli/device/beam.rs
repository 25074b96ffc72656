//! `device steer` and `device store`.

use super::{status, table};
use crate::Result;
use crate::cli::Report;
use crate::cli::beam::BeamArgs;
use crate::link::{Link, wire_beam};
use beamwright_firmware::protocol::{Beam, Request};
use serde_json::json;

/// Beyond this many elements, the codes are left to the JSON form.
const LISTED: usize = 64;

/// Form a beam, and show the codes that the controller computed
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright device steer --array examples/cn0566.toml --theta 30
  beamwright device steer --array examples/panel.toml --az 20 --el -10 --null 40,0")]
#[command(mut_arg("beam", |arg| arg.hide(true)), mut_arg("true_time_delay", |arg| arg.hide(true)))]
pub(super) struct Steer {
    #[command(flatten)]
    beam: BeamArgs,
}

/// Put one beam at a position of the table
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  beamwright device store 5 --theta 20 --focus 1m --array examples/cn0566.toml"
)]
#[command(mut_arg("beam", |arg| arg.hide(true)), mut_arg("true_time_delay", |arg| arg.hide(true)))]
#[command(mut_arg("null", |arg| arg.hide(true)))]
pub(super) struct Store {
    /// From 0 to 120
    #[arg(value_parser = table::position())]
    position: u8,
    #[command(flatten)]
    beam: BeamArgs,
}

/// A focus in wavelengths is measured at the controller's frequency.
fn beam(args: &BeamArgs, link: &mut Link) -> Result<Beam> {
    wire_beam(&args.beam(link.frequency()?)?)
}

impl Steer {
    pub(super) fn run(&self, link: &mut Link, report: &mut Report) -> Result<()> {
        let beam = beam(&self.beam, link)?;
        link.command(&Request::Steer(beam))?;
        let status = link.status()?;
        let codes = link.codes(status.elements.into())?;
        status::beam(&status, report);
        status::warn(&status, report);

        let elements =
            codes.iter().map(|code| json!({"phase_code": code.phase, "gain_code": code.gain}));
        report.data("elements", elements.collect::<Vec<_>>());
        let list = |values: Vec<u16>| {
            let shown: Vec<_> = values.iter().take(LISTED).map(u16::to_string).collect();
            shown.join(" ")
                + if values.len() > LISTED { " … (--json gives them all)" } else { "" }
        };
        report.row("Phase codes", list(codes.iter().map(|code| code.phase).collect()));
        report.row("Gain codes", list(codes.iter().map(|code| code.gain).collect()));
        Ok(())
    }
}

impl Store {
    pub(super) fn run(&self, link: &mut Link) -> Result<()> {
        let beam = beam(&self.beam, link)?;
        link.command(&Request::Store(self.position, beam))
    }
}
