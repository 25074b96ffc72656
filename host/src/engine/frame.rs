//! Axes that follow a layout, so that a tilted line or plane is still a line or a plane.

use beamwright_core::{Direction, Vec3};

pub(super) const X: Vec3 = Vec3::new(1.0, 0.0, 0.0);
pub(super) const Y: Vec3 = Vec3::new(0.0, 1.0, 0.0);
pub(super) const Z: Vec3 = Vec3::new(0.0, 0.0, 1.0);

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

/// Three orthogonal unit vectors, of either hand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame(pub(super) [Vec3; 3]);

impl Frame {
    /// A frame for `points`, longest axis first, with the span along each axis.
    ///
    /// It is x, y and z in some order unless another frame has more flat axes.
    pub(super) fn fitted(points: &[Vec3]) -> (Self, [Span; 3]) {
        let flat_axes = |fit: &(Self, [Span; 3])| fit.1.iter().filter(|s| s.is_flat()).count();
        let plain = Self::sorted([X, Y, Z], points);
        let tilted = tilted_axes(points).map(|axes| Self::sorted(axes, points));
        tilted.filter(|tilted| flat_axes(tilted) > flat_axes(&plain)).unwrap_or(plain)
    }

    fn sorted(axes: [Vec3; 3], points: &[Vec3]) -> (Self, [Span; 3]) {
        let mut axes = axes.map(|axis| (axis, Span::along(axis, points)));
        axes.sort_by(|a, b| b.1.length().total_cmp(&a.1.length()));
        (Self(axes.map(|a| a.0)), axes.map(|a| a.1))
    }

    /// The components of `vector` along the axes.
    #[inline]
    pub(super) fn local(&self, vector: Vec3) -> Vec3 {
        Vec3::new(self.0[0].dot(vector), self.0[1].dot(vector), self.0[2].dot(vector))
    }

    /// The vector with these components along the axes.
    #[inline]
    pub(super) fn global(&self, local: Vec3) -> Vec3 {
        self.0[0] * local.x + self.0[1] * local.y + self.0[2] * local.z
    }
}

/// The unit vector along `vector`, unless that is too short to have a trustworthy direction.
pub(super) fn unit(vector: Vec3) -> Option<Vec3> {
    Direction::of(vector).ok().filter(|_| vector.norm() > 1e-9).map(Direction::vector)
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
