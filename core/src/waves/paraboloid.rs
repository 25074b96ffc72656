//! The shape of a dish.

use crate::error::{Result, require};
use crate::{Angle, Length, Vec3};

/// The part of z = (x² + y²)/4f that lies over a circle centred on (offset, 0).
///
/// The vertex is at the origin, the focus at (0, 0, f), and the beam along +z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paraboloid {
    radius: f64,
    focal_length: f64,
    offset: f64,
}

impl Paraboloid {
    /// The dish whose aperture has this `diameter` and is centred `offset` from the axis.
    pub fn new(diameter: Length, focal_length: Length, offset: Length) -> Result<Self> {
        let [diameter, focal_length, offset] = [diameter, focal_length, offset].map(Length::metres);
        require(diameter > 0.0 && diameter.is_finite(), "the diameter", "above zero")?;
        let ratio = focal_length / diameter;
        require((0.1..=100.0).contains(&ratio), "the focal length", "from 0.1 to 100 diameters")?;
        let within = offset >= 0.0 && offset + 0.5 * diameter <= 6.0 * focal_length;
        require(within, "the offset", "at least zero, with the far rim within 6 focal lengths")?;
        Ok(Self { radius: 0.5 * diameter, focal_length, offset })
    }

    /// The radius of the aperture in metres.
    pub const fn radius(&self) -> f64 {
        self.radius
    }

    /// The distance of the aperture's centre from the axis, in metres.
    pub const fn offset(&self) -> f64 {
        self.offset
    }

    /// The focus.
    pub const fn focus(&self) -> Vec3 {
        Vec3::new(0.0, 0.0, self.focal_length)
    }

    /// The point of the surface over (`x`, `y`).
    pub fn point(&self, x: f64, y: f64) -> Vec3 {
        Vec3::new(x, y, (x * x + y * y) / (4.0 * self.focal_length))
    }

    /// The point of the surface over the aperture's centre.
    pub fn centre(&self) -> Vec3 {
        self.point(self.offset, 0.0)
    }

    /// The point of the rim that is furthest from the vertex.
    pub fn far_rim(&self) -> Vec3 {
        self.point(self.offset + self.radius, 0.0)
    }

    /// The normal on the focus's side, times the area of surface over a unit of aperture.
    pub fn normal(&self, point: Vec3) -> Vec3 {
        Vec3::new(-0.5 * point.x / self.focal_length, -0.5 * point.y / self.focal_length, 1.0)
    }

    /// The angle at the focus from the vertex to the surface over (`x`, 0).
    pub fn angle_to(&self, x: f64) -> Angle {
        Angle::from_radians(2.0 * libm::atan(0.5 * x / self.focal_length))
    }

    /// Half the angle that the dish subtends at the focus.
    pub fn rim_angle(&self) -> Angle {
        let to = |side: f64| self.angle_to(self.offset + side * self.radius).radians();
        Angle::from_radians(0.5 * (to(1.0) - to(-1.0)))
    }

    /// Half the arc of the circle at `distance` from the axis that lies on the dish.
    pub fn half_arc(&self, distance: f64) -> Angle {
        let (h, a) = (self.offset, self.radius);
        let cos = (distance * distance + (h - a) * (h + a)) / (2.0 * distance * h);
        Angle::from_radians(libm::acos(if cos.is_nan() { -1.0 } else { cos.clamp(-1.0, 1.0) }))
    }
}
