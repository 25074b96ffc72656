//! Power density in front of a horn, and the distance at which it meets a limit.

use super::RectangularHorn;
use crate::{Error, Result};
use beamwright_core::horn::PARAXIAL_DEGREES;
use beamwright_core::{Direction, Vec3};
use serde::Serialize;

/// What is asked about the power density.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExposureSpec {
    /// The radiated power in watts; 1 by default.
    pub power: f64,
    /// The limit on the density in W/m².
    pub limit: Option<f64>,
    /// A point, in metres from the centre of the aperture.
    pub at_point: Option<Vec3>,
}

impl Default for ExposureSpec {
    fn default() -> Self {
        Self { power: 1.0, limit: None, at_point: None }
    }
}

/// The power density in front of a horn, in free space.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Exposure {
    /// The radiated power.
    pub power_w: f64,
    /// The limit, if one was given.
    pub limit_w_m2: Option<f64>,
    /// The distance from which the near-zone formula holds. No safe distance is given as less.
    pub flux_valid_from_m: f64,
    /// The density there, on the axis.
    pub flux_at_valid_from_w_m2: f64,
    /// The density at the point.
    pub flux_w_m2: Option<f64>,
    /// Beyond this distance from the aperture's centre, the density is below the limit in every
    /// direction.
    pub safe_distance_m: Option<f64>,
    /// θ of the direction that sets that distance.
    pub safe_distance_theta_deg: Option<f64>,
    /// Its φ, from 0 to 90°. The other quadrants mirror this one.
    pub safe_distance_phi_deg: Option<f64>,
    /// The distance beyond which the density on the axis alone is below the limit.
    pub safe_distance_on_axis_m: Option<f64>,
    /// The same on the line through the point, if that is off the axis.
    pub safe_distance_towards_point_m: Option<f64>,
    /// The point.
    #[serde(skip)]
    pub point: Option<Vec3>,
    /// Where the formula or the horn's model is outside its range.
    pub warnings: Vec<String>,
}

impl RectangularHorn {
    /// The density at a point, and the distance beyond which it is below a limit.
    pub fn exposure(&self, spec: &ExposureSpec) -> Result<Exposure> {
        if !(1e-30..=1e15).contains(&spec.power) {
            return Err(Error::argument("power", "it must be from 1e-30 W to 1e15 W"));
        }
        let valid_from = self.model.flux_valid_from();
        let mut exposure = Exposure {
            power_w: spec.power,
            limit_w_m2: spec.limit,
            flux_valid_from_m: valid_from,
            flux_at_valid_from_w_m2: spec.power * self.model.flux(0.0, 0.0, valid_from)?,
            point: spec.at_point,
            warnings: self.body.warnings(self.frequency),
            ..Exposure::default()
        };
        if let Some(point) = spec.at_point {
            self.add_point(point, &mut exposure).map_err(|error| error.about("at_point"))?;
        }
        if let Some(limit) = spec.limit {
            self.add_distances(limit, &mut exposure).map_err(|error| error.about("limit"))?;
        }
        Ok(exposure)
    }

    fn add_point(&self, point: Vec3, exposure: &mut Exposure) -> Result<()> {
        exposure.flux_w_m2 = Some(exposure.power_w * self.model.density(point)?);
        let valid_from = exposure.flux_valid_from_m;
        if point.norm() < valid_from {
            let text =
                format!("the point is inside the near-zone formula's limit, {valid_from:.4} m");
            exposure.warnings.push(text);
        }
        if Direction::of(point)?.theta().degrees() > PARAXIAL_DEGREES {
            exposure.warnings.push(format!(
                "the point is over {PARAXIAL_DEGREES}° off the axis, where the near-zone formula is rough"
            ));
        }
        Ok(())
    }

    fn add_distances(&self, limit: f64, exposure: &mut Exposure) -> Result<()> {
        let (limit, valid_from) = (limit / exposure.power_w, exposure.flux_valid_from_m);
        let along = |towards| -> Result<f64> {
            Ok(self.model.safe_distance_towards(limit, towards)?.unwrap_or(valid_from))
        };
        let (safe, on_axis) = (self.model.safe_distance(limit)?, along(Direction::BORESIGHT)?);
        if safe.is_none() {
            exposure.warnings.push(format!(
                "the limit is already met where the near-zone formula begins to hold, so that \
                 distance, {valid_from:.4} m, is given; nothing is known closer in"
            ));
        }
        exposure.safe_distance_m = Some(safe.map_or(valid_from, |safe| safe.distance).max(on_axis));
        exposure.safe_distance_theta_deg = safe.map(|safe| safe.towards.theta().degrees());
        exposure.safe_distance_phi_deg = safe.map(|safe| safe.towards.phi().degrees());
        exposure.safe_distance_on_axis_m = Some(on_axis);
        if let Some(point) = exposure.point.filter(|point| point.x != 0.0 || point.y != 0.0) {
            exposure.safe_distance_towards_point_m = Some(along(Direction::of(point)?)?);
        }
        Ok(())
    }
}
