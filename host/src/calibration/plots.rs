//! A picture of a calibration.

use super::Calibration;
use crate::plot::{Chart, Figure};
use beamwright_core::Complex64;

/// More curves than this get no legend.
const LABELLED: usize = 8;

impl Calibration {
    /// The gains and phases: over frequency if there are several, and else over the elements.
    pub(crate) fn plot(&self) -> Figure {
        let gain =
            self.chart("Gain correction", "Gain (dB)", |factor| 20.0 * factor.norm().log10());
        let phase =
            self.chart("Phase correction", "Phase (°)", |factor| factor.arg().to_degrees());
        Figure::default().with(gain).with(phase)
    }

    fn chart(&self, title: &str, y_label: &str, part: fn(&Complex64) -> f64) -> Chart {
        let first = self.corrections(0);
        if self.frequencies().len() < 2 {
            let points = first.iter().enumerate().map(|(n, factor)| (n as f64, part(factor)));
            return Chart::new(title, "Element", y_label).markers("", points);
        }
        (0..first.len()).fold(Chart::new(title, "Frequency (GHz)", y_label), |chart, n| {
            let label = if first.len() <= LABELLED { n.to_string() } else { String::new() };
            let mut last = part(&first[n]);
            let points = self.frequencies().iter().enumerate().map(|(index, frequency)| {
                // A phase goes on past ±180°; no gain ever steps that far.
                let value = part(&self.corrections(index)[n]);
                last = value + 360.0 * ((last - value) / 360.0).round();
                (frequency.hz() / 1e9, last)
            });
            chart.line(&label, points)
        })
    }
}
