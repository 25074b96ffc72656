//! Modified Bessel functions, scaled so that they never overflow.

use core::f64::consts::TAU;
use libm::{exp, sqrt};

/// Fills `values` with e^{−x} Iₘ(x) for m = 0, 1, …, given x ≥ 0. The error is below 1e-14 of
/// the first value.
pub fn scaled_modified(x: f64, values: &mut [f64]) {
    let count = values.len() as f64;
    if x > 25.0 && x > count * count {
        // Going upwards multiplies an error by about exp(m²/x), which is harmless here.
        let (mut value, mut next) = (asymptotic(0.0, x), asymptotic(1.0, x));
        for (m, slot) in values.iter_mut().enumerate() {
            *slot = value;
            (value, next) = (next, value - 2.0 * (m + 1) as f64 / x * next);
        }
        return;
    }
    // Store the ratios Iₘ/Iₘ₋₁, found downwards from an order whose guess is soon forgotten.
    let mut ratio = 0.0;
    for m in (1..sqrt(count * count + 40.0 * x) as usize + 8).rev() {
        ratio = x / (2.0 * m as f64 + x * ratio);
        if let Some(slot) = values.get_mut(m) {
            *slot = ratio;
        }
    }
    let mut value = if x > 25.0 { asymptotic(0.0, x) } else { exp(-x) * series(x) };
    for (m, slot) in values.iter_mut().enumerate() {
        value *= if m == 0 { 1.0 } else { *slot };
        *slot = value;
    }
}

/// I₀(x) by its power series.
fn series(x: f64) -> f64 {
    sum_of_products(|k| 0.25 * x * x / (k * k))
}

/// e^{−x} I(x) by Hankel's expansion, for x > 25.
fn asymptotic(order: f64, x: f64) -> f64 {
    let odd = |k: f64| 2.0 * k - 1.0;
    sum_of_products(|k| (odd(k) * odd(k) - 4.0 * order * order) / (8.0 * k * x)) / sqrt(TAU * x)
}

/// 1 + r(1) + r(1) r(2) + …, until the terms no longer count.
fn sum_of_products(ratio: impl Fn(f64) -> f64) -> f64 {
    let (mut sum, mut term) = (1.0, 1.0);
    for k in 1..50 {
        term *= ratio(f64::from(k));
        sum += term;
        if term.abs() < 1e-17 * sum {
            break;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::GaussLegendre;
    use core::f64::consts::PI;

    #[test]
    fn agrees_with_the_defining_integral() {
        for x in [0.0, 1e-9, 0.7, 24.9, 25.1, 143.0, 145.0, 1500.0, 4e5] {
            for count in [1, 12, 40] {
                let mut values = vec![0.0; count];
                scaled_modified(x, &mut values);
                for (m, value) in values.iter().enumerate() {
                    let end = PI.min(14.0 / x.sqrt());
                    let integral = GaussLegendre::<16>::new().integrate(0.0, end, 16, |t| {
                        (-2.0 * x * (0.5 * t).sin().powi(2)).exp() * (m as f64 * t).cos() / PI
                    });
                    assert!((value - integral).abs() < 1e-14 * values[0], "x = {x}, m = {m}");
                }
            }
        }
    }
}
