//! The rows of the summary that apertures and arrays share.

use crate::cli::Report;
use crate::cli::report::measure;
use crate::tolerance::{
    CorrelatedErrors, ErrorSweepPoint, Estimate, FitQuality, LargestError, TrialSummary,
};

/// A row for a figure that only some requests have.
pub(super) fn optional(
    report: &mut Report,
    label: &str,
    value: Option<f64>,
    decimals: usize,
    unit: &str,
) {
    if value.is_some() {
        report.figure(label, value, decimals, unit);
    }
}

pub(super) fn errors(report: &mut Report, errors: CorrelatedErrors) {
    report.figure("Phase variance α", errors.variance, 5, "rad²");
    report.figure("Rms phase error", errors.phase_rms_deg, 2, "°");
    report.figure("Correlation radius c", errors.correlation, 4, "of the half-width");
    optional(report, "Correlation length", errors.correlation_m, 4, "m");
}

pub(super) fn estimate(report: &mut Report, label: &str, found: Estimate, unit: &str) {
    let [value, low, high] = [found.value, found.low, found.high].map(|x| measure(x, 5, unit));
    report.row(label, format!("{value} (99 % interval {low} to {high})"));
}

pub(super) fn trials(report: &mut Report, trials: TrialSummary) {
    report.row("Trials", format!("{}, from seed {}", trials.trials, trials.seed));
    estimate(report, "Mean intensity by Monte Carlo", trials.mean_intensity.estimate, "");
    if let Some(pointing) = trials.pointing_rms_deg {
        estimate(report, "Rms pointing error by Monte Carlo", pointing, "°");
    }
}

pub(super) fn largest(report: &mut Report, found: LargestError) {
    let (label, unit) = match found.key {
        "largest_variance" => ("Largest variance", "rad²"),
        "largest_phase_rms_deg" => ("Largest rms phase error", "°"),
        "largest_gain_rms_db" => ("Largest rms gain error", "dB"),
        _ => ("Largest fraction of dead elements", ""),
    };
    bounded(report, label, found.size, found.is_lower_bound, unit);
    if found.size.is_none() {
        report.fail("the limit is missed even without the error whose size was sought");
    }
}

/// The outcome of a search, which may have run to its end.
pub(super) fn bounded(
    report: &mut Report,
    label: &str,
    size: Option<f64>,
    is_end: bool,
    unit: &str,
) {
    match size.filter(|_| is_end) {
        Some(end) => {
            report.row(label, format!("over {}, where the search ends", measure(end, 2, unit)))
        }
        None => report.figure(label, size, 4, unit),
    }
}

pub(super) fn fit(report: &mut Report, fit: FitQuality) {
    report.figure("Rms misfit of the fitted pattern", fit.fit_misfit_db, 3, "dB");
    report.figure("Its reference level", fit.fit_offset_db, 2, "dB");
    report.figure("Standard error of α", fit.fit_variance_error_percent, 2, "%");
    report.figure("Standard error of c", fit.fit_correlation_error_percent, 2, "%");
}

pub(super) fn sweep(report: &mut Report, points: &[ErrorSweepPoint]) {
    if !points.is_empty() {
        report.line("\n         α           c        loss   side lobe  broadening    pointing");
    }
    for point in points {
        let cells = [
            (Some(point.variance), 4, ""),
            (point.correlation, 4, ""),
            (Some(point.loss_db), 3, "dB"),
            (point.sidelobe_db, 2, "dB"),
            (point.broadening_percent, 2, "%"),
            (point.pointing_rms_deg, 4, "°"),
        ];
        let texts = cells.map(|(value, decimals, unit)| {
            value.map_or("-".into(), |value| measure(value, decimals, unit))
        });
        report.line(texts.map(|text| format!("{text:>10}")).join("  "));
    }
}
