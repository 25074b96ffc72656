//! A smooth stand-in for the worst ratio of a pattern to its bounds.

use super::levels::highest;
use super::samples::Sample;
use super::unknowns::Unknowns;
use crate::engine::simd::vectorised;
use crate::synthesis::layout::Layout;
use beamwright_core::Complex64;
use nalgebra::DMatrix;
use rayon::prelude::*;

/// The real linear forms that give the field at some samples from the unknowns.
#[derive(Clone, Debug)]
pub(super) struct Forms {
    pub(super) samples: Vec<Sample>,
    /// For each sample, `parts` rows of `unknowns` numbers.
    values: Vec<f64>,
    pub(super) unknowns: usize,
    /// 1 for a real pattern, 2 for a complex one, and 4 with its cross-polar field.
    pub(super) parts: usize,
}

impl Forms {
    pub(super) fn new(unknowns: &Unknowns, parts: usize) -> Self {
        Self { samples: Vec::new(), values: Vec::new(), unknowns: unknowns.len(), parts }
    }

    pub(super) fn extend(&mut self, layout: &Layout, unknowns: &Unknowns, samples: Vec<Sample>) {
        let rows = |sample: &Sample| {
            let responses = layout.polarised(sample.direction);
            let mut rows = Vec::with_capacity(self.parts * self.unknowns);
            for part in (0..self.parts).step_by(2) {
                let fields = unknowns.fields(|n| responses[n][part / 2]);
                rows.extend(fields.iter().map(|field| field.re));
                rows.extend(fields.iter().map(|field| field.im).filter(|_| self.parts > 1));
            }
            rows
        };
        let values: Vec<Vec<f64>> = samples.par_iter().map(rows).collect();
        self.values.extend(values.into_iter().flatten());
        self.samples.extend(samples);
    }

    /// The rows of one sample.
    pub(super) fn rows(&self, sample: usize) -> impl Iterator<Item = &[f64]> + Clone {
        let size = self.parts * self.unknowns;
        self.values[sample * size..][..size].chunks_exact(self.unknowns)
    }

    /// The multiplications in one evaluation.
    pub(super) fn cost(&self) -> f64 {
        (self.values.len() + 40 * self.samples.len()) as f64
    }

    /// The value of every row.
    pub(super) fn apply(&self, x: &[f64]) -> Vec<f64> {
        let mut fields = vec![0.0; self.samples.len() * self.parts];
        vectorised!(_simd => dots(&self.values, x, &mut fields));
        fields
    }

    /// The sum of the rows, each times its factor.
    pub(super) fn gather(&self, factors: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.unknowns];
        vectorised!(_simd => add_rows(&self.values, factors, &mut sum));
        sum
    }

    /// The matrix of the mean of |F|² over the upper bound.
    pub(super) fn mean_square(&self) -> DMatrix<f64> {
        let mut matrix = DMatrix::zeros(self.unknowns, self.unknowns);
        let (size, count) = (self.parts * self.unknowns, self.samples.len() as f64);
        for (values, samples) in self.values.chunks(256 * size).zip(self.samples.chunks(256)) {
            let mut block =
                DMatrix::from_column_slice(self.unknowns, samples.len() * self.parts, values);
            for (rows, sample) in block.as_mut_slice().chunks_mut(size).zip(samples) {
                let scale = (count * sample.upper).sqrt().recip();
                rows.iter_mut().for_each(|value| *value *= scale);
            }
            matrix.gemm(1.0, &block, &block.transpose(), 1.0);
        }
        matrix
    }

    /// The rows that bring the co-polar field of each sample near `wanted`, summed.
    pub(super) fn towards(&self, wanted: impl Fn(&Sample) -> Complex64) -> Vec<f64> {
        let factors = self
            .samples
            .iter()
            .map(wanted)
            .flat_map(|field| [field.re, field.im, 0.0, 0.0].into_iter().take(self.parts));
        self.gather(&factors.collect::<Vec<_>>())
    }
}

/// What a design's cost holds besides its bounds.
#[derive(Clone, Copy, Debug)]
pub(super) struct PowerLimits {
    /// The most Σ|w|², for a pattern that just meets its lower bounds.
    pub(super) most: f64,
    /// The multiple of Σ|w|² that is added to the worst ratio to the upper bounds. It ends the
    /// search for ever lower lobes, and stands alone if there are no upper bounds.
    pub(super) floor: f64,
}

