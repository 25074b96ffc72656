//! The direct sum, eight elements at a time.

use super::simd::{LANES, Phasors, vectorised};
use beamwright_core::{Complex64, Vec3};
use fearless_simd::{f64x8, prelude::*};
use rayon::prelude::*;
use std::f64::consts::TAU;

/// The time for one element in one direction, in nanoseconds.
const TERM_COST: f64 = 0.9;

/// Eight elements. Places past the end of an array repeat a position and have no weight.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Batch {
    pub(super) coordinates: [[f64; LANES]; 3],
    pub(super) re: [f64; LANES],
    pub(super) im: [f64; LANES],
}

/// Weighted points, in wavelengths, laid out for vector instructions.
#[derive(Clone, Debug)]
pub(super) struct Sources(pub(super) Vec<Batch>);

impl Sources {
    pub(super) fn new(mut points: impl Iterator<Item = Vec3>, weights: &[Complex64]) -> Self {
        let mut point = Vec3::ZERO;
        let batch = |weights: &[Complex64]| {
            let mut batch =
                Batch { coordinates: [[0.0; LANES]; 3], re: [0.0; LANES], im: [0.0; LANES] };
            for lane in 0..LANES {
                point = points.next().unwrap_or(point);
                let [x, y, z] = &mut batch.coordinates;
                (x[lane], y[lane], z[lane]) = (point.x, point.y, point.z);
                let weight = weights.get(lane).copied().unwrap_or_default();
                (batch.re[lane], batch.im[lane]) = (weight.re, weight.im);
            }
            batch
        };
        Self(weights.chunks(LANES).map(batch).collect())
    }

    /// The time of one [`Self::sum`], in nanoseconds.
    pub(super) fn cost(&self) -> f64 {
        15.0 + TERM_COST * (LANES * self.0.len()) as f64
    }

    /// One coordinate of every point.
    pub(super) fn coordinates(&self, axis: usize) -> impl Iterator<Item = f64> {
        self.0.iter().flat_map(move |batch| batch.coordinates[axis])
    }

    /// Σ wₙ e^{2πi pₙ·`towards`}.
    pub(super) fn sum(&self, towards: Vec3) -> Complex64 {
        vectorised!(simd => sum(simd, &self.0, towards))
    }

    /// Σₘ Σₙ wₘ* wₙ sinc 2π|pₘ − pₙ|: the mean of the sum's power over the sphere.
    pub(super) fn mean_power(&self) -> f64 {
        let part = |index: usize| {
            let (own, before) = (&self.0[index..=index], &self.0[..index]);
            vectorised!(simd => coupling(simd, &own[0], own) + 2.0 * coupling(simd, &own[0], before))
        };
        (0..self.0.len()).into_par_iter().map(part).collect::<Vec<_>>().iter().sum()
    }
}

/// Σ wₙ e^{+i pₙ·a} for each vector a of `at`, with the same bits on any number of threads.
pub(crate) fn phasor_sums(points: &[Vec3], weights: &[Complex64], at: &[Vec3]) -> Vec<Complex64> {
    let sources = Sources::new(points.iter().map(|&point| point * TAU.recip()), weights);
    at.par_iter().map(|&vector| sources.sum(vector)).collect()
}

#[inline(always)]
fn sum<S: Simd>(simd: S, batches: &[Batch], towards: Vec3) -> Complex64 {
    let mut total = Phasors::splat(simd, Complex64::ZERO);
    for batch in batches {
        let [x, y, z] = batch.coordinates;
        let turns = f64x8::load_array(simd, x) * towards.x;
        let turns = f64x8::load_array(simd, y).mul_add(towards.y, turns);
        let turns = f64x8::load_array(simd, z).mul_add(towards.z, turns);
        let (re, im) = (f64x8::load_array(simd, batch.re), f64x8::load_array(simd, batch.im));
        total = Phasors::of_turns(turns).mul_add(Phasors { re, im }, total);
    }
    Complex64::new(total.re.reduce_sum(), total.im.reduce_sum())
}

/// Re Σ wₘ* wₙ sinc 2π|pₘ − pₙ|, with m in `own` and n in `others`.
#[inline(always)]
fn coupling<S: Simd>(simd: S, own: &Batch, others: &[Batch]) -> f64 {
    let mut total = f64x8::splat(simd, 0.0);
    for other in others {
        let (re, im) = (f64x8::load_array(simd, other.re), f64x8::load_array(simd, other.im));
        for lane in 0..LANES {
            // The offset makes sinc 0 come out as 1 without a branch.
            let mut square = f64x8::splat(simd, 1e-60);
            for (theirs, ours) in other.coordinates.iter().zip(&own.coordinates) {
                let apart = f64x8::load_array_ref(simd, theirs) - ours[lane];
                square = apart.mul_add(apart, square);
            }
            let distance = square.sqrt();
            let sinc = Phasors::of_turns(distance).im / distance;
            total = re.mul_add(own.re[lane], im * own.im[lane]).mul_add(sinc, total);
        }
    }
    total.reduce_sum() / TAU
}
