//! The coefficients of a field that is sampled on a regular grid over the sphere.

use super::Expansion;
use super::azimuth::{orders, wrap};
use super::expansion::{accumulate, basis_of};
use crate::{Error, Result};
use beamwright_core::waves::spherical::{MAX_DEGREE, Modes, Pair, Radial, Wave};
use beamwright_core::waves::{Hand, Polarised};
use beamwright_core::{Angle, Complex64, Frequency, Length};
use rayon::prelude::*;
use rustfft::FftPlanner;
use std::f64::consts::{PI, TAU};

impl Expansion {
    /// The series of a far field, r·E in volts, with every mode that the grid can resolve.
    /// [`Self::truncated`] then drops the empty ones.
    ///
    /// `samples` has rows of `phis` values from φ = 0, without the repeat at 360°. The rows run
    /// in equal steps from θ = 0 to 180°, both included. The result is exact to rounding if the
    /// field has no degree above rows − 2 and no order above (`phis` − 1)/2.
    pub fn from_far_field(phis: usize, samples: &[Polarised]) -> Result<Self> {
        Self::from_hands(phis, samples, &Hand::BOTH)
    }

    /// As [`Self::from_far_field`], for these hands only.
    pub(crate) fn from_hands(phis: usize, samples: &[Polarised], hands: &[Hand]) -> Result<Self> {
        let (modes, hands) = project(phis, samples, hands)?;
        Self::new(modes, hands)
    }

    /// The series of the tangential E in V/m on a sphere that encloses all sources. The grid is
    /// that of [`Self::from_far_field`]. The samples are the field itself: a probe's own pattern
    /// is not corrected for.
    pub fn from_sphere(
        frequency: Frequency,
        radius: Length,
        phis: usize,
        samples: &[Polarised],
    ) -> Result<Self> {
        let k = frequency.wavenumber();
        if !(1e-6..=1e12).contains(&radius.wavelengths(frequency)) {
            return Err(Error::input("the radius must be from 1e-6 to 1e12 wavelengths"));
        }
        let (modes, hands) = project(phis, samples, &Hand::BOTH)?;
        let [mut right, mut left] =
            hands.map(|hand| hand.unwrap_or_else(|| vec![Pair::default(); modes.pairs()]));
        let mut radial = vec![Radial::default(); modes.degree()];
        Radial::fill(Wave::Outgoing, k * radius.metres(), &mut radial)?;
        for ((n, _), (right, left)) in modes.iter().zip(right.iter_mut().zip(&mut left)) {
            for (right, left) in right.iter_mut().zip(left) {
                [*right, *left] = radial[n - 1].separate([*right / k, *left / k]);
            }
        }
        let mut series = Self::new(modes, [Some(right), Some(left)])?;
        series.extent = Some((k * radius.metres()).min(series.significant_degree() as f64));
        Ok(series)
    }
}

type Projection = (Modes, [Option<Vec<Pair>>; 2]);

/// Projects each helical component that is wanted and present on the angular functions.
fn project(phis: usize, samples: &[Polarised], wanted: &[Hand]) -> Result<Projection> {
    let rows = samples.len().checked_div(phis).unwrap_or(0);
    if rows < 3 || rows * phis != samples.len() {
        return Err(Error::input("a field on a sphere needs at least three whole rows of θ"));
    }
    let degree = (rows - 1).min(MAX_DEGREE);
    let modes = Modes::new(degree, ((phis - 1) / 2).min(degree))?;
    let basis = basis_of(modes)?;
    let total: f64 = samples.iter().map(|sample| sample.intensity()).sum();
    if !total.is_finite() {
        return Err(Error::input("the field is too large, or is not a number"));
    }
    // The integrand has twice the field's degree, so the rule has twice the grid's intervals.
    let weights = clenshaw_curtis(2 * (rows - 1));
    let nodes: Vec<_> = weights.iter().enumerate().collect();
    let mut hands = [None, None];
    for &hand in wanted {
        let amplitudes: Vec<_> = samples.iter().map(|sample| sample.amplitude(hand)).collect();
        if amplitudes.iter().map(Complex64::norm_sqr).sum::<f64>() <= 1e-28 * total {
            continue;
        }
        let meridians = refined_meridians(amplitudes, phis, modes.order());
        hands[hand as usize] = Some(accumulate(modes, &nodes, |&(row, weight), series| {
            let ring: Vec<_> = meridians.iter().map(|meridian| meridian[row] * weight).collect();
            let theta = Angle::from_radians(PI * row as f64 / (nodes.len() - 1) as f64);
            Ok(basis.project_ring(hand, &ring, theta, series)?)
        })?);
    }
    Ok((modes, hands))
}

/// For each order m, ∮ amplitude·e^{−imφ} dφ at twice as many steps of θ as the grid has.
///
/// Carried on over the pole, each is a trigonometric polynomial in θ, even for odd m and odd for
/// even m, so padding its transform interpolates it exactly.
fn refined_meridians(mut grid: Vec<Complex64>, phis: usize, order: usize) -> Vec<Vec<Complex64>> {
    let steps = grid.len() / phis - 1;
    let mut planner = FftPlanner::new();
    planner.plan_fft_forward(phis).process(&mut grid);
    let (coarse, fine) = (planner.plan_fft_forward(2 * steps), planner.plan_fft_inverse(4 * steps));
    let scale = TAU / (phis * 2 * steps) as f64;
    let refine = |m: isize| {
        let at = |row: usize| grid[row * phis + wrap(m, phis)] * scale;
        let parity = if m % 2 == 0 { -1.0 } else { 1.0 };
        let mut circle: Vec<_> =
            (0..=steps).map(at).chain((1..steps).rev().map(|row| at(row) * parity)).collect();
        coarse.process(&mut circle);
        let mut padded = vec![Complex64::ZERO; 4 * steps];
        for j in orders(steps) {
            let fraction = if j.unsigned_abs() == steps { 0.5 } else { 1.0 };
            padded[wrap(j, 4 * steps)] = circle[wrap(j, 2 * steps)] * fraction;
        }
        fine.process(&mut padded);
        padded[..=2 * steps].to_vec()
    };
    orders(order).collect::<Vec<_>>().into_par_iter().map(refine).collect()
}

/// The weights for ∫ f sin θ dθ at an even number of equal `steps` from 0 to π.
fn clenshaw_curtis(steps: usize) -> Vec<f64> {
    let moment = |j: usize| 2.0 / (1.0 - 4.0 * (j.min(steps - j) as f64).powi(2));
    let mut sums: Vec<_> = (0..steps).map(|j| Complex64::from(moment(j))).collect();
    FftPlanner::new().plan_fft_forward(steps).process(&mut sums);
    let fraction = |node: usize| if node.is_multiple_of(steps) { 0.5 } else { 1.0 };
    (0..=steps).map(|node| sums[node % steps].re * fraction(node) / steps as f64).collect()
}
