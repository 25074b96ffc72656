//! The axes that follow a layout: along a line, or along the rows of a plane.

use beamwright_core::array::Orientation;
use beamwright_core::{Direction, Vec3};
use nalgebra::{Matrix3, Vector3};

/// How far an element may be from its place on a line, a plane or an even grid, as a fraction of
/// the pitch.
const SLACK: f64 = 0.02;
/// A plane that is within this sine, half a degree, of facing as its elements do is taken to.
const SQUARE_ON: f64 = 0.009;

/// How many dimensions the positions of an array fill.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Span {
    /// All are in one place.
    Point,
    /// They lie on a straight line.
    Line,
    /// They lie in a plane.
    Plane,
    /// They lie in no plane.
    Volume,
}

/// The span of `positions`, and axes with x along a line, or with z normal to a plane. Where that
/// leaves a choice, they are as near as can be to the axes of something that faces `front`.
pub(super) fn fit(positions: &[Vec3], front: Direction) -> (Span, Orientation) {
    let axes = principal_axes(positions);
    let [length, width, depth] = axes.map(|axis| extent(positions, axis));
    let count = positions.len() as f64;
    if length == 0.0 {
        (Span::Point, Orientation::facing(front))
    } else if width.max(depth) <= SLACK * length / count {
        (Span::Line, along_line(axes[0], front.vector()))
    } else if depth <= SLACK * (length * width / count).sqrt() {
        (Span::Plane, Orientation::facing(plane_normal(axes[2], front)))
    } else {
        (Span::Volume, Orientation::facing(front))
    }
}

pub(super) fn mean(points: &[Vec3]) -> Vec3 {
    points.iter().fold(Vec3::ZERO, |sum, &point| sum + point) * (points.len() as f64).recip()
}

/// The directions of the greatest, the middling and the least spread of `points` about their mean.
pub(super) fn principal_axes(points: &[Vec3]) -> [Vec3; 3] {
    let mean = mean(points);
    let moments = points.iter().fold(Matrix3::zeros(), |sum, &point| {
        let offset = point - mean;
        let offset = Vector3::new(offset.x, offset.y, offset.z);
        sum + offset * offset.transpose()
    });
    // Positions that overflow are refused later, and must not keep the iteration going.
    let scale = Some(moments.trace()).filter(|trace| trace.is_normal());
    let eigen = scale.map_or(Matrix3::identity(), |scale| moments / scale).symmetric_eigen();
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    order.map(|n| {
        let clean =
            |row: usize| Some(eigen.eigenvectors[(row, n)]).filter(|part| part.abs() > 1e-12);
        let [x, y, z] = [0, 1, 2].map(|row| clean(row).unwrap_or(0.0));
        forward(Vec3::new(x, y, z))
    })
}

/// `vector` or its opposite, whichever has its largest component positive.
pub(super) fn forward(vector: Vec3) -> Vec3 {
    let largest =
        [vector.x, vector.y, vector.z].into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs()));
    vector * largest.unwrap_or(1.0).signum()
}

/// The least and the greatest coordinate of `points` along `axis`.
fn ends(points: &[Vec3], axis: Vec3) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    points.iter().map(|point| point.dot(axis)).fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

pub(super) fn extent(points: &[Vec3], axis: Vec3) -> f64 {
    let (low, high) = ends(points, axis);
    high - low
}

/// The direction of the part of `vector` that is at right angles to the unit vector `axis`.
pub(super) fn across(vector: Vec3, axis: Vec3) -> Option<Direction> {
    Some(vector - axis * axis.dot(vector))
        .filter(|part| part.norm() > 1e-6)
        .and_then(|part| Direction::of(part).ok())
}

fn along_line(line: Vec3, front: Vec3) -> Orientation {
    let sides = [front, Orientation::IDENTITY.x(), Orientation::IDENTITY.z()];
    let broadside = match Direction::of(front) {
        Ok(front) if front.vector().dot(line).abs() < SQUARE_ON => Some(front),
        _ => sides.into_iter().find_map(|side| across(side, line)),
    };
    broadside.and_then(|side| Orientation::from_axes(line, side).ok()).unwrap_or_default()
}

