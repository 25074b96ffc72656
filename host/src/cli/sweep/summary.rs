//! A sweep as the summary shows it.

use crate::cli::Report;
use crate::cli::beam::angles;
use crate::cli::report::measure;
use crate::sweep::{Merit, Sweep, SweepLimits, place};

/// The most beams that the summary lists.
const MAX_LISTED: usize = 32;

pub(super) fn figures(sweep: &Sweep, report: &mut Report) {
    let (array, options) = (sweep.array(), sweep.options());
    let tuning = match options.frequencies[..] {
        [] => array.frequency().to_string(),
        [one] => one.to_string(),
        ref several => format!("{} frequencies", several.len()),
    };
    let count = array.positions().len();
    report
        .row("Array", format!("{count} element{}, at {tuning}", if count == 1 { "" } else { "s" }));
    let weights = if options.ideal { "ideal" } else { "quantised" };
    report.row("Beams", format!("{}, with {weights} weights", sweep.list().beams().len()));
    let rows = [
        ("Least directivity", Merit::DIRECTIVITY),
        ("Least realised gain", Merit::REALISED_GAIN),
        ("Least gain where aimed", Merit::GAIN),
        ("Highest side lobe", Merit::SIDELOBE),
        ("Highest grating lobe", Merit::GRATING_LOBE),
        ("Greatest beamwidth", Merit::WIDTH),
        ("  across that plane", Merit::CROSS_WIDTH),
        ("Greatest pointing error", Merit::POINTING),
        ("Worst active VSWR", Merit::VSWR),
    ];
    for (label, merit) in rows {
        if let Some((value, beam)) = merit.worst(&sweep.beams) {
            let value =
                if value.is_finite() { measure(value, 2, merit.unit) } else { "unbounded".into() };
            report.row(label, format!("{value} in the beam at {}", place(beam, &sweep.beams)));
        }
    }
    if let Some(found) = &sweep.coverage {
        let weakest = angles(found.least_theta_deg, found.least_phi_deg);
        let deepest = angles(found.crossover_theta_deg, found.crossover_phi_deg);
        report.row(
            "Least coverage",
            format!("{} at {weakest}", measure(found.least_gain_dbi, 2, "dBi")),
        );
        report.figure("Median coverage", found.median_gain_dbi, 2, "dBi");
        report.row(
            "Crossover loss",
            format!("{} at {deepest}", measure(found.crossover_db, 2, "dB")),
        );
    }
    if options.limits != SweepLimits::default() {
        report.row("Limits", if sweep.passed { "met" } else { "NOT MET" });
    }
}

pub(super) fn beams(sweep: &Sweep, report: &mut Report) {
    if sweep.beams.len() > MAX_LISTED {
        return;
    }
    let is_band = sweep.options().frequencies.len() > 1;
    let [first, second] = sweep.list().volume().pair().labels().map(|name| format!("{name} (°)"));
    let headings =
        [&first, &second, "GHz", "Gain (dBi)", "Side lobe (dB)", "Width (°)", "Error (°)"];
    let line = |number: &str, cells: [&str; 7]| {
        let shown = cells.iter().zip(headings).filter(|cell| is_band || cell.1 != "GHz");
        let cells =
            shown.map(|(cell, heading)| format!("  {cell:>0$}", heading.chars().count().max(7)));
        format!("{number:>4}{}", cells.collect::<String>())
    };
    report.line("");
    report.line(line("Beam", headings));
    for beam in &sweep.beams {
        let [first, second] = sweep.list().angles()[beam.beam].map(Some);
        let (ghz, error) = (Some(beam.frequency_hz / 1e9), Some(beam.pointing_error_deg));
        let values =
            [first, second, ghz, Some(beam.gain_dbi), beam.sidelobe_db, beam.hpbw_deg, error];
        let cells = values.map(|value| value.map_or("none".into(), |value| format!("{value:.2}")));
        report.line(line(&beam.beam.to_string(), cells.each_ref().map(String::as_str)));
    }
}
