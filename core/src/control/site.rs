//! Positions and directions in integers.

use super::Turn;
use crate::array::Axis;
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

    #[inline(always)]
    fn along(&self, axis: Axis) -> i32 {
        match axis {
            Axis::X => self.x,
            Axis::Y => self.y,
            Axis::Z => self.z,
        }
    }
}

/// The smallest box that holds a set of sites.
#[derive(Clone, Copy, Debug)]
pub(super) struct SiteBounds {
    low: Site,
    high: Site,
}

impl SiteBounds {
    pub(super) fn of(sites: &[Site]) -> Self {
        let first = sites.first().copied().unwrap_or_default();
        sites.iter().fold(Self { low: first, high: first }, |Self { low, high }, site| Self {
            low: Site { x: low.x.min(site.x), y: low.y.min(site.y), z: low.z.min(site.z) },
            high: Site { x: high.x.max(site.x), y: high.y.max(site.y), z: high.z.max(site.z) },
        })
    }

    pub(super) fn is_in_range(&self) -> bool {
        self.low.wide().iter().chain(&self.high.wide()).all(|steps| steps.abs() <= ONE.into())
    }

    /// The lengths of the edges in metres.
    pub(super) fn size(&self, step: Length) -> Vec3 {
        self.high.position(step) - self.low.position(step)
    }

    /// Whether every site lies in z = 0.
    pub(super) fn is_planar(&self) -> bool {
        self.low.z == 0 && self.high.z == 0
    }

    /// The division across `axis`, if the box extends along it.
    pub(super) fn halves(&self, axis: Axis) -> Option<Halves> {
        let (low, high) = (self.low.along(axis), self.high.along(axis));
        let (middle, margin) = (low.midpoint(high), (high.abs_diff(low) / 1_000_000) as i32);
        let line = [middle.saturating_sub(margin), middle.saturating_add(margin)];
        (high > low).then_some(Halves { axis, line })
    }
}

/// [`difference_sign`](crate::array::difference_sign) in integers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Halves {
    axis: Axis,
    /// The least and the greatest coordinate on the dividing line.
    line: [i32; 2],
}

impl Halves {
    #[inline(always)]
    pub(super) fn sign(&self, site: &Site) -> i8 {
        let place = site.along(self.axis);
        i8::from(place > self.line[1]) - i8::from(place < self.line[0])
    }
}

/// The direction cosines (u, v, w) times 2³⁰, each within 4e-9.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cosines(pub(super) [i32; 3]);

impl Cosines {
    /// The direction θ from +z and φ from +x towards +y.
    pub fn new(theta: Turn, phi: Turn) -> Self {
        Self::at_phi(phi)(theta)
    }

    /// The direction of each θ at one φ, with the sine and cosine of φ worked out once.
    pub fn at_phi(phi: Turn) -> impl Fn(Turn) -> Self {
        let (sin_phi, cos_phi) = phi.sin_cos();
        move |theta| {
            let (sin_theta, cos_theta) = theta.sin_cos();
            Self([scale(sin_theta, cos_phi), scale(sin_theta, sin_phi), cos_theta])
        }
    }

    /// r·û in whole steps.
    #[inline(always)]
    pub(super) fn along(self, site: Site) -> i64 {
        let terms = site.wide().into_iter().zip(self.0);
        let sum: i64 = terms.map(|(steps, cosine)| steps * i64::from(cosine)).sum();
        (sum + i64::from(ONE / 2)) >> 30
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
