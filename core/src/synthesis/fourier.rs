//! The Fourier method, and distributions as series of Legendre polynomials.
//!
//! The patterns eₖ(z) = √((2k + 1)/π) jₖ(z) are real and orthonormal over the whole z axis, and the
//! distribution of eₖ is √((2k + 1)/π) (−i)ᵏ Pₖ(y). They span every pattern of a line source, so the
//! series with the coefficients ∫D eₖ dz is the Fourier transform of D cut to the aperture, and the
//! total power P is the sum of the coefficients' squares.

use crate::Complex64;
use crate::error::{Error, Result};
use crate::math::special::bessel;
use core::f64::consts::PI;
use libm::{cbrt, sqrt};

/// An even number of patterns eₖ, past which all are negligible in visible space, |z| ≤ `z0`.
pub fn legendre_terms(z0: f64) -> usize {
    (z0 + 12.0 * cbrt(z0) + 24.0) as usize / 2 * 2
}

/// Fills `values` with eₖ(z) for k = 0, 1, …
pub fn legendre_patterns(z: f64, values: &mut [f64]) {
    bessel::spherical(z.abs(), values);
    for (k, value) in values.iter_mut().enumerate() {
        let sign = if z < 0.0 && k % 2 == 1 { -1.0 } else { 1.0 };
        // Products of smaller numbers would be subnormal, and slow.
        *value = if value.abs() < 1e-100 { 0.0 } else { *value * sign * norm(k) };
    }
}

/// Fills `coefficients` with the Fourier method's answer, ∫D eₖ dz.
///
/// `wanted` is a quadrature rule over visible space: each node's z, and D(z) times its weight.
/// `scratch` is as long as `coefficients`, which should have [`legendre_terms`] of them.
pub fn fourier_coefficients(
    wanted: impl IntoIterator<Item = (f64, Complex64)>,
    coefficients: &mut [Complex64],
    scratch: &mut [f64],
) -> Result<()> {
    check(coefficients, scratch)?;
    coefficients.fill(Complex64::ZERO);
    for (z, term) in wanted.into_iter().filter(|node| node.1 != Complex64::ZERO) {
        legendre_patterns(z, scratch);
        coefficients.iter_mut().zip(&*scratch).for_each(|(sum, value)| *sum += term * value);
    }
    Ok(())
}

/// The pattern R(z) of a series, in visible or invisible space. `scratch` is as long as the series.
pub fn legendre_pattern(
    coefficients: &[Complex64],
    z: f64,
    scratch: &mut [f64],
) -> Result<Complex64> {
    check(coefficients, scratch)?;
    legendre_patterns(z, scratch);
    Ok(coefficients.iter().zip(&*scratch).map(|(coefficient, value)| coefficient * value).sum())
}

/// The distribution F(y) of a series, for y from −1 to 1.
pub fn legendre_distribution(coefficients: &[Complex64], y: f64) -> Complex64 {
    let (mut before, mut legendre) = (0.0, 1.0);
    let (mut sum, mut turn) = (Complex64::ZERO, Complex64::ONE);
    for (k, coefficient) in coefficients.iter().enumerate() {
        sum += coefficient * turn * (norm(k) * legendre);
        let ratio = k as f64 / (k + 1) as f64;
        (before, legendre) = (legendre, (1.0 + ratio) * y * legendre - ratio * before);
        turn *= -Complex64::I;
    }
    sum
}

/// P = ∫|R|² dz over the whole axis, for a series.
pub fn legendre_power(coefficients: &[Complex64]) -> f64 {
    coefficients.iter().map(Complex64::norm_sqr).sum()
}

fn norm(k: usize) -> f64 {
    sqrt((2 * k + 1) as f64 / PI)
}

fn check(coefficients: &[Complex64], scratch: &[f64]) -> Result<()> {
    let (expected, actual) = (coefficients.len(), scratch.len());
    (expected == actual).then_some(()).ok_or(Error::Count {
        what: "scratch values",
        expected,
        actual,
    })
}

#[cfg(test)]
mod tests {
    use super::super::FitIntegrals;
    use super::*;
    use crate::math::{GaussLegendre, cis, sinc};

    #[test]
    fn a_lopsided_sector_gives_its_transform_and_loses_the_power_of_the_cut_tails() {
        // D is 1 from z = 0 to 2h, in a visible space that ends at z₀.
        let (z0, h, rule) = (12.0, 3.5, GaussLegendre::<16>::new());
        let (mut series, mut scratch) = ([Complex64::ZERO; 62], [0.0; 62]);
        assert_eq!(legendre_terms(z0), series.len());
        let wanted = rule.points(0.0, 2.0 * h, 4).map(|(z, dz)| (z, dz.into()));
        fourier_coefficients(wanted, &mut series, &mut scratch).unwrap();
        let transform = |y: f64| cis(-h * y) * (2.0 * h / PI * sinc(h * y));
        for y in [-1.0, -0.3, 0.77] {
            assert!((legendre_distribution(&series, y) - transform(y)).norm() < 1e-12);
        }
        let power = 0.5 * PI * rule.integrate(-1.0, 1.0, 4, |y| transform(y).norm_sqr());
        assert!((legendre_power(&series) - power).abs() < 1e-12);

        // Over the whole axis the residual is 2h − P, of which the invisible power is P (1 − 1/Q).
        let mut sums = FitIntegrals::default();
        for (from, to, field) in [(-z0, 0.0, 0.0), (0.0, 2.0 * h, 1.0), (2.0 * h, z0, 0.0)] {
            for (z, dz) in rule.points(from, to, 4) {
                sums.add(
                    dz,
                    1.0,
                    field.into(),
                    legendre_pattern(&series, z, &mut scratch).unwrap(),
                );
            }
        }
        let invisible = power * (1.0 - 1.0 / sums.q_factor(power));
        assert!((sums.residual + invisible - (2.0 * h - power)).abs() < 1e-12);
    }
}
