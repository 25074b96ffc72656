//! The exact sum of a flat lattice in one direction, with a phasor for each row and each column in
//! place of one for each element.

use super::simd::{LANES, Phasors, vectorised};
use super::{ArrayFactor, lattice};
use beamwright_core::{Complex64, Vec3};
use fearless_simd::{f64x8, prelude::*};

/// Fewer elements than this are summed as quickly one by one.
const LEAST_ELEMENTS: usize = 64;

/// The real and the imaginary parts of eight weights in a row.
type Weights = [[f64; LANES]; 2];

/// The weights of a lattice, in tiles of eight rows and eight columns.
pub(super) struct LatticeSum {
    /// The step from one column, and from one row, to the next, in wavelengths.
    steps: [Vec3; 2],
    /// Down each strip of columns in turn.
    tiles: Vec<[Weights; LANES]>,
    tiles_in_strip: usize,
}

impl LatticeSum {
    /// `None` unless the elements fill enough of a flat lattice.
    pub(super) fn new(factor: &ArrayFactor) -> Option<Self> {
        let most = 3 * factor.points.len();
        if factor.points.len() < LEAST_ELEMENTS {
            return None;
        }
        let along = |axis| lattice::intervals(factor, axis, 1e-14, most as f64);
        let (0, intervals) = (along(2)?, [along(0)?, along(1)?]) else { return None };
        let [strips, tiles_in_strip] = intervals.map(|count| count / LANES + 1);
        if strips * tiles_in_strip * LANES * LANES > most {
            return None;
        }
        let pitches = [0, 1].map(|n| factor.spans[n].length() / intervals[n].max(1) as f64);
        let mut tiles = vec![[[[0.0; LANES]; 2]; LANES]; strips * tiles_in_strip];
        for (&point, weight) in factor.points.iter().zip(&factor.weights) {
            let offset = |n: usize| point.dot(factor.frame.0[n]) - factor.spans[n].low;
            let [column, row] =
                [0, 1].map(|n| ((offset(n) / pitches[n] + 0.5) as usize).min(intervals[n]));
            let [re, im] = &mut tiles[column / LANES * tiles_in_strip + row / LANES][row % LANES];
            re[column % LANES] += weight.re;
            im[column % LANES] += weight.im;
        }
        Some(Self { steps: [0, 1].map(|n| factor.frame.0[n] * pitches[n]), tiles, tiles_in_strip })
    }

    /// The squared size of the array factor towards a unit vector.
    pub(super) fn power(&self, towards: Vec3) -> f64 {
        let turns = self.steps.map(|step| step.dot(towards));
        vectorised!(simd => self.sum(simd, turns)).norm_sqr()
    }

    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, [across, down]: [f64; 2]) -> Complex64 {
        let lanes = f64x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let zero = Phasors::splat(simd, Complex64::ZERO);
        let mut total = zero;
        for (strip, tiles) in self.tiles.chunks(self.tiles_in_strip).enumerate() {
            let mut sums = [zero; 2];
            for (index, tile) in tiles.iter().enumerate() {
                let rows = Phasors::of_turns((lanes + (index * LANES) as f64) * down).to_array();
                for (row, [re, im]) in tile.iter().enumerate() {
                    let (re, im) =
                        (f64x8::load_array_ref(simd, re), f64x8::load_array_ref(simd, im));
                    let phasor = Phasors::splat(simd, rows[row]);
                    sums[row % 2] = Phasors { re, im }.mul_add(phasor, sums[row % 2]);
                }
            }
            let columns = Phasors::of_turns((lanes + (strip * LANES) as f64) * across);
            total = sums[0].mul_add(columns, sums[1].mul_add(columns, total));
        }
        Complex64::new(total.re.reduce_sum(), total.im.reduce_sum())
    }
}
