//! Fills a θ-φ grid from the few directions that the array's size calls for.
//!
//! Round a ring of constant θ the array factor is a Fourier series in φ, whose terms Jₘ(kρ sin θ)
//! die away beyond |m| = kρ sin θ. Each term is in turn a polynomial in cos θ, times sin θ if m is
//! odd, of degree little over kr; for an array in a plane of constant z it is one in cos 2θ, of
//! half the degree. So the array is summed on a few rings only. A matrix product carries their
//! terms to the rows of the grid, and one FFT fills each row.

use super::fft::{self, Transform};
use super::frame::{Span, X, Y, Z, longest};
use super::method::Method;
use super::simd::{LANES, rotate, vectorised};
use super::{ArrayFactor, Grid, Progress};
use beamwright_core::{Complex64, Vec3};
use fearless_simd::{f64x8, prelude::*};
use rayon::prelude::*;
use rustfft::FftPlanner;
use std::f64::consts::{PI, TAU};

/// The share of the tolerance left to the sums on the rings, whose errors interpolation magnifies.
pub(super) const SAMPLE_SHARE: f64 = 0.3;
/// The share for each series that is cut short.
const TAIL_SHARE: f64 = 0.05;
/// Rows are made this many at a time, which fills the registers of AVX2.
const ROWS: usize = 6;
/// The most Fourier terms held: 64 MB.
const MAX_TERMS: usize = 4_000_000;

/// The rings on which an array is summed.
pub(super) struct Rings {
    /// The point about which the pattern varies slowly, in wavelengths.
    pivot: Vec3,
    /// kρ of the element farthest from the vertical through the pivot.
    girth: f64,
    /// 2 if the elements have one z, and otherwise 1.
    fold: f64,
    count: usize,
    tail: Tail,
}

impl Rings {
    /// `None` if the array is too large.
    pub(super) fn new(factor: &ArrayFactor, tolerance: f64) -> Option<Self> {
        let [x, y, z] = [X, Y, Z].map(|axis| Span::along(axis, &factor.points));
        // A pivot off the axis costs a phasor in each direction, so it must be worth that.
        let centred = x.middle().hypot(y.middle()) < 0.02 * x.length().hypot(y.length());
        let off_axis = if centred { Vec3::ZERO } else { Vec3::new(x.middle(), y.middle(), 0.0) };
        let pivot = Vec3 { z: z.middle(), ..off_axis };
        let offsets = || factor.points.iter().map(|&point| point - pivot);
        let girth = TAU * longest(offsets().map(|offset| Vec3 { z: 0.0, ..offset })).norm();
        let tail = Tail::new(TAIL_SHARE * tolerance);
        let (fold, count) = if z.length() == 0.0 {
            (2.0, tail.order(girth) / 2 + 1)
        } else {
            (1.0, tail.order(TAU * longest(offsets()).norm()) + 1)
        };
        let rings = Self { pivot, girth, fold, count, tail };
        (count.saturating_mul(rings.stride()) <= MAX_TERMS).then_some(rings)
    }

    /// fold·θ of a ring: the angle of a Chebyshev node.
    fn angle(&self, ring: usize) -> f64 {
        PI * (ring as f64 + 0.5) / self.count as f64
    }

    /// The highest |m| that matters where sin θ is `sine`.
    fn order(&self, sine: f64) -> usize {
        self.tail.order(self.girth * sine)
    }

    /// The places for one ring's terms, in whole vectors. m = 0 is in the middle.
    fn stride(&self) -> usize {
        2 * (self.order(1.0) + 1).next_multiple_of(4)
    }

    /// The directions on a ring. There are few distinct numbers, as each needs its own plan.
    fn length(&self, ring: usize) -> usize {
        let least = 2 * self.order((self.angle(ring) / self.fold).sin()) + 1;
        fft::fast_length(least.next_multiple_of(32))
    }

    /// The directions in which the array is summed.
    pub(super) fn directions(&self) -> usize {
        (0..self.count).map(|ring| self.length(ring)).sum()
    }

    /// The time to fill `rows` rows, besides that of the sums, in nanoseconds on one core.
    pub(super) fn cost(&self, rows: usize, columns: usize) -> f64 {
        let (rings, terms) = (self.count as f64, self.stride() as f64);
        let row = rings * (3.0 + 0.1 * terms) + terms + fft::cost(columns - 1) + columns as f64;
        4e4 + 6.0 * rings * terms + rows as f64 * row
    }

