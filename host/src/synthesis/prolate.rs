//! Prolate spheroidal functions: the patterns that are orthogonal over visible space and over the
//! whole z axis at once.
//!
//! They are found as eigenvectors of the differential operator that commutes with the sinc
//! kernel (Bouwkamp's method). Its eigenvalues stay far apart where the kernel's crowd at 0 and 1.

use beamwright_core::Complex64;
use beamwright_core::synthesis::legendre_terms;
use nalgebra::{DMatrix, DVector};
use std::f64::consts::PI;

/// The functions for one z₀, as series of core's Legendre patterns.
#[derive(Clone, Debug)]
pub(super) struct Prolates {
    /// The fraction λₙ of each function's power that is visible, in falling order, within 1e-11.
    pub(super) eigenvalues: DVector<f64>,
    /// A column for each function.
    vectors: DMatrix<f64>,
}

impl Prolates {
    pub(super) fn new(z0: f64) -> Self {
        let size = legendre_terms(z0);
        let halves = rayon::join(|| of_parity(z0, 0, size / 2), || of_parity(z0, 1, size / 2));
        let (mut eigenvalues, mut vectors) = (DVector::zeros(size), DMatrix::zeros(size, size));
        for (parity, half) in [halves.0, halves.1].into_iter().enumerate() {
            for (index, (eigenvalue, vector)) in half.into_iter().enumerate() {
                let n = 2 * index + parity;
                eigenvalues[n] = eigenvalue;
                vectors.view_with_steps_mut((parity, n), (size / 2, 1), (1, 0)).copy_from(&vector);
            }
        }
        Self { eigenvalues, vectors }
    }

    /// The coefficients of the prolate functions in a pattern.
    pub(super) fn analyse(&self, pattern: &DVector<Complex64>) -> DVector<Complex64> {
        by_parts(pattern, |part| self.vectors.tr_mul(&part))
    }

    /// The first `count` functions, from the Legendre `patterns` with a column for each place.
    pub(super) fn first(&self, count: usize, patterns: &DMatrix<f64>) -> DMatrix<f64> {
        self.vectors.columns(0, count).transpose() * patterns
    }

    /// The pattern with these coefficients of the prolate functions.
    pub(super) fn combine(&self, coefficients: &DVector<Complex64>) -> DVector<Complex64> {
        by_parts(coefficients, |part| &self.vectors * part)
    }

    /// A matrix between patterns, rewritten between coefficients of the prolate functions.
    pub(super) fn transform(&self, matrix: &DMatrix<f64>) -> DMatrix<f64> {
        self.vectors.transpose() * matrix * &self.vectors
    }

    /// The visible power of the pattern with these coefficients of the prolate functions.
    pub(super) fn visible_power(&self, coefficients: &DVector<Complex64>) -> f64 {
        coefficients.map(|c| c.norm_sqr()).dot(&self.eigenvalues)
    }
}

/// Applies a real linear map to a complex vector.
pub(super) fn by_parts(
    vector: &DVector<Complex64>,
    map: impl Fn(DVector<f64>) -> DVector<f64>,
) -> DVector<Complex64> {
    map(vector.map(|v| v.re)).zip_map(&map(vector.map(|v| v.im)), Complex64::new)
}

/// λ and the coefficients of degree `parity`, `parity` + 2, … for each function of one parity.
fn of_parity(z0: f64, parity: usize, size: usize) -> Vec<(f64, DVector<f64>)> {
    let degree = |index: usize| (2 * index + parity) as f64;
    let operator = DMatrix::from_fn(size, size, |row, column| {
        let k = degree(row.min(column));
        let (square, low, high) = (k * (k + 1.0), 2.0 * k + 1.0, 2.0 * k + 3.0);
        match row.abs_diff(column) {
            0 => square + z0 * z0 * (2.0 * square - 1.0) / (high * (low - 2.0)),
            1 => -z0 * z0 * (k + 1.0) * (k + 2.0) / (high * (low * (high + 2.0)).sqrt()),
            _ => 0.0,
        }
    });
    // The function's value at y = 0, or its slope there if it is odd, against its first
    // coefficient gives the eigenvalue of the finite Fourier transform.
    let mut legendre_at_zero = 1.0;
    let at_zero = DVector::from_fn(size, |index, _| {
        let (k, even) = (degree(index), 2.0 * index as f64);
        let value = legendre_at_zero * (k + 0.5).sqrt() * if parity == 0 { 1.0 } else { k };
        legendre_at_zero *= (even + 1.0) / (even + 2.0);
        value
    });
    let scale = if parity == 0 { z0 / PI } else { z0.powi(3) / (3.0 * PI) };

    let eigen = operator.symmetric_eigen();
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[a].total_cmp(&eigen.eigenvalues[b]));
    let vectors = order.into_iter().map(|index| eigen.eigenvectors.column(index).into_owned());
    vectors.map(|v| ((scale * (v[0] / v.dot(&at_zero)).powi(2)).min(1.0), v)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use beamwright_core::math::{gauss_legendre, sinc};

    #[test]
    fn reference_eigenvalues_are_reproduced() {
        let four = [0.995885, 0.912107, 0.519055, 0.110211, 0.008828, 0.000381];
        let eight = [0.960546, 0.747903, 0.320277, 0.060784];
        for (z0, first, expected) in [(4.0, 0, &four[..]), (8.0, 3, &eight[..])] {
            let found = Prolates::new(z0).eigenvalues;
            assert!(found.iter().skip(first).zip(expected).all(|(a, b)| (a - b).abs() < 5e-7));
        }
    }

    /// The eigenvalues of the sinc kernel itself, sampled at Gauss nodes.
    fn nystrom(z0: f64) -> Vec<f64> {
        let half = (0.55 * z0) as usize + 30;
        let rule: Vec<_> = gauss_legendre(2 * half).skip(half).collect();
        let mut all = Vec::new();
        for sign in [1.0, -1.0] {
            let kernel = DMatrix::from_fn(half, half, |m, n| {
                let ((x, dx), (y, dy)) = (rule[m], rule[n]);
                z0 / PI * (dx * dy).sqrt() * (sinc(z0 * (x - y)) + sign * sinc(z0 * (x + y)))
            });
            all.extend(kernel.symmetric_eigenvalues().iter());
        }
        all.sort_by(|a: &f64, b| b.total_cmp(a));
        all
    }

    #[test]
    fn eigenvalues_are_those_of_the_kernel_up_to_200_wavelengths() {
        for length in [0.01, 0.4, 1.0, 2.7, 5.0, 13.0, 37.3, 100.0, 200.0] {
            let found = Prolates::new(PI * length).eigenvalues;
            let errors = found.iter().zip(nystrom(PI * length)).map(|(a, b)| (a - b).abs());
            let worst = errors.fold(0.0, f64::max);
            assert!(worst < 1e-11, "{length}λ: {worst}");
            assert!((found.sum() - 2.0 * length).abs() < 1e-10, "{length}λ");
        }
    }
}
