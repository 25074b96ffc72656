//! `device table` and `device scan`.

use crate::cli::Report;
use crate::input::{Field, Table};
use crate::link::Link;
use crate::{Error, Result, quantity};
use beamwright_core::Angle;
use beamwright_firmware::protocol::{Heading, Pace, Request, Scan, TABLE_SIZE};
use clap::builder::RangedI64ValueParser;
use std::path::{Path, PathBuf};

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
    /// A CSV file with a row for each beam: theta_deg and, if it is not 0, phi_deg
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
    pub(super) fn requests(&self, report: &mut Report) -> Result<Vec<Request>> {
        let headings = match (&self.file, self.from, self.to, self.step) {
            (Some(path), ..) => read(path, report)?,
            (_, Some(from), Some(to), Some(step)) => {
                fan(from, to, step, self.phi.unwrap_or_default())?
            }
            _ => Vec::new(),
        };
        let stores =
            (0..).zip(headings).map(|(position, heading)| Request::Store(position, heading.into()));
        Ok([Request::ClearTable].into_iter().chain(stores).collect())
    }
}

fn fan(from: Angle, to: Angle, step: Angle, phi: Angle) -> Result<Vec<Heading>> {
    let span = to.radians() - from.radians();
    let step = step.radians().copysign(span);
    let steps = span / step + 1e-9;
    if !(0.0..TABLE_SIZE as f64).contains(&steps) {
        return Err(Error::input(format!(
            "--step: it must not be zero, and the table holds {TABLE_SIZE} beams"
        )));
    }
    let theta = |n: u8| Angle::from_radians(from.radians() + step * f64::from(n));
    Ok((0..=steps as u8).map(|n| Heading::nearest(theta(n), phi)).collect())
}

fn read(path: &Path, report: &mut Report) -> Result<Vec<Heading>> {
    const THETA: Field = &["theta_deg", "θ"];
    const PHI: Field = &["phi_deg", "φ"];
    let table = Table::read(path, &[THETA])?;
    if table.len() > TABLE_SIZE {
        return Err(table.error(TABLE_SIZE, format!("the table holds only {TABLE_SIZE} beams")));
    }
    let thetas = table.require(THETA)?.angles()?;
    let phis =
        table.column(PHI)?.map_or(Ok(vec![Angle::ZERO; table.len()]), |column| column.angles())?;
    table.ignored().into_iter().for_each(|warning| report.warn(warning));
    Ok(thetas.into_iter().zip(phis).map(|(theta, phi)| Heading::nearest(theta, phi)).collect())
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
    #[arg(long, value_name = "TIME", value_parser = microseconds)]
    every: Option<u32>,
    /// Step on each rising edge of the trigger pin
    #[arg(long, conflicts_with = "every")]
    trigger: bool,
    /// Stop the scan, leaving its beam in force
    #[arg(long, conflicts_with_all = ["first", "last", "every", "trigger"])]
    stop: bool,
}

impl Walk {
    pub(super) fn run(&self, link: &mut Link) -> Result<()> {
        let last =
            self.last.unwrap_or(link.status()?.table_beams.saturating_sub(1).max(self.first));
        if last < self.first {
            return Err(Error::input("--last must not come before --first"));
        }
        let pace = self
            .every
            .map_or(if self.trigger { Pace::Trigger } else { Pace::Command }, Pace::Timer);
        link.command(&Request::Scan((!self.stop).then_some(Scan { first: self.first, last, pace })))
    }
}

fn microseconds(text: &str) -> Result<u32> {
    let (value, unit) = quantity::with_unit(text)?;
    let scale = match unit.as_str() {
        "s" => 1e6,
        "ms" => 1e3,
        "us" | "µs" | "μs" => 1.0,
        _ => f64::NAN,
    };
    let period = Some((value * scale).round()).filter(|period| (1.0..=3.6e9).contains(period));
    period
        .map(|period| period as u32)
        .ok_or_else(|| Error::input("write a time from 1us to 3600s, with its unit"))
}