fn plane_normal(normal: Vec3, front: Direction) -> Direction {
    if normal.cross(front.vector()).norm() < SQUARE_ON {
        return front;
    }
    let is_behind = normal.dot(front.vector()) < -SQUARE_ON;
    Direction::of(if is_behind { -normal } else { normal }).unwrap_or(front)
}

/// The `axes` of a plane, turned about its normal to follow the rows of a lattice if the elements
/// form one that lies askew.
pub(super) fn along_rows(positions: &[Vec3], axes: Orientation) -> Orientation {
    let cells = |axes: &Orientation| {
        let count = |axis| even_cells(places(positions, axis));
        Some([count(axes.x())?, count(axes.y())?])
    };
    let mut best = (cells(&axes).map_or(usize::MAX, |[nx, ny]| nx * ny), axes);
    if best.0 == positions.len() {
        return axes;
    }
    let Ok(normal) = Direction::of(axes.z()) else { return axes };
    for row in likely_rows(positions) {
        let Ok(turned) = Orientation::from_axes(row, normal) else { continue };
        // Any four elements in a cross are also a square, which says nothing about its rows.
        let is_lattice = |[nx, ny]: &[usize; 2]| nx * ny > 4 || best.0 == usize::MAX;
        if let Some([nx, ny]) =
            cells(&turned).filter(is_lattice).filter(|[nx, ny]| nx * ny < best.0)
        {
            best = (nx * ny, turned);
        }
    }
    best.1
}

/// From the first element to the second and to its nearest neighbours, each offset carried on to
/// the last element in line with it so that rounding in a table does not tilt it.
fn likely_rows(positions: &[Vec3]) -> Vec<Vec3> {
    let mut offsets: Vec<_> =
        positions[1..].iter().map(|&position| position - positions[0]).collect();
    let by_length = |a: &Vec3, b: &Vec3| a.dot(*a).total_cmp(&b.dot(*b));
    let mut steps = vec![offsets[0]];
    let nearest = offsets.len().min(3);
    offsets.select_nth_unstable_by(nearest - 1, by_length);
    offsets[..nearest].sort_by(by_length);
    steps.extend(&offsets[..nearest]);
    let farthest = |step: Vec3| {
        let is_in_line = |offset: &Vec3| {
            offset.dot(step) > 0.0 && offset.cross(step).norm() <= 5.0 * SLACK * step.dot(step)
        };
        offsets.iter().copied().filter(is_in_line).max_by(by_length)
    };
    steps.into_iter().filter_map(farthest).collect()
}

/// Where each of `points` is along `axis`, from −1 at the first to 1 at the last.
pub(super) fn places(points: &[Vec3], axis: Vec3) -> Vec<f64> {
    let (low, high) = ends(points, axis);
    points.iter().map(|point| (2.0 * point.dot(axis) - low - high) / (high - low)).collect()
}

/// The number of cells in an even grid that `places` fill by a quarter or more, if there is one.
pub(super) fn even_cells(mut places: Vec<f64>) -> Option<usize> {
    places.sort_by(f64::total_cmp);
    let mut gaps: Vec<_> = places.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let widest = gaps.iter().copied().reduce(f64::max)?;
    gaps.retain(|&gap| gap > 2.0 * SLACK * widest);
    let narrowest = gaps.iter().copied().reduce(f64::min)?;
    let steps: f64 = gaps.iter().map(|gap| (gap / narrowest).round()).sum();
    let mut indices = places.iter().map(|place| (place + 1.0) / 2.0 * steps);
    let fits = indices.all(|index| (index - index.round()).abs() <= SLACK);
    (fits && steps <= 4.0 * gaps.len() as f64).then_some(steps as usize + 1)
}
