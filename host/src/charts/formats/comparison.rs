//! A measurement laid over its prediction.

use crate::comparison::{ComparedCut, Comparison};
use crate::plot::{Chart, Figure};

const MAX_CUTS: usize = 4;
/// Fewer readings than this are drawn as points.
const SPARSE: usize = 100;

/// The measured and the predicted level in the cuts nearest to the beam.
pub fn comparison(comparison: &Comparison) -> Figure {
    let chart = |cut: &ComparedCut| {
        let points = |levels: &[f64]| -> Vec<_> {
            cut.angles_deg.iter().copied().zip(levels.iter().copied()).collect()
        };
        let chart = Chart::new(
            &format!("Cut along {}", cut.title),
            &format!("{} (°)", cut.axis),
            "Level (dB)",
        )
        .floor(comparison.floor_db - 20.0)
        .line("Predicted", cut.predicted_curve.iter().copied());
        match cut.angles_deg.len() {
            ..SPARSE => chart.markers("Measured", points(&cut.measured_db)),
            _ => chart.line("Measured", points(&cut.measured_db)),
        }
    };
    comparison.cuts.iter().take(MAX_CUTS).map(chart).fold(Figure::default(), Figure::with)
}
