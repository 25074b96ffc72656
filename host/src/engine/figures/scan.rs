//! The whole sphere, sampled finely enough to see every lobe.

use super::climb::summit;
use super::globe::Globe;
use super::{Pattern, Top, bad_element, direction};
use crate::Result;
use crate::engine::frame::{FLAT, Frame, Z};
use crate::engine::{Engine, Grid, fft};
use beamwright_core::{Angle, Complex64, Direction, Vec3};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

/// The cells past which a scan is thinned, and the most that it may have.
const AMPLE_CELLS: f64 = 16e6;
const MAX_CELLS: f64 = 45e6;
/// The array factor is held for this many cells at a time.
const BAND: usize = 1 << 17;
const TOLERANCE: f64 = 1e-10;
/// A field below this share of Σ|wₙ| is taken for a null.
const FLOOR: f64 = 1e-8;

/// A cell that no neighbour exceeds. There may be millions, so it is small.
#[derive(Clone, Copy)]
pub(super) struct Crest {
    cell: u32,
    power: f32,
}

/// The power in cells from pole to pole, row by row, relative to (Σ|wₙ|)².
pub(super) struct Scan<'a> {
    pattern: &'a Pattern<'a>,
    frame: Frame,
    rows: usize,
    columns: usize,
    cells: Vec<f32>,
    /// The top of a lobe exceeds its highest cell by less than this factor.
    pub(super) margin: f64,
}

impl<'a> Scan<'a> {
    pub(super) fn new(engine: &Engine, pattern: &'a Pattern) -> Result<Self> {
        let globe = Globe::new(pattern.factor);
        let (rows, columns, coarseness) = resolution(&globe, pattern.element.is_isotropic())?;
        let margin = 1.4 / (PI / 8.0 * coarseness).cos().powi(4);
        let mut scan = Self { pattern, frame: globe.frame, rows, columns, cells: vec![], margin };
        scan.measure(engine, &globe)?;
        Ok(scan)
    }

    fn measure(&mut self, engine: &Engine, globe: &Globe) -> Result<()> {
        let (rows, theta_max) =
            if globe.flat { (self.rows / 2 + 1, PI / 2.0) } else { (self.rows, PI) };
        // Round a line the array factor does not change, so one column serves.
        let columns = if globe.girth < FLAT { 2 } else { self.columns + 1 };
        let grid = Grid::new(rows, columns, Angle::from_radians(theta_max));
        let grid = grid.map_err(|_| globe.too_large())?;
        let sweep = engine.sweep(&globe.factor, grid, rows, TOLERANCE)?;
        let phis: Vec<_> = (0..self.columns).map(|column| self.phi(column).sin_cos()).collect();
        let mut cells = vec![0.0; self.rows * self.columns];
        let (upper, mut lower) = cells.split_at_mut(rows * self.columns);
        let (band, mut field) = (BAND.div_ceil(columns), Vec::new());
        for (index, upper) in upper.chunks_mut(band * self.columns).enumerate() {
            field.clear();
            field.resize(upper.len() / self.columns * columns, Complex64::ZERO);
            sweep.fill(index * band, &mut field);
            let fields = || field.par_chunks(columns).enumerate();
            upper.par_chunks_mut(self.columns).zip(fields()).for_each(|(cells, (row, field))| {
                self.weigh(index * band + row, &phis, field, cells);
            });
            // Below a flat array the array factor is the mirror image of that above.
            let mirror;
            (lower, mirror) = lower.split_at_mut(lower.len().saturating_sub(upper.len()));
            mirror.par_rchunks_mut(self.columns).zip(fields()).for_each(|(cells, (row, field))| {
                self.weigh(self.rows - 1 - (index * band + row), &phis, field, cells);
            });
        }
        self.cells = cells;
        let valid = self.cells.par_iter().all(|cell| (0.0..f32::INFINITY).contains(cell));
        if valid { Ok(()) } else { Err(bad_element()) }
    }

    /// Fills the `cells` of a row from the array factor there, which repeats if it is too short.
    fn weigh(&self, row: usize, phis: &[(f64, f64)], field: &[Complex64], cells: &mut [f32]) {
        let (theta, pattern) = (self.theta(row).sin_cos(), self.pattern);
        let scale = pattern.weight_sum.powi(-2);
        let constant = pattern.element.is_isotropic().then(|| pattern.element_power(Z));
        for ((cell, field), &phi) in cells.iter_mut().zip(field.iter().cycle()).zip(phis) {
            let power = field.norm_sqr() * scale;
            if power > FLOOR * FLOOR {
                let element = || pattern.element_power(self.frame.global(Globe::local(theta, phi)));
                *cell = (power * constant.unwrap_or_else(element)) as f32;
            }
        }
    }

    fn theta(&self, row: usize) -> f64 {
        PI * row as f64 / (self.rows - 1) as f64
    }

    fn phi(&self, column: usize) -> f64 {
        TAU * column as f64 / self.columns as f64
    }

