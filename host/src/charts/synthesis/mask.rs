//! The charts of a design to a mask.

use super::weights::{footprint, with_weights};
use super::{BUILT, EXACT};
use crate::plot::{Chart, Figure};
use crate::synthesis::MaskDesign;

/// The pattern between its bounds, before and after quantisation, and the weights.
pub fn mask_design(design: &MaskDesign) -> Figure {
    let layout = &design.demand.layout;
    let (angles, [exact, built]) = design.cut();
    let degrees = || angles.iter().map(|&angle| layout.plane.degrees(angle));
    let (upper, lower): (Vec<f64>, Vec<f64>) = angles
        .iter()
        .map(|&angle| design.bounds(angle).into())
        .collect::<Vec<(f64, f64)>>()
        .into_iter()
        .unzip();
    let top = exact.iter().chain(&upper).copied().fold(f64::MIN, f64::max);
    let deepest = upper.iter().chain(&lower).copied().fold(top, f64::min);
    let margin = design.exact.mask_margin_db.unwrap_or(0.0).max(0.0);
    let pattern = |title: &str| {
        let mut chart = Chart::new(title, layout.plane.label(), "Level (dB)");
        let is_mask = design.exact.mask_margin_db.is_some();
        if upper.iter().any(|level| level.is_finite()) {
            chart = chart.upper_bound(
                if is_mask { "mask" } else { "side-lobe level" },
                degrees().zip(upper.clone()),
            );
        }
        if lower.iter().any(|level| level.is_finite()) {
            chart = chart.lower_bound(
                if is_mask { "mask" } else { "wanted shape" },
                degrees().zip(lower.clone()),
            );
        }
        chart.line(EXACT, degrees().zip(exact.clone())).line(BUILT, degrees().zip(built.clone()))
    };
    let mut figure =
        Figure::of(pattern("Pattern").floor((deepest - margin - 15.0).min(top - 30.0)));
    let bounded: Vec<(f64, f64)> =
        degrees().zip(lower.iter().copied()).filter(|point| point.1.is_finite()).collect();
    if !layout.is_line {
        figure = figure.with(footprint(layout, &design.patterns[1].weights));
    } else if let [(from, _), .., (to, _)] = bounded[..] {
        let least = bounded.iter().map(|point| point.1).fold(top, f64::min);
        let (side, spare) = (0.1 * (to - from), 0.5 + 0.2 * (top - least));
        let close = pattern("The beam, enlarged").x_range(from - side, to + side);
        figure = figure.with(close.y_range(least - spare, top + spare));
    }
    let [exact, built] = &design.patterns;
    with_weights(figure, layout, &exact.weights, &built.weights)
}
