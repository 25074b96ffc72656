//! Each figure of merit over the scan volume.

use super::axis_labels;
use crate::plot::{Chart, Colours, Figure, HeatMap, Scatter};
use crate::sweep::{AnglePair, Merit, Sweep, SweptBeam, distinct};
use beamwright_core::Frequency;

/// The most frequencies that are told apart by a legend.
const MAX_LEGEND: usize = 6;

pub(super) fn panels(sweep: &Sweep) -> Figure {
    let is_coupled = sweep.worst.realised_gain_dbi.is_some();
    let gain = if is_coupled { Merit::REALISED_GAIN } else { Merit::DIRECTIVITY };
    let merits = [gain, Merit::SIDELOBE, Merit::WIDTH, Merit::POINTING, Merit::VSWR];
    let known = merits.into_iter().filter(|merit| merit.worst(&sweep.beams).is_some());
    let angles = sweep.list().angles();
    let values = [0, 1].map(|n| distinct(&angles.iter().map(|pair| pair[n]).collect::<Vec<_>>()));
    known.fold(Figure::default(), |figure, merit| match values.each_ref().map(Vec::len) {
        [1, 1] => figure.with(over_frequency(sweep, merit)),
        [_, 1] => figure.with(over_angle(sweep, merit, 0)),
        [1, _] => figure.with(over_angle(sweep, merit, 1)),
        _ => figure.beside(map(sweep, merit, &values)),
    })
}

fn label(merit: Merit) -> String {
    if merit.unit.is_empty() {
        merit.name.into()
    } else {
        format!("{} ({})", merit.name, merit.unit)
    }
}

/// A gap in a curve or a map stands for a figure that does not exist or has no bound.
fn shown(value: Option<f64>) -> f64 {
    value.filter(|value| value.is_finite()).map_or(f64::NAN, |value| (value * 1e4).round() / 1e4)
}

fn chart(sweep: &Sweep, merit: Merit, x_label: &str) -> Chart {
    let chart = Chart::new(merit.name, x_label, &label(merit));
    match sweep.options().limits.on(merit) {
        Some(limit) => chart.horizontal("Limit", limit),
        None => chart,
    }
}

fn curve(beams: &[SweptBeam], merit: Merit, x: impl Fn(&SweptBeam) -> f64) -> Vec<(f64, f64)> {
    let mut points: Vec<_> =
        beams.iter().map(|beam| (x(beam), shown((merit.value)(beam)))).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

fn over_frequency(sweep: &Sweep, merit: Merit) -> Chart {
    let points = curve(&sweep.beams, merit, |beam| beam.frequency_hz / 1e9);
    chart(sweep, merit, "Frequency (GHz)").line("", points.clone()).markers("", points)
}

fn over_angle(sweep: &Sweep, merit: Merit, angle: usize) -> Chart {
    let (list, count) = (sweep.list(), sweep.list().beams().len());
    let chart = chart(
        sweep,
        merit,
        &format!("Beam's {}", axis_labels(list.volume().pair())[angle].to_lowercase()),
    );
    let bands = sweep.beams.chunks(count);
    let curves = bands.map(|beams| {
        (beams[0].frequency_hz, curve(beams, merit, |b| list.angles()[b.beam][angle]))
    });
    match curves.len() {
        1 => curves
            .fold(chart, |chart, (_, points)| chart.line("", points.clone()).markers("", points)),
        ..=MAX_LEGEND => curves.fold(chart, |chart, (hz, points)| {
            chart.line(&Frequency::from_hz(hz).map(|f| f.to_string()).unwrap_or_default(), points)
        }),
        _ => chart.family(
            Colours::linear("Frequency (GHz)"),
            curves.map(|(hz, points)| (hz / 1e9, points)),
        ),
    }
}

/// A cell for each beam of an even grid, and otherwise a dot. Of several frequencies the worst shows.
fn map(sweep: &Sweep, merit: Merit, [rows, columns]: &[Vec<f64>; 2]) -> Figure {
    let angles = sweep.list().angles();
    let worst =
        |n: usize| shown(merit.worst(sweep.beams[n..].iter().step_by(angles.len())).map(|w| w.0));
    let band = if sweep.beams.len() > angles.len() { ", worst over the band" } else { "" };
    let (title, colours) = (format!("{}{band}", merit.name), Colours::linear(&label(merit)));
    let [y_label, x_label] = axis_labels(sweep.list().volume().pair());
    let is_even =
        |values: &[f64]| values.windows(3).all(|v| (v[0] + v[2] - 2.0 * v[1]).abs() < 1e-5);
    if rows.len() * columns.len() > angles.len() || !is_even(rows) || !is_even(columns) {
        // Rings of beams round the boresight are drawn as rings.
        let is_polar = sweep.list().volume().pair() == AnglePair::ThetaPhi;
        let dot = |(n, &[first, second]): (usize, &[f64; 2])| {
            let (sin, cos) = second.to_radians().sin_cos();
            if is_polar { (first * cos, first * sin, worst(n)) } else { (second, first, worst(n)) }
        };
        let dots = angles.iter().enumerate().map(dot).filter(|dot| !dot.2.is_nan());
        let [x, y] =
            if is_polar { ["θ cos φ (°)", "θ sin φ (°)"] } else { [&*x_label, &*y_label] };
        return Figure::of(Scatter::new(&title, x, y, dots, colours));
    }
    let mut cells = vec![f64::NAN; rows.len() * columns.len()];
    let place = |values: &[f64], angle: f64| values.partition_point(|&value| value < angle - 1e-6);
    for (n, &[row, column]) in angles.iter().enumerate() {
        cells[place(rows, row) * columns.len() + place(columns, column)] = worst(n);
    }
    let ends = |values: &[f64]| (values[0], values[values.len() - 1]);
    let (x, y) = ((&*x_label, ends(columns)), (&*y_label, ends(rows)));
    Figure::of(HeatMap::new(&title, x, y, columns.len(), cells, colours))
}