    fn vector(&self, theta: f64, phi: f64) -> Vec3 {
        self.frame.global(Globe::local(theta.sin_cos(), phi.sin_cos()))
    }

    fn angles(&self, at: Vec3) -> (f64, f64) {
        let local: Direction = direction(self.frame.local(at));
        (local.theta().radians(), local.phi().radians())
    }

    fn cell_at(&self, at: Vec3) -> usize {
        let (theta, phi) = self.angles(at);
        let (row, column) = ((theta / self.theta(1)).round(), (phi / self.phi(1)).round());
        row as usize * self.columns + column as usize % self.columns
    }

    fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let (width, row, column) = (self.columns, cell / self.columns, cell % self.columns);
        let columns = [column, (column + 1) % width, (column + width - 1) % width];
        let rows = row.saturating_sub(1)..self.rows.min(row + 2);
        rows.flat_map(move |row| columns.map(|column| row * width + column))
    }

    /// The crests, highest first. Of equal neighbours the first stands.
    pub(super) fn crests(&self) -> Vec<Crest> {
        let cells = &self.cells;
        let in_row = |(row, powers): (usize, &[f32])| -> Vec<_> {
            // The cells to either side rule out most.
            let beside = |n: usize| powers.get(n).copied().unwrap_or(0.0);
            let rises = |&n: &usize| {
                (powers[n] > 0.0)
                    & (powers[n] >= beside(n.wrapping_sub(1)))
                    & (powers[n] >= beside(n + 1))
            };
            let is_crest = |&cell: &usize| {
                let here = cells[cell];
                self.neighbours(cell).all(|n| cells[n] < here || (cells[n] == here && n >= cell))
            };
            let found = (0..powers.len()).filter(rises).map(|n| row * self.columns + n);
            found
                .filter(is_crest)
                .map(|cell| Crest { cell: cell as u32, power: cells[cell] })
                .collect()
        };
        let mut crests: Vec<_> =
            cells.par_chunks(self.columns).enumerate().flat_map_iter(in_row).collect();
        crests.par_sort_unstable_by_key(|crest| (!crest.power.to_bits(), crest.cell));
        crests
    }

    /// The direction and the power of a crest.
    pub(super) fn top(&self, crest: Crest) -> Top {
        let cell = crest.cell as usize;
        Top {
            at: self.vector(self.theta(cell / self.columns), self.phi(cell % self.columns)),
            power: f64::from(crest.power) * self.pattern.weight_sum.powi(2),
        }
    }

    /// The top of the lobe that holds `start`, to `precision` of a cell.
    pub(super) fn climb(&self, start: Vec3, precision: f64) -> Top {
        let ((theta, phi), step) = (self.angles(start), self.theta(1));
        let near_pole = theta.sin() < 3.0 * step;
        let sideways = (self.phi(1) / theta.sin()).min(0.2);
        // Polar coordinates keep the cone of a line straight, but fold up at the poles.
        let sample = |[a, b]: [f64; 2]| {
            self.pattern.sample(if near_pole {
                start + self.frame.global(Vec3::new(a, b, 0.0)) * step
            } else {
                self.vector(theta + a * step, phi + b * sideways)
            })
        };
        sample(summit(precision, |point| sample(point).power))
    }

    /// Clears the cells that can be reached from `beam` without falling to half its power.
    pub(super) fn erase(&mut self, beam: Top) {
        let half = (0.5 * beam.power / self.pattern.weight_sum.powi(2)) as f32;
        let mut front = vec![self.cell_at(beam.at)];
        while let Some(cell) = front.pop() {
            for next in self.neighbours(cell) {
                if self.cells[next] > half {
                    self.cells[next] = -1.0;
                    front.push(next);
                }
            }
        }
    }

    pub(super) fn is_erased(&self, at: Vec3) -> bool {
        self.cells[self.cell_at(at)] < 0.0
    }
}

/// The rows and columns for four samples across a side lobe and at least one in each degree, and
/// the factor, at most 2, by which they were thinned to keep within [`AMPLE_CELLS`].
fn resolution(globe: &Globe, isotropic: bool) -> Result<(usize, usize, f64)> {
    let rows = (8.0 * PI * globe.radius).max(180.0);
    let columns = if isotropic && globe.girth < FLAT {
        1.0
    } else {
        (16.0 * PI * globe.girth).max((2e6 / rows).clamp(36.0, 360.0))
    };
    let coarseness = (rows * columns / AMPLE_CELLS).sqrt().clamp(1.0, 2.0);
    if rows * columns > MAX_CELLS * coarseness.powi(2) {
        return Err(globe.too_large());
    }
    // The equator is a row, and the columns suit the FFT.
    let rows = 2 * (0.5 * rows / coarseness).ceil() as usize + 1;
    Ok((rows, fft::fast_length((columns / coarseness).ceil() as usize), coarseness))
}
