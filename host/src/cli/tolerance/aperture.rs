//! `tolerance` for a line, a square or a disc.

use super::summary::{self, optional};
use super::{Args, CsvContents};
use crate::Result;
use crate::charts::tolerance::aperture_budget;
use crate::cli::Report;
use crate::quantity::{Distance, decibels, frequency, number};
use crate::tolerance::{
    ApertureBudget, ApertureTolerance, ErrorSweepPoint, FieldFluctuation, FocalSpot,
};
use beamwright_core::Frequency;
use beamwright_core::statistics::Shape;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Apertures")]
#[group(conflicts_with = "array")]
pub(super) struct ApertureArgs {
    /// The defocus ζ of the point; negative towards the aperture [default: 0]
    #[arg(long, value_parser = number)]
    zeta: Option<f64>,
    /// ψ = kR sin θ of the point, which for a line is z [default: 0]
    #[arg(long, value_parser = number, conflicts_with = "theta")]
    psi: Option<f64>,
    /// The focal distance χ₀, in units of 2D²/λ
    #[arg(long, value_name = "CHI", value_parser = number, conflicts_with = "focus")]
    chi0: Option<f64>,
    /// The diameter, side or length; lets --correlation, --theta and --focus be physical
    #[arg(long, value_name = "LEN", visible_aliases = ["side", "length"], requires = "frequency")]
    diameter: Option<Distance>,
    /// The frequency
    #[arg(long, value_parser = frequency)]
    frequency: Option<Frequency>,
    /// The distance of the point [default: that of the focus]
    #[arg(long, value_name = "LEN", requires = "diameter", conflicts_with = "zeta")]
    distance: Option<Distance>,
}

impl Args {
    pub(super) fn run_aperture(&self, shape: Shape, report: &mut Report) -> Result<()> {
        let flags = &self.aperture;
        // Any frequency will do where there is none, as a focus is then refused.
        let beam = self.beam.beam(flags.frequency.map_or(Frequency::from_hz(1.0), Ok)?)?;
        let request = ApertureTolerance {
            shape,
            phase: self.phase.spec()?,
            taper: self.taper.taper()?,
            gain_rms: self.gain_rms.unwrap_or(0.0),
            sweep: self.sweep.sweep(),
            diameter: flags.diameter,
            frequency: flags.frequency,
            zeta: flags.zeta,
            psi: flags.psi,
            chi0: flags.chi0,
            distance: flags.distance,
            theta: Some(beam.theta).filter(|_| flags.psi.is_none()),
            focus: beam.focus.map(|focus| Distance::Metres(focus.metres())),
            limits: self.limits.limits(),
            sampling: self.sampling.sampling(),
        };
        self.check_out()?;
        let budget = ApertureBudget::new(&request)?;
        print(report, &budget);
        self.out.write(report, |path, extension, _| match (extension, self.table) {
            ("csv", Some(CsvContents::Along)) => budget.write_along_axis(path),
            ("csv", None) if !budget.sweep.is_empty() => {
                ErrorSweepPoint::write_all(&budget.sweep, path)
            }
            ("csv", _) => budget.write_across_axis(path),
            _ => self.out.save(aperture_budget(&budget)?, path),
        })
    }
}

