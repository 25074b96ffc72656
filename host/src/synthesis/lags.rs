//! The distinct differences between the positions of an array's elements.

use super::algebra::Hermitian;
use crate::{Error, Result};
use beamwright_core::{Complex64, Vec3};
use std::collections::HashMap;

/// The differences rₘ − rₙ for m < n. A lattice of N elements has about 2N of them, not N²/2.
#[derive(Clone, Debug)]
pub(crate) struct Lags {
    pub(crate) vectors: Vec<Vec3>,
    /// The lag of each pair, row after row of the upper triangle.
    pairs: Vec<u32>,
    elements: usize,
}

impl Lags {
    /// The most elements.
    const MOST_ELEMENTS: usize = 4096;

    /// Refuses too many `elements` for the `job` that needs their lags.
    pub(crate) fn check(elements: usize, job: &str) -> Result<()> {
        if elements > Self::MOST_ELEMENTS {
            return Err(Error::input(format!(
                "{job} takes up to {} elements, and this array has {elements}",
                Self::MOST_ELEMENTS
            )));
        }
        Ok(())
    }

    /// The lags of `positions`, which are in wavelengths or in radians of phase; lags within 1e-10
    /// of each other are one. `job` names what needs them.
    pub(crate) fn new(positions: &[Vec3], job: &str) -> Result<Self> {
        let elements = positions.len();
        Self::check(elements, job)?;
        let (mut vectors, mut known) = (Vec::new(), HashMap::new());
        let mut pairs = Vec::with_capacity(elements * elements / 2);
        for (m, &first) in positions.iter().enumerate() {
            pairs.extend(positions[m + 1..].iter().map(|&second| {
                let lag = first - second;
                *known.entry(Self::key(lag)).or_insert_with(|| {
                    vectors.push(lag);
                    (vectors.len() - 1) as u32
                })
            }));
        }
        Ok(Self { vectors, pairs, elements })
    }

    /// What vectors that count as the same have in common.
    pub(crate) fn key(vector: Vec3) -> [i64; 3] {
        [vector.x, vector.y, vector.z].map(|part| (part * 1e10).round() as i64)
    }

    /// Each m with the lags of its pairs, n = m + 1 onwards.
    fn rows(&self) -> impl Iterator<Item = (usize, &[u32])> {
        let mut rest = &self.pairs[..];
        (0..self.elements).map(move |m| {
            let (row, later) = rest.split_at(self.elements - 1 - m);
            rest = later;
            (m, row)
        })
    }

    /// Σ wₘ wₙ* over the pairs of each lag.
    pub(crate) fn autocorrelation(&self, weights: &[Complex64]) -> Vec<Complex64> {
        let mut sums = vec![Complex64::ZERO; self.vectors.len()];
        for (m, row) in self.rows() {
            for (&lag, other) in row.iter().zip(&weights[m + 1..]) {
                sums[lag as usize] += weights[m] * other.conj();
            }
        }
        sums
    }

    /// The matrix that has `diagonal` on its diagonal, and under it the `entries` of the lags.
    pub(super) fn matrix(&self, diagonal: f64, entries: &[Complex64]) -> Hermitian {
        let columns =
            self.rows().map(|(_, row)| row.iter().map(|&lag| entries[lag as usize]).collect());
        Hermitian { diagonal, columns: columns.collect() }
    }
}
