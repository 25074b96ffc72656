//! The mean power over the sphere.

use super::isotropic;
use super::pattern::{ElementPower, Elements, RadiatingArray, bad_element, no_radiation};
use super::scan::Scan;
use super::spherical::{SphericalFrame, ring_mean};
use crate::Result;
use crate::engine::frame::{Basis, direction};
use crate::engine::rings::highest_harmonic;
use crate::engine::{Engine, fft};
use beamwright_core::math::GaussLegendre;
use beamwright_core::{Complex64, Direction, Vec3};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

/// The most nodes of a quadrature, and the number from which it is worth looking for a short cut.
const MAX_NODES: usize = 200_000_000;
const MANY_NODES: usize = 50_000;
/// The most rings whose series is summed at every node.
const MAX_RINGS: usize = 5000;
/// Quadrature ends when two rules in a row agree to this fraction. A pattern with no common
/// factor costs far more to sample, and is held to 0.0004 dB.
const AGREEMENT: f64 = 1e-6;
const COARSE_AGREEMENT: f64 = 1e-4;
/// The error allowed in the array factor.
const TOLERANCE: f64 = 1e-11;
/// The panels added to those that the array factor needs, until the element is resolved too.
const EXTRA_PANELS: [usize; 6] = [1, 2, 4, 8, 16, 32];

/// The mean power, by the quickest way that applies. A `scan` may already hold enough samples.
pub(super) fn mean(
    engine: &Engine,
    pattern: &RadiatingArray,
    frame: &SphericalFrame,
    scan: Option<&Scan>,
) -> Result<f64> {
    let mut mean = None;
    let (mut agreement, mut is_dear) = (COARSE_AGREEMENT, true);
    if let Elements::Alike(element) = pattern.elements {
        (agreement, is_dear) = (AGREEMENT, nodes(panels(frame, 1)) > MANY_NODES);
        if element.is_isotropic() {
            let power = element.power(Direction::BORESIGHT);
            mean = isotropic::mean_power(pattern.factor).map(|mean| mean * power);
        } else if let Some(scan) =
            scan.filter(|scan| (1..=MAX_RINGS).contains(&scan.ring_means.len()))
        {
            mean = Some(over_theta(element, frame, &scan.ring_means));
        } else if let Some(axis) = element.symmetry_axis() {
            let about_axis = SphericalFrame::new(pattern, Basis::about(axis));
            mean = ring_by_ring(engine, element, &about_axis, 4 * nodes(panels(frame, 1)))?;
        }
    }
    let mean = match mean.or_else(|| from_scan(scan.filter(|_| is_dear)?, agreement)) {
        Some(mean) => mean,
        None => quadrature(engine, pattern, frame, agreement)?,
    };
    match mean {
        0.0 => Err(no_radiation()),
        _ if mean > 0.0 && mean.is_finite() => Ok(mean),
        _ => Err(bad_element()),
    }
}

/// For an element that is symmetric about the pole. The array factor's mean power round a ring is
/// a short cosine series in θ, which leaves one integral. `None` if that takes over `most` sums.
fn ring_by_ring(
    engine: &Engine,
    element: &dyn ElementPower,
    frame: &SphericalFrame,
    most: usize,
) -> Result<Option<f64>> {
    let harmonics = |radius: f64| highest_harmonic(2.0 * TAU * radius, TOLERANCE);
    let rows = fft::fast_length(harmonics(frame.radius).max(16)) + 1;
    let columns = fft::fast_length(harmonics(frame.axial_radius) + 1);
    if rows > MAX_RINGS || rows * columns > most {
        return Ok(None);
    }
    let mut means = Vec::with_capacity(rows);
    frame.each_band(engine, [rows, columns], TOLERANCE, |_, length, band| {
        means.extend(band.chunks(length).map(ring_mean));
    })?;
    Ok(Some(over_theta(element, frame, &means)))
}

/// The mean power, from the array factor's mean round rings at equal steps from the pole to the
/// other pole, or to the equator of a flat array.
fn over_theta(element: &dyn ElementPower, frame: &SphericalFrame, ring_means: &[f64]) -> f64 {
    let fold = if frame.is_flat { 2 } else { 1 };
    let mut series = cosine_series(ring_means);
    series.truncate(highest_harmonic(2.0 * TAU * frame.radius, TOLERANCE) / fold + 1);
    let integrand = |theta: f64| {
        let (sin, cos) = theta.sin_cos();
        match element.power(direction(frame.basis.polar((sin, cos), (0.0, 1.0)))) {
            0.0 => 0.0,
            power => 0.5 * sin * power * chebyshev_sum(&series, (fold as f64 * theta).cos()),
        }
    };
    let (rule, mut mean) = (GaussLegendre::<16>::new(), f64::NAN);
    for extra in EXTRA_PANELS {
        let before = mean;
        mean = rule.integrate(0.0, PI, 2 * panels(frame, extra)[0], integrand);
        if (mean - before).abs() <= 0.1 * AGREEMENT * mean {
            break;
        }
    }
    mean
}

