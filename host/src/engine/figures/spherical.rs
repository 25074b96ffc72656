//! Polar coordinates that suit an array.

use super::pattern::{Elements, RadiatingArray};
use crate::engine::frame::{Basis, FLAT, Span, Z, longest};
use crate::engine::{ArrayFactor, Engine};
use crate::field::Grid;
use crate::{Error, Result};
use beamwright_core::{Angle, Complex64, Vec3};
use std::f64::consts::PI;

/// The array factor is held for this many directions at a time, which the cache can keep.
const BAND: usize = 1 << 14;

/// An array about the centre of a sphere.
pub(super) struct SphericalFrame {
    /// The third axis is the pole.
    pub(super) basis: Basis,
    /// The array in those axes.
    pub(super) factor: ArrayFactor,
    /// The greatest distance of a current from the centre, in wavelengths.
    pub(super) radius: f64,
    /// The greatest distance of a current from the polar axis.
    pub(super) axial_radius: f64,
    /// Whether the elements lie in the plane of the equator.
    pub(super) is_flat: bool,
    /// Whether they lie on the polar axis.
    is_on_axis: bool,
}

impl SphericalFrame {
    /// Puts the pole along a slender array, and across any other, so that few samples are needed.
    pub(super) fn fitted(pattern: &RadiatingArray) -> Self {
        if let Elements::Different(whole) = pattern.elements
            && let Some(basis) = whole.own_axes()
        {
            return Self::new(pattern, basis);
        }
        let ([long, middle, short], spans) = (pattern.factor.frame.0, pattern.factor.spans);
        let is_slender = spans[1].length() < 0.4 * spans[0].length();
        let basis = if is_slender { Basis([middle, short, long]) } else { pattern.factor.frame };
        Self::new(pattern, basis)
    }

    pub(super) fn new(pattern: &RadiatingArray, basis: Basis) -> Self {
        let factor = pattern.factor.seen_from(&basis);
        let radius = longest(factor.points.iter().copied()).norm();
        let axial_radius = longest(factor.points.iter().map(|&p| Vec3 { z: 0.0, ..p })).norm();
        let is_on_axis = axial_radius < FLAT;
        let [radius, axial_radius] = [radius, axial_radius].map(|r| r + pattern.element_radius());
        let is_flat = Span::along(Z, &factor.points).is_flat();
        Self { basis, factor, radius, axial_radius, is_flat, is_on_axis }
    }

    /// Hands the array factor to `visit` in bands of whole rows, each with the index of its first
    /// row and the length of a row, which may be 2 if the factor does not change round it.
    ///
    /// There are an odd number of `rows` from pole to pole. For a flat array they stop at the
    /// equator, since the rest are their mirror image.
    pub(super) fn each_band(
        &self,
        engine: &Engine,
        [rows, columns]: [usize; 2],
        tolerance: f64,
        mut visit: impl FnMut(usize, usize, &[Complex64]),
    ) -> Result<()> {
        let (rows, theta_max) = if self.is_flat { (rows / 2 + 1, PI / 2.0) } else { (rows, PI) };
        let columns = if self.is_on_axis { 2 } else { columns + 1 };
        let grid = Grid::new(rows, columns, Angle::from_radians(theta_max));
        let grid = grid.map_err(|_| self.too_large())?;
        let source = engine.grid_rows(&self.factor, grid, rows, tolerance)?;
        let band = (BAND / columns).next_multiple_of(6).max(6) * rayon::current_num_threads();
        let mut field = Vec::new();
        for first in (0..rows).step_by(band) {
            field.clear();
            field.resize(band.min(rows - first) * columns, Complex64::ZERO);
            source.fill(first, &mut field);
            visit(first, columns, &field);
        }
        Ok(())
    }

    pub(super) fn too_large(&self) -> Error {
        Error::input(format!(
            "an array {:.0} wavelengths across has too many lobes to search for its figures; \
             its pattern can still be had without them",
            2.0 * self.radius
        ))
    }
}

/// The mean power of a row, whose last value repeats its first.
pub(super) fn ring_mean(row: &[Complex64]) -> f64 {
    // Four sums run side by side.
    let (mut sums, (quads, rest)) = ([0.0; 4], row[1..].as_chunks::<4>());
    for quad in quads {
        sums = std::array::from_fn(|n| sums[n] + quad[n].norm_sqr());
    }
    let total = sums.into_iter().chain(rest.iter().map(Complex64::norm_sqr)).sum::<f64>();
    total / (row.len() - 1) as f64
}
