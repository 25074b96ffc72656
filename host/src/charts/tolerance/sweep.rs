//! The charts of a sweep over the variance and the correlation radius.

use crate::plot::{Chart, Colours, Figure};
use crate::tolerance::ErrorSweepPoint;

/// The most curves that get a legend in place of a colour bar.
const LABELLED: usize = 6;

type Part = fn(&ErrorSweepPoint) -> Option<f64>;

/// Adds each figure against the swept quantity that has more values, with a curve for each value
/// of the other.
pub(super) fn with_sweep(figure: Figure, points: &[ErrorSweepPoint]) -> Figure {
    let Some(first) = points.first() else { return figure };
    let variances =
        points.iter().take_while(|point| point.correlation == first.correlation).count();
    let by_variance = variances * variances >= points.len();
    let curves: Vec<Vec<&ErrorSweepPoint>> = match by_variance {
        true => points.chunks(variances).map(|run| run.iter().collect()).collect(),
        false => (0..variances)
            .map(|start| points[start..].iter().step_by(variances).collect())
            .collect(),
    };
    let (variance, radius): (Part, Part) =
        (|point| Some(point.variance), |point| point.correlation);
    let (axis, place, name, parameter) = match by_variance {
        true => ("Phase variance α (rad²)", variance, "c", radius),
        false => ("Correlation radius c, in half-widths", radius, "α", variance),
    };
    let has_size = points.iter().any(|point| point.pointing_rms_deg.is_some());
    let panels: [(&str, &str, Part); 4] = [
        ("Loss of gain", "Loss (dB)", |point| Some(point.loss_db)),
        ("Side lobe of the mean pattern", "Level (dB)", |point| point.sidelobe_db),
        ("Broadening of the beam", "Growth of the width (%)", |point| point.broadening_percent),
        match has_size {
            true => ("Pointing error", "Rms error (°)", |point| point.pointing_rms_deg),
            false => ("Wander of the beam", "Variance of ψ", |point| point.wander_psi_variance),
        },
    ];
    let chart = |(title, label, part): (&str, &str, Part)| {
        let chart = Chart::new(title, axis, label);
        let at = |point: &&ErrorSweepPoint| {
            (place(point).unwrap_or(f64::NAN), part(point).unwrap_or(f64::NAN))
        };
        let traces = curves
            .iter()
            .map(|curve| (parameter(curve[0]), curve.iter().map(at).collect::<Vec<_>>()));
        if curves.len() > LABELLED {
            return chart.family(
                Colours::linear(name),
                traces.map(|(value, trace)| (value.unwrap_or(0.0), trace)),
            );
        }
        traces.fold(chart, |chart, (value, trace)| {
            let label = value.map_or("independent errors".into(), |value| {
                format!("{name} = {}", (value * 1e6).round() / 1e6)
            });
            chart.line(&label, trace)
        })
    };
    let shown =
        panels.into_iter().filter(|panel| points.iter().any(|point| panel.2(point).is_some()));
    shown.fold(figure, |figure, panel| figure.with(chart(panel)))
}
