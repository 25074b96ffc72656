//! Where the elements are, and which way they and the whole array face.

use super::frame::{self, Span, across};
use crate::engine::MAX_ELEMENTS;
use crate::{Error, Result};
use beamwright_core::array::{Axis, Lattice, Orientation, Ring};
use beamwright_core::{Direction, Frequency, Length, Vec3};

/// How far from the origin an element may be, in wavelengths. Its phase is good to 1e-8 rad there.
const MAX_WAVELENGTHS: f64 = 1e7;
/// Elements whose normals have a mean shorter than this face all round.
const ALL_ROUND: f64 = 0.3;

/// Everything is in global coordinates.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub(super) positions: Vec<Vec3>,
    pub(super) lattice: Option<Lattice>,
    /// Each element's, or just one if they are all alike.
    pub(super) orientations: Vec<Orientation>,
    /// The axes in which the layout was given, as the whole array has been turned since.
    pub(super) turn: Orientation,
    pub(super) span: Span,
    /// x runs along a line, and z is normal to a plane.
    pub(super) fitted: Orientation,
    /// The array's own axes, for one beam if its broadside follows the beam.
    pub(super) axes: Orientation,
    broadside: Broadside,
}

/// Which directions can be an array's broadside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Broadside {
    /// The z axis of the array's own axes.
    Fixed,
    /// Either normal of a plane whose elements face neither way.
    EitherSide,
    /// Any direction at right angles to a line, which is the x axis.
    AroundLine,
    /// Any direction at right angles to the axis of a cylinder, which is the y axis.
    AroundCylinder,
    /// Any direction, since the elements face every way.
    Anywhere,
}

impl Layout {
    /// Takes one orientation for each element, or one for all. `is_aligned` says that any rows are
    /// known to run along x.
    pub(super) fn new(
        positions: Vec<Vec3>,
        mut orientations: Vec<Orientation>,
        is_aligned: bool,
    ) -> Self {
        let is_first = |other: &Orientation| {
            (other.x() - orientations[0].x()).norm() + (other.z() - orientations[0].z()).norm()
                < 1e-12
        };
        if orientations.iter().all(is_first) {
            orientations.truncate(1);
        }
        let normals: Vec<_> = orientations.iter().map(Orientation::z).collect();
        let mean = frame::mean(&normals);
        let front = Direction::of(mean).ok().filter(|_| mean.norm() >= ALL_ROUND);
        let (span, mut fitted) = frame::fit(&positions, front.unwrap_or(Direction::BORESIGHT));
        if span == Span::Plane && !is_aligned {
            fitted = frame::along_rows(&positions, fitted);
        }
        let (axes, broadside) = match front.map(|front| (front, fitted.z().dot(front.vector()))) {
            None => wrapped_axes(&normals),
            // An arc lies in a plane, but faces along it.
            Some((front, ..0.5)) if mean.norm() < 1.0 - 1e-9 => {
                (Orientation::facing(front), Broadside::Fixed)
            }
            Some((_, facing)) if span == Span::Line && facing < 1.0 - 1e-12 => {
                (fitted, Broadside::AroundLine)
            }
            Some((_, ..0.01)) => (fitted, Broadside::EitherSide),
            Some(_) => (fitted, Broadside::Fixed),
        };
        Self {
            positions,
            lattice: None,
            orientations,
            turn: Orientation::IDENTITY,
            span,
            fitted,
            axes,
            broadside,
        }
    }

    /// Elements that face +z.
    pub(super) fn facing_z(positions: Vec<Vec3>, is_aligned: bool) -> Self {
        Self::new(positions, vec![Orientation::IDENTITY], is_aligned)
    }

    pub(super) fn of_lattice(lattice: Lattice) -> Self {
        Self { lattice: Some(lattice), ..Self::facing_z(lattice.positions().collect(), true) }
    }

    /// Rings `dz` apart about the z axis, the lowest first, that face outward or else +z.
    pub(super) fn of_rings(ring: Ring, rows: usize, dz: Length, is_outward: bool) -> Self {
        let height =
            |row: usize| Vec3::new(0.0, 0.0, (row as f64 - (rows - 1) as f64 / 2.0) * dz.metres());
        let positions =
            (0..rows).flat_map(|row| ring.positions().map(move |at| at + height(row))).collect();
        let outward = |at| {
            Direction::of(at)
                .ok()
                .filter(|_| is_outward)
                .map(Orientation::facing)
                .unwrap_or_default()
        };
        Self::new(positions, (0..rows).flat_map(|_| ring.positions().map(outward)).collect(), true)
    }

    /// The same positions with these global orientations.
    pub(super) fn oriented(&self, orientations: Vec<Orientation>) -> Self {
        let (turn, back) = (self.turn, self.turn.inverse());
        let positions = self.positions.iter().map(|&position| turn.local(position)).collect();
        let orientations = orientations.into_iter().map(|own| own.then(back)).collect();
        let layout = Self::new(positions, orientations, self.lattice.is_some()).rotated(turn);
        Self { positions: self.positions.clone(), lattice: self.lattice, ..layout }
    }

