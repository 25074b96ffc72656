//! Moves the elements' weights onto the mesh.

use super::axis::MeshAxis;
use super::kernel::{Kernel, Taps, doubled};
use crate::engine::direct::Batch;
use crate::engine::simd::{LANES, vectorised};
use crate::engine::{ArrayFactor, fft};
use beamwright_core::Complex64;
use fearless_simd::{f64x8, prelude::*};

/// The weight of each point of the mesh, the first axis running fastest.
pub(super) fn weights(factor: &ArrayFactor, axes: &[MeshAxis; 3]) -> Vec<Complex64> {
    let (point, spread) = (Kernel::point(), axes.iter().find_map(|a| a.spread).map(Kernel::new));
    let kernels = axes.map(|axis| axis.spread.and(spread.as_ref()).unwrap_or(&point));
    let spreader = Spreader { axes: *axes, kernels, lows: factor.spans.map(|span| span.low) };
    // Cells are written four at a time, so zeros may be added past the end.
    let count = axes.iter().map(|axis| axis.count).product();
    let mut cells = fft::zeros(count + 3);
    let (batches, parts) = (&factor.sources.0, bytemuck::cast_slice_mut(&mut cells));
    vectorised!(simd => match kernels[0].width.div_ceil(4) {
        1 => spreader.add::<_, 1>(simd, batches, parts),
        2 => spreader.add::<_, 2>(simd, batches, parts),
        3 => spreader.add::<_, 3>(simd, batches, parts),
        _ => spreader.add::<_, 4>(simd, batches, parts),
    });
    cells.truncate(count);
    cells
}

struct Spreader<'a> {
    axes: [MeshAxis; 3],
    kernels: [&'a Kernel; 3],
    lows: [f64; 3],
}

impl Spreader<'_> {
    /// Adds every element to `cells`, with `QUADS` times four cells in a row of the kernel.
    #[inline(always)]
    fn add<S: Simd, const QUADS: usize>(&self, simd: S, batches: &[Batch], cells: &mut [f64]) {
        let zero = f64x8::splat(simd, 0.0);
        let mut taps: [[Taps<S>; LANES]; 3] = [[[zero; 2]; LANES]; 3];
        let mut first = [[0; LANES]; 3];
        let [columns, rows] = [self.axes[0].count, self.axes[1].count];
        for batch in batches {
            for n in 0..3 {
                let offsets = f64x8::load_array(simd, batch.coordinates[n]) - self.lows[n];
                let nearest = if self.axes[n].spread.is_none() { 0.5 } else { 0.0 };
                let places = offsets.mul_add(self.axes[n].step.recip(), nearest);
                first[n] = self.kernels[n].taps(places, &mut taps[n]);
            }
            for lane in 0..LANES {
                let weight = f64x8::splat(simd, batch.re[lane]).zip_low(batch.im[lane]);
                let mut row = [zero; QUADS];
                for (quad, part) in row.iter_mut().enumerate() {
                    *part = doubled(&taps[0][lane], quad) * weight;
                }
                for k in 0..self.kernels[2].width {
                    let corner =
                        first[0][lane] + columns * (first[1][lane] + rows * (first[2][lane] + k));
                    for j in 0..self.kernels[1].width {
                        let tap = taps[1][lane][j / LANES][j % LANES]
                            * taps[2][lane][k / LANES][k % LANES];
                        let cells = &mut cells[2 * (corner + columns * j)..][..LANES * QUADS];
                        for (cells, part) in cells.as_chunks_mut::<LANES>().0.iter_mut().zip(row) {
                            *cells = part.mul_add(tap, f64x8::load_array(simd, *cells)).to_array();
                        }
                    }
                }
            }
        }
    }
}
