//! What `pattern` prints.

use crate::array::{
    Array, ArrayFigures, Level, PatternSample, PolarisedLevels, Squint, SteeredBeam, tidy_degrees,
};
use crate::cli::Report;
use crate::cli::beam::angles;
use crate::cli::report::measure;
use crate::comparison::Comparison;
use crate::quantity::DEEPEST_DB;
use beamwright_core::Angle;
use serde_json::json;

fn level_text(level: f64) -> String {
    if level <= DEEPEST_DB { format!("below {DEEPEST_DB} dB") } else { measure(level, 2, "dB") }
}

fn placed(level: &Level) -> String {
    format!("{} at {}", level_text(level.level_db), angles(level.theta_deg, level.phi_deg))
}

pub(super) fn weights(steered: &SteeredBeam, is_ideal: bool, report: &mut Report) {
    report.data("ideal", is_ideal);
    if is_ideal {
        return report.row("Weights", "ideal");
    }
    report.row("Weights", "quantised, as the hardware sets them");
    steered.warnings().iter().for_each(|warning| report.warn(warning));
}

/// `nulls` are the nulls' angles as they were typed.
pub(super) fn figures(
    mut figures: ArrayFigures,
    array: &Array,
    nulls: &[(Angle, Angle)],
    report: &mut Report,
) {
    for (null, &(theta, phi)) in figures.nulls.iter_mut().zip(nulls) {
        (null.level.theta_deg, null.level.phi_deg) = (tidy_degrees(theta), tidy_degrees(phi));
    }
    report.merge(&figures);
    report.figure("Directivity", figures.directivity_dbi, 2, "dBi");
    gain(&figures, report);
    report.row("Peak", angles(figures.peak_theta_deg, figures.peak_phi_deg));
    for (label, width) in
        [("Half-power width", figures.hpbw_deg), ("  across that plane", figures.hpbw_cross_deg)]
    {
        let decimals = width.map_or(0.0, |width| 2.0 - width.log10().floor()).clamp(2.0, 9.0);
        report.figure(label, width, decimals as usize, "°");
    }
    let lobe = match (figures.sidelobe_db, figures.sidelobe_theta_deg, figures.sidelobe_phi_deg) {
        (Some(level), Some(theta), Some(phi)) => {
            format!("{} at {}", level_text(level), angles(theta, phi))
        }
        _ => "none".into(),
    };
    report.row("Highest side lobe", lobe);
    report.figure("Effective area", figures.effective_area_m2, 5, "m²");
    report.figure("Taper efficiency", figures.taper_efficiency, 3, "");
    report.figure("Scan loss", figures.scan_loss_db, 2, "dB");
    if array.is_polarised() {
        let name = format!("{:?}", figures.polarisation).to_lowercase();
        report.row("Polarisation", format!("{name}; at the peak, {}", purity(&figures.parts)));
    }
    // The level of a lone beam says nothing new while it is the peak.
    for beam in figures.beams.iter().filter(|beam| beam.level_db < -0.1 || figures.beams.len() > 1)
    {
        report.row("Level where aimed", placed(beam));
    }
    for null in &figures.nulls {
        let [ideal, quantised] = [null.ideal_db, null.quantised_db].map(level_text);
        let place = angles(null.level.theta_deg, null.level.phi_deg);
        report.row("Null", format!("{ideal} ideal, {quantised} quantised, at {place}"));
    }
}

fn gain(figures: &ArrayFigures, report: &mut Report) {
    let known = [
        ("Realised gain", figures.realised_gain_dbi, "dBi"),
        ("Mismatch", figures.mismatch_db, "dB"),
        ("EIRP", figures.eirp_dbm, "dBm"),
    ];
    for (label, value, unit) in known.into_iter().filter(|row| row.1.is_some()) {
        report.figure(label, value, 2, unit);
    }
    let reflections = figures
        .ports
        .iter()
        .enumerate()
        .filter_map(|(n, port)| Some((n, port.reflection?, port.vswr)));
    if let Some((n, reflection, vswr)) = reflections.max_by(|a, b| a.1.total_cmp(&b.1)) {
        let vswr = vswr.map_or(String::new(), |vswr| format!(" (VSWR {vswr:.2})"));
        report.row("Worst reflection", format!("{reflection:.3}{vswr} at port {n}"));
    }
}

fn purity(parts: &PolarisedLevels) -> String {
    let cross = format!(
        "cross-polar {}",
        level_text(if parts.cross_polar_db < -200.0 { DEEPEST_DB } else { parts.cross_polar_db })
    );
    let hand = if parts.right_hand_db > parts.left_hand_db { "right" } else { "left" };
    match parts.axial_ratio_db {
        Some(ratio) => format!("{cross}, axial ratio {} {hand}-handed", measure(ratio, 2, "dB")),
        None => cross,
    }
}

pub(super) fn samples(samples: &[PatternSample], array: &Array, report: &mut Report) {
    for sample in samples {
        report.row("Level", placed(&sample.level));
        if sample.realised_gain_dbi.is_some() {
            report.figure("  realised gain", sample.realised_gain_dbi, 2, "dBi");
        }
        if array.is_polarised() {
            report.row("  polarisation", purity(&sample.parts));
        }
    }
    report.data("at", json!(samples));
}

pub(super) fn comparison(comparison: &Comparison, report: &mut Report) {
    report.row("Measured", "less predicted");
    report.figure("  pointing", comparison.pointing_error_deg, 2, "°");
    report.figure("  half-power width", comparison.hpbw_difference_deg, 2, "°");
    report.figure("  highest side lobe", comparison.sidelobe_difference_db, 2, "dB");
    report.figure(&format!("  rms above {} dB", comparison.floor_db), comparison.rms_db, 2, "dB");
    comparison.warnings.iter().for_each(|warning| report.warn(warning));
    report.data("comparison", json!(comparison));
}

pub(super) fn squint(squint: &Squint, report: &mut Report) {
    let last = squint.frequencies.len() - 1;
    report
        .row("Squint", format!("at {} and at {}", squint.frequencies[0], squint.frequencies[last]));
    for track in &squint.tracks {
        let [low, high] = [0, last].map(|n| measure(track.points[n].squint_deg, 2, "°"));
        let loss = track.points.iter().map(|point| -point.level_db).fold(0.0, f64::max);
        report.row(
            &format!("  {}", track.label.to_lowercase()),
            format!("{low} and {high}, losing up to {}", level_text(loss)),
        );
    }
    report.merge(squint);
}
