//! The Kaiser-Bessel kernel, which spreads elements and interpolates spectra.

use crate::engine::simd::LANES;
use fearless_simd::{f64x8, prelude::*};
use std::f64::consts::PI;

/// The widths on offer: whole vectors of four complex numbers.
const WIDTHS: [usize; 4] = [4, 8, 12, 16];
const OVERSAMPLINGS: [f64; 10] = [1.25, 1.35, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 4.0];
/// The nodes of a polynomial fit.
const NODES: usize = 20;

/// A kernel's width in cells, and how many times finer than the Nyquist limit the cells are.
#[derive(Clone, Copy, Debug)]
pub(super) struct KernelShape {
    pub(super) width: usize,
    pub(super) oversampling: f64,
    /// The error allowed, relative to one phasor.
    error: f64,
}

impl KernelShape {
    /// For each width that can keep to `error`, the shape with the least oversampling.
    pub(super) fn meeting(error: f64) -> impl Iterator<Item = Self> {
        WIDTHS.into_iter().filter_map(move |width| {
            let shapes = OVERSAMPLINGS.map(|oversampling| Self { width, oversampling, error });
            shapes.into_iter().find(|shape| shape.aliasing() + shape.rounding() <= 0.8 * error)
        })
    }

    /// The shape of this `width` with the least oversampling that keeps to `error` and whose gain
    /// is at most `gain`.
    pub(super) fn gentle(width: usize, error: f64, gain: f64) -> Option<Self> {
        let shapes = OVERSAMPLINGS.map(|oversampling| Self { width, oversampling, error });
        shapes.into_iter().find(|shape| shape.aliasing() <= 0.8 * error && shape.gain() <= gain)
    }

    /// The choice of Beatty, Nishimura and Pauly: the first alias falls near a null.
    fn beta(self) -> f64 {
        PI * ((self.width as f64 * (1.0 - 0.5 / self.oversampling)).powi(2) - 0.8).sqrt()
    }

    /// The kernel's Fourier transform at `frequency`, in turns per cell.
    pub(super) fn transform(self, frequency: f64) -> f64 {
        let s = (self.beta().powi(2) - (PI * self.width as f64 * frequency).powi(2)).sqrt();
        let growth = s.exp();
        self.width as f64 * (growth - growth.recip()) / (2.0 * s)
    }

    fn at_band_edge(self) -> f64 {
        self.transform(0.5 / self.oversampling)
    }

    /// How much the division by the transform magnifies other errors.
    pub(super) fn gain(self) -> f64 {
        self.transform(0.0) / self.at_band_edge()
    }

    /// Outside the band the transform is the width times a sinc, and the aliases sum to this.
    fn aliasing(self) -> f64 {
        0.6 * self.width as f64 / self.at_band_edge()
    }

    fn rounding(self) -> f64 {
        1e-15 * self.gain() + 1e-16 * self.gain().powi(2)
    }

    /// The kernel at `distance` cells from its centre: the series of I₀(β√(1 − (2d/width)²)).
    fn value(self, beta: f64, distance: f64) -> f64 {
        let quarter_square = beta * beta * (0.25 - (distance / self.width as f64).powi(2));
        let (mut sum, mut term, mut k) = (1.0, 1.0, 1.0);
        while term > 1e-17 * sum {
            term *= quarter_square / (k * k);
            sum += term;
            k += 1.0;
        }
        sum
    }

    /// 1 / transform at u/(2·oversampling), as a polynomial in 2u² − 1, highest power first.
    pub(super) fn correction(self) -> Vec<f64> {
        let inverse =
            |t: f64| [self.transform((0.5 + 0.5 * t).sqrt() * 0.5 / self.oversampling).recip()];
        fit(inverse, 0.05 * self.error / self.transform(0.0), NODES).into_flattened()
    }
}

/// The weights of up to 16 cells in a row.
pub(super) type Taps<S> = [f64x8<S>; 2];

/// The kernel in each of its cells, as polynomials.
#[derive(Clone)]
pub(super) struct Kernel {
    /// The coefficients, highest power first.
    pub(super) powers: Vec<[f64; 2 * LANES]>,
    pub(super) width: usize,
}

impl Kernel {
    pub(super) fn new(shape: KernelShape) -> Self {
        Self::fitted(shape, 0.05 * shape.error * shape.at_band_edge() / shape.width as f64, NODES)
    }

    /// The kernel with just so many coefficients.
    pub(super) fn with_terms(shape: KernelShape, terms: usize) -> Self {
        Self::fitted(shape, -1.0, terms)
    }

    fn fitted(shape: KernelShape, error: f64, most_terms: usize) -> Self {
        let (beta, width) = (shape.beta(), shape.width);
        let left_half = |t: f64| -> [f64; LANES] {
            let distance = |cell: usize| cell as f64 + 0.5 * (1.0 - t - width as f64);
            std::array::from_fn(
                |n| if n < width / 2 { shape.value(beta, distance(n)) } else { 0.0 },
            )
        };
        let half = fit(left_half, error, most_terms);
        // The right half is the left half with t reversed.
        let whole = |(index, half_row): (usize, &[f64; LANES])| {
            let sign = if (half.len() - index) % 2 == 1 { 1.0 } else { -1.0 };
            let mut row = [0.0; 2 * LANES];
            for cell in 0..width / 2 {
                (row[cell], row[width - 1 - cell]) = (half_row[cell], sign * half_row[cell]);
            }
            row
        };
        Self { powers: half.iter().enumerate().map(whole).collect(), width }
    }

