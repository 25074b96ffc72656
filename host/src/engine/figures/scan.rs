//! The whole sphere, sampled finely enough to see every lobe.

use super::climb::summit;
use super::{Pattern, Top, bad_element, direction};
use crate::engine::frame::{FLAT, Frame, longest};
use crate::engine::{ArrayFactor, Engine, Grid};
use crate::{Error, Result};
use beamwright_core::{Angle, Direction, Vec3};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

/// The most directions in which the array factor is sampled.
const MAX_SAMPLES: f64 = 8e6;
const TOLERANCE: f64 = 1e-10;
/// A field below this share of Σ|wₙ| is taken for a null.
const FLOOR: f64 = 1e-8;

/// Polar coordinates in which the pattern needs few samples.
pub(super) struct Globe {
    /// The third axis is the pole.
    pub(super) frame: Frame,
    /// The array in that frame.
    pub(super) factor: ArrayFactor,
    /// The greatest distance of an element from the centre, in wavelengths.
    pub(super) radius: f64,
    /// The greatest distance of an element from the polar axis.
    pub(super) girth: f64,
    /// Whether the elements lie in the plane of the equator.
    flat: bool,
}

impl Globe {
    /// Puts the pole along a slender array, and across any other.
    pub(super) fn new(factor: &ArrayFactor) -> Self {
        let ([long, middle, short], spans) = (factor.frame.0, factor.spans);
        let slender = spans[1].length() < 0.4 * spans[0].length();
        let frame = if slender { Frame([middle, short, long]) } else { factor.frame };
        let factor = factor.seen_from(&frame);
        let radius = longest(factor.points.iter().copied()).norm();
        let girth = longest(factor.points.iter().map(|&p| Vec3 { z: 0.0, ..p })).norm();
        Self { frame, factor, radius, girth, flat: !slender && spans[2].is_flat() }
    }

    /// The unit vector with the given sines and cosines of θ and φ about the pole.
    pub(super) fn local(theta: (f64, f64), phi: (f64, f64)) -> Vec3 {
        Vec3::new(theta.0 * phi.1, theta.0 * phi.0, theta.1)
    }

    pub(super) fn too_large(&self) -> Error {
        Error::input(format!(
            "an array {:.0} wavelengths across has too many lobes to search for its figures; \
             --no-figures gives the pattern without them",
            2.0 * self.radius
        ))
    }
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
        scan.cells = scan.measure(engine, &globe)?;
        Ok(scan)
    }

    fn measure(&self, engine: &Engine, globe: &Globe) -> Result<Vec<f32>> {
        let (rows, theta_max) =
            if globe.flat { (self.rows / 2 + 1, PI / 2.0) } else { (self.rows, PI) };
        let columns = if globe.girth < FLAT { 1 } else { self.columns };
        let grid = Grid::new(rows, columns + 1, Angle::from_radians(theta_max))?;
        let field = engine.sample_grid(&globe.factor, &grid, TOLERANCE)?;
        let phis: Vec<_> = (0..self.columns).map(|column| self.phi(column).sin_cos()).collect();
        let scale = self.pattern.weight_sum.powi(-2);
        let mut cells = vec![0.0; self.rows * self.columns];
        cells.par_chunks_mut(self.columns).enumerate().for_each(|(row, cells)| {
            let source = if row < rows { row } else { self.rows - 1 - row };
            let field = field[source * (columns + 1)..][..columns].iter().cycle();
            let theta = self.theta(row).sin_cos();
            for ((cell, field), &phi) in cells.iter_mut().zip(field).zip(&phis) {
                let power = field.norm_sqr() * scale;
                if power > FLOOR * FLOOR {
                    let at = self.frame.global(Globe::local(theta, phi));
                    *cell = (power * self.pattern.element_power(at)) as f32;
                }
            }
        });
        let valid = cells.iter().all(|cell| (0.0..f32::INFINITY).contains(cell));
        if valid { Ok(cells) } else { Err(bad_element()) }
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

    /// The cells that no neighbour exceeds, highest first. Of equal neighbours the first stands.
    pub(super) fn crests(&self) -> Vec<Top> {
        let cells = &self.cells;
        let is_crest = |&cell: &usize| {
            let here = cells[cell];
            // The cells above and below rule out most, and cost no division.
            let beside = [cell.wrapping_sub(self.columns), cell + self.columns];
            here > 0.0
                && beside.iter().all(|&n| cells.get(n).is_none_or(|&other| other <= here))
                && self.neighbours(cell).all(|n| cells[n] < here || (cells[n] == here && n >= cell))
        };
        let top = |cell: usize| Top {
            at: self.vector(self.theta(cell / self.columns), self.phi(cell % self.columns)),
            power: f64::from(cells[cell]) * self.pattern.weight_sum.powi(2),
        };
        let mut crests: Vec<_> =
            (0..cells.len()).into_par_iter().filter(is_crest).map(top).collect();
        crests.par_sort_by(|a, b| b.power.total_cmp(&a.power));
        crests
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
/// the factor, at most 2, by which they were thinned to keep within [`MAX_SAMPLES`].
fn resolution(globe: &Globe, isotropic: bool) -> Result<(usize, usize, f64)> {
    let rows = (8.0 * PI * globe.radius).max(180.0);
    let columns = if isotropic && globe.girth < FLAT {
        1.0
    } else {
        (16.0 * PI * globe.girth).max((2e6 / rows).clamp(36.0, 360.0))
    };
    let samples = rows * columns * if globe.flat { 0.5 } else { 1.0 };
    let coarseness = (samples / MAX_SAMPLES).sqrt().max(1.0);
    if coarseness > 2.0 {
        return Err(globe.too_large());
    }
    // The equator is a row, and the columns suit the FFT.
    let rows = 2 * (0.5 * rows / coarseness).ceil() as usize + 1;
    Ok((rows, crate::engine::fft::fast_length((columns / coarseness).ceil() as usize), coarseness))
}
