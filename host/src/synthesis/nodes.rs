//! Quadrature over an interval with corners.

use beamwright_core::math::gauss_legendre;
use std::f64::consts::E;
use std::sync::LazyLock;

const MOST_POINTS: usize = 16;

static RULES: LazyLock<Vec<Vec<(f64, f64)>>> =
    LazyLock::new(|| (0..=MOST_POINTS).map(|order| gauss_legendre(order).collect()).collect());

/// The error that a rule may have, relative to the integral of the magnitude.
#[derive(Clone, Copy, Debug)]
pub(super) struct Precision(pub(super) f64);

impl Precision {
    /// How far the phase may turn in one panel of `order` points.
    fn turn(self, order: usize) -> f64 {
        8.0 * order as f64 / E * self.0.powf(0.5 / order as f64)
    }
}

/// Nodes and weights between the first and the last of `corners`, for an integrand whose phase
/// turns at `rate`, and by a further `bend` from each corner to the next.
pub(super) fn nodes(
    corners: &[f64],
    rate: f64,
    bend: f64,
    precision: Precision,
) -> Vec<(f64, f64)> {
    let mut nodes = Vec::new();
    for pair in corners.windows(2).filter(|pair| pair[1] > pair[0]) {
        let turn = rate * (pair[1] - pair[0]) + bend;
        let panels = (turn / precision.turn(MOST_POINTS)).ceil().max(1.0);
        let order = (2..MOST_POINTS).find(|&order| precision.turn(order) * panels >= turn);
        let half = 0.5 * (pair[1] - pair[0]) / panels;
        for panel in 0..panels as usize {
            let centre = pair[0] + (2 * panel + 1) as f64 * half;
            let rule = RULES[order.unwrap_or(MOST_POINTS)].iter();
            nodes.extend(rule.map(|&(x, weight)| (centre + half * x, half * weight)));
        }
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_and_short_pieces_meet_the_precision() {
        for precision in [1e-13, 1e-7] {
            let rule = nodes(&[0.0, 0.001, 0.02, 0.02, 0.3, 3.0], 90.0, 0.0, Precision(precision));
            let sum: f64 = rule.iter().map(|(x, weight)| weight * (90.0 * x).cos()).sum();
            assert!((sum - 270f64.sin() / 90.0).abs() < 3.0 * precision);
        }
    }
}
