//! Dense complex linear systems.
//!
//! `nalgebra`'s own LU works a column at a time, which is ten times too slow for a thousand
//! unknowns. This one leaves nearly all of the work to its real matrix product.

use crate::{Error, Result};
use beamwright_core::Complex64;
use nalgebra::{DMatrix, DMatrixViewMut};
use rayon::prelude::*;
use std::ops::Range;

/// The columns that are eliminated together, and those that a thread updates at a time.
const PANEL: usize = 48;
const TASK: usize = 128;

/// The X of A X = B, by Gaussian elimination with partial pivoting. All three have `n` rows, and
/// are stored row by row.
pub(crate) fn solve(n: usize, a: Vec<Complex64>, b: Vec<Complex64>) -> Result<Vec<Complex64>> {
    if n == 0 || a.len() != n * n || !b.len().is_multiple_of(n) {
        return Err(Error::input("the sizes of a linear system do not agree"));
    }
    let mut columns = transposed(&a, n);
    drop(a);
    columns.extend(transposed(&b, n));
    let panels = (0..n).step_by(PANEL).map(|first| first..n.min(first + PANEL));
    for rows in panels.clone() {
        let (panel, rest) = columns[rows.start * n..].split_at_mut(rows.len() * n);
        let pivots = factorise(panel, n, rows.start)?;
        eliminate(panel, rest, n, rows.clone(), rows.end..n, |column| {
            rows.clone().zip(&pivots).for_each(|(row, &pivot)| column.swap(row, pivot));
            for (row, lower) in rows.clone().zip(panel.chunks(n)) {
                subtract(column, row, lower, row + 1..rows.end);
            }
        });
    }
    let (upper, solution) = columns.split_at_mut(n * n);
    for rows in panels.rev() {
        let panel = &upper[rows.start * n..rows.end * n];
        eliminate(panel, solution, n, rows.clone(), 0..rows.start, |column| {
            for (row, upper) in rows.clone().zip(panel.chunks(n)).rev() {
                column[row] /= upper[row];
                subtract(column, row, upper, rows.start..row);
            }
        });
    }
    if !solution.iter().all(|value| value.is_finite()) {
        return Err(singular());
    }
    Ok(transposed(solution, solution.len() / n))
}

fn singular() -> Error {
    Error::input("the matrix is singular, or holds a value that is not a number")
}

/// The transpose of a matrix that is stored as so many `lines`.
fn transposed(matrix: &[Complex64], lines: usize) -> Vec<Complex64> {
    let length = matrix.len() / lines.max(1);
    (0..length).flat_map(|place| matrix[place..].iter().step_by(length).copied()).collect()
}

/// Takes `column[row]` times the `multipliers` from the `rows` of `column`.
fn subtract(column: &mut [Complex64], row: usize, multipliers: &[Complex64], rows: Range<usize>) {
    let value = column[row];
    column[rows.clone()].iter_mut().zip(&multipliers[rows]).for_each(|(x, m)| *x -= m * value);
}

/// Turns the columns of a panel, from row `first` down, into L and U. Returns the pivots' rows.
fn factorise(panel: &mut [Complex64], n: usize, first: usize) -> Result<Vec<usize>> {
    let mut pivots = Vec::new();
    for index in 0..panel.len() / n {
        let (row, own) = (first + index, &panel[index * n..][..n]);
        let largest = (row..n).max_by(|&i, &j| own[i].l1_norm().total_cmp(&own[j].l1_norm()));
        let pivot =
            largest.filter(|&pivot| own[pivot].norm_sqr().is_normal()).ok_or_else(singular)?;
        panel.chunks_mut(n).for_each(|column| column.swap(row, pivot));
        let (own, later) = panel[index * n..].split_at_mut(n);
        let inverse = own[row].inv();
        own[row + 1..].iter_mut().for_each(|value| *value *= inverse);
        later.chunks_mut(n).for_each(|column| subtract(column, row, own, row + 1..n));
        pivots.push(pivot);
    }
    Ok(pivots)
}

/// Lets `substitute` settle the `own` rows of each of `columns`, and then takes the panel's
/// product with them from the `other` rows.
fn eliminate(
    panel: &[Complex64],
    columns: &mut [Complex64],
    n: usize,
    own: Range<usize>,
    other: Range<usize>,
    substitute: impl Fn(&mut [Complex64]) + Sync,
) {
    // Multiplying by a complex number is a real 2 x 2 matrix on the two parts.
    let multipliers = DMatrix::from_fn(2 * other.len(), 2 * own.len(), |row, column| {
        let value = panel[column / 2 * n + other.start + row / 2];
        [[value.re, -value.im], [value.im, value.re]][row % 2][column % 2]
    });
    columns.par_chunks_mut(TASK * n).for_each(|columns| {
        columns.chunks_mut(n).for_each(&substitute);
        let count = columns.len() / n;
        let parts: &mut [f64] = bytemuck::cast_slice_mut(columns);
        let mut parts = DMatrixViewMut::from_slice(parts, 2 * n, count);
        let settled = parts.rows(2 * own.start, 2 * own.len()).into_owned();
        parts.rows_mut(2 * other.start, 2 * other.len()).gemm(-1.0, &multipliers, &settled, 1.0);
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    #[test]
    fn a_known_solution_is_found_across_panels_and_with_a_zero_diagonal() {
        let mut random = Pcg64::seed_from_u64(1);
        let mut part = || random.random_range(-1.0..1.0);
        for (n, m) in [(2, 1), (48, 3), (101, 131)] {
            let [mut a, x] = [n * n, n * m].map(|count| {
                (0..count).map(|_| Complex64::new(part(), part())).collect::<Vec<_>>()
            });
            a.iter_mut().step_by(n + 1).for_each(|value| *value = Complex64::ZERO);
            let product = |at: usize| (0..n).map(|k| a[at / m * n + k] * x[k * m + at % m]).sum();
            let found = solve(n, a.clone(), (0..n * m).map(product).collect()).unwrap();
            assert!(
                found.len() == x.len() && found.iter().zip(&x).all(|(a, b)| (a - b).norm() < 1e-10)
            );
        }
    }

    #[test]
    fn a_singular_matrix_is_refused() {
        for corner in [1.0, f64::NAN] {
            let a = [1.0, 1.0, 1.0, corner].map(Complex64::from).to_vec();
            assert!(solve(2, a, vec![Complex64::ONE; 2]).is_err());
        }
    }
}
