//! The `inspect` command.

use super::report::measure;
use super::{Out, Report};
use crate::formats::{
    self, Choice, Components, Coverage, FarField, Pattern, PatternFile, Peak, Planes,
};
use crate::quantity::decibels;
use crate::{Error, Result, quantity};
use beamwright_core::{Angle, Direction, Frequency};
use serde_json::{Value, json};
use std::f64::consts::PI;
use std::path::PathBuf;

/// Show what a pattern file holds: directivity, peak, beamwidths and polarisation
///
/// Reads TICRA .cut and .sph, Feko .ffe, HFSS .ffd, CST .ffs, MSI (.msi, .pln) and NEC2 output,
/// also packed with gzip.
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help("Draw the pattern as .png or .svg; may be repeated")))]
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
    pub(super) fn is_given(&self) -> bool {
        self.frequency.is_some() || self.set.is_some()
    }

    /// The index of the chosen pattern, which takes the given frequency if it has none.
    pub(super) fn choose(&self, file: &mut PatternFile) -> Result<usize> {
        let choice = self.set.map(Choice::Set).or(self.frequency.map(Choice::At));
        let index = file.choose(choice.unwrap_or(Choice::First))?;
        if let Some(frequency) = self.frequency {
            let pattern = &mut file.patterns[index];
            if let Some(own) =
                pattern.frequency().filter(|own| self.set.is_some() && *own != frequency)
            {
                return Err(Error::input(format!(
                    "--set {} is at {own}, not at {frequency}",
                    index + 1
                )));
            }
            pattern.assume(frequency);
        }
        Ok(index)
    }
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.out.check(&["png", "svg"])?;
        let mut file = PatternFile::read(&self.file)?;
        let index = self.selection.choose(&mut file)?;
        describe_file(&file, index, report);
        let pattern = &file.patterns[index];
        if let Pattern::Planes(planes) = pattern {
            if !self.at.is_empty() {
                return Err(Error::input("--at: an MSI file holds only the level in two planes"));
            }
            describe_planes(planes, report);
            return self.out.write(report, |path, _, _| formats::plot_planes(planes).save(path));
        }
        let field = describe_field(pattern, report)?;
        let points = self.at.iter().map(|&at| describe_direction(pattern, &field, at, report));
        let points = points.collect::<Result<Vec<_>>>()?;
        report.data("at", points);
        self.out.write(report, |path, _, _| formats::plot_field(&field).save(path))
    }
}

/// Reports the format and the sets of a file, and the one that the figures are for.
pub(super) fn describe_file(file: &PatternFile, index: usize, report: &mut Report) {
    let hertz = |pattern: &Pattern| pattern.frequency().map(Frequency::hz);
    report.text("format", "Format", file.format.to_string());
    report.data("sets", file.patterns.len());
    report.data("set", index + 1);
    if file.patterns.len() > 1 {
        report.row("Holds", file.contents());
        report.row("Figures for", format!("set {}; choose with --frequency or --set", index + 1));
    }
    report.data("frequencies_hz", file.patterns.iter().map(hertz).collect::<Vec<_>>());
    report.data("frequency_hz", hertz(&file.patterns[index]));
    let frequency = file.patterns[index].frequency();
    report.row("Frequency", frequency.map_or("not recorded".into(), |f| f.to_string()));
    file.warnings.iter().for_each(|warning| report.warn(warning));
}

/// Reports the figures of a pattern that holds a field, and returns the field.
pub(super) fn describe_field<'a>(
    pattern: &'a Pattern,
    report: &mut Report,
) -> Result<std::borrow::Cow<'a, FarField>> {
    let field = pattern.field()?;
    if let Pattern::Waves(series, _) = pattern {
        report.text("nmax", "Highest degree", series.degree());
        report.text("mmax", "Highest order", series.order());
    } else {
        for (key, label, axis) in [("theta", "θ", &field.theta), ("phi", "φ", &field.phi)] {
            report.row(label, axis);
            report.data(
                key,
                json!({"first_deg": axis[0], "last_deg": axis.end(), "count": axis.len()}),
            );
        }
    }
    let peak = field.find_peak();
    describe_levels(&field, peak, report);
    describe_peak(peak.direction(), report);
    report.number("hpbw_deg", "Beamwidth along θ", field.beamwidth(peak, false), 2, "°");
    report.number("hpbw_across_deg", "Beamwidth across", field.beamwidth(peak, true), 2, "°");
    describe_polarisation(&field, peak, report);
    field.doubts().iter().for_each(|doubt| report.warn(doubt));
    Ok(field)
}

fn dbi(intensity: f64, watts: Option<f64>) -> Option<f64> {
    watts.map(|watts| decibels(4.0 * PI * intensity / watts))
}

