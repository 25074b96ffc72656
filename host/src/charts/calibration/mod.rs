//! Charts of a calibration.

use crate::calibration::Calibration;
use crate::plot::{Chart, Colours, Figure};
use beamwright_core::Complex64;

/// More curves than this are told apart by a colour bar.
const LABELLED: usize = 8;

/// The gains and phases: over frequency if there are several, and else over the elements.
pub fn corrections(calibration: &Calibration) -> Figure {
    let gain = |factor: &Complex64| 20.0 * factor.norm().log10();
    let phase = |factor: &Complex64| factor.arg().to_degrees();
    Figure::of(chart(calibration, "Gain correction", "Gain (dB)", gain)).with(chart(
        calibration,
        "Phase correction",
        "Phase (°)",
        phase,
    ))
}

fn chart(
    calibration: &Calibration,
    title: &str,
    label: &str,
    part: fn(&Complex64) -> f64,
) -> Chart {
    let (first, frequencies) = (calibration.corrections(0), calibration.frequencies());
    if frequencies.len() < 2 {
        let points = first.iter().enumerate().map(|(n, factor)| (n as f64, part(factor)));
        return Chart::new(title, "Element", label).markers("", points);
    }
    let trace = |n: usize| -> Vec<_> {
        let mut last = part(&first[n]);
        let point = |(index, frequency): (usize, &beamwright_core::Frequency)| {
            // A phase goes on past ±180°; no gain ever steps that far.
            let value = part(&calibration.corrections(index)[n]);
            last = value + 360.0 * ((last - value) / 360.0).round();
            (frequency.hz() / 1e9, last)
        };
        frequencies.iter().enumerate().map(point).collect()
    };
    let (chart, elements) = (Chart::new(title, "Frequency (GHz)", label), 0..first.len());
    if first.len() > LABELLED {
        return chart.family(Colours::counting("Element"), elements.map(|n| (n as f64, trace(n))));
    }
    elements.fold(chart, |chart, n| chart.line(&format!("Element {n}"), trace(n)))
}