    /// The whole array turned about the origin.
    pub(super) fn rotated(mut self, turn: Orientation) -> Self {
        if turn != Orientation::IDENTITY {
            self.positions.iter_mut().for_each(|position| *position = turn.global(*position));
            let frames = self.orientations.iter_mut().chain([
                &mut self.turn,
                &mut self.fitted,
                &mut self.axes,
            ]);
            frames.for_each(|axes| *axes = axes.then(turn));
            self.lattice = None;
        }
        self
    }

    pub(super) fn orientation(&self, n: usize) -> Orientation {
        self.orientations[n % self.orientations.len()]
    }

    pub(super) fn has_one_normal(&self) -> bool {
        self.orientations.iter().all(|own| (own.z() - self.orientations[0].z()).norm() < 1e-9)
    }

    /// Whether the elements face all round, so that each beam is formed by another part of them.
    pub(super) fn is_wrapped(&self) -> bool {
        matches!(self.broadside, Broadside::AroundCylinder | Broadside::Anywhere)
    }

    /// The array's own axes for a beam towards `direction`.
    pub(super) fn frame(&self, direction: Direction) -> Orientation {
        let (axes, towards) = (self.axes, direction.vector());
        let frame = match self.broadside {
            Broadside::Fixed => None,
            Broadside::EitherSide if towards.dot(axes.z()) >= 0.0 => None,
            Broadside::EitherSide => Direction::of(-axes.z()).ok().map(|back| (-axes.x(), back)),
            Broadside::AroundLine => across(towards, axes.x()).map(|side| (axes.x(), side)),
            Broadside::AroundCylinder => {
                across(towards, axes.y()).map(|side| (axes.y().cross(side.vector()), side))
            }
            Broadside::Anywhere => {
                return Orientation::facing(self.turn.local_direction(direction)).then(self.turn);
            }
        };
        frame.and_then(|(x, normal)| Orientation::from_axes(x, normal).ok()).unwrap_or(axes)
    }

    /// The axes of azimuth, elevation and linear polarisation for a beam towards `direction`: those
    /// in which the layout was given if it faces their z, and otherwise level ones at broadside.
    pub(super) fn level_frame(&self, direction: Direction) -> Orientation {
        let frame = self.frame(direction);
        match Direction::of(self.turn.local(frame.z())) {
            Ok(normal) if normal.vector().z > 1.0 - 1e-12 => self.turn,
            Ok(normal) if self.span == Span::Line => Orientation::facing(normal).then(self.turn),
            _ => frame,
        }
    }

    /// The unit vector that `axis` names in a taper or a difference beam: that axis of the layout
    /// as it was given if its rows or columns run along it, and otherwise the array's own.
    pub(super) fn named_axis(&self, axis: Axis, beam: Direction) -> Vec3 {
        if self.is_wrapped() {
            let frame = self.frame(beam);
            return if axis == Axis::X { frame.x() } else { frame.y() };
        }
        let (given, own) = (self.turn.global(axis.unit()), self.axes.global(axis.unit()));
        let is_given =
            [self.axes.x(), self.axes.y()].iter().any(|along| along.cross(given).norm() < 1e-9);
        if is_given || !self.extends_along(own) { given } else { own }
    }

    /// Whether the positions differ along the unit vector `axis`.
    pub(super) fn extends_along(&self, axis: Vec3) -> bool {
        let along = |axis| frame::extent(&self.positions, axis);
        let is_flat = match self.span {
            Span::Line => self.fitted.x().dot(axis).abs() < 1e-3,
            Span::Plane => self.fitted.z().cross(axis).norm() < 1e-3,
            _ => false,
        };
        !is_flat && along(axis) > 1e-9 * along(self.fitted.x())
    }
}

/// The axes of an array whose `normals` point all round.
fn wrapped_axes(normals: &[Vec3]) -> (Orientation, Broadside) {
    let is_axis = |axis: &Vec3| normals.iter().all(|normal| normal.dot(*axis).abs() < 0.5);
    let axis = [Axis::Z.unit(), frame::principal_axes(normals)[2]].into_iter().find(is_axis);
    let cylinder = axis.and_then(|axis| {
        let side = across(normals[0], axis)?;
        Orientation::from_axes(axis.cross(side.vector()), side).ok()
    });
    cylinder.map_or((Orientation::IDENTITY, Broadside::Anywhere), |axes| {
        (axes, Broadside::AroundCylinder)
    })
}

pub(super) fn check_count(count: usize) -> Result<usize> {
    match count {
        0 => Err(Error::input("an array needs at least one element")),
        1..=MAX_ELEMENTS => Ok(count),
        _ => Err(Error::input(format!("an array may have at most {MAX_ELEMENTS} elements"))),
    }
}

/// The number of the first element that is too far out, and the reason to refuse it.
pub(super) fn too_far(positions: &[Vec3], frequency: Frequency) -> Option<(usize, String)> {
    let limit = MAX_WAVELENGTHS * frequency.wavelength().metres();
    let n =
        positions.iter().position(|position| !position.is_finite() || position.norm() > limit)?;
    let cause = format!(
        "element {n} is more than {MAX_WAVELENGTHS:e} wavelengths from the origin; check the units"
    );
    Some((n, cause))
}
