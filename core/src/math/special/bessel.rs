//! Runs of Bessel functions of successive orders.
//!
//! Upward recurrence is stable while the order is below x. Beyond that the ratio of each function
//! to the one before comes from a continued fraction, taken downwards.

pub use super::modified_bessel::scaled_modified;
use crate::math::sinc;

/// Calls `store` with n and Jₙ₊ₛ(x)/Jₙ₊ₛ₋₁(x), where s is `shift`, from n = `to` down to `from`.
pub(crate) fn ratios(
    shift: f64,
    x: f64,
    from: usize,
    to: usize,
    mut store: impl FnMut(usize, f64),
) {
    if from > to {
        return;
    }
    let mut ratio = 0.0;
    for n in (from..=to + 16 + (8.0 * libm::cbrt(x)) as usize).rev() {
        ratio = x / (2.0 * (n as f64 + shift) - x * ratio);
        if n <= to {
            store(n, ratio);
        }
    }
}

/// Fills `values` with J₀(x), J₁(x), … for x ≥ 0.
pub fn cylindrical(x: f64, values: &mut [f64]) {
    run(0.0, x, [-libm::j1(x), libm::j0(x)], values);
}

/// Fills `values` with j₀(x), j₁(x), … for x ≥ 0.
pub fn spherical(x: f64, values: &mut [f64]) {
    run(0.5, x, [libm::cos(x) / x, sinc(x)], values);
}

/// `first` holds the orders −1 and 0.
fn run(shift: f64, x: f64, first: [f64; 2], values: &mut [f64]) {
    let Some(last) = values.len().checked_sub(1) else { return };
    let upward = last.min(x as usize);
    ratios(shift, x, upward + 1, last, |n, ratio| values[n] = ratio);
    let ([mut before, mut value], slope) = (first, 2.0 / x);
    values[0] = value;
    for (n, slot) in values.iter_mut().enumerate().skip(1) {
        // Subnormal numbers are slow, and too small to matter.
        if n > upward && value.abs() < 1e-280 {
            value = 0.0;
        }
        let factor = (n as f64 - 1.0 + shift) * slope;
        (before, value) =
            (value, if n <= upward { factor * value - before } else { value * *slot });
        *slot = value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_agree_with_single_functions() {
        let mut values = [0.0; 400];
        for x in [0.0, 1e-9, 0.7, 2.404_825_557_695_773, 57.3, 399.5, 2000.0] {
            cylindrical(x, &mut values);
            for (n, value) in values.iter().enumerate() {
                assert!((value - libm::jn(n as i32, x)).abs() < 1e-14, "J{n}({x})");
            }
        }
    }

    #[test]
    fn spherical_functions_obey_their_sum_rule() {
        let mut values = [0.0; 400];
        for x in [0.0, 0.3, core::f64::consts::PI, 310.0] {
            spherical(x, &mut values);
            let sum: f64 = values.iter().enumerate().map(|(n, j)| (2 * n + 1) as f64 * j * j).sum();
            assert!((sum - 1.0).abs() < 1e-13, "{x}");
        }
    }
}
