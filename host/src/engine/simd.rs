//! Vectors of eight numbers, on whatever instructions the processor has.
//!
//! A kernel is a function generic in `S: Simd`, called through [`vectorised`]. It and all that it
//! calls must be `#[inline(always)]`, which rules out closures: anything left out of line is
//! compiled without the wider instructions.

use beamwright_core::Complex64;
use fearless_simd::{Level, f64x8, prelude::*};
use std::sync::LazyLock;

pub(crate) const LANES: usize = 8;

/// Evaluates the expression with `simd` bound to the best instruction set at hand.
macro_rules! vectorised {
    ($simd:ident => $kernel:expr) => {
        fearless_simd::dispatch!($crate::engine::simd::level(), $simd => $kernel)
    };
}
pub(crate) use vectorised;

#[cfg(test)]
thread_local! {
    /// Lets a test run the narrower instruction sets too.
    pub(super) static FORCED: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

pub(crate) fn level() -> Level {
    static BEST: LazyLock<Level> = LazyLock::new(Level::new);
    #[cfg(test)]
    if let Some(level) = FORCED.get() {
        return level;
    }
    *BEST
}

/// sin πr / r and cos πr as polynomials in r², highest power first, within 4e-16 for |r| ≤ ½.
#[allow(clippy::approx_constant, reason = "the last coefficient is fitted, and is not π")]
const SINE: [f64; 8] = [
    -2.113362735205297e-5,
    4.659870158043378e-4,
    -7.3703643265304155e-3,
    8.214587881631043e-2,
    -0.599264528825224,
    2.5501640398618677,
    -5.1677127800497855,
    3.1415926535897927,
];
const COSINE: [f64; 9] = [
    4.149564353942586e-6,
    -1.0456655338748738e-4,
    1.9295562724817132e-3,
    -2.5806888737002202e-2,
    0.23533063012953284,
    -1.335262768843447,
    4.058712126416497,
    -4.934802200544676,
    1.0,
];

/// The polynomial with these coefficients, highest power first.
#[inline(always)]
pub(crate) fn horner<S: Simd>(coefficients: &[f64], x: f64x8<S>) -> f64x8<S> {
    let mut value = f64x8::splat(x.simd, coefficients[0]);
    for &coefficient in &coefficients[1..] {
        value = value.mul_add(x, coefficient);
    }
    value
}

/// Eight complex numbers.
#[derive(Clone, Copy)]
pub(crate) struct Phasors<S: Simd> {
    pub(crate) re: f64x8<S>,
    pub(crate) im: f64x8<S>,
}

impl<S: Simd> Phasors<S> {
    #[inline(always)]
    pub(crate) fn splat(simd: S, value: Complex64) -> Self {
        Self { re: f64x8::splat(simd, value.re), im: f64x8::splat(simd, value.im) }
    }

    /// e^{2πi·`turns`}, within 1e-15 for |`turns`| below 1e15.
    #[inline(always)]
    pub(crate) fn of_turns(turns: f64x8<S>) -> Self {
        // Adding 1.5·2⁵² rounds to whole half turns, and leaves their parity in the lowest bit.
        const ROUNDER: f64 = 6_755_399_441_055_744.0;
        let rounded = turns.mul_add(2.0, ROUNDER);
        let rest = turns.mul_sub(2.0, rounded - ROUNDER);
        let (square, sign) = (rest * rest, rounded.to_bits() << 63);
        Self {
            re: f64x8::from_bits(horner(&COSINE, square).to_bits() ^ sign),
            im: f64x8::from_bits((horner(&SINE, square) * rest).to_bits() ^ sign),
        }
    }

    /// `self` · `factor` + `term`.
    #[inline(always)]
    pub(crate) fn mul_add(self, factor: Self, term: Self) -> Self {
        Self {
            re: self.re.mul_add(factor.re, (-self.im).mul_add(factor.im, term.re)),
            im: self.re.mul_add(factor.im, self.im.mul_add(factor.re, term.im)),
        }
    }

    /// `self` · `factor`.
    #[inline(always)]
    pub(crate) fn times(self, factor: Self) -> Self {
        Self {
            re: self.re.mul_sub(factor.re, self.im * factor.im),
            im: self.re.mul_add(factor.im, self.im * factor.re),
        }
    }

    #[inline(always)]
    pub(crate) fn load(simd: S, values: &[Complex64; LANES]) -> Self {
        let (low, high) = bytemuck::cast_slice(values).split_at(LANES);
        let (re, im) = f64x8::from_slice(simd, low).deinterleave(f64x8::from_slice(simd, high));
        Self { re, im }
    }

    #[inline(always)]
    pub(crate) fn to_array(self) -> [Complex64; LANES] {
        let (low, high) = self.re.interleave(self.im);
        bytemuck::cast([low.to_array(), high.to_array()])
    }

    /// Writes as many of the numbers as `values` has room for, which is at most eight.
    #[inline(always)]
    pub(crate) fn store(self, values: &mut [Complex64]) {
        let own = self.to_array();
        match values.first_chunk_mut() {
            Some(whole) => *whole = own,
            None => values.copy_from_slice(&own[..values.len()]),
        }
    }
}

/// Multiplies each value by e^{2πi(`offset` + `scale`·t)}, with t the matching one of `turns`.
pub(super) fn rotate(values: &mut [Complex64], turns: &[f64], scale: f64, offset: f64) {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, values: &mut [Complex64], turns: &[f64], line: [f64; 2]) {
        let (whole, rest) = values.as_chunks_mut::<LANES>();
        let (whole_turns, rest_turns) = turns.as_chunks::<LANES>();
        for (values, turns) in whole.iter_mut().zip(whole_turns) {
            let turns = f64x8::load_array_ref(simd, turns).mul_add(line[0], line[1]);
            *values = Phasors::load(simd, values).times(Phasors::of_turns(turns)).to_array();
        }
        let mut padded = f64x8::splat(simd, 0.0);
        padded.as_mut_slice()[..rest.len()].copy_from_slice(rest_turns);
        let phasors = Phasors::of_turns(padded.mul_add(line[0], line[1])).to_array();
        for (value, phasor) in rest.iter_mut().zip(phasors) {
            *value *= phasor;
        }
    }
    vectorised!(simd => kernel(simd, values, turns, [scale, offset]));
}

/// e^{2πi n/`length`} for each n below `length`.
pub(super) fn unit_circle(length: usize) -> Vec<Complex64> {
    let turns: Vec<_> = (0..length).map(|n| n as f64 / length as f64).collect();
    let mut points = vec![Complex64::ONE; length];
    rotate(&mut points, &turns, 1.0, 0.0);
    points
}
