//! The envelope that makes a polynomial realisable.

use core::f64::consts::PI;
use libm::{exp, lgamma, lgamma_r};

/// Uₘ(z) = sinc z / Π (1 − z²/p²π²), over p = 1, …, m.
///
/// It is near 1 for |z| ≪ π√m, and times any polynomial of degree under 2m it is the pattern of
/// a line source. It is computed as m!² / Γ(m + 1 + z/π) Γ(m + 1 − z/π), which has no 0/0; the
/// relative error is about 1e-15 m ln m.
pub fn polynomial_envelope(m: usize, z: f64) -> f64 {
    let (order, shift) = (m as f64 + 1.0, z.abs() / PI);
    let (lower, sign) = lgamma_r(order - shift);
    f64::from(sign) * exp(2.0 * lgamma(order) - lgamma(order + shift) - lower)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equals_the_product_on_both_sides_of_its_last_removed_zero() {
        for z in [0.3, -11.0, 20.0, 23.5, 26.0] {
            let product: f64 = (1..=6).map(|p| 1.0 - (z / (f64::from(p) * PI)).powi(2)).product();
            assert!((polynomial_envelope(6, z) * product * z / z.sin() - 1.0).abs() < 1e-12);
        }
        assert_eq!(polynomial_envelope(6, 8.0 * PI), 0.0);
    }
}
