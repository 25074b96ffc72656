//! The picture of a series.

use super::Expansion;
use crate::plot::Chart;
use beamwright_core::waves::Hand;

/// The share of the power in each degree, for each hand that is excited, with a mark where the
/// series is cut.
pub(crate) fn plot_degrees(series: &Expansion, kept: usize) -> Chart {
    let mut chart = Chart::new("Power in each degree", "Degree n", "Share of the power (dB)");
    for (hand, _) in series.excited() {
        let shares = series.hand_powers(hand).into_iter().map(|watts| watts / series.power());
        let points = (1..).map(f64::from).zip(shares.map(|share| 10.0 * share.max(1e-40).log10()));
        let name = if hand == Hand::Right { "Right hand" } else { "Left hand" };
        chart = match hand {
            _ if series.degree() < 12 => chart.markers(name, points),
            Hand::Right => chart.line(name, points),
            Hand::Left => chart.dashed(name, points),
        };
    }
    chart.horizontal("Significant", -50.0).vertical("Last kept", kept as f64).floor(-180.0)
}
