//! Charts of spherical waves and of vector near fields.

mod near;

pub use near::near_field;
pub(super) use near::{map, near_field_with, surface_axes};

use super::Figure;
use crate::Result;
use crate::field::FarField;
use crate::plot::Chart;
use crate::waves::{Expansion, WaveSource};
use beamwright_core::waves::Hand;

/// The far field of a series, and the power in each of its degrees.
pub fn series(source: &WaveSource) -> Result<Figure> {
    let pattern = super::formats::far_field(&FarField::finely_from(source.series())?);
    Ok(pattern.with(degrees(source.whole_series(), source.series().degree())))
}

/// The fraction of the power in each degree, for each hand that is excited, with a mark where the
/// series is cut.
pub(super) fn degrees(series: &Expansion, kept: usize) -> Chart {
    let mut chart = Chart::new("Power in each degree", "Degree n", "Fraction of the power (dB)");
    for (hand, name) in [(Hand::Right, "Right hand"), (Hand::Left, "Left hand")] {
        let powers = series.hand_powers(hand);
        let levels = powers.iter().map(|watts| 10.0 * (watts / series.power()).max(1e-40).log10());
        let points = (1..).map(f64::from).zip(levels);
        chart = match hand {
            _ if powers.iter().all(|&watts| watts == 0.0) => chart,
            _ if series.degree() < 12 => chart.markers(name, points),
            Hand::Right => chart.line(name, points),
            Hand::Left => chart.dashed(name, points),
        };
    }
    chart.horizontal("Significant", -50.0).vertical("Last kept", kept as f64).floor(-180.0)
}