impl PowerLimits {
    /// The weight of the loss of gain, which settles what the bounds leave open.
    const LOSS: f64 = 0.003;
    /// The weight of the square of the excess of power, in nepers, for each unit of the norms' order.
    const EXCESS: f64 = 6.0;

    /// The cost of a pattern with these worst ratios and weights of this power, and its slopes in
    /// the logarithms of the three. The limit on power grows harder with the `sharpness`.
    pub(super) fn cost(self, over: f64, under: f64, power: f64, sharpness: u32) -> (f64, [f64; 3]) {
        let (raised, loss) = (over + self.floor * power, (power * under / self.most).ln());
        let (excess, hardness) = (loss.max(0.0), Self::EXCESS * f64::from(1 << sharpness));
        let cost = (raised * under).ln() + Self::LOSS * loss + hardness * excess * excess;
        let pull = Self::LOSS + 2.0 * hardness * excess;
        (cost, [over / raised, 1.0 + pull, self.floor * power / raised + pull])
    }
}

/// The cost of `x` with each worst ratio replaced by a norm of order 2^`sharpness`, and its gradient.
pub(super) fn smooth_cost(
    forms: &Forms,
    limits: PowerLimits,
    sharpness: u32,
    x: &[f64],
) -> (f64, Vec<f64>) {
    let (mut fields, parts) = (forms.apply(x), forms.parts);
    let squares = |parts: &[f64]| parts.iter().map(|part| part * part).sum::<f64>().max(1e-100);
    let powers: Vec<[f64; 2]> =
        fields.chunks_exact(parts).map(|f| [squares(f), squares(&f[..parts.min(2)])]).collect();
    let pairs = || forms.samples.iter().zip(&powers);
    let (over, over_parts) =
        soft_maximum(pairs().map(|(s, p)| p[0] / s.upper).collect(), sharpness);
    let (under, under_parts) =
        soft_maximum(pairs().map(|(s, p)| s.lower / p[1]).collect(), sharpness);
    // As a mean, the norm stays under the worst ratio, and so the limit on power is never too tight.
    let bounded = forms.samples.iter().filter(|sample| sample.lower > 0.0).count() as f64;
    let (under, power) = (under / bounded.powf(f64::from(1 << sharpness).recip()), dot(x, x));
    let (cost, [by_over, by_under, by_power]) = limits.cost(over, under, power, sharpness);
    for (index, field) in fields.chunks_exact_mut(parts).enumerate() {
        let up = 2.0 * by_over * over_parts[index] / powers[index][0];
        let down = 2.0 * by_under * under_parts[index] / powers[index][1];
        for (part, value) in field.iter_mut().enumerate() {
            *value *= if part < 2 { up - down } else { up };
        }
    }
    let mut gradient = forms.gather(&fields);
    gradient.iter_mut().zip(x).for_each(|(slope, value)| *slope += 2.0 * by_power * value / power);
    (cost, gradient)
}

/// The norm of order 2^`sharpness`, and the fraction of it that each value makes up.
fn soft_maximum(mut values: Vec<f64>, sharpness: u32) -> (f64, Vec<f64>) {
    let (largest, order) = (highest(&values), f64::from(1 << sharpness));
    if largest == 0.0 {
        return (0.0, values);
    }
    // Dropping the smallest terms spares their rows in the gradient.
    let (least, scale) = (1e-9f64.powf(order.recip()) * largest, largest.recip());
    values.iter_mut().for_each(|value| *value = if *value < least { 0.0 } else { *value * scale });
    for _ in 0..sharpness {
        values.iter_mut().for_each(|value| *value *= *value);
    }
    let sum: f64 = values.iter().sum();
    values.iter_mut().for_each(|value| *value /= sum);
    (largest * sum.powf(order.recip()), values)
}

#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..16 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            sums[lane] += sums[lane + half];
        }
    }
    sums[0] + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Fills `products` with each row of `matrix` times `x`.
#[inline(always)]
pub(super) fn dots(matrix: &[f64], x: &[f64], products: &mut [f64]) {
    for (product, row) in products.iter_mut().zip(matrix.chunks_exact(x.len())) {
        *product = dot(row, x);
    }
}

#[inline(always)]
fn add_rows(matrix: &[f64], factors: &[f64], sum: &mut [f64]) {
    for (row, &factor) in matrix.chunks_exact(sum.len()).zip(factors) {
        if factor != 0.0 {
            add_multiple(sum, factor, row);
        }
    }
}

#[inline(always)]
pub(super) fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    for (sum, value) in sum.iter_mut().zip(vector) {
        *sum += factor * value;
    }
}
