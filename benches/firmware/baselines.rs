//! The usual ways of writing the same loops, for comparison.

use crate::job::{Job, SIDE, SPACING, cosines};
use beamwright_core::Complex32;
use beamwright_core::control::Turn;
use core::f32::consts::TAU;

/// A key, a description, and the field in the direction of an index.
type Baseline = (&'static str, &'static str, fn(&Job, usize) -> Complex32);

pub const SCATTERED: [Baseline; 4] = [
    ("pattern_sincosf", "  baseline: libm::sincosf", |job, index| {
        sum(job, index, |turns| {
            let (sin, cos) = libm::sincosf(TAU * turns);
            Complex32::new(cos, sin)
        })
    }),
    ("pattern_micromath", "  baseline: micromath", |job, index| {
        sum(job, index, |turns| {
            let (sin, cos) = micromath::F32Ext::sin_cos(TAU * turns);
            Complex32::new(cos, sin)
        })
    }),
    ("pattern_idsp", "  baseline: idsp::cossin", |job, index| {
        let field = sum(job, index, |turns| {
            let (cos, sin) = idsp::cossin(wrap(turns));
            Complex32::new(cos as f32, sin as f32)
        });
        field / i32::MAX as f32
    }),
    ("pattern_table", "  baseline: table with a linear correction, f32 phases", |job, index| {
        sum(job, index, phasor)
    }),
];

pub const LATTICE: [Baseline; 2] = [
    ("pattern_horner", "  baseline: Horner's rule along rows", |job, index| {
        by_rows(job, index, |row, z| row.iter().rfold(Complex32::ZERO, |sum, w| sum * z + w))
    }),
    ("pattern_goertzel", "  baseline: Goertzel's recurrence along rows", |job, index| {
        by_rows(job, index, |row, z| {
            let zeros = (Complex32::ZERO, Complex32::ZERO);
            let (last, before) = row.iter().rfold(zeros, |(a, b), w| (w + a * (2.0 * z.re) - b, a));
            last - before * z.conj()
        })
    }),
];

pub fn steer_with_floats(job: &Job, codes: &mut [u16]) {
    let [u, v, _] = cosines(0).to_f32();
    for ([x, y, offset], code) in job.floats.iter().zip(codes) {
        let turns = libm::fmodf(offset - x * u - y * v, 1.0);
        *code = (libm::roundf(128.0 * turns) as i32 & 127) as u16;
    }
}

/// The fraction of up to 32 turns, times 2³².
fn wrap(turns: f32) -> i32 {
    ((turns * (1 << 26) as f32) as i32) << 6
}

fn phasor(turns: f32) -> Complex32 {
    Turn::from_bits(wrap(turns) as u32).phasor()
}

fn sum(job: &Job, index: usize, phasor: impl Fn(f32) -> Complex32) -> Complex32 {
    let [u, v, _] = cosines(index).to_f32();
    let term = |([x, y, phase], size): (&[f32; 3], &f32)| phasor(phase + x * u + y * v) * size;
    job.floats.iter().zip(&job.amplitudes).map(term).sum()
}

/// `along` evaluates a row's polynomial at z, the phasor from one element to the next.
fn by_rows(
    job: &Job,
    index: usize,
    along: impl Fn(&[Complex32; SIDE], Complex32) -> Complex32,
) -> Complex32 {
    let [u, v, _] = cosines(index).to_f32();
    let z = phasor(SPACING[0] * u);
    let rows = job.weights.as_chunks().0.iter().zip(job.floats.iter().step_by(SIDE));
    rows.map(|(row, [x, y, _])| along(row, z) * phasor(x * u + y * v)).sum()
}
