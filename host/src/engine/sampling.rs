//! Sums an array over a grid or a list of directions.

use super::frame::{Span, Z};
use super::rings::{Rings, SAMPLE_FRACTION, Series};
use super::simd::unit_circle;
use super::summation::{PricedMethod, Summation};
use super::{ArrayFactor, Engine, Progress, fft};
use crate::field::{Grid, MAX_DIRECTIONS};
use crate::{Error, Result};
use beamwright_core::{Complex64, Direction, Vec3};
use rayon::prelude::*;
use std::f64::consts::TAU;

/// The directions that a thread takes at a time.
const TASK: usize = 1024;

impl Engine {
    /// The array factor on `grid`, row by row.
    pub fn on_grid(&self, factor: &ArrayFactor, grid: &Grid) -> Result<Vec<Complex64>> {
        let heights = Span::along(Z, &factor.points);
        let mirrored = grid.is_whole_sphere() && heights.length() == 0.0;
        let rows = if mirrored { grid.rows().div_ceil(2) } else { grid.rows() };
        self.install(|| {
            let source = self.grid_rows(factor, *grid, rows, self.tolerance)?;
            let mut field = fft::zeros(grid.rows() * grid.columns());
            let (upper, lower) = field.split_at_mut(rows * grid.columns());
            source.fill(0, upper);
            mirror(grid, heights.low, upper, lower);
            Ok(field)
        })
    }

    /// The array factor towards each of at most [`MAX_DIRECTIONS`] directions.
    pub fn towards(
        &self,
        factor: &ArrayFactor,
        directions: &[Direction],
    ) -> Result<Vec<Complex64>> {
        self.on_list(factor, directions, |direction| direction.vector(), |_| true)
    }

    /// The same for the x, y and z of each direction, which are read where they lie. Their length
    /// must be within 1e-5 of 1.
    pub fn towards_vectors(
        &self,
        factor: &ArrayFactor,
        unit_vectors: &[[f64; 3]],
    ) -> Result<Vec<Complex64>> {
        let is_unit = |&[x, y, z]: &[f64; 3]| (x * x + y * y + z * z - 1.0).abs() <= 2e-5;
        self.on_list(factor, unit_vectors, |&[x, y, z]| Vec3::new(x, y, z), is_unit)
    }

    fn on_list<T: Sync>(
        &self,
        factor: &ArrayFactor,
        list: &[T],
        vector: impl Fn(&T) -> Vec3 + Sync,
        is_unit: impl Fn(&T) -> bool + Sync,
    ) -> Result<Vec<Complex64>> {
        check_count(list.len())?;
        self.install(|| {
            let (summation, progress) = self.prepare(factor, list.len(), self.tolerance)?;
            let mut field = fft::zeros(list.len());
            let tasks = field.par_chunks_mut(TASK).zip(list.par_chunks(TASK));
            // Checking each part just before its sum reads the list from memory only once.
            let is_done = tasks.all(|(field, part)| {
                let is_valid = part.iter().fold(true, |all, item| all & is_unit(item));
                if is_valid {
                    summation.evaluate(field, |n| vector(&part[n]));
                    progress.advance(part.len());
                }
                is_valid
            });
            let wrong = if is_done { None } else { list.iter().position(|item| !is_unit(item)) };
            match wrong {
                None => Ok(field),
                Some(n) => Err(Error::argument(
                    "directions",
                    format!("vector {n} must have length 1, not {}", vector(&list[n]).norm()),
                )),
            }
        })
    }

    /// Sets up the cheapest method for that many `directions`.
    pub(super) fn prepare<'a>(
        &self,
        factor: &'a ArrayFactor,
        directions: usize,
        tolerance: f64,
    ) -> Result<(Summation<'a>, Progress)> {
        let choice = PricedMethod::cheapest(factor, directions, tolerance);
        let progress = self.admit(choice.cost, directions)?;
        Ok((choice.build(factor), progress))
    }

    /// Sets up the cheapest way to fill that many `rows` of `grid`.
    pub(super) fn grid_rows<'a>(
        &self,
        factor: &'a ArrayFactor,
        grid: Grid,
        rows: usize,
        tolerance: f64,
    ) -> Result<GridRows<'a>> {
        let directions = rows * grid.columns();
        let plain = PricedMethod::cheapest(factor, directions, tolerance);
        if let Some(rings) = Rings::new(factor, tolerance) {
            let samples = rings.directions();
            let choice = PricedMethod::cheapest(factor, samples, SAMPLE_FRACTION * tolerance);
            let cost = choice.cost + rings.cost(rows, grid.columns());
            if cost < plain.cost {
                // Nearly all of a long job goes into the sums.
                let series =
                    Series::new(rings, &choice.build(factor), grid, &self.admit(cost, samples)?);
                return Ok(GridRows::Rings(series));
            }
        }
        let progress = self.admit(plain.cost, directions)?;
        Ok(GridRows::Plain(plain.build(factor), grid, progress))
    }
}

pub(super) fn check_count(directions: usize) -> Result<()> {
    if directions > MAX_DIRECTIONS {
        let cause = format!("{directions} directions are past the limit of {MAX_DIRECTIONS}");
        return Err(Error::input(cause));
    }
    Ok(())
}

/// A way to fill rows of a grid.
pub(super) enum GridRows<'a> {
    /// A sum in every direction.
    Plain(Summation<'a>, Grid, Progress),
    Rings(Series),
}

impl GridRows<'_> {
    /// Fills a `field` of zeros with the rows from `first` on.
    pub(super) fn fill(&self, first: usize, field: &mut [Complex64]) {
        let (method, grid, progress) = match self {
            Self::Rings(series) => return series.fill(first, field),
            Self::Plain(method, grid, progress) => (method, grid, progress),
        };
        let columns = grid.columns();
        let circle = unit_circle(columns - 1);
        field.par_chunks_mut(columns).enumerate().for_each(|(row, field)| {
            let (sin, cos) = grid.theta(first + row).sin_cos();
            let tasks = field[..columns - 1].par_chunks_mut(TASK).zip(circle.par_chunks(TASK));
            tasks.for_each(|(field, circle)| {
                method.evaluate(field, |n| Vec3::new(sin * circle[n].re, sin * circle[n].im, cos));
                progress.advance(field.len());
            });
            field[columns - 1] = field[0];
        });
    }
}

/// Fills the `lower` rows from the `upper`, for elements that all lie at one `height`.
fn mirror(grid: &Grid, height: f64, upper: &[Complex64], lower: &mut [Complex64]) {
    let pairs = lower.par_rchunks_mut(grid.columns()).zip(upper.par_chunks(grid.columns()));
    pairs.enumerate().for_each(|(row, (lower, upper))| {
        let phasor = Complex64::cis(-2.0 * TAU * height * grid.theta(row).sin_cos().1);
        lower.iter_mut().zip(upper).for_each(|(lower, upper)| *lower = upper * phasor);
    });
}
