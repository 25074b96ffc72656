//! One body of code for `f32` and `f64`.

use super::fresnel_table::{KNOTS, taylor_table};
use crate::Complex;
use core::f64::consts::PI;
use core::fmt::Debug;
use num_traits::Float;

/// `f32` or `f64`. Kernels built on `f32` never touch `f64`, which a Cortex-M4F lacks.
pub trait Real: Float + Debug + Precision {}

/// What differs between the precisions. Other crates cannot name it, which seals [`Real`].
pub trait Precision: Sized + 'static {
    /// The Taylor coefficients of e^{iπx}, with the powers of i left out.
    const PHASOR: &'static [[Self; 2]];
    /// The cube root of the rounding error.
    const CBRT_EPSILON: Self;
    /// The Taylor coefficients of the Fresnel integrals' auxiliary function about a knot.
    fn auxiliary_series(knot: usize) -> &'static [[Self; 2]];
    /// A constant, which the compiler rounds.
    fn of(constant: f64) -> Self;
    /// The whole part, and its lowest bits as an integer.
    fn whole(self) -> (Self, usize);
}

macro_rules! precision {
    ($float:ty, $integer:ty, $phasor_terms:expr, $fresnel_terms:expr, $cbrt_epsilon:expr) => {
        impl Real for $float {}

        impl Precision for $float {
            const PHASOR: &'static [[Self; 2]] = &{
                let mut series = [[0.0; 2]; $phasor_terms];
                let (mut term, mut power) = (1.0, 0);
                while power < 2 * $phasor_terms {
                    series[power / 2][power % 2] = term as $float;
                    power += 1;
                    term *= PI / power as f64;
                }
                series
            };
            const CBRT_EPSILON: Self = $cbrt_epsilon;

            #[inline(always)]
            fn auxiliary_series(knot: usize) -> &'static [[Self; 2]] {
                static TABLE: [[[$float; 2]; $fresnel_terms]; KNOTS] = {
                    let full = taylor_table();
                    let mut table = [[[0.0; 2]; $fresnel_terms]; KNOTS];
                    let mut index = 0;
                    while index < KNOTS * $fresnel_terms {
                        let (knot, power) = (index / $fresnel_terms, index % $fresnel_terms);
                        let [re, im] = full[knot][power];
                        table[knot][power] = [re as $float, im as $float];
                        index += 1;
                    }
                    table
                };
                &TABLE[knot.min(KNOTS - 1)]
            }

            #[inline(always)]
            fn of(constant: f64) -> Self {
                constant as $float
            }

            #[inline(always)]
            fn whole(self) -> (Self, usize) {
                let whole = self as $integer;
                (whole as $float, whole as usize)
            }
        }
    };
}

precision!(f32, i32, 5, 6, 5e-3);
precision!(f64, i64, 9, 12, 6e-6);

/// e^{iπx}, within 4e-16 in `f64` and 2e-7 in `f32`. Counting in half turns makes the reduction
/// of a large angle exact and cheap.
#[inline]
pub fn cis_pi<T: Real>(x: T) -> Complex<T> {
    let half = T::of(0.5);
    // Every number this large is even.
    let x = if x.abs() > T::of(2.0) / T::epsilon() { x * T::zero() } else { x };
    let (quarters, quadrant) = (x + x + if x < T::zero() { -half } else { half }).whole();
    let rest = x - half * quarters;
    let square = rest * rest;
    let (mut cos, mut sin) = (T::zero(), T::zero());
    for &[even, odd] in T::PHASOR.iter().rev() {
        (cos, sin) = (even - cos * square, odd - sin * square);
    }
    let sin = sin * rest;
    let turned = if quadrant & 1 == 0 { Complex::new(cos, sin) } else { Complex::new(-sin, cos) };
    if quadrant & 2 == 0 { turned } else { -turned }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex64;
    use crate::math::cis;

    #[test]
    fn the_phasor_meets_its_stated_error() {
        for x in (-40_000..40_000).map(|n| n as f32 * 1.37e-3) {
            let wide = f64::from(x);
            let exact = cis(PI * (wide - wide.round())) * (-1f64).powi(wide.round() as i32);
            assert!((cis_pi(wide) - exact).norm() < 4e-16, "{x}");
            let narrow = cis_pi(x);
            assert!((Complex64::new(narrow.re.into(), narrow.im.into()) - exact).norm() < 2e-7);
        }
        assert_eq!(cis_pi(1e30f32), Complex::new(1.0, 0.0));
        assert!(cis_pi(f64::NAN).is_nan());
    }
}
