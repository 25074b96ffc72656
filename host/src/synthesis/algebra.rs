//! The complex products that take a large design's time. Those of nalgebra are not vectorised.
//!
//! Work is split in fixed parts, so that results are the same on any number of threads.

use crate::engine::simd::vectorised;
use beamwright_core::Complex64;
use nalgebra::DVector;
use rayon::prelude::*;

pub(super) type Vector = DVector<Complex64>;

/// A Hermitian matrix with one value all along its diagonal.
#[derive(Clone, Debug)]
pub(super) struct Hermitian {
    pub(super) diagonal: f64,
    /// The part of each column that is under the diagonal.
    pub(super) columns: Vec<Vec<Complex64>>,
}

impl Hermitian {
    pub(super) fn times(&self, x: &Vector) -> Vector {
        let x = x.as_slice();
        in_parts(x.len(), self.columns.len(), |m, product| {
            let (column, (own, later)) = (&self.columns[m][..], product[m..].split_at_mut(1));
            own[0] += x[m] * self.diagonal + vectorised!(_simd => inner(column, &x[m + 1..]));
            vectorised!(_simd => add_multiple(later, x[m], column));
        })
    }
}

/// The part of `x` that the orthonormal `basis` spans.
pub(super) fn spanned(basis: &[Vector], x: &Vector) -> Vector {
    in_parts(x.len(), basis.len(), |index, sum| {
        let vector = basis[index].as_slice();
        vectorised!(_simd => add_multiple(sum, inner(vector, x.as_slice()), vector));
    })
}

/// The sum of the first vectors of `basis`, each times its coefficient.
pub(super) fn combination(basis: &[Vector], coefficients: &[f64]) -> Vector {
    in_parts(basis[0].len(), coefficients.len(), |index, sum| {
        vectorised!(_simd => add_multiple(sum, coefficients[index].into(), basis[index].as_slice()));
    })
}

/// The vector of `length` to which `add` has added each of `count` terms.
fn in_parts(length: usize, count: usize, add: impl Fn(usize, &mut [Complex64]) + Sync) -> Vector {
    let parts = if length * count < 50_000 { 1 } else { 8 };
    let part = |first: usize| {
        let mut sum = Vector::zeros(length);
        (first..count).step_by(parts).for_each(|index| add(index, sum.as_mut_slice()));
        sum
    };
    (0..parts).into_par_iter().map(part).collect::<Vec<_>>().into_iter().sum()
}

/// Σ a* b.
#[inline(always)]
fn inner(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let (mut by_real, mut by_imaginary) = ([Complex64::ZERO; 4], [Complex64::ZERO; 4]);
    for (a, b) in a.iter().zip(b) {
        for lane in 0..4 {
            by_real[lane] += b[lane] * a[lane].re;
            by_imaginary[lane] += b[lane] * a[lane].im;
        }
    }
    let rest: Complex64 = a_rest.iter().zip(b_rest).map(|(a, b)| a.conj() * b).sum();
    rest + by_real.iter().sum::<Complex64>() - Complex64::I * by_imaginary.iter().sum::<Complex64>()
}

#[inline(always)]
fn add_multiple(sum: &mut [Complex64], factor: Complex64, vector: &[Complex64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
}
