//! The charts of an array with random errors.

use super::sweep::with_sweep;
use super::{ERROR_FREE, MEAN, levels};
use crate::plot::{Chart, Figure};
use crate::quantity::decibels;
use crate::tolerance::ArrayBudget;

/// The mean pattern and, after trials, the probability of meeting each side-lobe limit.
/// A sweep follows them.
pub fn array_budget(budget: &ArrayBudget) -> Figure {
    with_sweep(patterns(budget), &budget.sweep)
}

fn patterns(budget: &ArrayBudget) -> Figure {
    let (mean, measured) = (&budget.mean_pattern, &budget.measured);
    let (simulation, limit_db) = (budget.simulation.as_ref(), budget.limits.sidelobe_limit);
    let curve = |pattern: &[f64]| levels(budget.angles_deg.iter().copied().zip(pattern.to_vec()));
    let lowest = decibels(mean.iter().sum::<f64>() / mean.len() as f64);
    let mut pattern = Chart::new("Mean pattern", budget.angle_label, "Intensity (dB)")
        .line(MEAN, curve(mean))
        .dashed(ERROR_FREE, curve(&budget.error_free_pattern))
        .floor((lowest - 45.0).min(-60.0));
    if let Some(simulation) = simulation {
        let values: Vec<f64> =
            simulation.mean_pattern.iter().map(|estimate| estimate.value).collect();
        pattern =
            pattern.markers("Monte Carlo", curve(&values).into_iter().step_by(values.len() / 90));
    }
    if !measured.is_empty() {
        pattern = pattern.markers("measured", levels(measured.iter().copied()));
    }
    let figure = Figure::default()
        .with(limit_db.into_iter().fold(pattern, |chart, limit| chart.horizontal("limit", limit)));
    let Some(lobes) = simulation.map(|found| &found.sidelobes_db).filter(|lobes| !lobes.is_empty())
    else {
        return figure;
    };
    let fractions = lobes
        .iter()
        .enumerate()
        .map(|(rank, &level)| (level, (rank + 1) as f64 / lobes.len() as f64));
    let chart = Chart::new("Probability of meeting a side-lobe limit", "Limit (dB)", "Probability")
        .line("Monte Carlo", fractions.step_by(lobes.len() / 2000 + 1))
        .y_range(0.0, 1.0);
    figure.with(limit_db.into_iter().fold(chart, |chart, limit| chart.vertical("limit", limit)))
}
