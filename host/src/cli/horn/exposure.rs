//! Power density in front of a horn, and the distance at which it meets a limit.

use crate::aperture::Axis;
use crate::cli::{Report, report::measure};
use crate::plot::Chart;
use crate::quantity::{self, Point};
use crate::{Error, Result};
use beamwright_core::horn::Horn;
use beamwright_core::{Direction, Frequency, Vec3};

/// Beyond this angle from the axis the paraxial formula is about 1 dB out.
const PARAXIAL_DEG: f64 = 20.0;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Power density")]
pub(super) struct ExposureArgs {
    /// Report the power density at a point, measured from the centre of the mouth
    #[arg(long, value_name = "X,Y,Z")]
    at_point: Option<Point>,
    /// The radiated power, in W, mW, kW, dBm or dBW [default: 1W]
    #[arg(long, value_parser = watts)]
    power: Option<f64>,
    /// Report the distance beyond which the density is below this, in W/m2 or mW/cm2
    #[arg(long, value_name = "DENSITY", value_parser = watts_per_square_metre, requires = "power")]
    limit: Option<f64>,
}

/// What the plots need.
pub(super) struct Exposure {
    watts: f64,
    limit: Option<f64>,
    /// The distance of the point, or else the one at which the limit is met.
    z: f64,
}

impl ExposureArgs {
    pub(super) fn run(
        &self,
        horn: &Horn<f64>,
        frequency: Frequency,
        report: &mut Report,
    ) -> Result<Option<Exposure>> {
        let point = self.at_point.map(|point| point.at(frequency));
        if point.is_none() && self.power.is_none() {
            return Ok(None);
        }
        let (watts, valid_from) = (self.power.unwrap_or(1.0), horn.flux_valid_from());
        report.number("power_w", "Radiated power", watts, 3, "W");
        report.number("flux_valid_from_m", "Near-zone formula holds from", valid_from, 4, "m");
        report.number(
            "flux_at_valid_from_w_m2",
            "  density there, on the axis",
            watts * horn.flux(0.0, 0.0, valid_from)?,
            4,
            "W/m²",
        );
        if let Some(point) = point {
            let flux = horn
                .flux(point.x, point.y, point.z)
                .map_err(|error| Error::from(error).at("--at-point"))?;
            report.number("flux_w_m2", "Power density at the point", watts * flux, 4, "W/m²");
            check_point(point, valid_from, report)?;
        }
        let safe = self
            .limit
            .map(|limit| report_distances(horn, limit / watts, point, report))
            .transpose()?;
        let z = point.map(|point| point.z).or(safe).unwrap_or(0.0).max(valid_from);
        Ok(Some(Exposure { watts, limit: self.limit, z }))
    }
}

fn check_point(point: Vec3, valid_from: f64, report: &mut Report) -> Result<()> {
    if point.z < valid_from {
        report.warn(format!(
            "the point is inside the near-zone formula's limit, z = {}",
            measure(valid_from, 4, "m")
        ));
    }
    if Direction::of(point)?.theta().degrees() > PARAXIAL_DEG {
        report.warn(format!("the point is over {PARAXIAL_DEG}° off the axis, where the paraxial near-zone formula is rough"));
    }
    Ok(())
}

/// Reports where the density of one watt falls below `limit`, and returns that z on the axis.
fn report_distances(
    horn: &Horn<f64>,
    limit: f64,
    point: Option<Vec3>,
    report: &mut Report,
) -> Result<f64> {
    let mut distance = |key, label, through: Vec3| -> Result<f64> {
        let z = horn
            .distance_to_flux(limit, through)
            .map_err(|error| Error::from(error).at("--limit"))?;
        if z < horn.flux_valid_from() {
            report.warn(format!(
                "the limit is already met where the near-zone formula begins to hold, so that distance, {}, is given; \
                 nothing is known closer in",
                measure(horn.flux_valid_from(), 4, "m")
            ));
        }
        let z = z.max(horn.flux_valid_from());
        report.number(key, label, z * through.norm() / through.z, 3, "m");
        Ok(z)
    };
    let on_axis = distance(
        "safe_distance_m",
        "Below the limit beyond, on the axis",
        Vec3::new(0.0, 0.0, horn.flux_valid_from()),
    )?;
    if let Some(point) = point.filter(|point| point.x != 0.0 || point.y != 0.0) {
        distance("safe_distance_towards_point_m", "  and towards the point", point)?;
    }
    Ok(on_axis)
}

impl Exposure {
    pub(super) fn charts(&self, horn: &Horn<f64>) -> [Chart; 2] {
        const DENSITY: &str = "Power density (W/m²)";
        let flux = |x, y, z| horn.flux(x, y, z).map_or(f64::NAN, |flux| self.watts * flux);
        let valid_from = horn.flux_valid_from();
        let safe = self.limit.and_then(|limit| {
            horn.distance_to_flux(limit / self.watts, Vec3::new(0.0, 0.0, self.z)).ok()
        });
        let to = (3.0 * self.z.max(safe.unwrap_or(0.0))).max(30.0 * valid_from);
        let distances =
            Axis { from: valid_from.ln(), to: to.ln(), count: 600 }.values().map(f64::exp);
        let along = Chart::new("Power density on the axis", "z (m)", DENSITY)
            .line("", distances.map(|z| (z, flux(0.0, 0.0, z))));

        let half = self.z * PARAXIAL_DEG.to_radians().tan();
        let offsets = Axis { from: -half, to: half, count: 601 }.values();
        let across = Chart::new(
            &format!("Across the beam at z = {}", measure(self.z, 3, "m")),
            "Offset (m)",
            DENSITY,
        )
        .line("H plane", offsets.clone().map(|x| (x, flux(x, 0.0, self.z))))
        .line("E plane", offsets.map(|y| (y, flux(0.0, y, self.z))));
        [along.log_x().log_y(), across].map(|chart| {
            self.limit.into_iter().fold(chart, |chart, limit| chart.horizontal("limit", limit))
        })
    }
}

fn watts(text: &str) -> Result<f64> {
    let (value, unit) = quantity::with_unit(text)?;
    let watts = match unit.as_str() {
        "w" => value,
        "kw" => value * 1e3,
        "mw" if text.contains('M') => value * 1e6,
        "mw" => value * 1e-3,
        "uw" | "µw" | "μw" => value * 1e-6,
        "dbw" => 10f64.powf(value / 10.0),
        "dbm" => 10f64.powf(value / 10.0 - 3.0),
        _ => {
            return Err(Error::input(format!(
                "`{text}` needs a unit of power: W, mW, kW, MW, dBm or dBW"
            )));
        }
    };
    if (1e-30..=1e15).contains(&watts) {
        Ok(watts)
    } else {
        Err(Error::input("the power must be from 1e-30 W to 1e15 W"))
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
