//! The plane in which a beam is cut and its width is taken.

use crate::array::beam::Beam;
use crate::array::description::Array;
use crate::array::frame::Span;
use beamwright_core::array::Orientation;
use beamwright_core::{Angle, Direction, Vec3};

/// A beam within this many radians of broadside has no plane of its own.
const AT_BROADSIDE: f64 = 1e-4;

/// A beam's θ and φ in a frame whose plane φ holds both the beam and the array's broadside. That
/// is the global frame wherever it can be, so that the angles are those the user gave.
#[derive(Clone, Copy, Debug)]
pub(in crate::array) struct Bearing {
    pub(in crate::array) frame: Orientation,
    pub(in crate::array) theta: Angle,
    pub(in crate::array) phi: Angle,
}

impl Bearing {
    pub(in crate::array) fn of(array: &Array, beam: &Beam) -> Self {
        let global = Self { frame: Orientation::IDENTITY, theta: beam.theta, phi: beam.phi };
        let frame = array.frame(beam);
        if frame.z().z > 1.0 - 1e-12 {
            return global;
        }
        let local = frame.local_direction(beam.direction());
        let own = if local.theta().radians() < AT_BROADSIDE {
            let frame = Orientation::from_axes(frame.x(), beam.direction()).unwrap_or(frame);
            Self { frame, theta: Angle::ZERO, phi: Angle::ZERO }
        } else {
            Self { frame, theta: local.theta(), phi: local.phi() }
        };
        if own.normal().cross(global.normal()).norm() < 1e-9 { global } else { own }
    }

    /// The direction of the plane at θ = 90°.
    pub(in crate::array) fn horizon(&self) -> Vec3 {
        let (sin, cos) = self.phi.sin_cos();
        self.frame.global(Vec3::new(cos, sin, 0.0))
    }

    /// The unit vector at right angles to the plane.
    pub(super) fn normal(&self) -> Vec3 {
        self.frame.z().cross(self.horizon())
    }

    /// The direction of the plane at `theta`.
    pub(in crate::array) fn direction(&self, theta: Angle) -> Direction {
        self.frame.global_direction(Direction::from_theta_phi(theta, self.phi))
    }
}

impl Array {
    /// Whether the array is flat and faces along the unit vector `normal` or against it, so that
    /// the array factor behind mirrors that in front.
    pub(in crate::array) fn is_flat_across(&self, normal: Vec3) -> bool {
        let axes = self.layout.fitted;
        match self.span() {
            Span::Point => true,
            Span::Line => axes.x().dot(normal).abs() < 1e-3,
            Span::Plane => axes.z().cross(normal).norm() < 1e-3,
            Span::Volume => false,
        }
    }

    /// How far from `centre`, in degrees, a cut must go to show all there is to see of a beam
    /// towards `beam`.
    pub(in crate::array) fn cut_extent(&self, centre: Vec3, beam: Direction) -> f64 {
        let is_plain_behind =
            self.radiation.unlike.is_none() && self.element().is_plain_behind(centre);
        let is_in_front = beam.vector().dot(centre) >= -1e-12;
        if self.is_flat_across(centre) && is_plain_behind && is_in_front { 90.0 } else { 180.0 }
    }

    /// A round step in degrees that draws every lobe of a cut smoothly.
    pub(crate) fn cut_step(&self) -> f64 {
        let widest = self.lobe_width().to_degrees() / 16.0;
        [0.1, 0.05, 0.02, 0.01, 0.005, 0.002]
            .into_iter()
            .find(|&step| step <= widest)
            .unwrap_or(0.001)
    }
}
