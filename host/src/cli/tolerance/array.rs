//! `tolerance` for an array file.

use super::flags::Radius;
use super::{Args, budget, charts, findings};
use crate::array::Array;
use crate::cli::Report;
use crate::cli::beam::describe;
use crate::cli::synth::angles;
use crate::quantity::{decibels, degrees, level, number, theta_phi};
use crate::tolerance::{ArrayErrors, Cut, Measured, Places, Unknown, fit};
use crate::{Error, Result};
use beamwright_core::statistics::{ElementErrors, PhaseErrors};
use beamwright_core::{Angle, Direction};
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Arrays")]
#[group(conflicts_with = "shape")]
pub(super) struct ElementArgs {
    /// An independent rms phase error, on top of a correlated one
    #[arg(long, value_name = "DEG", value_parser = degrees)]
    independent_rms: Option<Angle>,
    /// The rms gain error
    #[arg(long, value_name = "DB", value_parser = level)]
    gain_rms: Option<f64>,
    /// The probability that an element is dead, as in 0.02
    #[arg(long, value_name = "SHARE", value_parser = number)]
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
    /// Find the largest error of this kind that meets the limits, with the others as given
    #[arg(long, value_name = "ERROR", requires = "limit")]
    largest: Option<Unknown>,
}

impl Args {
    pub(super) fn run_array(&self, path: &Path, report: &mut Report) -> Result<()> {
        let limits = self.limits.resolve()?;
        let monte_carlo = self.sampling.resolve(limits.sidelobe_db.is_some())?;
        let mut array = Array::load(path)?;
        if let Some(weights) = &self.elements.weights {
            array = array.with_weights_from(weights)?;
        }
        array.warnings().iter().for_each(|warning| report.warn(warning));
        let cut = self.cut(&array, report)?;
        let mut errors = self.stated_array_errors(&array, &cut)?;
        let measured = self
            .phase
            .fit
            .as_deref()
            .map(|file| self.fit_array(file, &cut, &mut errors, report))
            .transpose()?;

        let mean = cut.mean_intensities(&errors, &cut.directions())?;
        budget::describe(report, &array, &cut, &errors);
        budget::means(report, &cut, &errors, &mean)?;
        self.levels_at(report, &cut, &errors)?;
        let simulation = monte_carlo
            .map(|run| budget::simulate(report, &cut, errors, run, limits))
            .transpose()?;
        if let Some(unknown) = self.elements.largest.or(limits.loss_db.map(|_| Unknown::Phase)) {
            let (key, label, unit) = match unknown {
                Unknown::Phase => ("largest_phase_rms_deg", "Largest rms phase error", "°"),
                Unknown::Gain => ("largest_gain_rms_db", "Largest rms gain error", "dB"),
                Unknown::Dead => ("largest_dead_fraction", "Largest share of dead elements", ""),
            };
            report.line("");
            findings::largest(
                report,
                key,
                label,
                unknown.largest(&cut, errors, limits, monte_carlo)?,
                unit,
            );
        }
        budget::sources(report, &cut, &errors)?;
        self.out.write(report, |out, extension, _| match extension {
            "csv" => budget::write_pattern(out, &cut, &mean, simulation.as_ref()),
            _ => {
                let measured = measured.as_deref().unwrap_or_default();
                charts::array(&cut, &mean, measured, simulation.as_ref(), limits.sidelobe_db)
                    .save(out)
            }
        })
    }

