//! Dense complex matrices.

use crate::{Result, engine};
use beamwright_core::Complex64;

/// A matrix, stored row by row.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matrix {
    columns: usize,
    values: Vec<Complex64>,
}

impl Matrix {
    pub(super) fn new(columns: usize, values: Vec<Complex64>) -> Self {
        Self { columns, values }
    }

    /// The matrix of `entry`(row, column).
    pub(super) fn from_fn(
        rows: usize,
        columns: usize,
        entry: impl Fn(usize, usize) -> Complex64,
    ) -> Self {
        Self::new(columns, (0..rows * columns).map(|n| entry(n / columns, n % columns)).collect())
    }

    pub(super) fn identity(size: usize) -> Self {
        Self::from_fn(size, size, delta)
    }

    pub(super) fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    pub(super) fn row(&self, row: usize) -> &[Complex64] {
        &self.values[row * self.columns..][..self.columns]
    }

    /// The matrix of `change`(row, column, value).
    pub(super) fn map(&self, change: impl Fn(usize, usize, Complex64) -> Complex64) -> Self {
        Self::from_fn(self.rows(), self.columns, |row, column| {
            change(row, column, self.row(row)[column])
        })
    }

    /// This matrix times a column.
    pub(crate) fn times(&self, column: &[Complex64]) -> Vec<Complex64> {
        let product = |row: &[Complex64]| row.iter().zip(column).map(|(a, b)| a * b).sum();
        self.values.chunks(self.columns).map(product).collect()
    }

    /// A row times this matrix.
    pub(crate) fn after(&self, row: &[Complex64]) -> Vec<Complex64> {
        let mut sums = vec![Complex64::ZERO; self.columns];
        for (factor, own) in row.iter().zip(self.values.chunks(self.columns)) {
            sums.iter_mut().zip(own).for_each(|(sum, value)| *sum += factor * value);
        }
        sums
    }

    /// The X for which this matrix times X is `right`.
    pub(super) fn solve(self, right: Self) -> Result<Self> {
        Ok(Self::new(right.columns, engine::solve(self.columns, self.values, right.values)?))
    }

    pub(super) fn into_values(self) -> Vec<Complex64> {
        self.values
    }
}

/// An entry of the identity matrix.
pub(super) fn delta(row: usize, column: usize) -> Complex64 {
    if row == column { Complex64::ONE } else { Complex64::ZERO }
}
