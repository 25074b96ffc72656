//! Sums over currents that are laid out for vector instructions.

use crate::engine::simd::{LANES, Phasors, vectorised};
use beamwright_core::waves::optics::{Current, Ray};
use beamwright_core::waves::{ComplexVec3, Hand};
use beamwright_core::{Complex64, Vec3};
use fearless_simd::{f64x8, prelude::*};
use std::f64::consts::TAU;

/// The currents in a batch. Each quadrature rule has a whole number of batches.
pub(super) const NODES: usize = 64;

type Run = [f64; NODES];

/// [`NODES`] currents, one run for each coordinate and for each part of the moment.
#[repr(align(64))]
pub(super) struct Batch {
    position: [Run; 3],
    moment: Vectors,
}

/// The real and imaginary parts of x, y and z.
struct Vectors([Run; 6]);

impl Vectors {
    const ZERO: Self = Self([[0.0; NODES]; 6]);

    #[inline(always)]
    fn get(&self, at: usize) -> ComplexVec3 {
        let [a, b, c, d, e, f] = &self.0;
        let new = Complex64::new;
        ComplexVec3::new(new(a[at], b[at]), new(c[at], d[at]), new(e[at], f[at]))
    }

    #[inline(always)]
    fn add(&mut self, at: usize, ComplexVec3 { x, y, z }: ComplexVec3) {
        let [a, b, c, d, e, f] = &mut self.0;
        (a[at], c[at], e[at]) = (a[at] + x.re, c[at] + y.re, e[at] + z.re);
        (b[at], d[at], f[at]) = (b[at] + x.im, d[at] + y.im, f[at] + z.im);
    }

    #[inline(always)]
    fn total<S: Simd>(&self, simd: S) -> ComplexVec3 {
        let mut parts = [0.0; 6];
        for (part, run) in parts.iter_mut().zip(&self.0) {
            let mut sum = f64x8::splat(simd, 0.0);
            for lanes in run.as_chunks::<LANES>().0 {
                sum += f64x8::load_array_ref(simd, lanes);
            }
            *part = sum.to_array().iter().sum();
        }
        let [x, y, z] = bytemuck::cast(parts);
        ComplexVec3::new(x, y, z)
    }
}

impl Batch {
    pub(super) fn new(currents: impl Iterator<Item = Current>) -> Self {
        let mut batch = Self { position: [[0.0; NODES]; 3], moment: Vectors::ZERO };
        for (at, Current { position, moment }) in (0..NODES).zip(currents) {
            let [x, y, z] = &mut batch.position;
            (x[at], y[at], z[at]) = (position.x, position.y, position.z);
            batch.moment.add(at, moment);
        }
        batch
    }

    pub(super) fn currents(&self) -> impl Iterator<Item = Current> {
        (0..NODES).map(|at| Current { position: self.position(at), moment: self.moment.get(at) })
    }

    pub(super) fn is_finite(&self) -> bool {
        self.position.iter().chain(&self.moment.0).flatten().all(|value| value.is_finite())
    }

    #[inline(always)]
    fn position(&self, at: usize) -> Vec3 {
        Vec3::new(self.position[0][at], self.position[1][at], self.position[2][at])
    }
}

/// The real and imaginary parts of e^{2πi·`scale`·length} for each of `lengths`.
#[inline(always)]
fn phasors<S: Simd>(simd: S, lengths: &Run, scale: f64) -> [Run; 2] {
    let mut parts = [[0.0; NODES]; 2];
    for (index, lanes) in lengths.as_chunks::<LANES>().0.iter().enumerate() {
        let phasors = Phasors::of_turns(f64x8::load_array_ref(simd, lanes) * scale);
        parts[0].as_chunks_mut().0[index] = phasors.re.to_array();
        parts[1].as_chunks_mut().0[index] = phasors.im.to_array();
    }
    parts
}

/// F± of these currents at `point`.
pub(super) fn field(k: f64, hand: Hand, batches: &[Batch], point: Vec3) -> ComplexVec3 {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, k: f64, hand: Hand, batches: &[Batch], point: Vec3) -> ComplexVec3 {
        let (mut sum, mut distances) = (Vectors::ZERO, [0.0; NODES]);
        for batch in batches {
            for (at, distance) in distances.iter_mut().enumerate() {
                let offset = point - batch.position(at);
                *distance = offset.dot(offset).sqrt();
            }
            let [re, im] = phasors(simd, &distances, -k / TAU);
            for at in 0..NODES {
                let delay = Complex64::new(re[at], im[at]);
                let ray = Ray::with_delay(k, point - batch.position(at), distances[at], delay);
                sum.add(at, ray.dipole(hand, batch.moment.get(at)));
            }
        }
        sum.total(simd)
    }
    if batches.is_empty() {
        return ComplexVec3::ZERO;
    }
    vectorised!(simd => kernel(simd, k, hand, batches, point))
}

/// As [`beamwright_core::waves::optics::radiation_vector`].
pub(super) fn radiation_vector<'a>(
    k: f64,
    batches: impl Iterator<Item = &'a Batch>,
    towards: Vec3,
) -> ComplexVec3 {
    #[inline(always)]
    fn kernel<'a, S: Simd>(
        simd: S,
        batches: impl Iterator<Item = &'a Batch>,
        turns: Vec3,
    ) -> ComplexVec3 {
        let (mut sum, mut leads) = (Vectors::ZERO, [0.0; NODES]);
        for batch in batches {
            for (at, lead) in leads.iter_mut().enumerate() {
                *lead = turns.dot(batch.position(at));
            }
            let [re, im] = phasors(simd, &leads, 1.0);
            for at in 0..NODES {
                sum.add(at, batch.moment.get(at) * Complex64::new(re[at], im[at]));
            }
        }
        sum.total(simd)
    }
    vectorised!(simd => kernel(simd, batches, towards * (k / TAU)))
}
