//! Space, seen from one side.

use super::canvas::{Anchor, Canvas, INK, PANEL, Point, Rect};
use beamwright_core::{Angle, Direction, Vec3};

/// The square in which space is drawn, beside a colour bar.
pub(super) const STAGE: Rect =
    Rect { left: 105.0, top: 36.0, width: PANEL.1 - 46.0, height: PANEL.1 - 46.0 };
pub(super) const AXES: [(&str, Vec3); 3] = [
    ("x", Vec3::new(1.0, 0.0, 0.0)),
    ("y", Vec3::new(0.0, 1.0, 0.0)),
    ("z", Vec3::new(0.0, 0.0, 1.0)),
];

/// A parallel projection onto [`STAGE`], with +z upwards.
pub(super) struct Camera {
    /// Where the viewer is: the angle from +x towards +y, and that above the plane z = 0.
    pub(super) angles: [f64; 2],
    /// Rightwards, upwards and towards the viewer.
    basis: [Vec3; 3],
    /// The point in the middle of the stage, and the pixels to a unit of length.
    pub(super) centre: Vec3,
    pub(super) zoom: f64,
}

impl Camera {
    /// Looks from these angles, in degrees, at all of `points`.
    pub(super) fn framing(angles: [f64; 2], points: impl Iterator<Item = Vec3> + Clone) -> Self {
        let [azimuth, elevation] = angles;
        let unit = |theta: f64, phi: f64| {
            Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(phi)).vector()
        };
        let basis = [
            unit(90.0, azimuth + 90.0),
            unit(-elevation, azimuth),
            unit(90.0 - elevation, azimuth),
        ];
        let [across, up, depth] =
            basis.map(|axis| super::scatter::extent(points.clone().map(|point| point.dot(axis))));
        let centre = basis[0] * across.0 + basis[1] * up.0 + basis[2] * depth.0;
        let zoom = (STAGE.width / 2.0 - 22.0) / across.1.max(up.1).max(f64::MIN_POSITIVE);
        Self { angles, basis, centre, zoom }
    }

    /// A vector's parts rightwards, upwards and towards the viewer.
    pub(super) fn turn(&self, vector: Vec3) -> Vec3 {
        let [x, y, z] = self.basis.map(|axis| vector.dot(axis));
        Vec3::new(x, y, z)
    }

    /// The pixel of a point, and its nearness to the viewer.
    pub(super) fn project(&self, point: Vec3) -> (Point, f64) {
        let (seen, (x, y)) = (self.turn(point - self.centre) * self.zoom, STAGE.at(0.5, 0.5));
        ((x + seen.x, y - seen.y), seen.z)
    }

    /// Draws a piece of an axis, with its name beyond the end.
    pub(super) fn draw_axis(&self, canvas: &mut Canvas, name: &str, ends: [Vec3; 2]) {
        let [from, to] = ends.map(|end| self.project(end).0);
        let beyond = 10.0 / (to.0 - from.0).hypot(to.1 - from.1);
        canvas.rule(from, to, INK);
        let place = (to.0 + (to.0 - from.0) * beyond, to.1 + (to.1 - from.1) * beyond);
        canvas.label(place, Anchor::Middle, name);
    }
}
