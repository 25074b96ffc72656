//! Measured levels along one line of directions.

use crate::field::FarField;
use crate::field::far::intensity;
use crate::formats::Planes;
use beamwright_core::{Angle, Direction};

/// One measured power.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub(super) angle_deg: f64,
    pub(super) direction: Direction,
    pub(super) power: f64,
}

/// Readings in rising order of their angle.
#[derive(Clone, Debug)]
pub(super) struct Track {
    pub(super) title: String,
    pub(super) axis: &'static str,
    pub(super) readings: Vec<Reading>,
}

fn towards(theta: f64, phi: f64) -> Direction {
    Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(phi))
}

impl Track {
    pub(super) fn new(
        title: String,
        axis: &'static str,
        readings: impl Iterator<Item = Reading>,
    ) -> Self {
        let mut readings: Vec<_> = readings.collect();
        readings.sort_by(|a, b| a.angle_deg.total_cmp(&b.angle_deg));
        readings.dedup_by(|next, kept| next.angle_deg - kept.angle_deg < 1e-6);
        Self { title, axis, readings }
    }

    /// The cut at `phi` through these (θ, power), in degrees.
    pub(super) fn polar(phi: f64, points: impl Iterator<Item = (f64, f64)>) -> Self {
        let reading = |(theta, power): (f64, f64)| {
            let angle_deg =
                if theta.abs() > 180.0 { (theta + 180.0).rem_euclid(360.0) - 180.0 } else { theta };
            Reading { angle_deg, direction: towards(theta, phi), power }
        };
        Self::new(format!("φ = {}°", (phi * 100.0).round() / 100.0), "θ", points.map(reading))
    }

    /// The cuts of a grid: those round the z axis if it has few values of θ, and else those
    /// through the axis, with opposite half-planes joined.
    pub(super) fn of_grid(field: &FarField) -> Vec<Self> {
        let power = |row, column| intensity(field.value(row, column));
        let (thetas, phis) = (&field.theta, &field.phi);
        if thetas.len() < phis.len() {
            let conical = |(row, &theta): (usize, &f64)| {
                let reading = |(column, &phi): (usize, &f64)| Reading {
                    angle_deg: phi,
                    direction: towards(theta, phi),
                    power: power(row, column),
                };
                Self::new(format!("θ = {theta}°"), "φ", phis.iter().enumerate().map(reading))
            };
            return thetas.iter().enumerate().map(conical).collect();
        }
        let is_opposite = |a: f64, b: f64| (b - a - 180.0).abs() < 0.02;
        let polar = |(column, &phi): (usize, &f64)| {
            let half = |column, sign: f64| {
                thetas.iter().enumerate().map(move |(row, t)| (sign * t, power(row, column)))
            };
            let opposite = phis.iter().position(|&other| is_opposite(phi, other));
            Self::polar(
                phi,
                half(column, 1.0).chain(opposite.into_iter().flat_map(|other| half(other, -1.0))),
            )
        };
        let is_first_half =
            |plane: &(usize, &f64)| !phis.iter().any(|&other| is_opposite(other, *plane.1));
        phis.iter().enumerate().filter(is_first_half).map(polar).collect()
    }

    /// The two cuts of an MSI file.
    pub(super) fn of_planes(planes: &Planes) -> Vec<Self> {
        let (up, (bearing, tilt)) = (planes.up_as_element(), planes.aim());
        let front = if planes.vertical.best().0.to_radians().cos() < 0.0 {
            bearing + 180.0
        } else {
            bearing
        };
        let reading = |angle_deg, direction, loss: f64| Reading {
            angle_deg,
            direction,
            power: 10f64.powf(-loss / 10.0),
        };
        let horizontal =
            planes.horizontal.0.iter().map(|&(a, loss)| reading(a, up.direction(a, tilt), loss));
        let vertical =
            planes.vertical.0.iter().map(|&(a, loss)| reading(a, up.direction(front, a), loss));
        vec![
            Self::new("the horizontal plane".into(), "Bearing", horizontal),
            Self::new("the vertical plane".into(), "Downtilt", vertical),
        ]
    }

    /// If the track is a whole turn, moves its seam to the side opposite `centre`.
    pub(super) fn centred_on(self, centre: Direction) -> Self {
        let [first, second, .., last] = self.readings[..] else { return self };
        let is_turn =
            last.angle_deg - first.angle_deg + 1.5 * (second.angle_deg - first.angle_deg) > 360.0;
        let Some(middle) = self.nearest(centre).filter(|_| is_turn) else { return self };
        let middle = (self.readings[middle].angle_deg + 180.0).rem_euclid(360.0) - 180.0;
        let moved = self.readings.iter().map(|&reading| {
            let turns = ((reading.angle_deg - middle + 180.0) / 360.0).floor();
            Reading { angle_deg: reading.angle_deg - 360.0 * turns, ..reading }
        });
        Self::new(self.title.clone(), self.axis, moved)
    }

    /// The index of the reading nearest to `direction`.
    pub(super) fn nearest(&self, direction: Direction) -> Option<usize> {
        let closeness =
            |&index: &usize| self.readings[index].direction.vector().dot(direction.vector());
        (0..self.readings.len()).max_by(|a, b| closeness(a).total_cmp(&closeness(b)))
    }
}
