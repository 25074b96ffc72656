//! The table of the Fresnel integral's auxiliary function A, made at compile time.

use core::f64::consts::PI;

pub(super) const KNOTS_PER_UNIT: f64 = 8.0;
pub(super) const LAST_KNOT: f64 = 8.0;
pub(super) const KNOTS: usize = (LAST_KNOT * KNOTS_PER_UNIT) as usize + 1;
const STEP_TERMS: usize = 32;

/// The Taylor series of A about each knot. A′ = iπxA − 1 gives each series from its first term,
/// and the series gives the next knot's. Errors do not grow: the free solution has modulus 1.
pub(super) const fn taylor_table() -> [[[f64; 2]; STEP_TERMS]; KNOTS] {
    let mut table = [[[0.0; 2]; STEP_TERMS]; KNOTS];
    let (mut value, mut knot) = ([0.5, -0.5], 0);
    while knot < KNOTS {
        let (x, series) = (knot as f64 / KNOTS_PER_UNIT, &mut table[knot]);
        series[0] = value;
        series[1] = [-PI * x * value[1] - 1.0, PI * x * value[0]];
        let mut n = 2;
        while n < STEP_TERMS {
            let (last, before, scale) = (series[n - 1], series[n - 2], PI / n as f64);
            series[n] = [-scale * (x * last[1] + before[1]), scale * (x * last[0] + before[0])];
            n += 1;
        }
        value = [0.0; 2];
        while n > 0 {
            n -= 1;
            value[0] = value[0] / KNOTS_PER_UNIT + series[n][0];
            value[1] = value[1] / KNOTS_PER_UNIT + series[n][1];
        }
        knot += 1;
    }
    table
}
