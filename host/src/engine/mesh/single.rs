//! Interpolation of one layer's spectrum in single precision, which halves the work of a long list
//! of directions. Phases and places stay in double precision, so only the values are rounded.

use super::BLOCK;
use super::axis::Window;
use super::kernel::{Kernel, KernelShape};
use crate::engine::simd::{LANES, Phasors};
use beamwright_core::Complex64;
use fearless_simd::{f32x8, f32x16, f64x8, prelude::*};

/// The width of the kernel: one row of it is a vector of sixteen numbers.
pub(super) const WIDTH: usize = 8;
/// The coefficients of the kernel's polynomials.
const TERMS: usize = 9;
/// The error from rounding and from the polynomials, relative to the largest bin.
pub(super) const ROUNDING: f64 = 1.3e-7;

/// The oversampled transform of a flat mesh.
pub(super) struct SingleSpectrum {
    windows: [Window; 2],
    /// The kernel in each cell, highest power first.
    powers: [[f32; WIDTH]; TERMS],
    /// Real and imaginary parts in turn, in units of `scale`.
    bins: Vec<f32>,
    scale: f64,
}

/// Where the kernel lies for each of a block of directions.
pub(super) struct Footprints {
    /// The index of the first bin.
    corners: [u64; BLOCK],
    /// The fractions of a cell along each axis, from −1 to 1.
    fractions: [[f32; BLOCK]; 2],
}

impl Footprints {
    pub(super) const EMPTY: Self = Self { corners: [0; BLOCK], fractions: [[0.0; BLOCK]; 2] };
}

impl SingleSpectrum {
    pub(super) fn new(bins: &[Complex64], windows: [Window; 2], shape: KernelShape) -> Self {
        let (kernel, height) = (Kernel::with_terms(shape, TERMS), shape.transform(0.0));
        let powers = std::array::from_fn(|term| {
            std::array::from_fn(|cell| (kernel.powers[term][cell] / height) as f32)
        });
        let parts: &[f64] = bytemuck::cast_slice(bins);
        let largest = parts.iter().fold(1e-300, |a: f64, b| if b.abs() > a { b.abs() } else { a });
        let inverse = largest.recip();
        let bins = parts.iter().map(|part| (part * inverse) as f32).collect();
        Self { windows, powers, bins, scale: largest * height * height }
    }

    /// Enters the eight directions from `first` on, whose cosines are `u` and `v`.
    #[inline(always)]
    pub(super) fn locate<S: Simd>(
        &self,
        [u, v]: [f64x8<S>; 2],
        first: usize,
        out: &mut Footprints,
    ) {
        let (across, down) = (self.windows[0].places(u), self.windows[1].places(v));
        let (column, row) = (across.floor(), down.floor());
        // Adding 2⁵² moves a whole number into the low bits.
        let corner = row.mul_add(self.windows[0].count as f64, column) + 4_503_599_627_370_496.0;
        corner.to_bits().store_slice(&mut out.corners[first..][..LANES]);
        let fractions = u
            .simd
            .narrow_f64x8((across - column).mul_sub(2.0, 1.0), (down - row).mul_sub(2.0, 1.0));
        let (across, down) = fractions.split();
        across.store_slice(&mut out.fractions[0][first..][..LANES]);
        down.store_slice(&mut out.fractions[1][first..][..LANES]);
    }

    /// The sum over the mesh towards the eight directions from `first` on.
    #[inline(always)]
    pub(super) fn sum<S: Simd>(&self, simd: S, at: &Footprints, first: usize) -> Phasors<S> {
        let down = self.row_taps(f32x8::from_slice(simd, &at.fractions[1][first..][..LANES]));
        let (corners, fractions) =
            (&at.corners[first..][..LANES], &at.fractions[0][first..][..LANES]);
        let mut across = [f32x8::load_array_ref(simd, &self.powers[0]); LANES];
        for power in &self.powers[1..] {
            for lane in 0..LANES {
                across[lane] =
                    across[lane].mul_add(fractions[lane], f32x8::load_array_ref(simd, power));
            }
        }
        let stride = 2 * self.windows[0].count;
        let mut values = [[0.0; 2]; LANES];
        for lane in 0..LANES {
            let patch = &self.bins[2 * (corners[lane] as u32 as usize)..];
            // The outer rows are the smallest, so adding them first loses least.
            let (mut upper, mut lower) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 0.0));
            for row in 0..WIDTH / 2 {
                let last = WIDTH - 1 - row;
                let top = f32x16::from_slice(simd, &patch[row * stride..][..2 * WIDTH]);
                let bottom = f32x16::from_slice(simd, &patch[last * stride..][..2 * WIDTH]);
                upper = top.mul_add(down[row][lane], upper);
                lower = bottom.mul_add(down[last][lane], lower);
            }
            let (first_half, second_half) = across[lane].interleave(across[lane]);
            let (left, right) = ((upper + lower) * first_half.combine(second_half)).split();
            let (left, right) = (left + right).split();
            let parts = (left + right).to_array();
            values[lane] = [parts[0] + parts[2], parts[1] + parts[3]];
        }
        let (low, high) = simd.widen_f32x16(f32x16::from_slice(simd, values.as_flattened()));
        let (re, im) = low.deinterleave(high);
        Phasors { re: re * self.scale, im: im * self.scale }
    }

    /// The weight of each row for eight directions. Opposite rows share their even and odd parts.
    #[inline(always)]
    fn row_taps<S: Simd>(&self, fractions: f32x8<S>) -> [[f32; LANES]; WIDTH] {
        let (zero, square) = (f32x8::splat(fractions.simd, 0.0), fractions * fractions);
        let mut taps = [[0.0; LANES]; WIDTH];
        for row in 0..WIDTH / 2 {
            let (mut even, mut odd) = (zero + self.powers[0][row], zero);
            for pair in self.powers[1..].as_chunks::<2>().0 {
                odd = odd.mul_add(square, pair[0][row]);
                even = even.mul_add(square, pair[1][row]);
            }
            taps[row] = odd.mul_add(fractions, even).to_array();
            taps[WIDTH - 1 - row] = (-odd).mul_add(fractions, even).to_array();
        }
        taps
    }
}
