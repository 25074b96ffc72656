//! `device table` and `device scan`.

use crate::array::Beam;
use crate::cli::Report;
use crate::cli::target::seconds;
use crate::link::{Link, check_table_size, timed_pace};
use crate::sweep::{BeamList, steps};
use crate::{Result, quantity};
use beamwright_core::Angle;
use beamwright_firmware::protocol::{Pace, TABLE_SIZE};
use clap::builder::RangedI64ValueParser;
use std::path::PathBuf;

pub(super) fn position() -> RangedI64ValueParser<u8> {
    clap::value_parser!(u8).range(..TABLE_SIZE as i64)
}

/// Replace the beam table, from position 0 on
#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("source").required(true))]
#[command(
    after_help = "Examples:\n  beamwright device table --from -45 --to 45 --step 5 --array examples/cn0566.toml"
)]
pub(super) struct Fill {
    /// A table with a row for each beam, in theta_deg and phi_deg or az_deg and el_deg, or a codebook from `sweep`
    #[arg(value_name = "FILE", group = "source")]
    file: Option<PathBuf>,
    /// Or a fan of beams, from this θ
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees, group = "source", requires_all = ["to", "step"])]
    from: Option<Angle>,
    /// … as far as this θ
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees, conflicts_with_all = ["file", "clear"])]
    to: Option<Angle>,
    /// … in steps of this size
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees, conflicts_with_all = ["file", "clear"])]
    step: Option<Angle>,
    /// … in the plane at this φ [default: 0]
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees, conflicts_with_all = ["file", "clear"])]
    phi: Option<Angle>,
    /// Or empty the table
    #[arg(long, group = "source")]
    clear: bool,
}

impl Fill {
    pub(super) fn beams(&self, report: &mut Report) -> Result<Vec<Beam>> {
        let (list, source) = match (&self.file, self.from, self.to, self.step) {
            (Some(path), ..) => (BeamList::read(path)?, path.display().to_string()),
            (_, Some(from), Some(to), Some(step)) => {
                let thetas = steps(from.degrees(), to.degrees(), step.degrees());
                let phi = self.phi.unwrap_or_default().degrees();
                (
                    BeamList::theta_phi(&thetas.map_err(|error| error.about("step"))?, &[phi])?,
                    "--step".into(),
                )
            }
            _ => return Ok(Vec::new()),
        };
        list.warnings().iter().for_each(|warning| report.warn(warning));
        check_table_size(list.beams().len()).map_err(|error| error.at(source))?;
        Ok(list.beams().to_vec())
    }
}

/// Walk round the beam table on `device step`, on a timer or on the trigger pin
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright device scan --every 10ms --target /dev/ttyUSB0
  beamwright device scan --stop")]
pub(super) struct Walk {
    /// The position to start at
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = position())]
    first: u8,
    /// The position after which to start again [default: that of the last beam in a table without gaps]
    #[arg(long, value_name = "N", value_parser = position())]
    last: Option<u8>,
    /// Step on a timer with this period, in s, ms or us
    #[arg(long, value_name = "TIME", value_parser = seconds)]
    every: Option<f64>,
    /// Step on each rising edge of the trigger pin
    #[arg(long, conflicts_with = "every")]
    trigger: bool,
    /// Stop the scan, leaving its beam in force
    #[arg(long, conflicts_with_all = ["first", "last", "every", "trigger"])]
    stop: bool,
}

impl Walk {
    pub(super) fn run(&self, link: &mut Link) -> Result<()> {
        let pace = match self.every {
            _ if self.stop => return link.stop_scan(),
            Some(period) => timed_pace(period)?,
            None if self.trigger => Pace::Trigger,
            None => Pace::Command,
        };
        link.scan(self.first, self.last, pace)
    }
}
