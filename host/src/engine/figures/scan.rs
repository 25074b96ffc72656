//! The whole sphere, sampled finely enough to see every lobe.

use super::pattern::{ElementPower, Elements, PowerPattern, RadiatingArray, bad_element};
use super::spherical::{SphericalFrame, ring_mean};
use crate::Result;
use crate::engine::frame::{FLAT, direction};
use crate::engine::{Engine, fft};
use crate::field::{Grid, PowerFn, Region, Survey};
use beamwright_core::{Angle, Complex64, Direction};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

/// The cells past which a scan is thinned, and the most that it may have.
const AMPLE_CELLS: f64 = 16e6;
const MAX_CELLS: f64 = 45e6;
const TOLERANCE: f64 = 1e-10;
/// A field below this fraction of Σ|wₙ| is taken for a null.
const FLOOR: f64 = 1e-8;

/// The power in cells from pole to pole, row by row.
pub(super) struct Scan<'a> {
    frame: &'a SphericalFrame,
    pub(super) rows: usize,
    pub(super) columns: usize,
    /// In units of `scale`.
    pub(super) cells: Vec<f32>,
    pub(super) scale: f64,
    /// The array factor's mean power round each row, if the element is the same all round it and
    /// the rows resolve it. For a flat array they stop at the equator.
    pub(super) ring_means: Vec<f64>,
    /// The factor by which there are fewer than four samples across a lobe.
    coarseness: f64,
}

impl<'a> Scan<'a> {
    pub(super) fn new(
        engine: &Engine,
        pattern: &RadiatingArray,
        frame: &'a SphericalFrame,
    ) -> Result<Self> {
        let (rows, columns, coarseness) = resolution(frame, pattern.is_isotropic())?;
        let scale = pattern.weight_sum.powi(2);
        let mut scan = Self {
            frame,
            rows,
            columns,
            cells: Vec::new(),
            scale,
            ring_means: Vec::new(),
            coarseness,
        };
        scan.cells = match pattern.elements {
            Elements::Alike(element) => scan.factor_times(engine, element)?,
            Elements::Different(whole) => scan.whole(engine, whole)?,
        };
        let is_valid = |all: bool, cell: &f32| all & (0.0..f32::INFINITY).contains(cell);
        if scan.cells.iter().fold(true, is_valid) { Ok(scan) } else { Err(bad_element()) }
    }

    /// The search among these samples, for an array of that many `elements`.
    pub(super) fn into_survey<'p>(self, power: &'p PowerFn<'p>, elements: usize) -> Survey<'p> {
        let region = Region::polar(self.frame.basis, PI, self.rows, self.columns);
        let mut survey = Survey::from_cells(region, self.cells, self.scale, power);
        survey.margin = 1.4 / (PI / 8.0 * self.coarseness).cos().powi(4);
        survey.max_climbs = (10_000_000 / (elements + 300)).max(32);
        survey
    }

    /// The sine and the cosine of a row's θ.
    fn theta(&self, row: usize) -> (f64, f64) {
        (PI * row as f64 / (self.rows - 1) as f64).sin_cos()
    }

    fn phis(&self) -> Vec<(f64, f64)> {
        (0..self.columns).map(|n| (TAU * n as f64 / self.columns as f64).sin_cos()).collect()
    }

