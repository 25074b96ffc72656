//! The array as weights on a regular mesh, summed by factors or by FFT.
//!
//! Along each axis the elements either lie on equal steps already, or are spread over nearby steps
//! by a kernel whose transform is divided out again. With an FFT, the first is a non-uniform FFT
//! of type 2 and the second one of type 3. The third axis, the shortest, is summed layer by layer.

mod axis;
mod kernel;
mod plan;
mod spectrum;
mod spread;

pub(super) use plan::Plan;

use super::ArrayFactor;
use super::frame::Basis;
use super::simd::{LANES, Phasors, horner, vectorised};
use axis::MeshAxis;
use beamwright_core::Complex64;
use fearless_simd::{f64x8, prelude::*};
use spectrum::Spectrum;

/// Directions come to a mesh this many at a time.
pub(super) const BLOCK: usize = 16 * LANES;

/// The x, y and z components of unit vectors.
type Block = [[f64; BLOCK]; 3];

pub(super) struct Mesh {
    frame: Basis,
    axes: [MeshAxis; 3],
    /// The point from which the sum over the mesh measures phase.
    origin: [f64; 3],
    /// The polynomial that undoes the spreading along an axis.
    correction: Vec<f64>,
    store: Store,
}

enum Store {
    Weights(Vec<Complex64>),
    Spectrum(Box<Spectrum>),
}

impl Mesh {
    pub(super) fn new(factor: &ArrayFactor, plan: &Plan) -> Self {
        let axes = plan.axes;
        let weights = spread::weights(factor, &axes);
        let mut origin = axes.map(|axis| axis.origin);
        let store = match plan.windows().zip(plan.interpolation) {
            Some((windows, shape)) => {
                origin[..2].copy_from_slice(&windows.map(|window| window.origin()));
                Store::Spectrum(Box::new(Spectrum::new(&weights, windows, shape)))
            }
            None => Store::Weights(weights),
        };
        let spread = axes.iter().find_map(|axis| axis.spread);
        let correction = spread.map(|shape| shape.correction()).unwrap_or_default();
        Self { frame: factor.frame, axes, origin, correction, store }
    }

    /// The array factor towards as many of `directions` as `field` has room for.
    pub(super) fn evaluate(&self, directions: &Block, field: &mut [Complex64]) {
        vectorised!(simd => self.kernel(simd, directions, field));
    }

    #[inline(always)]
    fn kernel<S: Simd>(&self, simd: S, directions: &Block, field: &mut [Complex64]) {
        let mut workspace = [[[f64x8::splat(simd, 0.0); 2]; LANES]; 2];
        for (index, field) in field.chunks_mut(LANES).enumerate() {
            let mut cosines = [f64x8::splat(simd, 0.0); 3];
            let x = f64x8::from_slice(simd, &directions[0][index * LANES..][..LANES]);
            let y = f64x8::from_slice(simd, &directions[1][index * LANES..][..LANES]);
            let z = f64x8::from_slice(simd, &directions[2][index * LANES..][..LANES]);
            for (cosine, axis) in cosines.iter_mut().zip(&self.frame.0) {
                *cosine = x.mul_add(axis.x, y.mul_add(axis.y, z * axis.z));
            }
            let [u, v, w] = cosines;
            let lead = self.lead(2, w);
            let sum = match &self.store {
                Store::Weights(weights) => {
                    self.factored_sum(weights, [self.lead(0, u), self.lead(1, v), lead])
                }
                Store::Spectrum(spectrum) => spectrum.sum([u, v], lead, &mut workspace),
            };
            let values = sum.times(self.common_factor(cosines)).to_array();
            match field.first_chunk_mut() {
                Some(whole) => *whole = values,
                None => field.copy_from_slice(&values[..field.len()]),
            }
        }
    }

    /// The phasor by which each point of an axis leads the one before.
    #[inline(always)]
    fn lead<S: Simd>(&self, axis: usize, cosines: f64x8<S>) -> Phasors<S> {
        match self.axes[axis] {
            MeshAxis { count: 1, .. } => Phasors::splat(cosines.simd, Complex64::ONE),
            MeshAxis { step, .. } => Phasors::of_turns(cosines * step),
        }
    }

    /// Horner's rule along each axis in turn.
    #[inline(always)]
    fn factored_sum<S: Simd>(&self, weights: &[Complex64], leads: [Phasors<S>; 3]) -> Phasors<S> {
        let simd = leads[0].re.simd;
        let zero = Phasors::splat(simd, Complex64::ZERO);
        let mut total = zero;
        for layer in weights.rchunks(self.axes[0].count * self.axes[1].count) {
            let mut layer_sum = zero;
            for row in layer.rchunks(self.axes[0].count) {
                let mut row_sum = zero;
                for &weight in row.iter().rev() {
                    row_sum = row_sum.mul_add(leads[0], Phasors::splat(simd, weight));
                }
                layer_sum = layer_sum.mul_add(leads[1], row_sum);
            }
            total = total.mul_add(leads[2], layer_sum);
        }
        total
    }

    /// The phase of the origin, times the correction for each axis that was spread.
    #[inline(always)]
    fn common_factor<S: Simd>(&self, cosines: [f64x8<S>; 3]) -> Phasors<S> {
        let simd = cosines[0].simd;
        let (mut turns, mut scale) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
        for (n, cosine) in cosines.into_iter().enumerate() {
            turns = cosine.mul_add(self.origin[n], turns);
            if self.axes[n].spread.is_some() {
                scale *= horner(&self.correction, (cosine + cosine).mul_sub(cosine, 1.0));
            }
        }
        let phase = Phasors::of_turns(turns);
        Phasors { re: phase.re * scale, im: phase.im * scale }
    }
}
