//! The flags for the power density in front of a horn.

use crate::cli::Report;
use crate::horn::{Exposure, ExposureSpec};
use crate::quantity::{Point, watts};
use crate::{Error, Result};
use beamwright_core::Frequency;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Power density")]
pub(super) struct ExposureArgs {
    /// Report the power density at a point, measured from the centre of the aperture
    #[arg(long, value_name = "X,Y,Z")]
    at_point: Option<Point>,
    /// The radiated power, in W, mW, kW, dBm or dBW [default: 1W]
    #[arg(long, value_parser = watts)]
    power: Option<f64>,
    /// Report the distance beyond which the density is below this in every direction, in W/m2 or mW/cm2
    #[arg(long, value_name = "DENSITY", value_parser = watts_per_square_metre)]
    limit: Option<f64>,
}

impl ExposureArgs {
    pub(super) fn spec(&self, frequency: Frequency) -> Option<ExposureSpec> {
        let Self { at_point, power, limit } = *self;
        (at_point.is_some() || power.is_some() || limit.is_some()).then(|| ExposureSpec {
            power: power.unwrap_or(ExposureSpec::default().power),
            limit,
            at_point: at_point.map(|point| point.at(frequency)),
        })
    }
}

pub(super) fn describe(exposure: &Exposure, report: &mut Report) {
    report.merge(exposure);
    for (label, value, decimals, unit) in [
        ("Radiated power", Some(exposure.power_w), 3, "W"),
        ("Near-zone formula holds from", Some(exposure.flux_valid_from_m), 4, "m"),
        ("  density there, on the axis", Some(exposure.flux_at_valid_from_w_m2), 4, "W/m²"),
        ("Power density at the point", exposure.flux_w_m2, 4, "W/m²"),
        ("Safe distance, in any direction", exposure.safe_distance_m, 3, "m"),
        ("  set at θ", exposure.safe_distance_theta_deg, 1, "°"),
        ("  on the axis alone", exposure.safe_distance_on_axis_m, 3, "m"),
        ("  towards the point alone", exposure.safe_distance_towards_point_m, 3, "m"),
    ] {
        value.inspect(|&value| report.figure(label, value, decimals, unit));
    }
}

fn watts_per_square_metre(text: &str) -> Result<f64> {
    let refusal =
        || Error::input(format!("`{text}` needs a unit of power density: W/m2 or mW/cm2"));
    let (power, area) = text.split_once('/').ok_or_else(refusal)?;
    match area.trim().to_lowercase().replace("^2", "2").replace('²', "2").as_str() {
        "m2" => watts(power),
        "cm2" => Ok(watts(power)? * 1e4),
        _ => Err(refusal()),
    }
}
