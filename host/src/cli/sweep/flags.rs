//! The flags that name a sweep's beams, its frequencies and its limits.

use crate::array::tidy_degrees;
use crate::cli::Report;
use crate::quantity::{self, level};
use crate::sweep::{BeamList, ScanVolume, SweepLimits, steps};
use crate::{Error, Result};
use beamwright_core::Frequency;
use std::path::PathBuf;
use std::str::FromStr;

/// Values typed as `A,B,…`, as `FROM:TO:STEP`, or as the range `FROM:TO`.
#[derive(Clone, Debug)]
struct Values {
    values: Vec<f64>,
    /// `TO`, if it was typed.
    end: Option<f64>,
    is_range: bool,
}

impl Values {
    fn parse(text: &str, number: fn(&str) -> Result<f64>) -> Result<Self> {
        let numbers = |separator| text.split(separator).map(number).collect::<Result<Vec<_>>>();
        if !text.contains(':') {
            return Ok(Self { values: numbers(',')?, end: None, is_range: false });
        }
        match numbers(':')?[..] {
            [from, to] => Ok(Self { values: vec![from, to], end: Some(to), is_range: true }),
            [from, to, step] => {
                Ok(Self { values: steps(from, to, step)?, end: Some(to), is_range: false })
            }
            _ => Err(Error::input("write FROM:TO:STEP, as in 0:60:5")),
        }
    }

    /// The last value and `TO`, if the steps do not reach that.
    fn shortfall(&self) -> Option<(f64, f64)> {
        self.values
            .last()
            .copied()
            .zip(self.end)
            .filter(|(last, end)| (last - end).abs() > 1e-8 * end.abs().max(1.0))
    }
}

fn degrees(text: &str) -> Result<f64> {
    quantity::degrees(text).map(tidy_degrees)
}

fn angles(text: &str) -> Result<Values> {
    Values::parse(text, degrees)
}

#[derive(Clone, Debug)]
pub(super) struct Frequencies(pub(super) Vec<Frequency>);

