//! The `device` command.

mod beam;
mod load;
mod pattern;
mod status;
mod table;

use super::target::TargetArgs;
use super::{Out, Report};
use crate::array::{Array, Beam};
use crate::link::{BoardImage, Link, Tile};
use crate::{Error, Result, quantity};
use beamwright_core::Frequency;
use beamwright_firmware::protocol::Restart;
use clap::{Subcommand, ValueEnum};
use std::net::TcpListener;
use std::path::{Path, PathBuf};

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
    /// Or name the array file that the controller already holds, for beams that it cannot compute itself
    #[arg(long, global = true, value_name = "FILE", conflicts_with = "array", display_order = 803)]
    assume_loaded: Option<PathBuf>,
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, Subcommand)]
enum Action {
    Load(load::Args),
    Steer(beam::SteerArgs),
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
        #[arg(value_parser = quantity::frequency, allow_hyphen_values = true)]
        frequency: Frequency,
    },
    /// Turn the transmitter on or off
    #[command(after_help = "Examples:\n  beamwright device transmit off")]
    Transmit {
        /// The state to switch to
        state: Switch,
    },
    Table(table::Fill),
    Store(beam::StoreArgs),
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
    /// Check that every ADAR1000 answers and holds its set-up, without disturbing the beam
    #[command(after_help = "Examples:\n  beamwright device test --array examples/cn0566.toml")]
    Test,
    /// Start chips that were powered late, and return to boresight with the transmitter off
    #[command(after_help = "Examples:\n  beamwright device preset --array examples/cn0566.toml")]
    Preset,
    /// Restart the controller, with the transmitter off
    #[command(after_help = "Examples:\n  beamwright device reset --by panic")]
    Reset {
        /// Rehearse a failure instead of an orderly reset
        #[arg(long, value_name = "FAILURE")]
        by: Option<Failure>,
    },
    /// Write the board image that came with the tool, for flashing
    #[command(after_help = "Examples:\n  beamwright device image --out beamwright.bin")]
    #[command(mut_arg("out", |arg| arg.help("Write it as .bin for dfu-util, or as .elf for a debug probe; may be repeated")))]
    Image {
        #[command(flatten)]
        out: Out,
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
        let mut tiles = Vec::from_iter(self.array.as_deref().map(whole_array).transpose()?);
        let assumed = self.assume_loaded.as_ref().map(Array::load).transpose()?;
        let mut beams = Vec::new();
        match &self.action {
            Action::Image { out } => return self.write_image(out, report),
            Action::Load(args) => tiles.push(args.tile(report)?),
            Action::Table(args) => beams = args.beams(report)?,
            _ => {}
        }

        let mut link = self.target.open()?;
        report.text("target", "Target", self.target.target.to_string());
        for tile in &tiles {
            link.load_tile(tile)?.iter().for_each(|warning| report.warn(warning));
        }
        if let Some((array, path)) = assumed.zip(self.assume_loaded.as_ref()) {
            link.assume_loaded(&array).map_err(|error| error.at(path.display()))?;
        }
        match &self.action {
            Action::Steer(args) => args.run(&mut link, report)?,
            Action::Pattern(args) => args.run(&mut link, report)?,
            Action::Temperature => status::temperatures(&link.temperatures()?, report),
            Action::Test => status::chip_test(&link.test_chips()?, report),
            Action::Serve { listen } => serve(link, listen, report)?,
            action => {
                action.command(&mut link, &beams)?.iter().for_each(|warning| report.warn(warning));
                status::describe(&link.state()?, report);
                let is_to_last =
                    matches!(action, Action::Load(_) | Action::Table(_) | Action::Save);
                if is_to_last && link.is_temporary() {
                    report.warn(
                        "this target ends with the command; `device serve` keeps one running",
                    );
                }
            }
        }
        Ok(())
    }

    /// Whether the command runs for as long as the user likes.
    pub(super) fn serves(&self) -> bool {
        matches!(self.action, Action::Serve { .. })
    }

    fn write_image(&self, out: &Out, report: &mut Report) -> Result<()> {
        out.check(&["bin", "elf"])?;
        let image =
            self.target.firmware.as_ref().map_or_else(BoardImage::find, BoardImage::open)?;
        report.text("image", "Image", image.path().display().to_string());
        out.write(report, |path, _, _| image.write(path))
    }
}

impl Action {
    /// Carries out an action that the state is shown after, and returns its warnings.
    fn command(&self, link: &mut Link, table: &[Beam]) -> Result<Vec<String>> {
        match self {
            Self::Tune { frequency } => return link.tune(*frequency),
            Self::Table(_) => return link.set_table(table),
            Self::Store(args) => return args.run(link),
            Self::Load(args) if args.save => link.save()?,
            Self::Transmit { state } => link.transmit(*state == Switch::On)?,
            Self::Recall { position } => link.recall(*position)?,
            Self::Scan(args) => args.run(link)?,
            Self::Step => link.step()?,
            Self::Save => link.save()?,
            Self::Forget => link.forget()?,
            Self::Preset => link.preset()?,
            Self::Reset { by } => link.restart(match by {
                None => Restart::Reset,
                Some(Failure::Panic) => Restart::Panic,
                Some(Failure::Fault) => Restart::Fault,
                Some(Failure::Hang) => Restart::Hang,
            })?,
            _ => {}
        }
        Ok(Vec::new())
    }
}

fn whole_array(path: &Path) -> Result<Tile> {
    Tile::whole(&Array::load(path)?).map_err(|error| error.at(path.display()))
}

fn serve(link: Link, address: &str, report: &Report) -> Result<()> {
    let refuse = |cause| Error::input(format!("--listen {address}: {cause}"));
    let listener = TcpListener::bind(address).map_err(refuse)?;
    // The report is printed only when the command ends, which this one does not.
    report.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    eprintln!("Serving on tcp://{}", listener.local_addr().map_err(refuse)?);
    link.serve(&listener).map(|never| match never {})
}
