//! Positions and directions in integers.

use super::Turn;
use crate::{Length, Vec3};

/// The integer that stands for 1 in a direction cosine, and the largest coordinate.
pub(super) const ONE: i32 = 1 << 30;

/// An element's position in steps of a length that the whole array shares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Site {
    /// Steps along x, at most 2³⁰ either way.
    pub x: i32,
    /// Steps along y.
    pub y: i32,
    /// Steps along z.
    pub z: i32,
}

impl Site {
    /// The origin.
    pub const ORIGIN: Self = Self { x: 0, y: 0, z: 0 };

    /// The finest step that reaches all of `positions`.
    pub fn step_for(positions: &[Vec3]) -> Length {
        let reach = positions
            .iter()
            .flat_map(|p| [p.x, p.y, p.z])
            .fold(1e-12, |reach, c| c.abs().max(reach));
        Length::from_metres(reach / f64::from(ONE))
    }

    /// The site nearest to `position`.
    pub fn nearest(position: Vec3, step: Length) -> Self {
        let steps = |metres: f64| libm::round(metres / step.metres()) as i32;
        Self { x: steps(position.x), y: steps(position.y), z: steps(position.z) }
    }

    /// The position in metres.
    pub fn position(self, step: Length) -> Vec3 {
        Vec3::new(self.x.into(), self.y.into(), self.z.into()) * step.metres()
    }

    pub(super) fn wide(self) -> [i64; 3] {
        [self.x.into(), self.y.into(), self.z.into()]
    }
}

/// The direction cosines (u, v, w) times 2³⁰, each within 4e-9.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cosines(pub(super) [i32; 3]);

impl Cosines {
    /// The direction θ from +z and φ from +x towards +y.
    pub fn new(theta: Turn, phi: Turn) -> Self {
        let ((sin_theta, cos_theta), (sin_phi, cos_phi)) = (theta.sin_cos(), phi.sin_cos());
        Self([scale(sin_theta, cos_phi), scale(sin_theta, sin_phi), cos_theta])
    }

    /// (u, v, w) in single precision.
    pub fn to_f32(self) -> [f32; 3] {
        self.0.map(|cosine| cosine as f32 / ONE as f32)
    }
}

/// `value` times a fraction of [`ONE`], rounded.
#[inline]
pub(super) fn scale(value: i32, fraction: i32) -> i32 {
    ((i64::from(value) * i64::from(fraction) + i64::from(ONE / 2)) >> 30) as i32
}
