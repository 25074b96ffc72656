//! Phase as a wrapping fraction of a turn, and its sine and cosine.

use crate::{Angle, Complex32};
use core::f64::consts::{FRAC_PI_4, TAU};
use core::ops::{Add, Neg, Sub};

const FULL: f64 = (1u64 << 32) as f64;

/// An angle in units of 2⁻³² turn, so that wrapping at 360° costs nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Turn(pub(super) u32);

impl Turn {
    /// No angle.
    pub const ZERO: Self = Self(0);
    /// 180°.
    pub const HALF: Self = Self(1 << 31);

    /// The angle of `bits` / 2³² turn.
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// The angle of `bits` / 2¹⁶ turn.
    pub(crate) const fn from_high_bits(bits: u16) -> Self {
        Self((bits as u32) << 16)
    }

    /// The nearest multiple of 2⁻¹⁶ turn, which is within 0.003°.
    pub(crate) const fn high_bits(self) -> u16 {
        (self.0.wrapping_add(1 << 15) >> 16) as u16
    }

    /// An angle in millionths of a degree, within one unit.
    pub const fn from_microdegrees(microdegrees: i32) -> Self {
        const PER_MICRODEGREE: i64 = (FULL * FULL / 360e6 + 0.5) as i64;
        Self(
            ((microdegrees as i64).wrapping_mul(PER_MICRODEGREE).wrapping_add(1 << 31) >> 32)
                as u32,
        )
    }

    /// The nearest value to `angle`, which must be under 2³⁰ turns.
    pub fn from_angle(angle: Angle) -> Self {
        Self(libm::round(angle.radians() * (FULL / TAU)) as i64 as u32)
    }

    /// The angle from −180° up to 180°.
    pub fn angle(self) -> Angle {
        Angle::from_radians(f64::from(self.0 as i32) * (TAU / FULL))
    }

    /// e^{i·angle}, within 2.6e-6, from a table of 1024 entries and a linear correction.
    #[inline(always)]
    pub fn phasor(self) -> Complex32 {
        let nearest = self.0.wrapping_add(1 << (31 - TABLE_BITS)) >> (32 - TABLE_BITS);
        let [cos, sin] = TABLE[nearest as usize];
        let rest = (self.0 << TABLE_BITS) as i32 as f32 * REST_RADIANS;
        Complex32::new(cos - sin * rest, sin + cos * rest)
    }

    /// The angle of `value`, within 5e-7 rad.
    #[inline(always)]
    pub(super) fn of_phasor(value: Complex32) -> Self {
        // Hastings' fit of atan(t)/t on 0..1 in powers of t², the highest first.
        const SERIES: [f32; 8] = [
            -0.004_054_058,
            0.021_861_23,
            -0.055_909_887,
            0.096_420_04,
            -0.139_085_34,
            0.199_465_36,
            -0.333_298_56,
            0.999_999_3,
        ];
        let (x, y) = (value.re.abs(), value.im.abs());
        let is_steep = y > x;
        let t = if is_steep { x / y } else { y / x };
        let ratio = SERIES[1..].iter().fold(SERIES[0], |sum, term| sum * (t * t) + term);
        let from_axis = Self((ratio * t * (FULL / TAU) as f32) as u32);
        let in_quadrant = if is_steep { Self(1 << 30) - from_axis } else { from_axis };
        let above = if value.re < 0.0 { Self::HALF - in_quadrant } else { in_quadrant };
        if value.im < 0.0 { -above } else { above }
    }

    /// The factor that brings [`phasor`](Self::phasor) onto the unit circle, to within 2e-7.
    #[inline(always)]
    pub(super) fn phasor_correction(self) -> f32 {
        let rest = (self.0 << TABLE_BITS) as i32 as f32 * REST_RADIANS;
        (1.0 + TANGENT * TANGENT / 4.0) as f32 - 0.5 * rest * rest
    }

    /// The cosine and sine times 2³⁰, within 4e-9 together, from a table and a cubic correction.
    /// It takes a third of the time of [`sin_cos`](Self::sin_cos).
    #[inline(always)]
    pub(super) fn fixed_phasor(self) -> [i32; 2] {
        const HALF_PI: i32 = (TAU / 4.0 * (1 << 30) as f64 + 0.5) as i32;
        const THIRD: i32 = (FULL / 3.0) as i32;
        let high = |a: i32, b: i32| ((i64::from(a) * i64::from(b)) >> 32) as i32;
        let nearest = self.0.wrapping_add(1 << (31 - FIXED_BITS)) >> (32 - FIXED_BITS);
        let [cos, sin] = FIXED_TABLE[nearest as usize];
        // The rest r of the angle in radians, then 1 − cos r and sin r, all times 2³⁷.
        let rest = high((self.0 << FIXED_BITS) as i32, HALF_PI);
        let versine = high(rest, rest) >> 6;
        let sine = rest - (high(high(versine, THIRD), rest) >> 5);
        let change = |a: i32, b: i32| (high(a, sine) - high(b, versine) + 16) >> 5;
        [cos + change(-sin, cos), sin + change(cos, sin)]
    }

