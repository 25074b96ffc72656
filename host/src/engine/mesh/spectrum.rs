//! The sum over each layer of a mesh, by FFT and interpolation.

use super::axis::Window;
use super::kernel::{Kernel, KernelShape, Taps, doubled};
use crate::engine::fft::{self, Transform};
use crate::engine::simd::{LANES, Phasors};
use beamwright_core::Complex64;
use fearless_simd::{f64x8, prelude::*};
use rayon::prelude::*;

/// Lines are transformed this many at a time, so that each cache line is fetched once.
const LINES: usize = 8;

/// The transform along one axis.
struct Pass {
    window: Window,
    transform: Transform,
    /// 1 / the kernel's transform, for each point of the axis.
    scales: Vec<f64>,
}

impl Pass {
    fn new(window: Window, shape: KernelShape) -> Self {
        let (count, length) = (window.axis.count, window.length);
        let frequency = |n: usize| (n as f64 - (count / 2) as f64) / length as f64;
        let scales = match count {
            1 => vec![1.0],
            _ => (0..count).map(|n| shape.transform(frequency(n)).recip()).collect(),
        };
        Self { window, transform: fft::plan(length), scales }
    }

    /// Transforms each column of `input` into a row of `output`.
    fn run(&self, input: &[Complex64], output: &mut [Complex64]) {
        let Window { length, count, highest, width, .. } = self.window;
        let (columns, centre) = (output.len() / count, self.scales.len() / 2);
        let lowest = (length - (highest + width / 2).saturating_sub(1) % length) % length;
        let batches = output.par_chunks_mut(LINES * count).enumerate();
        let batches = batches.with_min_len(1 + 2048 / length);
        batches.for_each_init(
            <[Vec<Complex64>; 2]>::default,
            |[lines, scratch], (batch, output)| {
                lines.clear();
                lines.resize(output.len() / count * length, Complex64::ZERO);
                for (n, (row, scale)) in input.chunks(columns).zip(&self.scales).enumerate() {
                    let bin = if n < centre { n + length - centre } else { n - centre };
                    for (line, value) in lines.chunks_exact_mut(length).zip(&row[batch * LINES..]) {
                        line[bin] = value * scale;
                    }
                }
                fft::apply(&self.transform, lines, scratch);
                for (line, output) in lines.chunks(length).zip(output.chunks_mut(count)) {
                    let (head, tail) = output.split_at_mut(count.min(length - lowest));
                    head.copy_from_slice(&line[lowest..][..head.len()]);
                    tail.chunks_mut(length)
                        .for_each(|part| part.copy_from_slice(&line[..part.len()]));
                }
            },
        );
    }
}

/// The oversampled transform of each layer.
pub(super) struct Spectrum {
    windows: [Window; 2],
    kernels: [Kernel; 2],
    bins: Vec<Complex64>,
    /// The bins in a layer.
    layer: usize,
}

/// Room for the taps of eight directions along both axes.
pub(super) type Workspace<S> = [[Taps<S>; LANES]; 2];

/// The bins of each layer in turn, and three more that are zero.
pub(super) fn transform(
    weights: &[Complex64],
    windows: [Window; 2],
    shape: KernelShape,
) -> Vec<Complex64> {
    let [across, down] = windows.map(|window| Pass::new(window, shape));
    let [u, v] = windows;
    let (layers, layer) = (weights.par_chunks(u.axis.count * v.axis.count), u.count * v.count);
    // Bins are read four at a time, so up to three past the end may be given no weight.
    let mut bins = fft::zeros(layers.len() * layer + 3);
    let halfway = || fft::zeros(u.axis.count * v.count);
    layers.zip(bins.par_chunks_mut(layer)).for_each_init(halfway, |halfway, (weights, bins)| {
        if v.width == 1 {
            across.run(weights, bins);
        } else {
            down.run(weights, halfway);
            across.run(halfway, bins);
        }
    });
    bins
}

impl Spectrum {
    pub(super) fn new(bins: Vec<Complex64>, windows: [Window; 2], shape: KernelShape) -> Self {
        let (kernel, point) = (Kernel::new(shape), Kernel::point());
        let kernels =
            windows.map(|window| if window.width == 1 { &point } else { &kernel }.clone());
        Self { windows, kernels, bins, layer: windows[0].count * windows[1].count }
    }

    /// The sum over the mesh towards eight directions with cosines `u` and `v`, when each layer
    /// leads the one before by the phasor `lead`.
    #[inline(always)]
    pub(super) fn sum<S: Simd>(
        &self,
        [u, v]: [f64x8<S>; 2],
        lead: Phasors<S>,
        taps: &mut Workspace<S>,
    ) -> Phasors<S> {
        let columns = self.kernels[0].taps(self.windows[0].places(u), &mut taps[0]);
        let rows = self.kernels[1].taps(self.windows[1].places(v), &mut taps[1]);
        let mut total = Phasors::splat(u.simd, Complex64::ZERO);
        let mut start = self.bins.len() - 3;
        while start > 0 {
            start -= self.layer;
            let mut values = [Complex64::ZERO; LANES];
            for lane in 0..LANES {
                let corner = start + rows[lane] * self.windows[0].count + columns[lane];
                let (across, down) = (&taps[0][lane], &taps[1][lane]);
                values[lane] = match self.windows[0].width.div_ceil(4) {
                    1 => self.interpolate::<S, 1>(corner, across, down),
                    2 => self.interpolate::<S, 2>(corner, across, down),
                    3 => self.interpolate::<S, 3>(corner, across, down),
                    _ => self.interpolate::<S, 4>(corner, across, down),
                };
            }
            total = total.mul_add(lead, Phasors::load(u.simd, &values));
        }
        total
    }

    #[inline(always)]
    fn interpolate<S: Simd, const QUADS: usize>(
        &self,
        corner: usize,
        across: &Taps<S>,
        down: &Taps<S>,
    ) -> Complex64 {
        let simd = across[0].simd;
        let mut sums = [f64x8::splat(simd, 0.0); QUADS];
        for row in 0..self.windows[1].width {
            let bins = &self.bins[corner + row * self.windows[0].count..][..4 * QUADS];
            let quads = bytemuck::cast_slice(bins).as_chunks::<LANES>().0;
            let tap = down[row / LANES][row % LANES];
            for (sum, quad) in sums.iter_mut().zip(quads) {
                *sum = f64x8::load_array_ref(simd, quad).mul_add(tap, *sum);
            }
        }
        let mut total = f64x8::splat(simd, 0.0);
        for (quad, sum) in sums.iter().enumerate() {
            total = sum.mul_add(doubled(across, quad), total);
        }
        let (low, high) = total.split();
        let (low, high) = (low + high).split();
        bytemuck::cast((low + high).to_array())
    }
}