impl FromStr for Frequencies {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let typed = Values::parse(text, |text| quantity::frequency(text).map(Frequency::hz))?;
        if typed.is_range || typed.shortfall().is_some() {
            return Err(Error::input("give a step that reaches the end, as in 9GHz:11GHz:500MHz"));
        }
        Ok(Self(
            typed
                .values
                .into_iter()
                .map(|hz| Ok(Frequency::from_hz(hz)?))
                .collect::<Result<_>>()?,
        ))
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Beams")]
pub(super) struct DirectionArgs {
    /// Angles from the boresight, +z, in degrees: FROM:TO:STEP with both ends, or a list [default: 0]
    #[arg(long, value_name = "ANGLES", value_parser = angles)]
    theta: Option<Values>,
    /// … each in these planes, from +x towards +y [default: 0]
    #[arg(long, value_name = "ANGLES", value_parser = angles)]
    phi: Option<Values>,
    /// Or azimuths, from +z towards +x
    #[arg(long, value_name = "ANGLES", value_parser = angles, conflicts_with_all = ["theta", "phi"])]
    az: Option<Values>,
    /// … each at these elevations, towards +y
    #[arg(long, value_name = "ANGLES", value_parser = angles, conflicts_with_all = ["theta", "phi"])]
    el: Option<Values>,
    /// Or the beams of a table with theta_deg and phi_deg, or az_deg and el_deg; angles given as
    /// FROM:TO then say where coverage is judged
    #[arg(long, value_name = "FILE")]
    beams: Option<PathBuf>,
    /// Or choose the beams that cover angles given as FROM:TO, and lose at most this where they cross
    #[arg(long, value_name = "DB", value_parser = level, conflicts_with = "beams")]
    crossover: Option<f64>,
}

/// What the flags ask for.
pub(super) enum Request {
    Beams(BeamList),
    /// The beams that cover a volume with this crossover.
    Cover(ScanVolume, f64),
}

impl DirectionArgs {
    pub(super) fn request(&self, report: &mut Report) -> Result<Request> {
        let flags =
            [("theta", &self.theta), ("phi", &self.phi), ("az", &self.az), ("el", &self.el)];
        let given: Vec<_> =
            flags.iter().filter_map(|(name, typed)| Some((name, typed.as_ref()?))).collect();
        let are_beams = self.beams.is_none() && self.crossover.is_none();
        for (name, typed) in &given {
            if typed.is_range && are_beams {
                return Err(Error::input(format!(
                    "--{name}: give a step, as in 0:60:5, or let --crossover choose the beams"
                )));
            }
            if !are_beams && !typed.is_range && typed.values.len() > 1 {
                return Err(Error::input(format!(
                    "--{name}: with --crossover or --beams, give one angle or a range FROM:TO"
                )));
            }
            if let Some((last, end)) = typed.shortfall() {
                report.warn(format!("--{name}: the steps stop at {last}°, short of {end}°"));
            }
        }
        let [theta, phi, az, el] =
            flags.map(|flag| flag.1.as_ref().map_or(&[0.0][..], |typed| &typed.values));
        let is_level = self.az.is_some() || self.el.is_some();
        let volume =
            || if is_level { ScanVolume::az_el(az, el) } else { ScanVolume::theta_phi(theta, phi) };
        Ok(match (&self.beams, self.crossover) {
            (Some(path), _) if given.is_empty() => Request::Beams(BeamList::read(path)?),
            (Some(path), _) => Request::Beams(BeamList::read(path)?.over(volume()?)),
            _ if given.is_empty() => {
                return Err(Error::input(
                    "name the beams with --theta and --phi, --az and --el, or --beams, as in --theta 0:60:5",
                ));
            }
            (None, Some(crossover_db)) => Request::Cover(volume()?, crossover_db),
            _ if is_level => Request::Beams(BeamList::az_el(az, el)?),
            _ => Request::Beams(BeamList::theta_phi(theta, phi)?),
        })
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Limits, which give exit status 1 if a beam misses one")]
pub(super) struct LimitArgs {
    /// The highest side lobe, in dB from the peak, with either sign
    #[arg(long, value_name = "DB", value_parser = level)]
    sidelobe_limit: Option<f64>,
    /// The highest grating lobe, likewise
    #[arg(long, value_name = "DB", value_parser = level)]
    grating_limit: Option<f64>,
    /// The least directivity at the peak
    #[arg(long, value_name = "DBI", value_parser = level)]
    directivity_limit: Option<f64>,
    /// The least gain where a beam is aimed: realised gain if that is known, or else directivity
    #[arg(long, value_name = "DBI", value_parser = level)]
    gain_limit: Option<f64>,
    /// The greatest half-power width, in either plane
    #[arg(long, value_name = "DEG", value_parser = degrees)]
    beamwidth_limit: Option<f64>,
    /// The greatest pointing error
    #[arg(long, value_name = "DEG", value_parser = degrees)]
    pointing_limit: Option<f64>,
    /// The greatest active VSWR of any port
    #[arg(long, value_name = "RATIO", value_parser = quantity::number)]
    vswr_limit: Option<f64>,
    /// The least gain that the best beam gives anywhere in the scan volume
    #[arg(long, value_name = "DBI", value_parser = level)]
    coverage_limit: Option<f64>,
    /// The greatest crossover loss
    #[arg(long, value_name = "DB", value_parser = level)]
    crossover_limit: Option<f64>,
}

impl LimitArgs {
    pub(super) fn limits(&self) -> SweepLimits {
        SweepLimits {
            directivity_dbi: self.directivity_limit,
            gain_dbi: self.gain_limit,
            sidelobe_db: self.sidelobe_limit,
            grating_lobe_db: self.grating_limit,
            beamwidth_deg: self.beamwidth_limit,
            pointing_error_deg: self.pointing_limit,
            vswr: self.vswr_limit,
            coverage_dbi: self.coverage_limit,
            crossover_db: self.crossover_limit,
        }
    }
}
