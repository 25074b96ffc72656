//! The disc's mean intensity as Shifrin and Dolzhikov's series of Bessel functions.

use super::{Correlation, PhaseErrors, RandomAperture, Rule, Shape, doubling, panels};
use crate::error::{Result, require};
use crate::math::special::bessel;
use libm::{cbrt, cos, exp, sqrt};

/// Room for the orders that count at ψ = 30.
const ORDERS: usize = 64;

/// The mean intensity of a disc with Gaussian correlation, within 1e-11, as
/// e^{−α} [|F₀|² + Σ (αⁿ/n!) T(c/√n, ζ, ψ)].
///
/// It shares no integral with [`RandomAperture::mean_intensity`] but F₀, and so checks it, at a
/// thousand times the cost. |ζ| and |ψ| may be up to 30, and α up to 50.
pub fn disc_series(errors: PhaseErrors, zeta: f64, psi: f64) -> Result<f64> {
    let alpha = errors.variance();
    require(errors.law() == Correlation::Gaussian, "for the series, the correlation", "Gaussian")?;
    require(zeta.abs() <= 30.0 && psi.abs() <= 30.0, "for the series, |ζ| and |ψ|", "30 or less")?;
    require(alpha <= 50.0, "for the series, the phase variance", "50 rad² or less")?;
    let disc = RandomAperture::new(Shape::Disc, errors);
    let (mut sum, mut poisson) = (disc.mean_field(zeta, psi)?.norm_sqr(), exp(-alpha));
    for n in (1..).map(f64::from) {
        poisson *= alpha / n;
        if poisson > 1e-14 {
            sum += poisson * term(&disc.lit.rule, errors.radius() / sqrt(n), zeta, psi.abs());
        } else if n > alpha {
            break;
        }
    }
    Ok(sum)
}

/// T(c, ζ, ψ), as twice its integral over u′ < u. The integrand is a ridge of width c.
fn term(rule: &Rule, c: f64, zeta: f64, psi: f64) -> f64 {
    let rate = 2.0 * psi + 4.0 * zeta.abs();
    let count = (psi + 4.0 * cbrt(psi)) as usize + 8;
    let (mut outer, mut inner, mut modified) = ([0.0; ORDERS], [0.0; ORDERS], [0.0; ORDERS]);
    let mut sum = 0.0;
    for (from, to) in doubling(c, 1.0) {
        for (u, du) in rule.points(from, to, panels(rate * (to - from))) {
            bessel::cylindrical(psi * u, &mut outer[..count]);
            let width = u.min(6.0 * c);
            let pieces = panels(rate * width).max(1 + (width / (3.1 * c)) as usize);
            let ridge = rule.integrate(u - width, u, pieces, |v| {
                bessel::cylindrical(psi * v, &mut inner[..count]);
                bessel::scaled_modified(2.0 * u * v / (c * c), &mut modified[..count]);
                let product = |m: usize| modified[m] * outer[m] * inner[m];
                let orders = product(0) + 2.0 * (1..count).map(product).sum::<f64>();
                let gap = (u - v) / c;
                cos(2.0 * zeta * (u * u - v * v)) * exp(-gap * gap) * orders * v
            });
            sum += 8.0 * ridge * u * du;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_focal_term_has_its_closed_form() {
        for c in [0.01, 0.5, 3.0] {
            let mut scaled = [0.0; 2];
            bessel::scaled_modified(2.0 / (c * c), &mut scaled);
            let closed = c * c * (1.0 - scaled[0] - scaled[1]);
            assert!((term(&Rule::new(), c, 0.0, 0.0) / closed - 1.0).abs() < 1e-12, "c = {c}");
        }
    }

    #[test]
    fn the_series_agrees_with_the_overlap_integral_over_the_whole_range() {
        let mut cases = vec![(0.3, 0.2, 1.5, 4.0), (1.0, 0.5, -30.0, 30.0), (3.0, 1.0, 0.0, 2.0)];
        for alpha in [0.0, 0.01, 1.0, 20.0] {
            for c in [0.01, 0.3, 3.0, 100.0] {
                cases.extend([(alpha, c, 0.0, 0.0), (alpha, c, 2.0, 5.0)]);
            }
        }
        for (alpha, c, zeta, psi) in cases {
            let errors = PhaseErrors::new(alpha, c, Correlation::Gaussian).unwrap();
            let overlap = RandomAperture::new(Shape::Disc, errors).mean_intensity(zeta, psi);
            let error = disc_series(errors, zeta, psi).unwrap() - overlap.unwrap();
            assert!(error.abs() < 1e-11, "α = {alpha}, c = {c}, ζ = {zeta}: {error}");
        }
    }
}
