//! The `inspect` command.

use super::out::PICTURES;
use super::report::measure;
use super::{Out, Report};
use crate::formats::{FarFieldFigures, FarFieldSample, Inspection, PatternFile, SetChoice};
use crate::{Result, charts, quantity};
use beamwright_core::{Angle, Frequency};
use std::path::PathBuf;

/// Show what a pattern file holds: directivity, peak, beamwidths and polarisation
///
/// Reads TICRA .cut and .sph, Feko .ffe, HFSS .ffd, CST .ffs, MSI (.msi, .pln), NEC2 output,
/// and tables of angles and levels as text or .xlsx. Any may be packed with gzip.
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help("Draw the pattern as .png, .svg or .pdf; may be repeated")))]
#[command(after_help = "Examples:
  beamwright inspect examples/patch.ffd
  beamwright inspect examples/patch.ffd --frequency 10.5GHz --at 60,90 --out patch.png")]
pub(super) struct Args {
    /// The pattern file
    file: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// Give the field in this direction; may be repeated
    #[arg(long, value_name = "THETA,PHI", value_parser = quantity::theta_phi)]
    at: Vec<(Angle, Angle)>,
    #[command(flatten)]
    out: Out,
}

/// The choice among the patterns of one file.
#[derive(Debug, clap::Args)]
pub(super) struct Selection {
    /// Take the pattern at this frequency; if the file names none, this is its frequency
    #[arg(long, value_parser = quantity::frequency)]
    pub(super) frequency: Option<Frequency>,
    /// Take this pattern of the file, counted from 1
    #[arg(long, value_name = "N")]
    pub(super) set: Option<usize>,
}

impl Selection {
    pub(super) fn choice(&self) -> SetChoice {
        SetChoice { frequency: self.frequency, set: self.set }
    }
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.out.check(&PICTURES)?;
        let mut file = PatternFile::read(&self.file)?;
        let inspection = file.inspect(self.selection.choice(), &self.at)?;
        report.merge(&inspection);
        describe(&inspection, report);
        let pattern = &file.patterns()[inspection.file.set - 1];
        self.out.write(report, |path, _, _| self.out.save(charts::formats::pattern(pattern)?, path))
    }
}

/// Adds the rows for the format and the sets of a file.
pub(super) fn describe_sets(file: &crate::formats::FileSummary, report: &mut Report) {
    report.row("Format", &file.format);
    if file.sets > 1 {
        report.row("Holds", &file.contents);
        report.row("Figures for", format!("set {}; choose with --frequency or --set", file.set));
    }
    let frequency = file.frequency_hz.and_then(|hertz| Frequency::from_hz(hertz).ok());
    report.row("Frequency", frequency.map_or("not recorded".into(), |f| f.to_string()));
}

/// Adds the rows of the summary.
pub(super) fn describe(inspection: &Inspection, report: &mut Report) {
    describe_sets(&inspection.file, report);
    let figures = &inspection.figures;
    if let Some(planes) = &figures.planes {
        planes.name.iter().for_each(|name| report.row("Name", name));
        report.figure("Gain", figures.gain_dbi, 2, "dBi");
        report.figure("Bearing, clockwise", planes.bearing_deg, 2, "°");
        report.figure("Downtilt", planes.downtilt_deg, 2, "°");
        report.row("Axes", planes.axes);
        describe_peak(figures, report);
        report.figure("Horizontal beamwidth", planes.hpbw_h_deg, 2, "°");
        report.figure("Vertical beamwidth", planes.hpbw_v_deg, 2, "°");
        report.figure("Front to back", planes.front_to_back_db, 2, "dB");
    } else {
        describe_figures(figures, report);
    }
    inspection.at.iter().for_each(|sample| describe_direction(sample, report));
}

/// Adds the rows for the figures of a field.
pub(super) fn describe_figures(figures: &FarFieldFigures, report: &mut Report) {
    figures.nmax.iter().for_each(|degree| report.row("Highest degree", degree));
    figures.mmax.iter().for_each(|order| report.row("Highest order", order));
    figures.theta.iter().for_each(|range| report.row("θ", &range.description));
    figures.phi.iter().for_each(|range| report.row("φ", &range.description));
    figures.radiated_power_w.inspect(|&watts| report.figure("Radiated power", watts, 5, "W"));
    report.figure("Directivity", figures.directivity_dbi, 3, "dBi");
    figures.gain_dbi.inspect(|&dbi| report.figure("Gain", dbi, 3, "dBi"));
    figures.realised_gain_dbi.inspect(|&dbi| report.figure("Realised gain", dbi, 3, "dBi"));
    figures.peak_field_v.inspect(|&volts| report.figure("Peak r·E", volts, 4, "V"));
    describe_peak(figures, report);
    report.figure("Beamwidth along θ", figures.hpbw_deg, 2, "°");
    report.figure("Beamwidth across", figures.hpbw_across_deg, 2, "°");
    report.row("Polarisation", figures.polarisation.unwrap_or("not recorded"));
    figures.axial_ratio_db.inspect(|&ratio| report.figure("Axial ratio", ratio, 2, "dB"));
}

fn describe_peak(figures: &FarFieldFigures, report: &mut Report) {
    report.figure("Peak θ", figures.peak_theta_deg, 2, "°");
    report.figure("Peak φ", figures.peak_phi_deg, 2, "°");
}

fn describe_direction(sample: &FarFieldSample, report: &mut Report) {
    let mut shown = match sample.directivity_dbi {
        Some(dbi) => measure(dbi, 2, "dBi"),
        None => measure(sample.level_db, 2, "dB"),
    };
    for (name, part) in [
        ("Eθ", sample.e_theta_v.zip(sample.e_theta_phase_deg)),
        ("Eφ", sample.e_phi_v.zip(sample.e_phi_phase_deg)),
    ] {
        if let Some((volts, phase)) = part {
            shown += &format!("; {name} {} ∠ {}", measure(volts, 4, "V"), measure(phase, 2, "°"));
        }
    }
    report.row(&format!("At {}°, {}°", sample.theta_deg, sample.phi_deg), shown);
}
