//! Points and directions.

use crate::Angle;
use crate::error::{Result, require};
use core::f64::consts::TAU;
use core::ops::{Add, Mul, Neg, Sub};

/// A Cartesian vector. A position is in metres unless its function says otherwise.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vec3 {
    /// The component along x.
    pub x: f64,
    /// The component along y.
    pub y: f64,
    /// The component along z, the boresight.
    pub z: f64,
}

impl Vec3 {
    /// The origin.
    pub const ZERO: Self = Self::new(0.0, 0.0, 0.0);

    /// The vector with these components.
    #[inline]
    pub const fn new(x: f64, y: f64, z: f64) -> Self {
        Self { x, y, z }
    }

    /// The scalar product.
    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    /// The right-handed vector product.
    #[inline]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    /// The length.
    #[inline]
    pub fn norm(self) -> f64 {
        libm::sqrt(self.dot(self))
    }

    /// Whether every component is a finite number.
    pub fn is_finite(self) -> bool {
        self.x.is_finite() && self.y.is_finite() && self.z.is_finite()
    }
}

impl Add for Vec3 {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl Sub for Vec3 {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Vec3 {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y, -self.z)
    }
}

impl Mul<f64> for Vec3 {
    type Output = Self;
    #[inline]
    fn mul(self, scale: f64) -> Self {
        Self::new(self.x * scale, self.y * scale, self.z * scale)
    }
}

/// A unit vector (u, v, w) = (sin θ cos φ, sin θ sin φ, cos θ).
///
/// ```
/// use beamwright_core::{Angle, Direction};
///
/// // A negative θ leans the other way.
/// let d = Direction::from_theta_phi(Angle::from_degrees(-30.0), Angle::ZERO);
/// assert!((d.vector().x + 0.5).abs() < 1e-15);
/// assert!((d.phi().degrees() - 180.0).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Direction(Vec3);

impl Direction {
    /// Along +z.
    pub const BORESIGHT: Self = Self(Vec3::new(0.0, 0.0, 1.0));

    /// The direction θ from +z and φ from +x towards +y.
    pub fn from_theta_phi(theta: Angle, phi: Angle) -> Self {
        let ((sin_theta, cos_theta), (sin_phi, cos_phi)) = (theta.sin_cos(), phi.sin_cos());
        Self(Vec3::new(sin_theta * cos_phi, sin_theta * sin_phi, cos_theta))
    }

    /// The direction at an azimuth from +z towards +x, raised by an elevation towards +y.
    pub fn from_az_el(azimuth: Angle, elevation: Angle) -> Self {
        let ((sin_az, cos_az), (sin_el, cos_el)) = (azimuth.sin_cos(), elevation.sin_cos());
        Self(Vec3::new(cos_el * sin_az, sin_el, cos_el * cos_az))
    }

    /// The direction in which `vector` points.
    #[inline]
    pub fn of(vector: Vec3) -> Result<Self> {
        let norm = vector.norm();
        require(norm.is_normal(), "a direction", "a finite vector other than zero")?;
        Ok(Self(vector * norm.recip()))
    }

    /// The unit vector.
    #[inline]
    pub const fn vector(self) -> Vec3 {
        self.0
    }

    /// θ, from 0 to 180°.
    pub fn theta(self) -> Angle {
        Angle::from_radians(libm::atan2(libm::hypot(self.0.x, self.0.y), self.0.z))
    }

    /// φ, from 0 up to but not including 360°. It is 0 on the axis.
    pub fn phi(self) -> Angle {
        // Adding zero clears a negative zero, which would turn the axis into φ = 180°.
        let phi = libm::atan2(self.0.y + 0.0, self.0.x + 0.0);
        Angle::from_radians(if phi < 0.0 { (phi + TAU) % TAU } else { phi })
    }

    /// The azimuth from +z towards +x, from −180° to 180°.
    pub fn azimuth(self) -> Angle {
        Angle::from_radians(libm::atan2(self.0.x + 0.0, self.0.z + 0.0))
    }

    /// The elevation towards +y, from −90° to 90°.
    pub fn elevation(self) -> Angle {
        Angle::from_radians(libm::atan2(self.0.y, libm::hypot(self.0.x, self.0.z)))
    }

    /// The angle between this direction and `other`, from 0 to 180°.
    pub fn angle_to(self, other: Self) -> Angle {
        Angle::from_radians(libm::atan2(self.0.cross(other.0).norm(), self.0.dot(other.0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn degrees(value: f64) -> Angle {
        Angle::from_degrees(value)
    }

    #[test]
    fn theta_and_phi_are_not_swapped_or_mirrored() {
        let d = Direction::from_theta_phi(degrees(30.0), degrees(300.0));
        assert!(
            (d.vector() - Vec3::new(0.25, -0.75f64.sqrt() / 2.0, 0.75f64.sqrt())).norm() < 1e-15
        );
        assert!((d.theta().degrees() - 30.0).abs() < 1e-12);
        assert!((d.phi().degrees() - 300.0).abs() < 1e-12);
    }

    #[test]
    fn azimuth_turns_towards_x_and_elevation_towards_y() {
        let d = Direction::from_az_el(degrees(-30.0), degrees(60.0)).vector();
        assert!((d - Vec3::new(-0.25, 0.75f64.sqrt(), 0.75f64.sqrt() / 2.0)).norm() < 1e-15);
        let d = Direction::of(d).unwrap();
        assert!((d.azimuth().degrees() + 30.0).abs() < 1e-12);
        assert!((d.elevation().degrees() - 60.0).abs() < 1e-12);
        assert!((d.angle_to(Direction::BORESIGHT).radians() - d.theta().radians()).abs() < 1e-15);
    }

    #[test]
    fn x_cross_y_is_z() {
        let z = Vec3::new(2.0, 0.0, 0.0).cross(Vec3::new(0.0, 3.0, 0.0));
        assert_eq!(z, Vec3::new(0.0, 0.0, 6.0));
    }

    #[test]
    fn zero_and_nan_have_no_direction() {
        assert!(Direction::of(Vec3::ZERO).is_err());
        assert!(Direction::of(Vec3::new(f64::NAN, 0.0, 1.0)).is_err());
    }
}