fn print(report: &mut Report, budget: &ApertureBudget) {
    report.merge(budget);
    if let Some(largest) = budget.largest {
        summary::largest(report, largest);
        report.figure("Largest rms phase error", budget.largest_phase_rms_deg.flatten(), 3, "°");
        report.line("");
    }
    budget.fit.into_iter().for_each(|fit| summary::fit(report, fit));
    summary::errors(report, budget.errors);
    optional(
        report,
        "Rms amplitude error",
        Some(budget.gain_rms_db).filter(|&rms| rms > 0.0),
        2,
        "dB",
    );

    report.line("");
    report.figure("Defocus ζ", budget.zeta, 4, "");
    report.figure("ψ = kR sin θ", budget.psi, 4, "");
    report.figure("Mean field", budget.mean_field, 6, "");
    report.figure("Field variance", budget.field_variance, 6, "");
    report.figure("Intensity without errors", budget.error_free_intensity, 6, "");
    report.figure("Mean intensity", budget.mean_intensity, 6, "");
    optional(report, "The same with 1/r² spreading", budget.mean_intensity_with_spreading, 6, "");
    budget.monte_carlo.into_iter().for_each(|trials| summary::trials(report, trials));
    budget.fluctuation.into_iter().for_each(|field| fluctuation(report, field));

    report.line("");
    report.figure("Directivity loss", budget.directivity_loss_db, 3, "dB");
    report.figure("Half-power width in ψ", budget.hpbw_psi, 4, "");
    report.figure("Beam broadening", budget.broadening_percent, 3, "%");
    optional(report, "Half-power width", budget.hpbw_deg, 4, "°");
    let wander = budget.wander;
    report.figure("Wander, variance of ψ", wander.wander_psi_variance, 5, "");
    report.figure("Wander, variance of ζ", wander.wander_zeta_variance, 5, "");
    optional(report, "Rms pointing error, per axis", wander.pointing_rms_deg, 4, "°");
    optional(report, "Rms wander across the axis", wander.wander_across_m, 4, "m");
    optional(report, "Rms wander along the axis", wander.wander_along_m, 4, "m");
    budget.spot.into_iter().for_each(|found| spot(report, found));
    lobes(report, budget);
    summary::sweep(report, &budget.sweep);
}

fn fluctuation(report: &mut Report, field: FieldFluctuation) {
    report.figure("Amplitude variance", field.amplitude_variance, 6, "");
    report.figure("Phase variance", field.phase_variance, 6, "rad²");
    report.row("Law of the amplitude", field.amplitude_law);
    report.row("Law of the phase", field.phase_law);
    report.figure("Amplitude, 5th percentile", field.amplitude_5, 5, "");
    report.figure("Amplitude, 95th percentile", field.amplitude_95, 5, "");
}

fn spot(report: &mut Report, spot: FocalSpot) {
    report.line("");
    report.figure("Focal distance χ₀", spot.chi0, 5, "of 2D²/λ");
    report.row("A focal spot exists", spot.spot_exists);
    optional(report, "Its intensity", spot.spot_intensity, 5, "");
    for (label, chi, metres) in [
        ("Its near half-power point", spot.spot_near_chi, spot.spot_near_m),
        ("Its brightest point", spot.spot_peak_chi, spot.spot_peak_m),
        ("Its far half-power point", spot.spot_far_chi, spot.spot_far_m),
    ] {
        match metres {
            Some(metres) => report.figure(label, metres, 4, "m"),
            None => optional(report, label, chi, 5, "of 2D²/λ"),
        }
    }
    let (size, is_end) =
        (spot.largest_variance_with_spot, spot.largest_variance_with_spot_is_lower_bound);
    summary::bounded(report, "Largest α that leaves a spot", size, is_end, "rad²");
}

/// The table of nulls and side lobes.
fn lobes(report: &mut Report, budget: &ApertureBudget) {
    report.line("\n                   ψ      shift   error-free    mean level");
    for (index, pair) in budget.nulls.iter().zip(&budget.sidelobes).enumerate() {
        for (name, extremum) in [("Null", pair.0), ("Side lobe", pair.1)] {
            let shift = extremum.shift.map_or("gone".into(), |shift| format!("{shift:+.4}"));
            let [before, after] = [extremum.error_free_level, extremum.level].map(|level| {
                if level > 1e-20 { format!("{:.2} dB", decibels(level)) } else { "zero".into() }
            });
            let (name, psi) = (format!("{name} {}", index + 1), extremum.psi);
            report.line(format!("{name:12}{psi:8.4} {shift:>10} {before:>12} {after:>13}"));
        }
    }
}