    /// The sine and cosine times 2³⁰, each within 1.5e-9 of its true value, in integers alone.
    pub const fn sin_cos(self) -> (i32, i32) {
        // `t` is the angle from the nearest axis in eighths of a turn, times 2³¹.
        let t = (self.0 << 2) as i32 as i64;
        let square = multiply(t, t);
        let sin = ((horner(&SINE, square) * t + (1 << 31)) >> 32) as i32;
        let cos = ((horner(&COSINE, square) + 1) >> 1) as i32;
        match self.0.wrapping_add(1 << 29) >> 30 {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        }
    }
}

/// The rounded product of two numbers with 31 fraction bits.
const fn multiply(a: i64, b: i64) -> i64 {
    (a * b + (1 << 30)) >> 31
}

const fn horner(series: &[i64; 6], x: i64) -> i64 {
    let (mut sum, mut index) = (series[5], 5);
    while index > 0 {
        index -= 1;
        sum = series[index] + multiply(sum, x);
    }
    sum
}

/// Six Taylor coefficients of the cosine (`first_power` 0) or sine (1) of πt/4, times 2³¹.
/// The first term left out is under 1.2e-10.
const fn taylor(first_power: usize) -> [i64; 6] {
    let mut series = [0; 6];
    let mut term = FULL / 2.0 * if first_power == 0 { 1.0 } else { FRAC_PI_4 };
    let mut index = 0;
    while index < 6 {
        series[index] = (term + 0.5f64.copysign(term)) as i64;
        let power = (first_power + 2 * index) as f64;
        term *= -FRAC_PI_4 * FRAC_PI_4 / ((power + 1.0) * (power + 2.0));
        index += 1;
    }
    series
}

const COSINE: [i64; 6] = taylor(0);
const SINE: [i64; 6] = taylor(1);

const TABLE_BITS: u32 = 10;
const TABLE_SIZE: usize = 1 << TABLE_BITS;
/// The radians in a unit of what is left of a turn below the table's index.
const REST_RADIANS: f32 = (TAU / FULL / TABLE_SIZE as f64) as f32;
/// The farthest that an angle lies from an entry, in radians.
const TANGENT: f64 = TAU / 2.0 / TABLE_SIZE as f64;

static TABLE: [[f32; 2]; TABLE_SIZE] = {
    // A tangent runs outside the circle by up to half its length squared. Shrinking the circle
    // by half of that splits the error evenly.
    let scale = (1.0 - TANGENT * TANGENT / 4.0) / (1 << 30) as f64;
    let mut table = [[0.0; 2]; TABLE_SIZE];
    let mut index = 0;
    while index < TABLE_SIZE {
        let (sin, cos) = Turn((index as u32) << (32 - TABLE_BITS)).sin_cos();
        table[index] = [(cos as f64 * scale) as f32, (sin as f64 * scale) as f32];
        index += 1;
    }
    table
};

const FIXED_BITS: u32 = 9;

static FIXED_TABLE: [[i32; 2]; 1 << FIXED_BITS] = {
    let mut table = [[0; 2]; 1 << FIXED_BITS];
    let mut index = 0;
    while index < table.len() {
        let (sin, cos) = Turn((index as u32) << (32 - FIXED_BITS)).sin_cos();
        table[index] = [cos, sin];
        index += 1;
    }
    table
};

impl Add for Turn {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

impl Sub for Turn {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }
}

impl Neg for Turn {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A million angles of all sizes, and both sides of every seam of the table.
    fn sweep() -> impl Iterator<Item = Turn> {
        let seams = (0..2048u32).flat_map(|n| [n << 21, (n << 21).wrapping_sub(1)]);
        (0..1 << 20).map(|n: u32| n.wrapping_mul(0x9E37_79B9)).chain(seams).map(Turn)
    }

    #[test]
    fn all_sines_meet_their_stated_error() {
        for turn in sweep() {
            let (sin, cos) = turn.angle().radians().sin_cos();
            let fast = turn.phasor();
            assert!(
                (f64::from(fast.re) - cos).hypot(f64::from(fast.im) - sin) < 2.6e-6,
                "{turn:?}"
            );
            let fine = fast * turn.phasor_correction();
            assert!((f64::from(fine.re) - cos).hypot(f64::from(fine.im) - sin) < 2e-7, "{turn:?}");
            let [re, im] = turn.fixed_phasor().map(|part| f64::from(part) / f64::from(1 << 30));
            assert!((re - cos).hypot(im - sin) < 4e-9, "{turn:?}");
            let back = Turn::of_phasor(Complex32::new(cos as f32, sin as f32));
            assert!((back - turn).angle().radians().abs() < 5e-7, "{turn:?}");
            let (fine_sin, fine_cos) = turn.sin_cos();
            for (fine, exact) in [(fine_sin, sin), (fine_cos, cos)] {
                assert!((f64::from(fine) / f64::from(1 << 30) - exact).abs() < 1.5e-9, "{turn:?}");
            }
        }
    }

    #[test]
    fn degrees_wrap_and_keep_their_sign() {
        assert_eq!(Turn::from_microdegrees(-90_000_000), Turn(3 << 30));
        assert_eq!(Turn::from_angle(Angle::from_degrees(-450.0)), Turn(3 << 30));
        for microdegrees in [1, -1, 12_345_678, i32::MAX, i32::MIN] {
            let exact = Turn::from_angle(Angle::from_degrees(f64::from(microdegrees) * 1e-6));
            assert!(((Turn::from_microdegrees(microdegrees) - exact).0 as i32).abs() <= 1);
        }
    }
}
