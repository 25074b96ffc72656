//! The mean power of isotropic elements, in closed form.

use crate::engine::fft::{fast_length, transform_volume};
use crate::engine::{ArrayFactor, lattice};
use beamwright_core::math::sinc;
use beamwright_core::{Complex64, Vec3};
use std::f64::consts::TAU;

/// The most elements that are summed in pairs, and the most lags of an autocorrelation.
const MAX_PAIRED: usize = 50_000;
const MAX_LAGS: usize = 5_000_000;

/// Σₘ Σₙ wₘ* wₙ sinc k|rₘ − rₙ|, unless it is too long or cancels to rounding noise.
pub(super) fn mean_power(factor: &ArrayFactor) -> Option<f64> {
    let in_pairs = || (factor.points.len() <= MAX_PAIRED).then(|| factor.sources.mean_power());
    let total: f64 = factor.weights.iter().map(|weight| weight.norm_sqr()).sum();
    by_autocorrelation(factor).or_else(in_pairs).filter(|&mean| mean > 1e-8 * total)
}

/// The double sum collapsed to one over lags, if the elements lie on a lattice that makes it pay.
fn by_autocorrelation(factor: &ArrayFactor) -> Option<f64> {
    let most = (factor.points.len().pow(2) / 100).min(MAX_LAGS);
    let along = |axis| lattice::intervals(factor, axis, 1e-12, most as f64);
    let intervals = [along(0)?, along(1)?, along(2)?];
    let lengths = intervals.map(|count| fast_length(2 * count + 1));
    let size = lengths.iter().try_fold(1, |size, n| Some(size * n).filter(|&size| size <= most))?;
    let steps = [0, 1, 2].map(|n| factor.spans[n].length().max(1e-12) / intervals[n].max(1) as f64);

    let mut lags = vec![Complex64::ZERO; size];
    for (&point, weight) in factor.points.iter().zip(&factor.weights) {
        let place = |n: usize| (point.dot(factor.frame.0[n]) - factor.spans[n].low) / steps[n];
        let [x, y, z] = [0, 1, 2].map(|n| (place(n).round() as usize).min(intervals[n]));
        lags[x + lengths[0] * (y + lengths[1] * z)] += weight;
    }
    transform_volume(&mut lags, lengths);
    lags.iter_mut().for_each(|value| *value = value.norm_sqr().into());
    transform_volume(&mut lags, lengths);

    let term = |(index, lag): (usize, &Complex64)| {
        let place =
            [index % lengths[0], index / lengths[0] % lengths[1], index / lengths[0] / lengths[1]];
        let [x, y, z] = [0, 1, 2].map(|n| place[n].min(lengths[n] - place[n]) as f64 * steps[n]);
        lag.re * sinc(TAU * Vec3::new(x, y, z).norm())
    };
    Some(lags.iter().enumerate().map(term).sum::<f64>() / size as f64)
}