    fn cut<'a>(&self, array: &'a Array, report: &mut Report) -> Result<Cut<'a>> {
        let (flags, beam) = (&self.elements, self.beam.beam(array.frequency())?);
        if beam.focus.is_some() {
            return Err(Error::input(
                "an array's budget is for the far field, so leave out --focus; \
                 on its focal sphere a focused array has much the same pattern",
            ));
        }
        describe(array, &beam, report)?;
        let drive = array.drive(&beam)?;
        let mut cut = Cut::new(array, &drive.weights, beam.theta, beam.phi)?;
        if !flags.ideal && flags.phase_bits.is_none() && flags.gain_step.is_none() {
            drive.realised.warnings.iter().for_each(|warning| report.warn(warning));
            cut = cut.into_built(&drive.quantised(array.frequency()));
        }
        if flags.main_lobe.is_none() && (array.is_difference(&beam) || !beam.others.is_empty()) {
            report.warn("only one lobe is taken to be the beam; give --main-lobe to keep the others out of the side lobes");
        }
        if array.subarrays().is_some() {
            report.warn("errors are drawn for each element; those that a subarray shares need --correlation");
        }
        match flags.main_lobe {
            Some(ends) => cut.with_main_lobe(ends).map_err(|error| error.at("--main-lobe")),
            None => Ok(cut),
        }
    }

    fn stated_array_errors(&self, array: &Array, cut: &Cut) -> Result<ArrayErrors> {
        let (flags, frequency) = (&self.elements, array.frequency());
        let is_correlated = self.phase.correlation.is_some() || self.phase.fit.is_some();
        if !is_correlated && (self.phase.law.is_some() || flags.independent_rms.is_some()) {
            return Err(Error::input("--law and --independent-rms need --correlation or --fit"));
        }
        let variance = self.phase.variance(Some(frequency))?;
        if self.phase.correlation.is_some() && variance.is_none() && self.limits.is_empty() {
            return Err(Error::input(
                "--correlation needs the size of the errors, such as --phase-rms",
            ));
        }
        let variance = variance.unwrap_or(0.0);
        let radius = self.phase.correlation.map(|radius| match radius {
            Radius::HalfWidths(share) => share * cut.half_width(),
            Radius::Length(length) => length.at(frequency).wavelengths(frequency),
        });
        let own = Angle::from_radians(if is_correlated { 0.0 } else { variance.sqrt() });
        let independent = ElementErrors {
            phase_rms: flags.independent_rms.unwrap_or(own),
            gain_rms_db: flags.gain_rms.unwrap_or(0.0),
            phase_step: Angle::from_degrees(
                flags.phase_bits.map_or(0.0, |bits| 360.0 / f64::from(1 << bits)),
            ),
            gain_step_db: flags.gain_step.unwrap_or(0.0),
            dead_fraction: flags.dead_fraction.unwrap_or(0.0),
        };
        independent.moments()?;
        let correlated = radius
            .map(|radius| PhaseErrors::new(variance, radius, self.phase.law()))
            .transpose()?;
        Ok(ArrayErrors { independent, correlated })
    }

    /// Sets the correlated errors from a measured pattern, and returns its degrees and intensities.
    fn fit_array(
        &self,
        file: &Path,
        cut: &Cut,
        errors: &mut ArrayErrors,
        report: &mut Report,
    ) -> Result<Vec<(f64, f64)>> {
        let Measured { places: Places::Theta(thetas), intensities, warning } =
            Measured::read(file)?
        else {
            return Err(
                Error::input("an array's pattern needs the column `theta_deg`").at(file.display())
            );
        };
        warning.into_iter().for_each(|warning| report.warn(warning));
        if cut.half_width() < 0.01 {
            return Err(Error::input("--fit needs an array of more than one element"));
        }
        let directions: Vec<Direction> =
            thetas.iter().map(|theta| cut.direction(theta.radians())).collect();
        let with = |variance, radius| -> Result<_> {
            Ok(ArrayErrors {
                correlated: Some(PhaseErrors::new(variance, radius, self.phase.law())?),
                ..*errors
            })
        };
        let found = fit(&intensities, cut.half_width(), |variance, radius| {
            cut.mean_intensities(&with(variance, radius)?, &directions)
        })?;
        findings::fit(report, &found);
        *errors = with(found.variance, found.radius)?;
        Ok(thetas.iter().map(|theta| theta.degrees()).zip(found.rescaled(&intensities)).collect())
    }

    fn levels_at(&self, report: &mut Report, cut: &Cut, errors: &ArrayErrors) -> Result<()> {
        let mut entries = Vec::new();
        for &(theta, phi) in &self.elements.at {
            let mean = cut.mean_intensities(errors, &[Direction::from_theta_phi(theta, phi)])?[0];
            let (theta, phi, level) = (theta.degrees(), phi.degrees(), decibels(mean));
            report.row(&format!("Mean level at {theta:.2}°, {phi:.2}°"), format!("{level:.2} dB"));
            entries.push(json!({"theta_deg": theta, "phi_deg": phi, "mean_intensity": mean, "level_db": level}));
        }
        report.data("at", entries);
        Ok(())
    }
}
