//! Dense complex matrices.

use crate::{Error, Result};
use beamwright_core::Complex64;
use nalgebra::DMatrix;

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

    pub(super) fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    pub(super) fn row(&self, row: usize) -> &[Complex64] {
        &self.values[row * self.columns..][..self.columns]
    }

    /// The matrix of `change`(row, column, value).
    pub(super) fn map(&self, change: impl Fn(usize, usize, Complex64) -> Complex64) -> Self {
        let entry = |(n, &value)| change(n / self.columns, n % self.columns, value);
        Self::new(self.columns, self.values.iter().enumerate().map(entry).collect())
    }

    /// The X for which this matrix times X is `right`.
    pub(super) fn solve(self, right: Self) -> Result<Self> {
        let dense =
            |matrix: &Self| DMatrix::from_row_slice(matrix.rows(), matrix.columns, &matrix.values);
        let solution = dense(&self).lu().solve(&dense(&right));
        let solution = solution.ok_or_else(|| Error::input("the network's matrix is singular"))?;
        Ok(Self::new(right.columns, solution.transpose().as_slice().to_vec()))
    }
}
