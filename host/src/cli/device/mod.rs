//! The `device` command.

mod beam;
pub(super) mod load;
mod pattern;
pub(super) mod status;
mod table;

use super::Report;
use super::target::TargetArgs;
use crate::array::Array;
use crate::link::{self, Link};
use crate::{Error, Result, quantity};
use beamwright_core::Frequency;
use beamwright_firmware::protocol::{Request, Restart};
use clap::{Subcommand, ValueEnum};
use std::net::TcpListener;
use std::path::PathBuf;

/// Load, steer and question a controller
///
/// `sim` and `qemu` start afresh for each command. Give them an array with --array, or keep one
/// running with `device serve`.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright device steer --array examples/cn0566.toml --theta 30
  beamwright device load examples/cn0566.toml --target /dev/ttyUSB0
  beamwright device steer --theta 30 --target /dev/ttyUSB0")]
pub(super) struct Args {
    #[command(flatten)]
    target: TargetArgs,
    /// Load this array file first
    #[arg(long, global = true, value_name = "FILE", display_order = 802)]
    array: Option<PathBuf>,
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, Subcommand)]
enum Action {
    Load(load::Args),
    Steer(beam::Steer),
    Pattern(pattern::Args),
    /// Show what the controller holds, and why it last started
    #[command(after_help = "Examples:\n  beamwright device status")]
    Status,
    /// Change the frequency, keeping the beam's direction
    #[command(
        after_help = "Examples:\n  beamwright device tune 10.2GHz --array examples/cn0566.toml"
    )]
    Tune {
        /// Such as 10.2GHz
        #[arg(value_parser = quantity::frequency)]
        frequency: Frequency,
    },
    /// Turn the transmitter on or off
    #[command(after_help = "Examples:\n  beamwright device transmit off")]
    Transmit {
        /// The state to switch to
        state: Switch,
    },
    Table(table::Fill),
    Store(beam::Store),
    /// Form the beam at a position of the table
    #[command(after_help = "Examples:\n  beamwright device recall 5 --target /dev/ttyUSB0")]
    Recall {
        /// From 0 to 120
        #[arg(value_parser = table::position())]
        position: u8,
    },
    Scan(table::Walk),
    /// Move the scan to its next beam
    #[command(after_help = "Examples:\n  beamwright device step --target /dev/ttyUSB0")]
    Step,
    /// Keep the array, its calibration and the beam table in flash
    #[command(after_help = "Examples:\n  beamwright device save --array examples/cn0566.toml")]
    Save,
    /// Empty the set-up in flash
    #[command(after_help = "Examples:\n  beamwright device forget")]
    Forget,
    /// Read the temperature of each ADAR1000
    #[command(
        after_help = "Examples:\n  beamwright device temperature --array examples/cn0566.toml"
    )]
    Temperature,
    /// Restart the controller, with the transmitter off
    #[command(after_help = "Examples:\n  beamwright device reset --by panic")]
    Reset {
        /// Rehearse a failure instead of an orderly reset
        #[arg(long, value_name = "FAILURE")]
        by: Option<Failure>,
    },
    /// Put the controller on a TCP port, for scripts, until interrupted
    #[command(
        after_help = "Examples:\n  beamwright device serve --array examples/cn0566.toml --listen 127.0.0.1:5025"
    )]
    Serve {
        /// Where to listen. Anyone who can reach this address controls the array
        #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:5025")]
        listen: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Switch {
    On,
    Off,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Failure {
    Panic,
    Fault,
    Hang,
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        // Files are read first, so that a mistake in one is not hidden by a silent device.
        let first =
            self.array.as_ref().map(|path| load::requests(&Array::load(path)?, path, None, report));
        let mut requests = first.transpose()?.unwrap_or_default();
        requests.extend(self.action.requests(report)?);

        let mut link = self.target.open()?;
        report.text("target", "Target", self.target.target.to_string());
        requests.iter().try_for_each(|request| link.command(request))?;
        match &self.action {
            Action::Steer(args) => return args.run(&mut link, report),
            Action::Pattern(args) => return args.run(&mut link, report),
            Action::Temperature => return status::temperatures(&mut link, report),
            Action::Serve { listen } => return serve(link, listen, report),
            Action::Store(args) => args.run(&mut link)?,
            Action::Scan(args) => args.run(&mut link)?,
            Action::Reset { by } => link.restart(match by {
                None => Restart::Reset,
                Some(Failure::Panic) => Restart::Panic,
                Some(Failure::Fault) => Restart::Fault,
                Some(Failure::Hang) => Restart::Hang,
            })?,
            _ => {}
        }
        status::describe(&link.status()?, report);
        if link.is_temporary()
            && matches!(self.action, Action::Load(_) | Action::Table(_) | Action::Save)
        {
            report.warn("this target ends with the command; `device serve` keeps one running");
        }
        Ok(())
    }
}

impl Action {
    /// The commands that need nothing from the controller to be put together.
    fn requests(&self, report: &mut Report) -> Result<Vec<Request>> {
        Ok(match self {
            Self::Load(args) => args.requests(report)?,
            Self::Table(args) => args.requests(report)?,
            Self::Tune { frequency } => vec![Request::Tune(frequency.hz())],
            Self::Transmit { state } => vec![Request::Transmit(*state == Switch::On)],
            Self::Recall { position } => vec![Request::Recall(*position)],
            Self::Step => vec![Request::Step],
            Self::Save => vec![Request::Save],
            Self::Forget => vec![Request::Forget],
            _ => Vec::new(),
        })
    }
}

fn serve(link: Link, address: &str, report: &Report) -> Result<()> {
    let refuse = |cause| Error::input(format!("--listen {address}: {cause}"));
    let listener = TcpListener::bind(address).map_err(refuse)?;
    // The report is printed only when the command ends, which this one does not.
    report.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    eprintln!("Serving on tcp://{}", listener.local_addr().map_err(refuse)?);
    link::serve(link, &listener).map(|never| match never {})
}
