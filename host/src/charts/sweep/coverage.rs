//! The best gain over the scan volume, and its distribution.

use super::axis_labels;
use crate::plot::{Chart, Colours, Figure, HeatMap};
use crate::sweep::{Coverage, CoverageMap, Sweep};

/// How far below the best gain a picture goes, in decibels.
const DEPTH: f64 = 30.0;
/// More beams than this would hide the map under their dots.
const MAX_DOTS: usize = 400;

pub(super) fn panels(sweep: &Sweep, coverage: &Coverage) -> Figure {
    let label = match sweep.worst.realised_gain_dbi {
        Some(_) => "Realised gain (dBi)",
        None => "Directivity (dBi)",
    };
    let (least, greatest) = (coverage.least_gain_dbi, coverage.percentiles_dbi[100]);
    let floor = least.max(greatest - DEPTH);
    let envelope = match coverage.map.angles_deg.iter().position(|values| values.len() == 1) {
        Some(fixed) => Figure::of(fan(&coverage.map, 1 - fixed, label, floor - 6.0)),
        None => Figure::of(area(sweep, &coverage.map, Colours::between(label, floor, greatest))),
    };
    let points =
        coverage.percentiles_dbi.iter().zip(0..).map(|(&gain, percent)| (gain, f64::from(percent)));
    let mut distribution =
        Chart::new("Distribution of the coverage", label, "Scan volume below that (%)")
            .line("", points.filter(|point| point.0 >= floor))
            .y_range(0.0, 100.0);
    if let Some(limit) = sweep.options().limits.coverage_dbi {
        distribution = distribution.vertical("Limit", limit);
    }
    envelope.with(distribution)
}

/// Every beam, and the best of them, along the one `angle` that varies.
fn fan(map: &CoverageMap, angle: usize, label: &str, floor: f64) -> Chart {
    let curve = |gains: &[f64]| -> Vec<_> {
        map.angles_deg[angle].iter().copied().zip(gains.iter().copied()).collect()
    };
    let chart = Chart::new("Coverage", &axis_labels(map.pair)[angle], label).floor(floor);
    let beams =
        map.fan_dbi.iter().flat_map(|gains| curve(gains).into_iter().chain([(f64::NAN, f64::NAN)]));
    let chart = if map.fan_dbi.is_empty() { chart } else { chart.dashed("Each beam", beams) };
    chart.line("Best beam", curve(&map.gain_dbi))
}

fn area(sweep: &Sweep, map: &CoverageMap, colours: Colours) -> HeatMap {
    let ([rows, columns], [y_label, x_label]) = (&map.angles_deg, axis_labels(map.pair));
    let ends = |values: &[f64]| (values[0], values[values.len() - 1]);
    let (x, y) = ((&*x_label, ends(columns)), (&*y_label, ends(rows)));
    let beams = Some(sweep.list().angles()).filter(|angles| angles.len() <= MAX_DOTS);
    HeatMap::new("Coverage by the best beam", x, y, columns.len(), map.gain_dbi.clone(), colours)
        .dots(beams.unwrap_or_default().iter().map(|&[y, x]| (x, y)))
}
