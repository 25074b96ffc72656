//! The parts of the report that apertures and arrays share.

use crate::cli::Report;
use crate::cli::report::measure;
use crate::tolerance::{Estimate, Fit, Largest, MonteCarlo};
use serde_json::{Map, Value, json};

/// α, and c in units of the half-width.
pub(super) fn phase_errors(report: &mut Report, variance: f64, radius: f64) {
    report.number("variance", "Phase variance α", variance, 5, "rad²");
    report.number("phase_rms_deg", "Rms phase error", variance.sqrt().to_degrees(), 2, "°");
    report.number("correlation", "Correlation radius c", radius, 4, "of the half-width");
}

/// Shows an estimate in the summary, and returns its JSON form.
pub(super) fn estimate(report: &mut Report, label: &str, found: Estimate, unit: &str) -> Value {
    let [value, low, high] = [found.value, found.low, found.high].map(|x| measure(x, 5, unit));
    report.row(label, format!("{value} (99 % interval {low} to {high})"));
    json!({"value": found.value, "low": found.low, "high": found.high})
}

/// The same for a mean intensity, with whether it agrees with the `exact` one.
pub(super) fn intensity_check(report: &mut Report, found: Estimate, exact: f64) -> Value {
    let mut entry = estimate(report, "Mean intensity by Monte Carlo", found, "");
    entry["agrees"] = found.holds(exact).into();
    if !found.holds(exact) {
        report.warn(
            "the mean intensity is outside Monte Carlo's interval, as happens by chance in one \
             run of a hundred; try another --seed, or more --trials",
        );
    }
    entry
}

pub(super) fn monte_carlo<'a>(
    report: &mut Report,
    run: MonteCarlo,
    found: impl IntoIterator<Item = (&'a str, Value)>,
) {
    report.row("Trials", format!("{}, from seed {}", run.trials, run.seed));
    let settings =
        [("trials", run.trials.into()), ("seed", run.seed.into()), ("confidence", 0.99.into())];
    let entries = settings.into_iter().chain(found).map(|(key, value)| (key.to_owned(), value));
    report.data("monte_carlo", entries.collect::<Map<_, _>>());
}

pub(super) fn largest(report: &mut Report, key: &str, label: &str, found: Largest, unit: &str) {
    match found {
        Largest::At(size) => return report.number(key, label, size, 4, unit),
        Largest::Beyond(size) => {
            report.row(label, format!("over {}, where the search ends", measure(size, 2, unit)));
            report.data(&format!("{key}_is_lower_bound"), true);
        }
        Largest::Nothing => {
            report.row(label, "none");
            report.fail("the limit is missed even without the error whose size was sought");
        }
    }
    report.data(key, found.size());
}

/// How well α and c, which the rest of the report shows, are known.
pub(super) fn fit(report: &mut Report, fit: &Fit) {
    let [variance, radius] = fit.uncertainty.map(|fraction| 100.0 * fraction);
    report.number("fit_misfit_db", "Rms misfit of the fitted pattern", fit.misfit_db, 3, "dB");
    report.number("fit_offset_db", "Its reference level", fit.offset_db, 2, "dB");
    report.number("fit_variance_error_percent", "Standard error of α", variance, 2, "%");
    report.number("fit_correlation_error_percent", "Standard error of c", radius, 2, "%");
    if variance.max(radius) > 30.0 {
        report.warn("the pattern does not fix both α and c; measure it further from the axis, or average more");
    }
    if fit.misfit_db > 2.0 {
        report.warn("the fit is poor; check the shape, the size and --law, and that the pattern is a mean of many");
    }
}