    /// Fills `field` with the first rows of `grid`.
    pub(super) fn fill(
        &self,
        method: &Method,
        grid: &Grid,
        field: &mut [Complex64],
        progress: &Progress,
    ) {
        let mut planner = FftPlanner::new();
        let terms = self.terms(method, &mut planner, progress);
        let nodes: Vec<_> =
            (0..self.count).map(|ring| (0.5 * self.angle(ring)).sin_cos()).collect();
        let (columns, stride) = (grid.columns(), self.stride());
        let circle = Circle::new(columns - 1, self.pivot, &mut planner);
        let groups = field.par_chunks_mut(ROWS * columns).enumerate();
        let buffers = || (vec![[0.0; ROWS]; self.count], fft::zeros(ROWS * stride), Vec::new());
        groups.for_each_init(buffers, |(shares, series, scratch), (group, field)| {
            let theta = |row: usize| grid.theta((group * ROWS + row).min(grid.rows() - 1));
            let thetas: [_; ROWS] = std::array::from_fn(|row| theta(row).sin_cos());
            for row in 0..ROWS {
                interpolation(&nodes, self.fold * theta(row).radians(), row, shares);
            }
            let order = self.order(thetas.iter().fold(0.0, |most, theta| theta.0.max(most)));
            let used = (stride / 2 - order) / 4..(stride / 2 + order) / 4 + 1;
            let (terms, rows) = (as_vectors(&terms), bytemuck::cast_slice_mut(series));
            vectorised!(simd => combine(simd, terms, shares, &thetas, used, rows));
            for ((row, series), theta) in
                field.chunks_mut(columns).zip(series.chunks(stride)).zip(thetas)
            {
                circle.sum(
                    &series[stride / 2 - order..=stride / 2 + order],
                    &mut row[..columns - 1],
                    scratch,
                );
                circle.shift(&mut row[..columns - 1], theta, 1.0);
                row[columns - 1] = row[0];
            }
            progress.advance(field.len());
        });
    }

    /// The Fourier terms of each ring about the pivot, the odd ones divided by sin θ.
    fn terms(
        &self,
        method: &Method,
        planner: &mut FftPlanner<f64>,
        progress: &Progress,
    ) -> Vec<Complex64> {
        let lengths: Vec<_> = (0..self.count).map(|ring| self.length(ring)).collect();
        let mut circles = std::collections::BTreeMap::new();
        for &length in &lengths {
            circles.entry(length).or_insert_with(|| Circle::new(length, self.pivot, planner));
        }
        let (stride, middle) = (self.stride(), self.stride() / 2);
        let mut terms = fft::zeros(self.count * stride);
        let rings = terms.par_chunks_mut(stride).zip(lengths).enumerate();
        rings.for_each_init(
            <[Vec<Complex64>; 2]>::default,
            |[field, scratch], (ring, (terms, length))| {
                let (circle, (sin, cos)) =
                    (&circles[&length], (self.angle(ring) / self.fold).sin_cos());
                field.resize(length, Complex64::ZERO);
                method.evaluate(field, |n| {
                    Vec3::new(sin * circle.points[n].re, sin * circle.points[n].im, cos)
                });
                circle.shift(field, (sin, cos), -1.0);
                // The transform's sign puts the term m in bin −m.
                fft::apply(&circle.transform, field, scratch);
                let scales = [1.0 / length as f64, 1.0 / (length as f64 * sin)];
                terms[middle] = field[0] * scales[0];
                for m in 1..=self.order(sin) {
                    terms[middle + m] = field[length - m] * scales[m % 2];
                    terms[middle - m] = field[m] * scales[m % 2];
                }
                progress.advance(length);
            },
        );
        terms
    }
}

fn as_vectors(values: &[Complex64]) -> &[[f64; LANES]] {
    bytemuck::cast_slice(values)
}

/// Where the Bessel functions Jₘ(x) have died away: the excess-bandwidth rule.
#[derive(Clone, Copy)]
struct Tail {
    slope: f64,
    offset: f64,
}

impl Tail {
    fn new(error: f64) -> Self {
        let digits = -error.log10();
        Self { slope: 1.8 * digits.powf(2.0 / 3.0), offset: 1.0 + 0.2 * digits }
    }

    /// An order beyond which the |Jₘ(x)| of both signs of m sum to less than the error.
    fn order(self, x: f64) -> usize {
        (x + self.slope * x.cbrt() + self.offset) as usize
    }
}

