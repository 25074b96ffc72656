//! The report of an array's error budget.

use super::findings;
use crate::Result;
use crate::array::Array;
use crate::cli::Report;
use crate::cli::report::measure;
use crate::output::write_csv;
use crate::quantity::decibels;
use crate::tolerance::{ArrayErrors, Cut, Experiment, Limits, MonteCarlo, Simulation};
use serde_json::{Value, json};
use std::path::Path;

pub(super) fn describe(report: &mut Report, array: &Array, cut: &Cut, errors: &ArrayErrors) {
    let [from, to] = cut.main_lobe().map(f64::to_degrees);
    report.number("peak_theta_deg", "Peak of the ideal beam, θ", cut.aim.to_degrees(), 3, "°");
    report.row("Main lobe", format!("{from:.2}° to {to:.2}°"));
    report.data("main_lobe_deg", [from, to]);
    if let Some(correlated) = errors.correlated {
        findings::phase_errors(
            report,
            correlated.variance(),
            correlated.radius() / cut.half_width(),
        );
        let metres = correlated.radius() * array.frequency().wavelength().metres();
        report.number("correlation_m", "Correlation length", metres, 4, "m");
    }
}

/// The figures that need no trials. `mean` is the mean pattern at the cut's angles.
pub(super) fn means(
    report: &mut Report,
    cut: &Cut,
    errors: &ArrayErrors,
    mean: &[f64],
) -> Result<()> {
    report.number("mean_intensity", "Mean intensity", cut.mean_intensity(errors)?, 6, "");
    report.number("gain_loss_db", "Gain loss", cut.gain_loss_db(errors)?, 4, "dB");
    let [along, across] = cut.pointing(errors)?.map(|rms| rms.map(|rms| rms.degrees()));
    report.number(
        "pointing_bias_deg",
        "Pointing bias from rounding",
        (cut.peak - cut.aim).to_degrees(),
        4,
        "°",
    );
    report.number("pointing_rms_deg", "Rms pointing error in the plane", along, 4, "°");
    report.number("cross_pointing_rms_deg", "Rms pointing error across it", across, 4, "°");
    if cut.gain_loss_db(errors)? > 2.0 && along.is_some() {
        report.warn("the pointing error is found to first order, and is rough for errors this large; --trials finds it in full");
    }
    let sidelobe_db = |pattern| cut.sidelobe(pattern).map(decibels);
    report.number(
        "error_free_sidelobe_db",
        "Side lobe without random errors",
        sidelobe_db(&cut.error_free),
        2,
        "dB",
    );
    report.number("mean_sidelobe_db", "Side lobe of the mean pattern", sidelobe_db(mean), 2, "dB");
    Ok(())
}

pub(super) fn simulate(
    report: &mut Report,
    cut: &Cut,
    errors: ArrayErrors,
    run: MonteCarlo,
    limits: Limits,
) -> Result<Simulation> {
    let found = Experiment::new(cut, errors)?.run(run)?;
    report.line("");
    let pointing = "Rms pointing error by Monte Carlo";
    let mut entries = vec![
        (
            "mean_intensity",
            findings::intensity_check(report, found.mean_intensity, cut.mean_intensity(&errors)?),
        ),
        ("pointing_rms_deg", findings::estimate(report, pointing, found.pointing_rms_deg, "°")),
    ];
    report.number(
        "median_sidelobe_db",
        "Median side lobe in the plane",
        found.sidelobe_quantile(0.5),
        2,
        "dB",
    );
    let label = format!("Level met there with probability {}", limits.probability);
    report.number(
        "sidelobe_at_probability_db",
        &label,
        found.sidelobe_quantile(limits.probability),
        2,
        "dB",
    );
    if (1.0 - limits.probability) * (run.trials as f64) < 9.5 {
        report.warn("fewer than ten trials lie beyond that probability, so its level is rough; raise --trials");
    }
    if let Some(limit) = limits.sidelobe_db {
        let probability = found.probability_within(limit);
        report.data("probability", probability.map(|p| p.value));
        let label = format!("Probability of meeting {limit} dB there");
        match probability {
            Some(probability) => {
                entries.push(("probability", findings::estimate(report, &label, probability, "")))
            }
            None => {
                report.warn("the main lobe fills this plane, so there is no side lobe to limit")
            }
        }
    }
    findings::monte_carlo(report, run, entries);
    Ok(found)
}

/// The table of what each source of error adds on its own.
pub(super) fn sources(report: &mut Report, cut: &Cut, errors: &ArrayErrors) -> Result<()> {
    let rounding = cut.gain_loss_db(&ArrayErrors::default())?;
    let mut rows = vec![("rounding to codes", rounding, None, None)];
    rows.retain(|_| cut.is_built);
    for (name, alone) in errors.sources() {
        let pointing = cut.pointing(&alone)?[0].map(|rms| rms.degrees());
        rows.push((
            name,
            cut.gain_loss_db(&alone)? - rounding,
            Some(decibels(cut.scattered(&alone)?)),
            pointing,
        ));
    }
    if !rows.is_empty() {
        report.line("\nEach source alone      gain loss   scattered level   rms pointing");
    }
    let entry = |(name, loss, level, pointing): (&str, f64, Option<f64>, Option<f64>)| {
        let cell = |value: Option<f64>, decimals, unit| {
            value.map_or("-".into(), |v| measure(v, decimals, unit))
        };
        let cells = [cell(Some(loss), 4, "dB"), cell(level, 2, "dB"), cell(pointing, 4, "°")];
        report.line(format!("{name:20}{:>12}{:>18}{:>15}", cells[0], cells[1], cells[2]));
        json!({"source": name, "gain_loss_db": loss, "scattered_level_db": level, "pointing_rms_deg": pointing})
    };
    let entries: Value = rows.into_iter().map(entry).collect();
    report.data("sources", entries);
    Ok(())
}

pub(super) fn write_pattern(
    path: &Path,
    cut: &Cut,
    mean: &[f64],
    simulation: Option<&Simulation>,
) -> Result<()> {
    let columns = [
        "theta_deg",
        "error_free",
        "mean_intensity",
        "monte_carlo",
        "monte_carlo_low",
        "monte_carlo_high",
    ];
    let rows = (0..mean.len()).map(|i| {
        // Rounding keeps the conversion from radians out of the last digits.
        let mut row =
            vec![(cut.thetas[i].to_degrees() * 1e10).round() / 1e10, cut.error_free[i], mean[i]];
        row.extend(
            simulation
                .iter()
                .map(|found| found.mean_pattern[i])
                .flat_map(|e| [e.value, e.low, e.high]),
        );
        row
    });
    write_csv(path, &columns[..if simulation.is_some() { 6 } else { 3 }], rows)
}
