//! The sine and cosine integrals.

use crate::Complex64;
use crate::math::cis;
use core::f64::consts::FRAC_PI_2;

const EULER: f64 = 0.577_215_664_901_532_9;

/// Ci x − i Si x, whose derivative is e^{−ix}/x, for x above zero. It is good to 1e-14.
pub(super) fn ci_less_i_si(x: f64) -> Complex64 {
    if x < 4.0 {
        // γ + ln x + Σ (−ix)ⁿ / (n n!).
        let (mut sum, mut term) = (Complex64::from(EULER + libm::log(x)), Complex64::ONE);
        for n in (1..=32).map(f64::from) {
            term *= Complex64::new(0.0, -x / n);
            sum += term / n;
        }
        return sum;
    }
    // −E₁(ix) − iπ/2, with the continued fraction of E₁ summed from its tail.
    let depth = 6 + (220.0 / x) as u32;
    let level = |n: f64| Complex64::new(2.0 * n + 1.0, x);
    let fraction = (1..=depth)
        .rev()
        .map(f64::from)
        .fold(level(depth.into()), |tail, n| level(n - 1.0) - n * n / tail);
    -cis(-x) / fraction - Complex64::new(0.0, FRAC_PI_2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::GaussLegendre;

    #[test]
    fn both_forms_match_the_tabulated_value_and_the_integral() {
        let at_one = Complex64::new(0.337_403_922_900_968_1, -0.946_083_070_367_183);
        for x in [1.0, 0.3, 3.99, 4.01, 9.0, 50.0, 400.0] {
            let rest = GaussLegendre::<16>::new().integrate(1.0, x, 400, |t| cis(-t) / t);
            assert!((ci_less_i_si(x) - at_one - rest).norm() < 1e-13, "{x}");
        }
    }
}