/// Equal steps of φ round a ring.
struct Circle {
    /// e^{iφ} at each step.
    points: Vec<Complex64>,
    /// The pivot's horizontal part along each φ; empty if it has none.
    leads: Vec<f64>,
    height: f64,
    transform: Transform,
}

impl Circle {
    fn new(length: usize, pivot: Vec3, planner: &mut FftPlanner<f64>) -> Self {
        let points = super::simd::unit_circle(length);
        let lead = |point: &Complex64| pivot.x * point.re + pivot.y * point.im;
        let leads = points.iter().filter(|_| (pivot.x, pivot.y) != (0.0, 0.0)).map(lead).collect();
        Self { points, leads, height: pivot.z, transform: planner.plan_fft_inverse(length) }
    }

    /// Multiplies by the phasor of the pivot, or for a `sign` of −1 divides by it.
    fn shift(&self, field: &mut [Complex64], (sin, cos): (f64, f64), sign: f64) {
        if !self.leads.is_empty() {
            rotate(field, &self.leads, sign * sin, sign * cos * self.height);
        } else if self.height != 0.0 {
            let phasor = Complex64::cis(TAU * sign * cos * self.height);
            field.iter_mut().for_each(|value| *value *= phasor);
        }
    }

    /// Adds to a `field` of zeros the Fourier `series`, whose middle term has m = 0. Terms too
    /// fast for the steps alias exactly onto slower ones.
    fn sum(&self, series: &[Complex64], field: &mut [Complex64], scratch: &mut Vec<Complex64>) {
        let (mut rest, mut bin) =
            (series, (field.len() - series.len() / 2 % field.len()) % field.len());
        while !rest.is_empty() {
            let part;
            (part, rest) = rest.split_at(rest.len().min(field.len() - bin));
            field[bin..].iter_mut().zip(part).for_each(|(value, term)| *value += term);
            bin = 0;
        }
        fft::apply(&self.transform, field, scratch);
    }
}

/// Writes in one `row` of `shares` the barycentric weights that interpolate in cos `angle`
/// between Chebyshev nodes, given by the sine and cosine of half their angles.
fn interpolation(nodes: &[(f64, f64)], angle: f64, row: usize, shares: &mut [[f64; ROWS]]) {
    let (sin, cos) = (0.5 * angle).sin_cos();
    let (mut total, mut sign) = (0.0, 1.0);
    for (&(node_sin, node_cos), share) in nodes.iter().zip(&mut *shares) {
        // A difference of cosines, written so that it keeps its digits near the poles.
        let apart = (sin * node_cos - cos * node_sin) * (sin * node_cos + cos * node_sin);
        share[row] = sign * node_sin * node_cos / if apart == 0.0 { 1e-100 } else { apart };
        (total, sign) = (total + share[row], -sign);
    }
    let scale = total.recip();
    shares.iter_mut().for_each(|share| share[row] *= scale);
}

/// The `used` vectors of each row's series: the rings' terms in their `shares`, the odd ones
/// multiplied by sin θ again.
#[inline(always)]
fn combine<S: Simd>(
    simd: S,
    terms: &[[f64; LANES]],
    shares: &[[f64; ROWS]],
    thetas: &[(f64, f64); ROWS],
    used: std::ops::Range<usize>,
    series: &mut [[f64; LANES]],
) {
    let stride = series.len() / ROWS;
    for column in used {
        let mut sums = [f64x8::splat(simd, 0.0); ROWS];
        for (ring, shares) in shares.iter().enumerate() {
            let term = f64x8::load_array_ref(simd, &terms[ring * stride + column]);
            for row in 0..ROWS {
                sums[row] = term.mul_add(shares[row], sums[row]);
            }
        }
        for (row, &(sin, _)) in thetas.iter().enumerate() {
            let scales = f64x8::load_array(simd, [1.0, 1.0, sin, sin, 1.0, 1.0, sin, sin]);
            series[row * stride + column] = (sums[row] * scales).to_array();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bessel_functions_past_the_order_sum_to_less_than_the_error() {
        for error in [5e-3, 1e-5, 1e-8, 1e-11, 1e-14, 5e-16] {
            for x in (-30..35).map(|step| 10f64.powf(0.1 * f64::from(step))) {
                let order = Tail::new(error).order(x) as i32;
                let tail: f64 = (order + 1..order + 200).map(|m| 2.0 * libm::jn(m, x).abs()).sum();
                assert!(tail < error, "x = {x}: {tail:e} exceeds {error:e}");
            }
        }
    }
}
