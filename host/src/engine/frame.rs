//! Axes that follow a layout, so that a tilted line or plane is still a line or a plane.

pub(super) use crate::field::frame::{Basis, X, Y, Z, direction, unit};
use beamwright_core::Vec3;

/// A layout thinner than this many wavelengths along an axis counts as flat there.
pub(super) const FLAT: f64 = 1e-7;

/// The least and the greatest of some coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Span {
    /// The span of `points` along `axis`.
    pub(super) fn along(axis: Vec3, points: &[Vec3]) -> Self {
        let mut span = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
        for coordinate in points.iter().map(|point| point.dot(axis)) {
            if coordinate < span.low {
                span.low = coordinate;
            }
            if coordinate > span.high {
                span.high = coordinate;
            }
        }
        span
    }

    pub(super) fn length(self) -> f64 {
        self.high - self.low
    }

    pub(super) fn middle(self) -> f64 {
        0.5 * (self.low + self.high)
    }

    pub(super) fn is_flat(self) -> bool {
        self.length() < FLAT
    }
}

/// Axes for `points`, longest first, with the span along each.
///
/// They are x, y and z in some order, unless other axes leave more of the spans flat or follow the
/// rows of a lattice that was turned.
pub(super) fn fitted(points: &[Vec3]) -> (Basis, [Span; 3]) {
    let flat_axes = |spans: &[Span; 3]| spans.iter().filter(|span| span.is_flat()).count();
    let area = |spans: &[Span; 3]| spans[0].length() * spans[1].length();
    let mut best = sorted([X, Y, Z], points);
    if let Some(tilted) = tilted_axes(points).map(|axes| sorted(axes, points))
        && flat_axes(&tilted.1) > flat_axes(&best.1)
    {
        best = tilted;
    }
    let normal = best.0.0[2];
    if flat_axes(&best.1) == 1
        && let Some(across) = unit(normal.cross(points[1] - points[0]))
    {
        let turned = sorted([across.cross(normal), across, normal], points);
        best =
            if area(&turned.1) < 0.999 * area(&best.1) && is_row(points) { turned } else { best };
    }
    best
}

/// Whether the first three points are equal steps along a line.
fn is_row(points: &[Vec3]) -> bool {
    matches!(*points, [a, b, c, ..] if (a + c - b * 2.0).norm() < FLAT)
}

fn sorted(axes: [Vec3; 3], points: &[Vec3]) -> (Basis, [Span; 3]) {
    let mut axes = axes.map(|axis| (axis, Span::along(axis, points)));
    axes.sort_by(|a, b| b.1.length().total_cmp(&a.1.length()));
    (Basis(axes.map(|a| a.0)), axes.map(|a| a.1))
}

/// The longest of `vectors`.
pub(super) fn longest(vectors: impl Iterator<Item = Vec3>) -> Vec3 {
    let longer = |best: (f64, Vec3), v: Vec3| if v.dot(v) > best.0 { (v.dot(v), v) } else { best };
    vectors.fold((0.0, Vec3::ZERO), longer).1
}

/// Axes along the line, or in the plane, through the points that lie farthest apart. One of them
/// is horizontal, which keeps the horizon on a coordinate line wherever it can be.
fn tilted_axes(points: &[Vec3]) -> Option<[Vec3; 3]> {
    let offsets = || points.iter().map(|&point| point - points[0]);
    let line = unit(longest(offsets()))?;
    let across = longest(offsets().map(|offset| line.cross(offset)));
    let pole = if across.norm() < FLAT { line } else { unit(across)? };
    let horizontal = unit(Z.cross(pole))?;
    Some([horizontal, pole.cross(horizontal), pole])
}