    fn factor_times(&mut self, engine: &Engine, element: &dyn ElementPower) -> Result<Vec<f32>> {
        let (basis, phis, scale) = (self.frame.basis, self.phis(), self.scale.recip());
        let is_axial = element.symmetry_axis().is_some_and(|a| a.cross(basis.0[2]).norm() < 1e-12);
        let (is_round, mut ring_means) = (is_axial || element.is_isotropic(), Vec::new());
        let relative = |field: &Complex64| match field.norm_sqr() * scale {
            power if power > FLOOR * FLOOR => power,
            _ => 0.0,
        };
        let weigh = |row: usize, field: &[Complex64], cells: &mut [f32]| {
            let theta = self.theta(row);
            let element_at = |phi| element.power(direction(basis.polar(theta, phi)));
            if is_round && field.len() > cells.len() {
                let common = element_at(phis[0]);
                if common != 0.0 {
                    for (cell, field) in cells.iter_mut().zip(field) {
                        *cell = (relative(field) * common) as f32;
                    }
                }
            } else {
                for ((cell, field), &phi) in cells.iter_mut().zip(field.iter().cycle()).zip(&phis) {
                    *cell = (relative(field) * element_at(phi)) as f32;
                }
            }
        };
        let (mut cells, width) = (vec![0.0; self.rows * self.columns], self.columns);
        self.frame.each_band(engine, [self.rows, width], TOLERANCE, |first, length, band| {
            if is_axial && self.coarseness == 1.0 {
                ring_means.extend(band.chunks(length).map(ring_mean));
            }
            let fields = || band.par_chunks(length).enumerate();
            let upper = cells[first * width..].par_chunks_mut(width).zip(fields());
            upper.for_each(|(cells, (row, field))| weigh(first + row, field, cells));
            if self.frame.is_flat {
                let last = self.rows - 1 - first;
                let lower = cells[(self.rows / 2 + 1) * width..(last + 1) * width]
                    .par_rchunks_mut(width)
                    .zip(fields());
                lower.for_each(|(cells, (row, field))| weigh(last - row, field, cells));
            }
        })?;
        self.ring_means = ring_means;
        Ok(cells)
    }

    fn row_by_row(&self, engine: &Engine, pattern: &dyn PowerPattern) -> Result<Vec<f64>> {
        let (count, phis) = (self.rows * self.columns, self.phis());
        let progress = engine.admit(pattern.cost() * count as f64, count)?;
        let mut powers = vec![0.0; count];
        powers.par_chunks_mut(self.columns).enumerate().for_each(|(row, powers)| {
            let theta = self.theta(row);
            let towards = |&phi| direction(self.frame.basis.polar(theta, phi));
            pattern.powers(&phis.iter().map(towards).collect::<Vec<Direction>>(), powers);
            progress.advance(powers.len());
        });
        Ok(powers)
    }

    /// Samples a pattern that has no common factor, and sets the scale to its highest sample.
    fn whole(&mut self, engine: &Engine, pattern: &dyn PowerPattern) -> Result<Vec<f32>> {
        let grid = Grid::new(self.rows, self.columns + 1, Angle::from_radians(PI))?;
        let powers = match pattern.powers_on_own_grid(&grid) {
            Some(powers) => powers
                .chunks(grid.columns())
                .flat_map(|row| &row[..self.columns])
                .copied()
                .collect(),
            None => self.row_by_row(engine, pattern)?,
        };
        self.scale = powers.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let relative = powers.iter().map(|power| power / self.scale);
        Ok(relative
            .map(|power| if power.abs() < FLOOR * FLOOR { 0.0 } else { power as f32 })
            .collect())
    }
}

/// The rows and columns for four samples across a side lobe and at least one in each degree, and
/// the factor, at most 2, by which they were thinned to keep within [`AMPLE_CELLS`].
fn resolution(frame: &SphericalFrame, is_isotropic: bool) -> Result<(usize, usize, f64)> {
    let rows = (8.0 * PI * frame.radius).max(180.0);
    let columns = if is_isotropic && frame.axial_radius < FLAT {
        1.0
    } else {
        (16.0 * PI * frame.axial_radius).max((2e6 / rows).clamp(36.0, 360.0))
    };
    let coarseness = (rows * columns / AMPLE_CELLS).sqrt().clamp(1.0, 2.0);
    if rows * columns > MAX_CELLS * coarseness.powi(2) {
        return Err(frame.too_large());
    }
    // The equator is a row, and the columns suit the FFT.
    let rows = 2 * (0.5 * rows / coarseness).ceil() as usize + 1;
    Ok((rows, fft::fast_length((columns / coarseness).ceil() as usize), coarseness))
}
