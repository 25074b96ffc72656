//! The array as weights on a regular mesh, summed by factors or by FFT.
//!
//! Along each axis the elements either lie on equal steps already, or are spread over nearby steps
//! by a kernel whose transform is divided out again. With an FFT, the first is a non-uniform FFT
//! of type 2 and the second one of type 3. The third axis, the shortest, is summed layer by layer.

mod axis;
mod kernel;
mod plan;
mod single;
mod spectrum;
mod spread;

pub(super) use plan::Plan;

use super::ArrayFactor;
use super::frame::Basis;
use super::simd::{LANES, Phasors, horner, vectorised};
use axis::MeshAxis;
use beamwright_core::Complex64;
use fearless_simd::{f64x8, prelude::*};
use single::{Footprints, SingleSpectrum};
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
    data: MeshData,
}

enum MeshData {
    Weights(Vec<Complex64>),
    Spectrum(Box<Spectrum>),
    Single(Box<SingleSpectrum>),
}

impl Mesh {
    pub(super) fn new(factor: &ArrayFactor, plan: &Plan) -> Self {
        let axes = plan.axes;
        let weights = spread::weights(factor, &axes);
        let mut origin = axes.map(|axis| axis.origin);
        let data = match plan.windows().zip(plan.interpolation) {
            Some((windows, shape)) => {
                origin[..2].copy_from_slice(&windows.map(|window| window.origin()));
                let bins = spectrum::transform(&weights, windows, shape);
                match plan.is_single {
                    true => MeshData::Single(Box::new(SingleSpectrum::new(&bins, windows, shape))),
                    false => MeshData::Spectrum(Box::new(Spectrum::new(bins, windows, shape))),
                }
            }
            None => MeshData::Weights(weights),
        };
        let spread = axes.iter().find_map(|axis| axis.spread);
        let correction = spread.map(|shape| shape.correction()).unwrap_or_default();
        Self { frame: factor.frame, axes, origin, correction, data }
    }

    /// The array factor towards as many of `directions` as `field` has room for.
    pub(super) fn evaluate(&self, directions: &Block, field: &mut [Complex64]) {
        match &self.data {
            MeshData::Weights(weights) => {
                vectorised!(simd => self.by_factors(simd, weights, directions, field));
            }
            MeshData::Spectrum(spectrum) => {
                vectorised!(simd => self.by_spectrum(simd, spectrum, directions, field));
            }
            MeshData::Single(spectrum) => {
                vectorised!(simd => self.by_single(simd, spectrum, directions, field));
            }
        }
    }

    #[inline(always)]
    fn by_factors<S: Simd>(
        &self,
        simd: S,
        weights: &[Complex64],
        at: &Block,
        field: &mut [Complex64],
    ) {
        for (index, field) in field.chunks_mut(LANES).enumerate() {
            let [u, v, w] = self.cosines(simd, at, index * LANES);
            let sum =
                self.factored_sum(weights, [self.lead(0, u), self.lead(1, v), self.lead(2, w)]);
            sum.times(self.common_factor([u, v, w])).store(field);
        }
    }

    #[inline(always)]
    fn by_spectrum<S: Simd>(
        &self,
        simd: S,
        spectrum: &Spectrum,
        at: &Block,
        field: &mut [Complex64],
    ) {
        let mut workspace = [[[f64x8::splat(simd, 0.0); 2]; LANES]; 2];
        for (index, field) in field.chunks_mut(LANES).enumerate() {
            let [u, v, w] = self.cosines(simd, at, index * LANES);
            let sum = spectrum.sum([u, v], self.lead(2, w), &mut workspace);
            sum.times(self.common_factor([u, v, w])).store(field);
        }
    }

    /// Two short loops let the processor overlap the work of more directions than one long one.
    #[inline(always)]
    fn by_single<S: Simd>(
        &self,
        simd: S,
        spectrum: &SingleSpectrum,
        at: &Block,
        field: &mut [Complex64],
    ) {
        let mut footprints = Footprints::EMPTY;
        let mut factors = [Phasors::splat(simd, Complex64::ZERO); BLOCK / LANES];
        for (index, factor) in factors.iter_mut().enumerate().take(field.len().div_ceil(LANES)) {
            let [u, v, w] = self.cosines(simd, at, index * LANES);
            spectrum.locate([u, v], index * LANES, &mut footprints);
            *factor = self.common_factor([u, v, w]);
        }
        for (index, (field, factor)) in field.chunks_mut(LANES).zip(&factors).enumerate() {
            spectrum.sum(simd, &footprints, index * LANES).times(*factor).store(field);
        }
    }

    /// The cosines along the mesh's axes of the eight directions from `first` on.
    #[inline(always)]
    fn cosines<S: Simd>(&self, simd: S, directions: &Block, first: usize) -> [f64x8<S>; 3] {
        let x = f64x8::from_slice(simd, &directions[0][first..][..LANES]);
        let y = f64x8::from_slice(simd, &directions[1][first..][..LANES]);
        let z = f64x8::from_slice(simd, &directions[2][first..][..LANES]);
        let mut cosines = [x; 3];
        for (cosine, axis) in cosines.iter_mut().zip(&self.frame.0) {
            *cosine = x.mul_add(axis.x, y.mul_add(axis.y, z * axis.z));
        }
        cosines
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
