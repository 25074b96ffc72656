//! The θ-φ grid.

use crate::{Error, Result};
use beamwright_core::{Angle, Direction};
use std::f64::consts::{PI, TAU};

/// The most directions in one call. Their field takes 800 MB.
pub const MAX_DIRECTIONS: usize = 50_000_000;
/// The same limit for a field with two components, such as Eθ and Eφ.
pub const MAX_POLARISED_DIRECTIONS: usize = MAX_DIRECTIONS / 2;

/// Directions in rows of equal θ, from 0 to a limit, and columns of equal φ, from 0 to 360°.
/// Both ends are included, so the last column repeats the first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    rows: usize,
    columns: usize,
    theta_max: Angle,
}

impl Grid {
    /// A grid of at least 2 x 2 and at most [`MAX_DIRECTIONS`] directions.
    pub fn new(rows: usize, columns: usize, theta_max: Angle) -> Result<Self> {
        if rows < 2 || columns < 2 {
            return Err(Error::input("a grid needs at least 2 values of θ and 2 of φ"));
        }
        if rows.saturating_mul(columns) > MAX_DIRECTIONS {
            return Err(Error::input(format!(
                "a grid of {rows} x {columns} is past the limit of {MAX_DIRECTIONS} directions"
            )));
        }
        if !(theta_max.radians() > 0.0 && theta_max.radians() <= PI) {
            return Err(Error::input("the largest θ must be above 0° and at most 180°"));
        }
        Ok(Self { rows, columns, theta_max })
    }

    /// The coarsest grid whose steps are at most `step` in both angles.
    pub fn with_step(step: Angle, theta_max: Angle) -> Result<Self> {
        if !(step.radians() > 0.0 && step.radians().is_finite()) {
            return Err(Error::input("the step of a grid must be above 0°"));
        }
        let count = |span: f64| ((span / step.radians() - 1e-9).ceil().max(1.0) + 1.0) as usize;
        Self::new(count(theta_max.radians()), count(TAU), theta_max)
    }

    /// The same grid, if it is within [`MAX_POLARISED_DIRECTIONS`].
    pub fn polarised(self) -> Result<Self> {
        if self.len() > MAX_POLARISED_DIRECTIONS {
            return Err(Error::input(format!(
                "a grid of {} x {} is past the limit of {MAX_POLARISED_DIRECTIONS} directions for \
                 a field with both polarisations",
                self.rows, self.columns
            )));
        }
        Ok(self)
    }

    /// The numbers of values of θ and of φ.
    pub fn shape(&self) -> (usize, usize) {
        (self.rows, self.columns)
    }

    /// The number of directions.
    #[allow(clippy::len_without_is_empty, reason = "a grid is never empty")]
    pub fn len(&self) -> usize {
        self.rows * self.columns
    }

    /// θ of the last row.
    pub fn theta_max(&self) -> Angle {
        self.theta_max
    }

    /// The number of values of θ.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of values of φ.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// θ of a row, counted from 0.
    pub fn theta(&self, row: usize) -> Angle {
        Angle::from_radians(self.theta_max.radians() * (row as f64 / (self.rows - 1) as f64))
    }

    /// φ of a column, counted from 0.
    pub fn phi(&self, column: usize) -> Angle {
        Angle::from_radians(TAU * (column as f64 / (self.columns - 1) as f64))
    }

    /// θ of every row.
    pub fn thetas(&self) -> Vec<Angle> {
        (0..self.rows).map(|row| self.theta(row)).collect()
    }

    /// φ of every column.
    pub fn phis(&self) -> Vec<Angle> {
        (0..self.columns).map(|column| self.phi(column)).collect()
    }

    /// θ and φ of the direction with this index. φ runs fastest.
    pub fn angles(&self, index: usize) -> (Angle, Angle) {
        (self.theta(index / self.columns), self.phi(index % self.columns))
    }

    /// The same in degrees, free of the rounding that radians bring.
    pub fn degrees(&self, index: usize) -> [f64; 2] {
        let theta_max = (self.theta_max.degrees() * 1e9).round() / 1e9;
        [
            theta_max * (index / self.columns) as f64 / (self.rows - 1) as f64,
            360.0 * (index % self.columns) as f64 / (self.columns - 1) as f64,
        ]
    }

    /// Every direction, row by row.
    pub fn directions(&self) -> impl ExactSizeIterator<Item = Direction> + use<> {
        let grid = *self;
        (0..grid.rows * grid.columns).map(move |n| {
            Direction::from_theta_phi(grid.theta(n / grid.columns), grid.phi(n % grid.columns))
        })
    }

    /// Whether each row has its mirror image in the horizon among the rows.
    pub(crate) fn is_whole_sphere(&self) -> bool {
        self.theta_max.radians() == PI
    }
}
