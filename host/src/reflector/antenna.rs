//! A dish with its feed in place.

use super::Feed;
use crate::field::Grid;
use crate::{Error, Result};
use beamwright_core::math::cis;
use beamwright_core::waves::spherical::degree_for;
use beamwright_core::waves::{ComplexVec3, Field, Paraboloid, Polarised, Triad};
use beamwright_core::{Angle, Frequency, Length, Vec3};
use std::f64::consts::PI;

/// How the feed is held at the focus.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mount {
    /// The turn of the feed's axis from the vertex towards +x.
    pub tilt: Angle,
    /// The point of the feed's own z axis that is put at the focus.
    pub phase_centre: Length,
}

impl Mount {
    /// The feed's origin at the focus, aimed at the point over the centre of the aperture.
    pub fn facing(dish: &Paraboloid) -> Self {
        Self { tilt: dish.angle_to(dish.offset()), phase_centre: Length::default() }
    }
}

/// A paraboloid whose feed radiates one watt.
pub struct Reflector {
    pub(super) frequency: Frequency,
    pub(super) dish: Paraboloid,
    pub(super) feed: Feed,
    pub(super) mount: Mount,
    /// The feed's axes. Untilted, they are x, −y and −z.
    axes: [Vec3; 3],
    /// The feed's origin.
    origin: Vec3,
    pub(super) warnings: Vec<String>,
}

impl Reflector {
    /// Puts `feed` at the focus of `dish`, which is from 1 to 20 000 wavelengths across.
    pub fn new(
        frequency: Frequency,
        dish: Paraboloid,
        mut feed: Feed,
        mount: Mount,
    ) -> Result<Self> {
        let wavelength = frequency.wavelength().metres();
        let (across, focal_length) = (2.0 * dish.radius() / wavelength, dish.focus().z);
        if !(1.0 - 1e-9..=20_000.0).contains(&across) {
            return Err(Error::input(format!(
                "the diameter must be from 1 to 20000 wavelengths, and is {across:.4e}"
            )));
        }
        let shift = mount.phase_centre.metres();
        if !(0.0..=(0.5 * focal_length).min(100.0 * wavelength)).contains(&shift.abs()) {
            return Err(Error::input(
                "the phase centre must be within half the focal length, and 100 wavelengths, of \
                 the feed's origin",
            ));
        }
        if !(-PI..=PI).contains(&mount.tilt.radians()) {
            return Err(Error::input("the feed's tilt must be from -180° to 180°"));
        }
        let clearance = focal_length - shift.abs();
        if clearance < wavelength / 4.0 {
            return Err(Error::input(
                "the feed must be at least a quarter wavelength from the dish",
            ));
        }
        let mut warnings = Vec::new();
        if across < 5.0 {
            warnings.push("physical optics is rough for a dish under 5 wavelengths across".into());
        }
        if feed
            .waves
            .take_if(|waves| waves.minimum_radius(frequency).metres() > clearance)
            .is_some()
        {
            warnings.push(
                "the feed's minimum sphere reaches the dish, so its far field is used there \
                 instead of its near field"
                    .into(),
            );
        }
        let (sin, cos) = mount.tilt.sin_cos();
        let axes = [Vec3::new(cos, 0.0, sin), Vec3::new(0.0, -1.0, 0.0), Vec3::new(sin, 0.0, -cos)];
        let origin = dish.focus() - axes[2] * shift;
        Ok(Self { frequency, dish, feed, mount, axes, origin, warnings })
    }

    /// Where the method is outside its range.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The dish.
    pub fn dish(&self) -> &Paraboloid {
        &self.dish
    }

    /// The frequency.
    pub fn frequency(&self) -> Frequency {
        self.frequency
    }

    /// The diameter in wavelengths.
    pub fn wavelengths_across(&self) -> f64 {
        2.0 * self.dish.radius() / self.frequency.wavelength().metres()
    }

    /// The surface current in A/m over (`x`, `y`), or `None` beyond the rim.
    pub fn current(&self, x: f64, y: f64) -> Option<ComplexVec3> {
        let point = self.dish.point(x, y);
        let normal = self.dish.normal(point);
        ((x - self.dish.offset()).hypot(y) <= self.dish.radius())
            .then(|| self.incident(point).h().crossed_by(normal) * (2.0 / normal.norm()))
    }

    /// The feed's field at a point of the dish, which [`Self::new`] has found to be outside it.
    pub(super) fn incident(&self, point: Vec3) -> Field {
        self.feed_field(point).ok().flatten().unwrap_or_default()
    }

    /// The feed's field at `point`; `None` inside its minimum sphere.
    pub(super) fn feed_field(&self, point: Vec3) -> Result<Option<Field>> {
        let own = self.feed.field(self.frequency, self.to_feed(point - self.origin))?;
        Ok(own.map(|own| Field::from_fn(|hand| self.to_dish(own.hand(hand)))))
    }

    /// The feed's r·E, with its phase referred to the vertex.
    pub(super) fn feed_far_field(&self, towards: &Triad) -> Polarised {
        let (own, theta, phi) = Triad::towards(self.to_feed(towards.radial));
        let e = self.to_dish(own.vector(self.feed.far_field(theta, phi)));
        towards.transverse(e) * cis(self.frequency.wavenumber() * towards.radial.dot(self.origin))
    }

    /// A grid out to `theta_max` that resolves the field of dish and feed: in steps of 1° or
    /// finer, as far as 1441 × 721 points allow.
    pub fn fitting_grid(&self, theta_max: Angle) -> Result<Grid> {
        let (centre, k) = (self.dish.centre(), self.frequency.wavenumber());
        let feed = k * (self.origin - centre).norm() + self.feed.band.0 as f64;
        let degree = degree_for(feed.max(k * (self.dish.far_rim() - centre).norm()), 4.0) as f64;
        let rows = (degree * theta_max.radians() / PI) as usize + 1;
        let is_round = self.dish.offset() == 0.0 && self.mount.tilt == Angle::ZERO;
        let order = degree * theta_max.radians().min(0.5 * PI).sin();
        let columns = if is_round || order < 180.0 { 361 } else { 721 };
        Grid::new(rows.next_multiple_of(180).min(1440) + 1, columns, theta_max)
    }

    fn to_feed(&self, vector: Vec3) -> Vec3 {
        let [x, y, z] = self.axes.map(|axis| axis.dot(vector));
        Vec3::new(x, y, z)
    }

    fn to_dish(&self, vector: ComplexVec3) -> ComplexVec3 {
        let parts = self.axes.into_iter().zip(vector.components());
        parts.map(|(axis, part)| ComplexVec3::from(axis) * part).sum()
    }
}
