//! Fills a θ-φ grid from the few directions that the array's size calls for.
//!
//! Round a ring of constant θ the array factor is a Fourier series in φ, whose terms Jₘ(kρ sin θ)
//! die away beyond |m| = kρ sin θ. Each term is in turn a polynomial in cos θ, times sin θ if m is
//! odd, of degree little over kr; for an array in a plane of constant z it is one in cos 2θ, of
//! half the degree. So the array is summed on a few rings only. A matrix product carries their
//! terms to the rows of the grid, and one FFT fills each row.

mod circle;
mod series;

pub(super) use series::Series;

use super::frame::{Span, X, Y, Z, longest};
use super::{ArrayFactor, fft};
use beamwright_core::Vec3;
use std::f64::consts::{PI, TAU};

/// The fraction of the tolerance left to the sums on the rings, whose errors interpolation magnifies.
pub(super) const SAMPLE_FRACTION: f64 = 0.3;
/// The fraction for each series that is cut short.
const TAIL_FRACTION: f64 = 0.05;
/// The most Fourier terms held: 64 MB.
const MAX_TERMS: usize = 4_000_000;

/// The rings on which an array is summed.
#[derive(Clone, Copy)]
pub(super) struct Rings {
    /// The point about which the pattern varies slowly, in wavelengths.
    pivot: Vec3,
    /// kρ of the element farthest from the vertical through the pivot.
    ring_size: f64,
    /// 2 if the elements have one z, and otherwise 1.
    fold: f64,
    count: usize,
    tail: Tail,
}

impl Rings {
    /// `None` if the array is too large.
    pub(super) fn new(factor: &ArrayFactor, tolerance: f64) -> Option<Self> {
        let [x, y, z] = [X, Y, Z].map(|axis| Span::along(axis, &factor.points));
        // A pivot off the axis costs a phasor in each direction, so it must be worth that.
        let centred = x.middle().hypot(y.middle()) < 0.02 * x.length().hypot(y.length());
        let off_axis = if centred { Vec3::ZERO } else { Vec3::new(x.middle(), y.middle(), 0.0) };
        let pivot = Vec3 { z: z.middle(), ..off_axis };
        let offsets = || factor.points.iter().map(|&point| point - pivot);
        let ring_size = TAU * longest(offsets().map(|offset| Vec3 { z: 0.0, ..offset })).norm();
        let tail = Tail::new(TAIL_FRACTION * tolerance);
        let (fold, count) = if z.length() == 0.0 {
            (2.0, tail.order(ring_size) / 2 + 1)
        } else {
            (1.0, tail.order(TAU * longest(offsets()).norm()) + 1)
        };
        let rings = Self { pivot, ring_size, fold, count, tail };
        (count.saturating_mul(rings.stride()) <= MAX_TERMS).then_some(rings)
    }

    /// fold·θ of a ring: the angle of a Chebyshev node.
    fn angle(&self, ring: usize) -> f64 {
        PI * (ring as f64 + 0.5) / self.count as f64
    }

    /// The highest |m| that matters where sin θ is `sine`.
    fn order(&self, sine: f64) -> usize {
        self.tail.order(self.ring_size * sine)
    }

    /// The places for one ring's terms, in whole vectors. m = 0 is in the middle.
    fn stride(&self) -> usize {
        2 * (self.order(1.0) + 1).next_multiple_of(4)
    }

    /// The directions on a ring. There are few distinct numbers, as each needs its own plan.
    fn length(&self, ring: usize) -> usize {
        let least = 2 * self.order((self.angle(ring) / self.fold).sin()) + 1;
        fft::fast_length(least.next_multiple_of(32))
    }

    /// The directions in which the array is summed.
    pub(super) fn directions(&self) -> usize {
        (0..self.count).map(|ring| self.length(ring)).sum()
    }

    /// The time to fill `rows` rows, besides that of the sums, in nanoseconds on one core.
    pub(super) fn cost(&self, rows: usize, columns: usize) -> f64 {
        let (rings, terms) = (self.count as f64, self.stride() as f64);
        let row = rings * (3.0 + 0.1 * terms) + terms + fft::cost(columns - 1) + columns as f64;
        4e4 + 6.0 * rings * terms + rows as f64 * row
    }
}

/// The highest harmonic round a circle, to within `error`, of phasors whose phase swings by up to
/// `radians` either way.
pub(super) fn highest_harmonic(radians: f64, error: f64) -> usize {
    Tail::new(error).order(radians)
}

/// Where the Bessel functions Jₘ(x) have died away: the excess-bandwidth rule.
#[derive(Clone, Copy)]
struct Tail {
    slope: f64,
    offset: f64,
}

impl Tail {
    fn new(error: f64) -> Self {
        let digits = -error.log10();
        Self { slope: 1.8 * digits.powf(2.0 / 3.0), offset: 1.0 + 0.2 * digits }
    }

    /// An order beyond which the |Jₘ(x)| of both signs of m sum to less than the error.
    fn order(self, x: f64) -> usize {
        (x + self.slope * x.cbrt() + self.offset) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bessel_functions_past_the_order_sum_to_less_than_the_error() {
        for error in [5e-3, 1e-5, 1e-8, 1e-11, 1e-14, 5e-16] {
            for x in (-30..35).map(|step| 10f64.powf(0.1 * f64::from(step))) {
                let order = Tail::new(error).order(x) as i32;
                let tail: f64 = (order + 1..order + 200).map(|m| 2.0 * libm::jn(m, x).abs()).sum();
                assert!(tail < error, "x = {x}: {tail:e} exceeds {error:e}");
            }
        }
    }
}
