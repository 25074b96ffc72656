//! Sums an array over a grid or a list of directions.

use super::frame::{Span, Z};
use super::method::{Choice, Method};
use super::rings::{Rings, SAMPLE_SHARE};
use super::simd::unit_circle;
use super::{ArrayFactor, Engine, Grid, MAX_DIRECTIONS, Progress, fft};
use crate::{Error, Result};
use beamwright_core::{Complex64, Direction, Vec3};
use rayon::prelude::*;
use std::f64::consts::TAU;

/// The directions that a thread takes at a time.
const TASK: usize = 512;

impl Engine {
    /// The array factor on `grid`, row by row.
    pub fn on_grid(&self, factor: &ArrayFactor, grid: &Grid) -> Result<Vec<Complex64>> {
        self.install(|| self.sample_grid(factor, grid, self.tolerance))
    }

    /// The array factor towards each of at most [`MAX_DIRECTIONS`] directions.
    pub fn towards(
        &self,
        factor: &ArrayFactor,
        directions: &[Direction],
    ) -> Result<Vec<Complex64>> {
        if directions.len() > MAX_DIRECTIONS {
            return Err(Error::input(format!(
                "{} directions are past the limit of {MAX_DIRECTIONS}",
                directions.len()
            )));
        }
        self.install(|| {
            let (method, progress) = self.prepare(factor, directions.len(), self.tolerance)?;
            let mut field = fft::zeros(directions.len());
            field.par_chunks_mut(TASK).zip(directions.par_chunks(TASK)).for_each(|(field, at)| {
                method.evaluate(field, |n| at[n].vector());
                progress.advance(at.len());
            });
            Ok(field)
        })
    }

    /// Sets up the cheapest method for that many `directions`.
    pub(super) fn prepare<'a>(
        &self,
        factor: &'a ArrayFactor,
        directions: usize,
        tolerance: f64,
    ) -> Result<(Method<'a>, Progress)> {
        let choice = Choice::cheapest(factor, directions, tolerance);
        let progress = self.admit(choice.cost, directions)?;
        Ok((choice.build(factor), progress))
    }

    pub(super) fn sample_grid(
        &self,
        factor: &ArrayFactor,
        grid: &Grid,
        tolerance: f64,
    ) -> Result<Vec<Complex64>> {
        let heights = Span::along(Z, &factor.points);
        let mirrored = grid.is_whole_sphere() && heights.length() == 0.0;
        let rows = if mirrored { grid.rows().div_ceil(2) } else { grid.rows() };
        let directions = rows * grid.columns();

        let (choice, rings, cost) = route(factor, rows, grid.columns(), tolerance);
        let progress =
            self.admit(cost, directions + rings.as_ref().map_or(0, Rings::directions))?;
        let method = choice.build(factor);
        let mut field = fft::zeros(grid.rows() * grid.columns());
        let (upper, lower) = field.split_at_mut(directions);
        match rings {
            Some(rings) => rings.fill(&method, grid, upper, &progress),
            None => fill(&method, grid, upper, &progress),
        }
        mirror(grid, heights.low, upper, lower);
        Ok(field)
    }
}

/// The cheaper of summing in every direction and summing on rings, with its whole cost.
fn route(
    factor: &ArrayFactor,
    rows: usize,
    columns: usize,
    tolerance: f64,
) -> (Choice, Option<Rings>, f64) {
    let plain = Choice::cheapest(factor, rows * columns, tolerance);
    let by_rings = Rings::new(factor, tolerance)
        .filter(|rings| rings.cost(rows, columns) < plain.cost)
        .map(|rings| {
            let choice = Choice::cheapest(factor, rings.directions(), SAMPLE_SHARE * tolerance);
            let cost = choice.cost + rings.cost(rows, columns);
            (choice, Some(rings), cost)
        });
    by_rings.filter(|route| route.2 < plain.cost).unwrap_or((plain, None, plain.cost))
}

/// Fills `field` with the first rows of `grid`, summing in every direction.
pub(super) fn fill(method: &Method, grid: &Grid, field: &mut [Complex64], progress: &Progress) {
    let columns = grid.columns();
    let circle = unit_circle(columns - 1);
    field.par_chunks_mut(columns).enumerate().for_each(|(row, field)| {
        let (sin, cos) = grid.theta(row).sin_cos();
        let tasks = field[..columns - 1].par_chunks_mut(8 * TASK).zip(circle.par_chunks(8 * TASK));
        tasks.for_each(|(field, circle)| {
            method.evaluate(field, |n| Vec3::new(sin * circle[n].re, sin * circle[n].im, cos));
        });
        field[columns - 1] = field[0];
        progress.advance(columns);
    });
}

/// Fills the `lower` rows from the `upper`, for elements that all lie at one `height`.
fn mirror(grid: &Grid, height: f64, upper: &[Complex64], lower: &mut [Complex64]) {
    let pairs = lower.par_rchunks_mut(grid.columns()).zip(upper.par_chunks(grid.columns()));
    pairs.enumerate().for_each(|(row, (lower, upper))| {
        let phasor = Complex64::cis(-2.0 * TAU * height * grid.theta(row).sin_cos().1);
        lower.iter_mut().zip(upper).for_each(|(lower, upper)| *lower = upper * phasor);
    });
}
