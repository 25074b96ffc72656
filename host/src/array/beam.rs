//! What a beam is asked to do.

use crate::{Error, Result};
use beamwright_core::array::{Axis, MAX_NULLS};
use beamwright_core::{Angle, Direction, Length, Vec3};

const MAX_OTHER_BEAMS: usize = 63;

/// A beam. The default points along +z.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Beam {
    /// From +z. It may be negative.
    pub theta: Angle,
    /// From +x towards +y. It also names the plane in which the beam is cut.
    pub phi: Angle,
    /// The distance from the origin to focus at, instead of infinity.
    pub focus: Option<Length>,
    /// Up to eight directions in which the far field is to vanish.
    pub nulls: Vec<Direction>,
    /// The array's own axis along which to make a difference beam.
    pub monopulse: Option<Axis>,
    /// More beams from the same weights, each with its field relative to this one's.
    pub others: Vec<(Direction, f64)>,
    /// Whether delay lines, one to an element or to a subarray, do the pointing.
    pub true_time_delay: bool,
    /// Whether the base weights are used as they are, because they already point the beam.
    pub unsteered: bool,
}

impl Beam {
    /// A plain beam towards (θ, φ).
    pub fn new(theta: Angle, phi: Angle) -> Self {
        Self { theta, phi, ..Self::default() }
    }

    /// A plain beam towards `direction`.
    pub fn towards(direction: Direction) -> Self {
        Self::new(direction.theta(), direction.phi())
    }

    /// An entry of [`Beam::others`], `level_db` above the first beam.
    pub fn other(direction: Direction, level_db: f64) -> Result<(Direction, f64)> {
        if !(-100.0..=100.0).contains(&level_db) {
            return Err(Error::input("the level must be from -100 to 100 dB"));
        }
        Ok((direction, 10f64.powf(level_db / 20.0)))
    }

    /// The axis of a difference beam that `name` means on an array that faces +z.
    pub fn monopulse_axis(name: &str) -> Result<Axis> {
        match name.to_lowercase().as_str() {
            "x" | "az" | "azimuth" => Ok(Axis::X),
            "y" | "el" | "elevation" => Ok(Axis::Y),
            "z" => Ok(Axis::Z),
            _ => Err(Error::input("it must be x (or az), y (or el), or z")),
        }
    }

    /// θ and φ in degrees, without the last digits that the trip through radians leaves.
    pub fn degrees(&self) -> [f64; 2] {
        [self.theta, self.phi].map(tidy_degrees)
    }

    /// Where the beam points.
    pub fn direction(&self) -> Direction {
        Direction::from_theta_phi(self.theta, self.phi)
    }

    /// The point to focus on, if there is one.
    pub(crate) fn focal_point(&self) -> Option<Vec3> {
        self.focus.map(|distance| self.direction().vector() * distance.metres())
    }

    /// Every direction that a beam is wanted in, with its field relative to the first.
    pub(super) fn aims(&self) -> impl Iterator<Item = (Direction, f64)> {
        [(self.direction(), 1.0)].into_iter().chain(self.others.iter().copied())
    }

    /// Refuses a beam whose parts are out of range or contradict each other.
    pub fn check(&self) -> Result<()> {
        let too_many = |most, given| format!("there may be at most {most}, not {given}");
        let is_distance = |focus: Length| focus.metres() > 0.0 && focus.metres() <= 1e15;
        let steers = self.focus.is_some() || !self.others.is_empty() || self.true_time_delay;
        let (name, cause) = if !self.direction().vector().is_finite() {
            ("theta", "the angles must be finite numbers".into())
        } else if !self.focus.is_none_or(is_distance) {
            ("focus", "the distance must be above zero and at most 1e15 m".into())
        } else if self.nulls.len() > MAX_NULLS {
            ("nulls", too_many(MAX_NULLS, self.nulls.len()))
        } else if self.others.len() > MAX_OTHER_BEAMS {
            ("beams", too_many(MAX_OTHER_BEAMS, self.others.len()))
        } else if self.true_time_delay && !self.others.is_empty() {
            ("true_time_delay", "delay lines point one beam, so it cannot go with `beams`".into())
        } else if self.unsteered && steers {
            ("unsteered", "it cannot go with `focus`, `beams` or `true_time_delay`".into())
        } else {
            return Ok(());
        };
        Err(Error::argument(name, cause))
    }
}

/// Degrees, without the last digits that the trip through radians leaves.
pub(crate) fn tidy_degrees(angle: Angle) -> f64 {
    (angle.degrees() * 1e9).round() / 1e9 + 0.0
}
