//! The mean power over the sphere.

use super::globe::Globe;
use super::{Pattern, bad_element, no_radiation};
use crate::Result;
use crate::engine::fft::{fast_length, transform_volume};
use crate::engine::frame::Z;
use crate::engine::{ArrayFactor, Engine, lattice};
use beamwright_core::math::{GaussLegendre, sinc};
use beamwright_core::{Complex64, Vec3};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

/// The most elements that are summed in pairs, and the most lags of an autocorrelation.
const MAX_PAIRED: usize = 50_000;
const MAX_LAGS: usize = 5_000_000;
/// The most nodes of a quadrature.
const MAX_NODES: usize = 200_000_000;
/// Quadrature ends when two rules in a row agree to this share.
const AGREEMENT: f64 = 1e-6;

pub(super) fn mean(engine: &Engine, pattern: &Pattern) -> Result<f64> {
    let exact = pattern.element.is_isotropic().then(|| closed_form(pattern.factor)).flatten();
    let mean = match exact {
        Some(mean) => mean * pattern.element_power(Z),
        None => quadrature(engine, pattern)?,
    };
    match mean {
        0.0 => Err(no_radiation()),
        _ if mean > 0.0 && mean.is_finite() => Ok(mean),
        _ => Err(bad_element()),
    }
}

/// Σₘ Σₙ wₘ* wₙ sinc k|rₘ − rₙ|, unless it is too long or cancels to rounding noise.
fn closed_form(factor: &ArrayFactor) -> Option<f64> {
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

/// Gauss-Legendre panels in θ and φ, with edges where the horizon may lie. The array's size fixes
/// the panels that its factor needs, and more are added until the element is resolved too.
fn quadrature(engine: &Engine, pattern: &Pattern) -> Result<f64> {
    let globe = Globe::new(pattern.factor);
    // In a quadrant the power turns through 2kr·π/2, and 16 nodes follow 8π to 1e-9.
    let needed = [globe.radius, globe.girth].map(|size| (0.25 * PI * size).ceil() as usize);
    let mut mean = f64::NAN;
    for extra in [1, 2, 4, 8, 16, 32] {
        let [rows, columns] = needed.map(|panels| panels + extra);
        let nodes = (2 * 16 * rows).saturating_mul(4 * 16 * columns);
        if nodes > MAX_NODES {
            return if mean.is_nan() { Err(globe.too_large()) } else { Ok(mean) };
        }
        let before = mean;
        mean = integrate(engine, pattern, &globe, 2 * rows, 4 * columns)?;
        // With this many nodes, a few more panels would change nothing.
        let resolved = rows.min(columns) >= 32;
        if resolved || (mean - before).abs() <= AGREEMENT * mean {
            break;
        }
    }
    Ok(mean)
}

fn integrate(
    engine: &Engine,
    pattern: &Pattern,
    globe: &Globe,
    rows: usize,
    columns: usize,
) -> Result<f64> {
    let rule = GaussLegendre::<16>::new();
    let nodes = |to: f64, panels: usize| -> Vec<_> {
        rule.points(0.0, to, panels).map(|(angle, weight)| (angle.sin_cos(), weight)).collect()
    };
    let (thetas, phis) = (nodes(PI, rows), nodes(TAU, columns));
    let (method, progress) = engine.prepare(&globe.factor, thetas.len() * phis.len(), 1e-11)?;
    let ring = |&(theta, theta_weight): &((f64, f64), f64)| {
        let lit: Vec<_> = (phis.iter())
            .map(|&(phi, weight)| (Globe::local(theta, phi), weight))
            .map(|(at, weight)| (at, weight * pattern.element_power(globe.frame.global(at))))
            .filter(|&(_, weight)| weight != 0.0)
            .collect();
        let mut field = vec![Complex64::ZERO; lit.len()];
        method.evaluate(&mut field, |n| lit[n].0);
        progress.advance(phis.len());
        let sum: f64 = field.iter().zip(&lit).map(|(field, node)| field.norm_sqr() * node.1).sum();
        sum * theta.0 * theta_weight
    };
    Ok(thetas.par_iter().map(ring).collect::<Vec<_>>().iter().sum::<f64>() / (4.0 * PI))
}
