//! The directions of a table's rows.

use super::role::{Coordinate, Fixed};
use crate::Result;
use crate::input::Table;
use beamwright_core::{Angle, Direction};

/// The columns that say where each row is, in degrees.
pub(super) struct Angles {
    theta: Option<Vec<f64>>,
    phi: Option<Vec<f64>>,
    /// Whether they are an azimuth and an elevation on a grid of their own, and not θ and φ.
    pub(super) is_az_el: bool,
    /// φ of a single cut, if the name of its angle gives it.
    named_plane: Option<f64>,
    pub(super) note: Option<&'static str>,
}

impl Angles {
    /// Takes the columns that `find` gives the indices of.
    pub(super) fn read(table: &Table, find: impl Fn(Coordinate) -> Option<usize>) -> Result<Self> {
        let degrees = |coordinate| -> Result<Option<Vec<f64>>> {
            let Some(index) = find(coordinate) else { return Ok(None) };
            let angles = table.column_at(index).angles()?.into_iter();
            Ok(Some(angles.map(|angle| (angle.degrees() * 1e9).round() / 1e9).collect()))
        };
        let (mut theta, phi) = (degrees(Coordinate::Theta)?, degrees(Coordinate::Phi)?);
        let plain =
            |theta, phi| Self { theta, phi, is_az_el: false, named_plane: None, note: None };
        if theta.is_some() && phi.is_some() {
            return Ok(plain(theta, phi));
        }
        let (azimuth, elevation) = (degrees(Coordinate::Azimuth)?, degrees(Coordinate::Elevation)?);
        Ok(match (azimuth, elevation) {
            (Some(azimuth), Some(elevation)) => Self::of_az_el(azimuth, elevation),
            (Some(azimuth), None) if theta.is_some() => plain(theta, Some(azimuth)),
            (Some(turn), None) | (None, Some(turn)) if phi.is_some() => Self {
                note: Some("the positioner's angle is taken as θ"),
                ..plain(Some(turn), phi)
            },
            (Some(azimuth), None) => Self {
                named_plane: Some(0.0),
                note: Some("azimuth is taken to run from +z towards +x"),
                ..plain(Some(azimuth), None)
            },
            (None, Some(elevation)) if theta.is_none() => Self {
                named_plane: Some(90.0),
                note: Some("elevation is taken to run from +z towards +y"),
                ..plain(Some(elevation), None)
            },
            _ => {
                if theta.is_none() {
                    theta = degrees(Coordinate::Angle)?;
                }
                plain(theta, phi)
            }
        })
    }

    fn of_az_el(azimuth: Vec<f64>, elevation: Vec<f64>) -> Self {
        let with = |theta, phi, is_az_el, note| Self {
            theta: Some(theta),
            phi: Some(phi),
            is_az_el,
            named_plane: None,
            note: Some(note),
        };
        let axes = "azimuth is taken to run from +z towards +x, and elevation towards +y";
        let pairs = || azimuth.iter().copied().zip(elevation.iter().copied());
        if pairs().all(|(az, el)| az == 0.0 || el == 0.0) {
            let cut = |(az, el): (f64, f64)| {
                if el == 0.0 && azimuth.iter().any(|&az| az != 0.0) {
                    (az, 0.0)
                } else {
                    (el, 90.0)
                }
            };
            let (theta, phi) = pairs().map(cut).unzip();
            return with(theta, phi, false, axes);
        }
        if elevation.iter().any(|&el| el.abs() > 90.0) {
            let note = "the elevation passes 90°, so it is taken as θ, and the azimuth as φ";
            return with(elevation, azimuth, false, note);
        }
        let direction =
            |(az, el)| Direction::from_az_el(Angle::from_degrees(az), Angle::from_degrees(el));
        if elevation.iter().all(|&el| el == elevation[0])
            || azimuth.iter().all(|&az| az == azimuth[0])
        {
            let (theta, phi) =
                pairs().map(direction).map(|d| (d.theta().degrees(), d.phi().degrees())).unzip();
            return with(theta, phi, false, axes);
        }
        with(elevation.iter().map(|el| 90.0 - el).collect(), azimuth, true, axes)
    }

    /// Whether nothing says in which plane a trace lies.
    pub(super) fn lacks_plane(&self, fixed: Fixed) -> bool {
        self.phi.is_none() && fixed.phi.is_none() && self.named_plane.is_none()
    }

    /// Whether nothing says at which θ a trace goes round the axis.
    pub(super) fn lacks_theta(&self, fixed: Fixed) -> bool {
        self.theta.is_none() && fixed.theta.is_none()
    }

    /// θ and φ of a trace in a row.
    pub(super) fn at(&self, row: usize, fixed: Fixed) -> (f64, f64) {
        let listed = |column: &Option<Vec<f64>>| column.as_ref().map(|all| all[row]);
        (
            listed(&self.theta).or(fixed.theta).unwrap_or(90.0),
            listed(&self.phi).or(fixed.phi).or(self.named_plane).unwrap_or(0.0),
        )
    }
}
