//! Gauss-Legendre quadrature.

use core::f64::consts::PI;
use core::ops::Mul;
use num_traits::Zero;

/// The nodes and weights of the `order`-point rule on [−1, 1], in rising order of node.
///
/// The rule is exact to degree 2·`order` − 1. Each node takes a time proportional to `order`.
pub fn gauss_legendre(order: usize) -> impl ExactSizeIterator<Item = (f64, f64)> + Clone {
    let n = order as f64;
    (0..order).map(move |index| {
        // Tricomi's estimate is close enough for Newton's method to need only a few steps.
        let mut x = -(1.0 - (n - 1.0) / (8.0 * n * n * n))
            * libm::cos(PI * (index as f64 + 0.75) / (n + 0.5));
        for _ in 0..8 {
            let (value, slope) = legendre(order, x);
            x -= value / slope;
            if (value / slope).abs() < 1e-15 {
                break;
            }
        }
        let slope = legendre(order, x).1;
        (x, 2.0 / ((1.0 - x * x) * slope * slope))
    })
}

/// Pₙ(x) and its derivative, for |x| < 1.
fn legendre(order: usize, x: f64) -> (f64, f64) {
    let (mut before, mut value) = (0.0, 1.0);
    for k in (1..=order).map(|k| k as f64) {
        (before, value) = (value, (2.0 - 1.0 / k) * x * value - (1.0 - 1.0 / k) * before);
    }
    (value, order as f64 * (before - x * value) / (1.0 - x * x))
}

/// An `N`-point rule, applied over equal panels.
///
/// With `N` = 16 the error is below 1e-14 of ∫|f| while the phase of an otherwise smooth
/// integrand turns through at most 4π in a panel.
///
/// ```
/// use beamwright_core::math::GaussLegendre;
///
/// let area = GaussLegendre::<16>::new().integrate(0.0, 1.0, 1, |x| 3.0 * x * x);
/// assert!((area - 1.0).abs() < 1e-14);
/// ```
#[derive(Clone, Debug)]
pub struct GaussLegendre<const N: usize>([(f64, f64); N]);

impl<const N: usize> GaussLegendre<N> {
    /// Computes the rule. Keep it for as long as there is something to integrate.
    pub fn new() -> Self {
        let mut rule = gauss_legendre(N);
        Self(core::array::from_fn(|_| rule.next().unwrap_or_default()))
    }

    /// The nodes and weights of `panels` equal panels from `from` to `to`; at least one panel.
    pub fn points(
        &self,
        from: f64,
        to: f64,
        panels: usize,
    ) -> impl Iterator<Item = (f64, f64)> + Clone {
        let panels = panels.max(1);
        let half = (to - from) / (2 * panels) as f64;
        (0..panels).flat_map(move |panel| {
            let centre = from + (2 * panel + 1) as f64 * half;
            self.0.iter().map(move |&(x, weight)| (centre + half * x, half * weight))
        })
    }

    /// The integral of a real or complex `f` from `from` to `to`.
    pub fn integrate<T>(&self, from: f64, to: f64, panels: usize, mut f: impl FnMut(f64) -> T) -> T
    where
        T: Zero + Mul<f64, Output = T>,
    {
        self.points(from, to, panels).fold(T::zero(), |sum, (x, weight)| sum + f(x) * weight)
    }
}

impl<const N: usize> Default for GaussLegendre<N> {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex64;
    use crate::math::cis;

    #[test]
    fn each_order_is_exact_to_its_degree() {
        for order in [1, 2, 3, 16, 61, 700] {
            let degree = 2 * order as i32 - 2;
            let sum: f64 = gauss_legendre(order).map(|(x, w)| w * x.powi(degree)).sum();
            assert!((sum - 2.0 / f64::from(degree + 1)).abs() < 1e-14, "order {order}");
        }
    }

    #[test]
    fn two_turns_a_panel_meet_the_stated_error() {
        let rate = 4.0 * PI * 0.999;
        let sum = GaussLegendre::<16>::new().integrate(1.0, 4.0, 3, |x| cis(rate * x));
        let exact = (cis(4.0 * rate) - cis(rate)) / Complex64::new(0.0, rate);
        assert!((sum - exact).norm() < 3e-14);
    }
}
