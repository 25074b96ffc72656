//! The θ-φ grid.

use crate::{Error, Result};
use beamwright_core::{Angle, Direction};
use std::f64::consts::{PI, TAU};

/// The most directions in one call. Their field takes 800 MB.
pub const MAX_DIRECTIONS: usize = 50_000_000;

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
