//! The Fourier terms of the rings, and the rows that follow from them.

use super::Rings;
use super::circle::Circle;
use crate::engine::simd::{LANES, vectorised};
use crate::engine::summation::Summation;
use crate::engine::{Progress, fft};
use crate::field::Grid;
use beamwright_core::{Complex64, Vec3};
use fearless_simd::{f64x8, prelude::*};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Rows are made this many at a time, which fills the registers of AVX2.
const ROWS: usize = 6;

/// An array factor as a series in φ and θ, ready to fill rows of one grid.
pub(in crate::engine) struct Series {
    rings: Rings,
    grid: Grid,
    /// The terms of each ring about the pivot, the odd ones divided by sin θ.
    terms: Vec<Complex64>,
    /// The sine and cosine of half of each ring's angle.
    nodes: Vec<(f64, f64)>,
    /// The columns of the grid.
    circle: Circle,
}

impl Series {
    pub(in crate::engine) fn new(
        rings: Rings,
        method: &Summation,
        grid: Grid,
        progress: &Progress,
    ) -> Self {
        let mut circles = BTreeMap::new();
        let circle = |length: usize| Circle::new(length, rings.pivot);
        let lengths: Vec<_> = (0..rings.count).map(|ring| rings.length(ring)).collect();
        for &length in &lengths {
            circles.entry(length).or_insert_with(|| circle(length));
        }
        let mut terms = fft::zeros(rings.count * rings.stride());
        let each_ring = terms.par_chunks_mut(rings.stride()).zip(lengths).enumerate();
        each_ring.for_each_init(Default::default, |buffers, (ring, (terms, length))| {
            analyse(&rings, ring, method, &circles[&length], buffers, terms);
            progress.advance(length);
        });
        let nodes = (0..rings.count).map(|ring| (0.5 * rings.angle(ring)).sin_cos()).collect();
        Self { rings, grid, terms, nodes, circle: circle(grid.columns() - 1) }
    }

    /// Fills a `field` of zeros with the rows from `first` on.
    pub(in crate::engine) fn fill(&self, first: usize, field: &mut [Complex64]) {
        let (columns, stride) = (self.grid.columns(), self.rings.stride());
        let buffers =
            || (vec![[0.0; ROWS]; self.nodes.len()], fft::zeros(ROWS * stride), Vec::new());
        let groups = field.par_chunks_mut(ROWS * columns).enumerate();
        groups.for_each_init(buffers, |(weights, series, scratch), (group, field)| {
            let thetas: [_; ROWS] = std::array::from_fn(|row| {
                let theta = self.grid.theta((first + group * ROWS + row).min(self.grid.rows() - 1));
                interpolation(&self.nodes, self.rings.fold * theta.radians(), row, weights);
                theta.sin_cos()
            });
            let order = self.rings.order(thetas.iter().fold(0.0, |most, theta| theta.0.max(most)));
            let (lowest, highest) = (stride / 2 - order, stride / 2 + order);
            let (terms, rows) = (bytemuck::cast_slice(&self.terms), bytemuck::cast_slice_mut(series));
            vectorised!(simd => combine(simd, terms, weights, &thetas, lowest / 4..highest / 4 + 1, rows));
            for (n, row) in field.chunks_mut(columns).enumerate() {
                let turn = &mut row[..columns - 1];
                self.circle.sum(&series[n * stride..][lowest..=highest], turn, scratch);
                self.circle.shift(turn, thetas[n], 1.0);
                row[columns - 1] = row[0];
            }
        });
    }
}

/// Sums the array round one ring, and writes its `terms`.
fn analyse(
    rings: &Rings,
    ring: usize,
    method: &Summation,
    circle: &Circle,
    [field, scratch]: &mut [Vec<Complex64>; 2],
    terms: &mut [Complex64],
) {
    let (points, (sin, cos)) = (&circle.points, (rings.angle(ring) / rings.fold).sin_cos());
    let (length, middle) = (points.len(), terms.len() / 2);
    field.resize(length, Complex64::ZERO);
    method.evaluate(field, |n| Vec3::new(sin * points[n].re, sin * points[n].im, cos));
    circle.shift(field, (sin, cos), -1.0);
    // The transform's sign puts the term m in bin −m.
    fft::apply(&circle.transform, field, scratch);
    let scales = [1.0 / length as f64, 1.0 / (length as f64 * sin)];
    terms[middle] = field[0] * scales[0];
    for m in 1..=rings.order(sin) {
        terms[middle + m] = field[length - m] * scales[m % 2];
        terms[middle - m] = field[m] * scales[m % 2];
    }
}

/// Writes in one `row` of `weights` the barycentric weights that interpolate in cos `angle`
/// between Chebyshev nodes, given by the sine and cosine of half their angles.
fn interpolation(nodes: &[(f64, f64)], angle: f64, row: usize, weights: &mut [[f64; ROWS]]) {
    let (sin, cos) = (0.5 * angle).sin_cos();
    let (mut total, mut sign) = (0.0, 1.0);
    for (&(node_sin, node_cos), weight) in nodes.iter().zip(&mut *weights) {
        // A difference of cosines, written so that it keeps its digits near the poles.
        let apart = (sin * node_cos - cos * node_sin) * (sin * node_cos + cos * node_sin);
        weight[row] = sign * node_sin * node_cos / if apart == 0.0 { 1e-100 } else { apart };
        (total, sign) = (total + weight[row], -sign);
    }
    let scale = total.recip();
    weights.iter_mut().for_each(|weight| weight[row] *= scale);
}

/// The `used` vectors of each row's series: the rings' terms in their `weights`, the odd ones
/// multiplied by sin θ again.
#[inline(always)]
fn combine<S: Simd>(
    simd: S,
    terms: &[[f64; LANES]],
    weights: &[[f64; ROWS]],
    thetas: &[(f64, f64); ROWS],
    used: std::ops::Range<usize>,
    series: &mut [[f64; LANES]],
) {
    let stride = series.len() / ROWS;
    for column in used {
        let mut sums = [f64x8::splat(simd, 0.0); ROWS];
        for (ring, weights) in weights.iter().enumerate() {
            let term = f64x8::load_array_ref(simd, &terms[ring * stride + column]);
            for row in 0..ROWS {
                sums[row] = term.mul_add(weights[row], sums[row]);
            }
        }
        for (row, &(sin, _)) in thetas.iter().enumerate() {
            let scales = f64x8::load_array(simd, [1.0, 1.0, sin, sin, 1.0, 1.0, sin, sin]);
            series[row * stride + column] = (sums[row] * scales).to_array();
        }
    }
}