/// The coefficients of cos kθ through `values` at equal steps from θ = 0 to π.
fn cosine_series(values: &[f64]) -> Vec<f64> {
    let steps = values.len() - 1;
    let circle = values.iter().chain(values[1..steps].iter().rev());
    let mut terms: Vec<_> = circle.map(Complex64::from).collect();
    fft::plan(2 * steps).process(&mut terms);
    let scale = |k: usize| if k.is_multiple_of(steps) { 0.5 } else { 1.0 } / steps as f64;
    (0..=steps).map(|k| terms[k].re * scale(k)).collect()
}

/// Σ aₖ cos kθ, by Clenshaw's recurrence.
fn chebyshev_sum(series: &[f64], cosine: f64) -> f64 {
    let step = |(next, after): (f64, f64), term: &f64| (term - after + 2.0 * cosine * next, next);
    let (first, second) = series.iter().rev().fold((0.0, 0.0), step);
    first - cosine * second
}

/// The Clenshaw-Curtis rule on the samples of a scan, if every second one gives the same result.
fn from_scan(scan: &Scan, agreement: f64) -> Option<f64> {
    let [fine, coarse] = [1, 2].map(|stride| {
        let ring_mean = |ring: &[f32]| {
            let samples = ring.iter().step_by(stride).map(|&cell| f64::from(cell));
            samples.sum::<f64>() / scan.columns.div_ceil(stride) as f64
        };
        let means: Vec<_> =
            scan.cells.chunks(scan.columns).step_by(stride).map(ring_mean).collect();
        let even_terms = cosine_series(&means).into_iter().enumerate().step_by(2);
        even_terms.map(|(k, term)| term / (1.0 - (k * k) as f64)).sum::<f64>()
    });
    ((fine - coarse).abs() <= agreement * fine).then_some(fine * scan.scale)
}

/// The panels in a quadrant of θ and of φ. There the power turns through 2kr·π/2, and 16 nodes
/// follow 8π to 1e-9.
fn panels(frame: &SphericalFrame, extra: usize) -> [usize; 2] {
    [frame.radius, frame.axial_radius].map(|size| (0.25 * PI * size).ceil() as usize + extra)
}

fn nodes([rows, columns]: [usize; 2]) -> usize {
    (2 * 16 * rows).saturating_mul(4 * 16 * columns).min(usize::MAX / 4)
}

/// Gauss-Legendre panels in θ and φ, with edges where the horizon may lie.
fn quadrature(
    engine: &Engine,
    pattern: &RadiatingArray,
    frame: &SphericalFrame,
    agreement: f64,
) -> Result<f64> {
    let mut mean = f64::NAN;
    for [rows, columns] in EXTRA_PANELS.map(|extra| panels(frame, extra)) {
        if nodes([rows, columns]) > MAX_NODES {
            return if mean.is_nan() { Err(frame.too_large()) } else { Ok(mean) };
        }
        let before = mean;
        mean = integrate(engine, pattern, frame, 2 * rows, 4 * columns)?;
        // With this many nodes, a few more panels would change nothing.
        let is_resolved = rows.min(columns) >= 32;
        if is_resolved || (mean - before).abs() <= agreement * mean {
            break;
        }
    }
    Ok(mean)
}

fn integrate(
    engine: &Engine,
    pattern: &RadiatingArray,
    frame: &SphericalFrame,
    rows: usize,
    columns: usize,
) -> Result<f64> {
    let rule = GaussLegendre::<16>::new();
    let nodes = |to: f64, panels: usize| -> (Vec<_>, Vec<_>) {
        rule.points(0.0, to, panels).map(|(angle, weight)| (angle.sin_cos(), weight)).unzip()
    };
    let ((thetas, theta_weights), (phis, phi_weights)) = (nodes(PI, rows), nodes(TAU, columns));
    let (summation, progress) =
        engine.prepare(&frame.factor, thetas.len() * phis.len(), TOLERANCE)?;
    let ring = |(&theta, theta_weight): (&(f64, f64), &f64)| {
        let directions = phis.iter().map(|&phi| direction(frame.basis.polar(theta, phi)));
        let mut powers = vec![0.0; phis.len()];
        match pattern.elements {
            Elements::Different(whole) => {
                whole.powers(&directions.collect::<Vec<_>>(), &mut powers)
            }
            Elements::Alike(element) => {
                powers
                    .iter_mut()
                    .zip(directions)
                    .for_each(|(power, at)| *power = element.power(at));
                let lit: Vec<_> = (0..phis.len()).filter(|&n| powers[n] != 0.0).collect();
                let local =
                    |(sin, cos): (f64, f64)| Vec3::new(theta.0 * cos, theta.0 * sin, theta.1);
                let mut field = vec![Complex64::ZERO; lit.len()];
                summation.evaluate(&mut field, |n| local(phis[lit[n]]));
                lit.iter().zip(field).for_each(|(&n, field)| powers[n] *= field.norm_sqr());
            }
        }
        progress.advance(phis.len());
        let sum: f64 = powers.iter().zip(&phi_weights).map(|(power, weight)| power * weight).sum();
        sum * theta.0 * theta_weight
    };
    let rings: Vec<_> = thetas.par_iter().zip(&theta_weights).map(ring).collect();
    Ok(rings.iter().sum::<f64>() / (4.0 * PI))
}
