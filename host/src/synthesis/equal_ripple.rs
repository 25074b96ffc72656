//! The line source with the least Chebyshev residual.
//!
//! This is Remez's exchange with a cone program in place of his linear system, since the pattern
//! may be complex and its power is bounded.

use super::conic::{Affine, Minimax};
use super::prolate::Prolates;
use super::target::Target;
use super::wanted::Wanted;
use crate::{Error, Result};
use beamwright_core::Complex64;
use beamwright_core::synthesis::{legendre_patterns, legendre_terms};
use nalgebra::{DMatrix, DVector};
use std::collections::BTreeSet;
use std::f64::consts::{FRAC_PI_2, PI};

/// The greatest length in wavelengths.
const LONGEST: f64 = 150.0;
/// Samples in a lobe at broadside.
const SAMPLES: f64 = 48.0;
const MOST_ROUNDS: usize = 12;

/// The wanted pattern and the prolate functions, sampled where the pattern has weight.
struct Sampled {
    wanted: Vec<Wanted>,
    /// A column for each sample.
    functions: DMatrix<f64>,
    /// 1 if the wanted pattern is real, and 2 otherwise.
    parts: usize,
}

/// The coefficients of the prolate functions that make max W|D − R| least, for a total power of at
/// most `most_power`. `start` is any design near it.
pub(super) fn solve(
    target: &Target,
    z0: f64,
    prolates: &Prolates,
    most_power: f64,
    start: &DVector<Complex64>,
) -> Result<DVector<Complex64>> {
    if z0 > PI * LONGEST {
        let cause =
            format!("the equal-ripple method takes a source up to {LONGEST} wavelengths long");
        return Err(Error::input(cause));
    }
    // The rest are too faint in visible space to matter within the limit on power.
    let count = prolates.eigenvalues.iter().take_while(|&&visible| visible > 1e-10).count();
    let sampled = Sampled::new(target, z0, prolates, count);
    let start = start.rows(0, count).scale((most_power / start.norm_squared()).sqrt().min(1.0));
    let mut design = start;
    let mut misses = sampled.misses(&design);
    let mut best = (design.clone(), highest(&misses));
    let mut chosen: BTreeSet<usize> = (0..misses.len()).step_by(SAMPLES as usize / 2).collect();
    for _ in 0..MOST_ROUNDS {
        let is_maximum = |&i: &usize| {
            highest(&misses[i.saturating_sub(1)..misses.len().min(i + 2)]) <= misses[i]
        };
        chosen.extend((0..misses.len()).filter(is_maximum));
        let Some((next, bound)) = sampled.improve(&best, &chosen, most_power) else { break };
        design = next;
        misses = sampled.misses(&design);
        if highest(&misses) < best.1 {
            best = (design.clone(), highest(&misses));
        }
        if best.1 < 1.001 * bound || best.1 < 1e-9 * target.peak() {
            break;
        }
    }
    Ok(best.0.resize_vertically(prolates.eigenvalues.len(), Complex64::ZERO))
}

fn highest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

impl Sampled {
    fn new(target: &Target, z0: f64, prolates: &Prolates, count: usize) -> Self {
        let steps = (SAMPLES * (z0 + 8.0)) as usize;
        let even = (0..=steps).map(|step| PI * step as f64 / steps as f64 - FRAC_PI_2);
        let corners =
            target.corners().into_iter().flat_map(|corner| [corner - 1e-9, corner + 1e-9]);
        let mut thetas: Vec<f64> = even.chain(corners).collect();
        thetas.retain(|&theta| theta.abs() <= FRAC_PI_2 && target.at(theta).weight > 0.0);
        thetas.sort_by(f64::total_cmp);
        let mut patterns = DMatrix::zeros(legendre_terms(z0), thetas.len());
        for (mut column, theta) in patterns.column_iter_mut().zip(&thetas) {
            legendre_patterns(z0 * theta.sin(), column.as_mut_slice());
        }
        let wanted: Vec<Wanted> = thetas.iter().map(|&theta| target.at(theta)).collect();
        let is_real = wanted.iter().all(|w| w.field.im.abs() <= 1e-14 * w.field.re.abs());
        Self {
            wanted,
            functions: prolates.first(count, &patterns),
            parts: if is_real { 1 } else { 2 },
        }
    }

    fn field(&self, design: &DVector<Complex64>, sample: usize) -> Complex64 {
        design.iter().zip(&self.functions.column(sample)).map(|(c, value)| c * value).sum()
    }

    fn misses(&self, design: &DVector<Complex64>) -> Vec<f64> {
        (0..self.wanted.len()).map(|i| self.wanted[i].miss(self.field(design, i))).collect()
    }

    /// The best design for the `chosen` samples and its residual there, which no design beats on
    /// them all. It is found as a step from `known`, in units of that one's residual.
    fn improve(
        &self,
        known: &(DVector<Complex64>, f64),
        chosen: &BTreeSet<usize>,
        most_power: f64,
    ) -> Option<(DVector<Complex64>, f64)> {
        let ((design, unit), count) = (known, known.0.len());
        let unknowns = self.parts * count;
        let mut program = Minimax::new(unknowns);
        for &sample in chosen {
            let Wanted { field, weight } = self.wanted[sample];
            let error = (self.field(design, sample) - field) * (weight / unit);
            let mut rows = vec![vec![0.0; unknowns]; self.parts];
            for (part, row) in rows.iter_mut().enumerate() {
                row[part * count..][..count]
                    .copy_from_slice(self.functions.column(sample).as_slice());
            }
            let parts = rows.iter().zip([error.re, error.im]);
            program.under_t(parts.map(|(slopes, offset)| Affine { slopes, scale: weight, offset }));
        }
        let radius = most_power.sqrt();
        let offsets = design.iter().map(|c| c.re).chain(design.iter().map(|c| c.im));
        program.within_ball(unit / radius, offsets.take(unknowns).map(|part| part / radius));
        let (step, bound) = program.solve(&DMatrix::zeros(unknowns, unknowns))?;
        let step = |n: usize| Complex64::new(step[n], step.get(count + n).copied().unwrap_or(0.0));
        Some((DVector::from_fn(count, |n, _| design[n] + step(n) * unit), bound * unit))
    }
}