    /// The kernel of an axis that needs none: all the weight goes to one cell.
    pub(super) fn point() -> Self {
        Self { powers: vec![std::array::from_fn(|cell| f64::from(cell == 0))], width: 1 }
    }

    /// The first cell and the taps for each of eight places. A kernel centred on cell
    /// width/2 − 1 has the place 0.
    #[inline(always)]
    pub(super) fn taps<S: Simd>(
        &self,
        places: f64x8<S>,
        taps: &mut [Taps<S>; LANES],
    ) -> [usize; LANES] {
        let (simd, first) = (places.simd, places.floor());
        let t = (places - first).mul_sub(2.0, 1.0).to_array();
        for half in 0..self.width.div_ceil(LANES) {
            // Four places at a time fit the registers of AVX2.
            for first in [0, LANES / 2] {
                let mut values = [f64x8::splat(simd, 0.0); LANES / 2];
                for power in &self.powers {
                    let coefficients = f64x8::from_slice(simd, &power[half * LANES..][..LANES]);
                    for (lane, value) in values.iter_mut().enumerate() {
                        *value = value.mul_add(t[first + lane], coefficients);
                    }
                }
                for (lane, value) in values.into_iter().enumerate() {
                    taps[first + lane][half] = value;
                }
            }
        }
        // Adding 2⁵² moves a whole number into the low bits.
        bytemuck::cast::<_, [u64; LANES]>((first + 4_503_599_627_370_496.0).to_array())
            .map(low_word)
    }
}

#[inline(always)]
fn low_word(bits: u64) -> usize {
    bits as u32 as usize
}

/// The taps of cells 4·`quad` to 4·`quad` + 3, each twice: for a real and an imaginary part.
#[inline(always)]
pub(super) fn doubled<S: Simd>(taps: &Taps<S>, quad: usize) -> f64x8<S> {
    let half = taps[quad / 2];
    if quad.is_multiple_of(2) { half.zip_low(half) } else { half.zip_high(half) }
}

/// Polynomials within about `error` of `N` functions on [−1, 1], highest power first.
fn fit<const N: usize>(
    functions: impl Fn(f64) -> [f64; N],
    error: f64,
    most_terms: usize,
) -> Vec<[f64; N]> {
    let cosines: [f64; 4 * NODES] =
        std::array::from_fn(|n| (0.5 * PI * n as f64 / NODES as f64).cos());
    let mut series = [[0.0; N]; NODES];
    for node in 0..NODES {
        let values = functions(cosines[2 * node + 1]);
        for (order, terms) in series.iter_mut().enumerate() {
            let scale = if order == 0 { 1.0 } else { 2.0 } / NODES as f64;
            add_scaled(terms, scale * cosines[order * (2 * node + 1) % (4 * NODES)], &values);
        }
    }
    let matters = |terms: &[f64; N]| terms.iter().any(|term| term.abs() > error);
    let count = series.iter().rposition(matters).map_or(1, |last| last + 1).min(most_terms);

    // Each Chebyshev polynomial, in powers of t, follows from the two before; T₋₁ equals T₁.
    let mut powers = vec![[0.0; N]; count];
    let (mut before, mut now) = ([0.0; NODES], [0.0; NODES]);
    (before[1], now[0]) = (1.0, 1.0);
    for terms in &series[..count] {
        powers.iter_mut().rev().zip(now).for_each(|(power, scale)| add_scaled(power, scale, terms));
        let next = |n: usize| if n == 0 { 0.0 } else { 2.0 * now[n - 1] } - before[n];
        (before, now) = (now, std::array::from_fn(next));
    }
    powers
}

fn add_scaled<const N: usize>(sums: &mut [f64; N], scale: f64, terms: &[f64; N]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += scale * term);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::simd::{horner, vectorised};
    use beamwright_core::{Complex64, math::cis};

    /// The worst error, over places and frequencies, of one phasor rebuilt from the cells.
    fn worst_error<S: Simd>(simd: S, shape: KernelShape) -> f64 {
        let (kernel, correction) = (Kernel::new(shape), shape.correction());
        let mut taps = [[f64x8::splat(simd, 0.0); 2]; LANES];
        let mut worst: f64 = 0.0;
        for step in 0..=200 {
            let u = f64::from(step) / 200.0;
            let places =
                f64x8::from_fn(simd, |lane| (lane + step as usize % 4 * LANES) as f64 / 32.0);
            assert_eq!(kernel.taps(places, &mut taps), [0; LANES]);
            let scale = horner(&correction, f64x8::splat(simd, 2.0 * u * u - 1.0))[0];
            for (taps, place) in taps.iter().zip(places.to_array()) {
                let term = |cell: usize| {
                    let distance = (cell + 1) as f64 - (shape.width / 2) as f64 - place;
                    cis(PI * u * distance / shape.oversampling) * taps[cell / LANES][cell % LANES]
                };
                let sum: Complex64 = (0..shape.width).map(term).sum();
                worst = worst.max((sum * scale - 1.0).norm());
            }
        }
        worst
    }

    #[test]
    fn every_shape_keeps_to_its_error() {
        for error in (6..=54).map(|step| 10f64.powf(-0.25 * f64::from(step))) {
            assert!(KernelShape::meeting(error).count() > 0, "{error:e}");
            for shape in KernelShape::meeting(error) {
                let worst = vectorised!(simd => worst_error(simd, shape));
                assert!(worst <= error, "{shape:?} gives {worst:e}");
            }
        }
    }
}
