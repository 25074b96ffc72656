//! `tolerance` for an array file.

use super::{Args, summary};
use crate::array::Array;
use crate::charts::tolerance::array_budget;
use crate::cli::Report;
use crate::cli::beam::describe_steered;
use crate::cli::report::measure;
use crate::cli::synth::angles;
use crate::quantity::{degrees, level, number, theta_phi};
use crate::tolerance::{ArrayBudget, ArrayTolerance, ErrorKind, ErrorSource, ErrorSweepPoint};
use crate::{Error, Result};
use beamwright_core::Angle;
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Arrays")]
#[group(conflicts_with = "shape")]
pub(super) struct ElementArgs {
    /// An independent rms phase error, on top of a correlated one
    #[arg(long, value_name = "DEG", value_parser = degrees)]
    independent_rms: Option<Angle>,
    /// The probability that an element is dead, as in 0.02
    #[arg(long, value_name = "FRACTION", value_parser = number)]
    dead_fraction: Option<f64>,
    /// Leave out the rounding of weights to the chips' codes
    #[arg(long)]
    ideal: bool,
    /// In place of that rounding, the random error of a phase shifter with this many bits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=24))]
    phase_bits: Option<u8>,
    /// In place of that rounding, the random error of an attenuator with this step
    #[arg(long, value_name = "DB", value_parser = level)]
    gain_step: Option<f64>,
    /// Use the weights in this CSV file, as `synth` writes them, in place of the taper
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// The angles between which there are no side lobes [default: the nulls beside the peak]
    #[arg(long, value_name = "FROM,TO", value_parser = angles::<2>)]
    main_lobe: Option<[Angle; 2]>,
    /// Also give the mean level at θ,φ; may be repeated
    #[arg(long, value_name = "T,P", value_parser = theta_phi)]
    at: Vec<(Angle, Angle)>,
    /// Find the largest error of this kind (phase, gain or dead) that meets the limits, with the
    /// others as given
    #[arg(long, value_name = "ERROR", requires = "limit")]
    largest: Option<ErrorKind>,
}

impl Args {
    pub(super) fn run_array(&self, path: &Path, report: &mut Report) -> Result<()> {
        let flags = &self.elements;
        if self.taper.is_given() {
            return Err(Error::input("--taper is for --shape; an array's taper is in its file"));
        }
        let mut array = Array::load(path)?;
        if let Some(weights) = &flags.weights {
            array = array.with_weights_from(weights)?;
        }
        let request = ArrayTolerance {
            beam: self.beam.beam_for(&array)?,
            phase: self.phase.spec()?,
            independent_rms: flags.independent_rms,
            gain_rms: self.gain_rms.unwrap_or(0.0),
            dead_fraction: flags.dead_fraction.unwrap_or(0.0),
            ideal: flags.ideal,
            phase_bits: flags.phase_bits,
            gain_step: flags.gain_step,
            main_lobe: flags.main_lobe,
            at: flags.at.clone(),
            largest: flags.largest,
            limits: self.limits.limits(),
            sweep: self.sweep.sweep(),
            sampling: self.sampling.sampling(),
        };
        self.check_out()?;
        let budget = ArrayBudget::new(&array, &request)?;
        describe_steered(&array.steer(&request.beam)?, report);
        print(report, &budget);
        self.out.write(report, |path, extension, _| match extension {
            "csv" if !budget.sweep.is_empty() => ErrorSweepPoint::write_all(&budget.sweep, path),
            "csv" => budget.write_pattern(path),
            _ => self.out.save(array_budget(&budget), path),
        })
    }
}

fn print(report: &mut Report, budget: &ArrayBudget) {
    report.merge(budget);
    budget.largest.into_iter().for_each(|largest| summary::largest(report, largest));
    budget.fit.into_iter().for_each(|fit| summary::fit(report, fit));
    let [from, to] = budget.main_lobe_deg;
    report.figure("Plane of the figures, φ", budget.plane_phi_deg, 2, "°");
    report.figure("Peak of the ideal beam", budget.peak_theta_deg, 3, "°");
    report.row("Main lobe", format!("{from:.2}° to {to:.2}°"));
    budget.errors.into_iter().for_each(|errors| summary::errors(report, errors));
    report.figure("Mean intensity", budget.mean_intensity, 6, "");
    report.figure("Gain loss", budget.gain_loss_db, 4, "dB");
    report.figure("Pointing bias from rounding", budget.pointing_bias_deg, 4, "°");
    report.figure("Rms pointing error in the plane", budget.pointing_rms_deg, 4, "°");
    report.figure("Rms pointing error across it", budget.cross_pointing_rms_deg, 4, "°");
    report.figure("Side lobe without random errors", budget.error_free_sidelobe_db, 2, "dB");
    report.figure("Side lobe of the mean pattern", budget.mean_sidelobe_db, 2, "dB");
    for at in &budget.at {
        let label = format!("Mean level at {:.2}°, {:.2}°", at.theta_deg, at.phi_deg);
        report.figure(&label, at.level_db, 2, "dB");
    }
    if let Some((trials, odds)) = budget.monte_carlo.zip(budget.odds) {
        report.line("");
        summary::trials(report, trials);
        report.figure("Median side lobe in the plane", odds.median_sidelobe_db, 2, "dB");
        let label = format!("Level met there with probability {}", budget.limits.probability);
        report.figure(&label, odds.sidelobe_at_probability_db, 2, "dB");
        if let Some((limit, probability)) = budget.limits.sidelobe_limit.zip(trials.probability) {
            let label = format!("Probability of meeting {limit} dB there");
            summary::estimate(report, &label, probability, "");
        }
    }
    sources(report, &budget.sources);
    summary::sweep(report, &budget.sweep);
}

fn sources(report: &mut Report, sources: &[ErrorSource]) {
    if !sources.is_empty() {
        report.line("\nEach source alone      gain loss   scattered level   rms pointing");
    }
    let cell = |value: Option<f64>, decimals, unit| {
        value.map_or("-".into(), |value| measure(value, decimals, unit))
    };
    for alone in sources {
        let loss = cell(Some(alone.gain_loss_db), 4, "dB");
        let (level, pointing) =
            (cell(alone.scattered_level_db, 2, "dB"), cell(alone.pointing_rms_deg, 4, "°"));
        report.line(format!("{:20}{loss:>12}{level:>18}{pointing:>15}", alone.source));
    }
}
