//! How a beam wanders over a band.

use crate::array::{Squint, SquintPoint};
use crate::plot::{Chart, Figure};

/// The squint, and the level in the wanted direction.
pub(super) fn charts(squint: &Squint) -> Figure {
    let is_low = squint.frequencies.first().is_some_and(|lowest| lowest.hz() < 1e9);
    let (scale, unit) = if is_low { (1e6, "MHz") } else { (1e9, "GHz") };
    let chart = |title, label, value: fn(&SquintPoint) -> f64| {
        let chart = Chart::new(title, &format!("Frequency ({unit})"), label);
        squint.tracks.iter().fold(chart, |chart, track| {
            let frequencies = squint.frequencies.iter().map(|frequency| frequency.hz() / scale);
            // Rounding keeps an axis from magnifying the noise on a flat line.
            let values = track.points.iter().map(|point| (value(point) * 1e4).round() / 1e4);
            chart.line(track.label, frequencies.zip(values))
        })
    };
    Figure::of(chart("Beam squint", "Pointing error (°)", |point| point.squint_deg)).with(
        chart("Level in the wanted direction", "Level (dB)", |point| point.level_db).floor(-40.0),
    )
}