fn describe_levels(field: &FarField, peak: Peak, report: &mut Report) {
    let radiated = field.radiated_power();
    report.number("radiated_power_w", "Radiated power", radiated, 5, "W");
    report.number("directivity_dbi", "Directivity", dbi(peak.intensity, radiated), 3, "dBi");
    for (key, label, watts) in [
        ("gain_dbi", "Gain", field.powers.accepted),
        ("realised_gain_dbi", "Realised gain", field.powers.stimulated),
    ] {
        if watts.is_some() {
            report.number(key, label, dbi(peak.intensity, watts), 3, "dBi");
        }
    }
    report.number("peak_field_v", "Peak r·E", formats::volts() * peak.intensity.sqrt(), 4, "V");
    match (field.coverage(), field.powers.radiated, radiated) {
        (Coverage::Cap(end), None, Some(_)) => {
            report.warn(format!("the directivity assumes no power beyond θ = {end:.1}°"));
        }
        (Coverage::Cap(_) | Coverage::Cuts, _, None) => {
            report.warn("there is no directivity: the file gives no power and too few directions");
        }
        _ => {}
    }
}

fn describe_peak(direction: Direction, report: &mut Report) {
    let tidy = |angle: Angle| (angle.degrees() * 1e9).round() / 1e9 % 360.0;
    report.number("peak_theta_deg", "Peak θ", tidy(direction.theta()), 2, "°");
    report.number("peak_phi_deg", "Peak φ", tidy(direction.phi()), 2, "°");
}

fn describe_polarisation(field: &FarField, peak: Peak, report: &mut Report) {
    let value = field.get(peak.theta, peak.phi).unwrap_or_default();
    let [right, left] = Components::Circular.of(value, peak.phi).map(|hand| hand.norm());
    let ratio =
        Some(20.0 * ((right + left) / (right - left).abs()).log10()).filter(|db| *db < 60.0);
    let hand = if right > left { "right-hand" } else { "left-hand" };
    report.text("polarisation", "Polarisation", ratio.map_or("linear", |_| hand));
    report.data("axial_ratio_db", ratio);
    ratio.inspect(|&ratio| report.row("Axial ratio", measure(ratio, 2, "dB")));
}

fn describe_direction(
    pattern: &Pattern,
    field: &FarField,
    (theta, phi): (Angle, Angle),
    report: &mut Report,
) -> Result<Value> {
    let [t, p] = [theta, phi].map(|angle| (angle.degrees() * 1e9).round() / 1e9);
    let value = pattern.exactly(theta, phi)?.ok_or_else(|| {
        let extent = format!("θ = {} and φ = {}", field.theta, field.phi);
        Error::input(format!("--at {t},{p} is outside the data, which have {extent}"))
    })?;
    let intensity = formats::intensity(value);
    let directivity = dbi(intensity, field.radiated_power());
    let level = decibels(intensity / field.peak().1);
    let [e_theta, e_phi] =
        value.map(|part| (part.norm() * formats::volts(), part.arg().to_degrees()));
    let polar = |(volts, phase)| format!("{} ∠ {}", measure(volts, 4, "V"), measure(phase, 2, "°"));
    let shown = directivity.map_or(measure(level, 2, "dB"), |dbi| measure(dbi, 2, "dBi"));
    report.row(
        &format!("At {t}°, {p}°"),
        format!("{shown}; Eθ {}; Eφ {}", polar(e_theta), polar(e_phi)),
    );
    Ok(json!({
        "theta_deg": t, "phi_deg": p, "directivity_dbi": directivity, "level_db": level,
        "e_theta_v": e_theta.0, "e_theta_phase_deg": e_theta.1,
        "e_phi_v": e_phi.0, "e_phi_phase_deg": e_phi.1,
    }))
}

/// Reports the figures of an MSI file.
pub(super) fn describe_planes(planes: &Planes, report: &mut Report) {
    planes.name.iter().for_each(|name| report.text("name", "Name", crate::input::excerpt(name)));
    report.number("gain_dbi", "Gain", planes.gain_dbi, 2, "dBi");
    report.data("directivity_dbi", planes.gain_dbi);
    let (bearing, dip) = (planes.horizontal.best().0, planes.vertical.best().0);
    let dip = dip.to_radians().sin().asin().to_degrees();
    report.number("bearing_deg", "Bearing, clockwise", bearing, 2, "°");
    report.number("downtilt_deg", "Downtilt", dip, 2, "°");
    report.text("axes", "Axes", planes.up().describe());
    describe_peak(planes.up().direction(bearing, dip), report);
    report.number("hpbw_h_deg", "Horizontal beamwidth", planes.horizontal.beamwidth(), 2, "°");
    report.number("hpbw_v_deg", "Vertical beamwidth", planes.vertical.beamwidth(), 2, "°");
    report.number("front_to_back_db", "Front to back", planes.horizontal.front_to_back(), 2, "dB");
}
