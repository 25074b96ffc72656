//! Where the elements are, and which way they and the whole array face.

use super::frame::{self, Span, across};
use crate::engine::MAX_ELEMENTS;
use crate::{Error, Result};
use beamwright_core::array::{Lattice, Orientation};
use beamwright_core::{Direction, Frequency, Vec3};

/// How far from the origin an element may be, in wavelengths. Its phase is good to 1e-8 rad there.
const MAX_WAVELENGTHS: f64 = 1e7;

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
    /// The array's own axes, unless its broadside follows the beam.
    pub(super) axes: Orientation,
    pub(super) broadside: Broadside,
}

/// Which directions can be an array's broadside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Broadside {
    /// The z axis of the array's own axes.
    Fixed,
    /// Either normal of a plane whose elements face neither way.
    EitherSide,
    /// Any direction at right angles to a line, which is the x axis.
    AroundLine,
}

impl Layout {
    /// Elements that face +z. `is_aligned` says that any rows are known to run along x.
    pub(super) fn new(positions: Vec<Vec3>, is_aligned: bool) -> Self {
        let front = Direction::BORESIGHT;
        let (span, mut axes) = frame::fit(&positions, front);
        if span == Span::Plane && !is_aligned {
            axes = frame::along_rows(&positions, axes);
        }
        let facing = axes.z().dot(front.vector());
        let broadside = match span {
            Span::Line if facing < 1.0 - 1e-12 => Broadside::AroundLine,
            Span::Plane if facing < 0.01 => Broadside::EitherSide,
            _ => Broadside::Fixed,
        };
        let (orientations, turn) = (vec![Orientation::IDENTITY], Orientation::IDENTITY);
        Self { positions, lattice: None, orientations, turn, span, axes, broadside }
    }

    pub(super) fn of_lattice(lattice: Lattice) -> Self {
        Self { lattice: Some(lattice), ..Self::new(lattice.positions().collect(), true) }
    }

    pub(super) fn orientation(&self, n: usize) -> Orientation {
        self.orientations[n % self.orientations.len()]
    }

    /// The array's own axes for a beam towards `direction`.
    pub(super) fn frame(&self, direction: Direction) -> Orientation {
        let (axes, towards) = (self.axes, direction.vector());
        let frame = match self.broadside {
            Broadside::Fixed => None,
            Broadside::EitherSide if towards.dot(axes.z()) >= 0.0 => None,
            Broadside::EitherSide => Direction::of(-axes.z()).ok().map(|back| (-axes.x(), back)),
            Broadside::AroundLine => across(towards, axes.x()).map(|side| (axes.x(), side)),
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
}

pub(super) fn check_count(count: usize) -> Result<usize> {
    match count {
        0 => Err(Error::input("an array needs at least one element")),
        1..=MAX_ELEMENTS => Ok(count),
        _ => Err(Error::input(format!("an array may have at most {MAX_ELEMENTS} elements"))),
    }
}

/// The number of the first element that is too far out, and the reason to refuse it.
pub(super) fn too_far(
    positions: impl IntoIterator<Item = Vec3>,
    frequency: Frequency,
) -> Option<(usize, String)> {
    let limit = MAX_WAVELENGTHS * frequency.wavelength().metres();
    let n = positions
        .into_iter()
        .position(|position| !position.is_finite() || position.norm() > limit)?;
    let cause = format!(
        "element {n} is more than {MAX_WAVELENGTHS:e} wavelengths from the origin; check the units"
    );
    Some((n, cause))
}
