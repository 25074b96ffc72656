//! All the figures of an array with random errors.

use super::experiment::{Experiment, Simulation};
use super::means::ArrayErrors;
use super::plane::BeamPlane;
use super::request::ArrayTolerance;
use super::reverse::ErrorKind;
use crate::array::Array;
use crate::output::write_csv;
use crate::quantity::decibels;
use crate::tolerance::{
    CorrelatedErrors, ErrorSweepPoint, FitQuality, LargestError, Limits, TrialSummary,
};
use crate::{Error, Result};
use beamwright_core::statistics::PhaseErrors;
use beamwright_core::{Angle, Direction};
use serde::Serialize;
use std::path::Path;

/// The error budget of an array's beam. Intensities are relative to the peak of the ideal beam,
/// and side lobes are those in the plane of the beam.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ArrayBudget {
    /// How well the correlated errors are known, if they were fitted.
    #[serde(flatten)]
    pub fit: Option<FitQuality>,
    /// The φ of the plane of the beam, if it holds the z axis. Otherwise angles in the plane are
    /// from broadside.
    pub plane_phi_deg: Option<f64>,
    /// The angle in the plane at which the ideal beam peaks.
    pub peak_theta_deg: f64,
    /// The angles between which the main lobe lies.
    pub main_lobe_deg: [f64; 2],
    /// The correlated phase errors, if there are any.
    #[serde(flatten)]
    pub errors: Option<CorrelatedErrors>,
    /// The mean intensity where the ideal beam peaks.
    pub mean_intensity: f64,
    /// How far it falls short of the ideal peak, for the same mean Σ|w|².
    pub gain_loss_db: f64,
    /// The movement of the peak that rounding causes.
    pub pointing_bias_deg: f64,
    /// The rms movement of the peak in the plane, to first order in the errors.
    pub pointing_rms_deg: Option<f64>,
    /// That across the plane. A line of elements has none.
    pub cross_pointing_rms_deg: Option<f64>,
    /// The highest side lobe without random errors.
    pub error_free_sidelobe_db: Option<f64>,
    /// The highest side lobe of the mean pattern. Most single arrays are worse.
    pub mean_sidelobe_db: Option<f64>,
    /// The mean level in each direction that was asked for.
    pub at: Vec<MeanLevel>,
    /// The side lobes of single arrays, if there were trials.
    #[serde(flatten)]
    pub odds: Option<SidelobeOdds>,
    /// The trials' estimates, with their intervals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monte_carlo: Option<TrialSummary>,
    /// The largest error that meets the limits, if it was sought. Unless that error was also given
    /// a size, all the other figures are for this one.
    #[serde(flatten)]
    pub largest: Option<LargestError>,
    /// What each source of error does alone.
    pub sources: Vec<ErrorSource>,
    /// The main figures for each point of the sweep.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sweep: Vec<ErrorSweepPoint>,
    /// What the user should know before trusting the figures.
    pub warnings: Vec<String>,
    /// The angles in the plane at which the patterns are sampled.
    #[serde(skip)]
    pub angles_deg: Vec<f64>,
    /// The intensity at each, without random errors.
    #[serde(skip)]
    pub error_free_pattern: Vec<f64>,
    /// The mean intensity at each.
    #[serde(skip)]
    pub mean_pattern: Vec<f64>,
    /// All that the trials found.
    #[serde(skip)]
    pub simulation: Option<Simulation>,
    /// The degrees and the intensity of each point that was fitted.
    #[serde(skip)]
    pub(crate) measured: Vec<(f64, f64)>,
    #[serde(skip)]
    pub(crate) limits: Limits,
    #[serde(skip)]
    pub(crate) angle_label: &'static str,
}

/// The mean level in one direction.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct MeanLevel {
    /// The direction's θ.
    pub theta_deg: f64,
    /// Its φ.
    pub phi_deg: f64,
    /// The mean intensity.
    pub mean_intensity: f64,
    /// The same as a level.
    pub level_db: f64,
}

/// The highest side lobes of single arrays, each relative to its own peak.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct SidelobeOdds {
    /// The level that half of the arrays meet.
    pub median_sidelobe_db: Option<f64>,
    /// The level that is met with the probability that the limits name.
    pub sidelobe_at_probability_db: Option<f64>,
    /// The probability of meeting the side-lobe limit, if there is one.
    pub probability: Option<f64>,
}

/// What one source of error does alone.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ErrorSource {
    /// Its name.
    pub source: &'static str,
    /// The gain that it costs.
    pub gain_loss_db: f64,
    /// The level that it scatters towards the peak.
    pub scattered_level_db: Option<f64>,
    /// The rms pointing error that it causes in the plane.
    pub pointing_rms_deg: Option<f64>,
}

impl ArrayBudget {
    /// Answers `request` for `array`.
    pub fn new(array: &Array, request: &ArrayTolerance) -> Result<Self> {
        let limits = request.limits.checked()?;
        if request.largest.is_some() && limits.is_empty() {
            return Err(Error::argument("largest", "it needs `max_loss` or `sidelobe_limit`"));
        }
        request.sweep.check()?;
        request.check_size(array)?;
        let trials = request.sampling.resolve(limits.sidelobe_limit.is_some())?;
        let (steered, mut warnings) = (array.steer(&request.beam)?, Vec::new());
        let plane = request.plane(&steered, &mut warnings)?;
        let mut errors = request.stated(array.frequency(), &plane)?;
        let (mut fit, mut measured) = (None, Vec::new());
        if let Some(pattern) = request.phase.measured()? {
            let (quality, points) = request.fit(pattern, &plane, &mut errors)?;
            warnings.extend(pattern.warnings.iter().cloned().chain(quality.warnings()));
            (fit, measured) = (Some(quality), points);
        }
        let mut largest = None;
        if let Some(kind) = request.largest.or(limits.max_loss.map(|_| ErrorKind::Phase)) {
            let found = kind.largest(&plane, errors, limits, trials)?.named(kind.key());
            if let Some(size) = found.size.filter(|_| kind.set(errors, 0.0) == Ok(errors)) {
                errors = kind.set(errors, size)?;
            }
            largest = Some(found);
        }

        let mean_pattern = plane.means(&errors, &plane.directions())?;
        let [along, across] = plane.pointing(&errors)?.map(|rms| rms.map(Angle::degrees));
        let (mean_intensity, gain_loss_db) =
            (plane.mean_intensity(&errors)?, plane.gain_loss_db(&errors)?);
        if gain_loss_db > 2.0 && along.is_some() {
            let warning = "the pointing error is found to first order, and is rough for errors \
                           this large; trials find it in full";
            warnings.push(warning.into());
        }
        let half_width_m = plane.half_width() * array.frequency().wavelength().metres();
        let axes = plane.layout.plane;
        let mut budget = Self {
            fit,
            plane_phi_deg: axes.phi.map(Angle::degrees),
            peak_theta_deg: axes.degrees(plane.aim),
            main_lobe_deg: plane.main_lobe().map(|end| axes.degrees(end)),
            errors: errors.correlated.map(|phase| {
                let radius = phase.radius() / plane.half_width();
                CorrelatedErrors::new(phase.variance(), radius, Some(half_width_m))
            }),
            mean_intensity,
            gain_loss_db,
            pointing_bias_deg: (plane.peak - plane.aim).to_degrees(),
            pointing_rms_deg: along,
            cross_pointing_rms_deg: across,
            error_free_sidelobe_db: plane.sidelobe(&plane.error_free).map(decibels),
            mean_sidelobe_db: plane.sidelobe(&mean_pattern).map(decibels),
            at: levels_at(&plane, &errors, &request.at)?,
            odds: None,
            monte_carlo: None,
            largest,
            sources: sources(&plane, &errors)?,
            sweep: sweep(request, &plane, errors)?,
            angle_label: axes.label(),
            warnings,
            angles_deg: plane.thetas.iter().map(|&angle| axes.degrees(angle)).collect(),
            error_free_pattern: plane.error_free.clone(),
            mean_pattern,
            simulation: None,
            measured,
            limits,
        };
        if let Some(run) = trials {
            let found = Experiment::new(&plane, errors)?.run(run)?;
            budget.add_trials(TrialSummary::new(run, found.mean_intensity, mean_intensity), found);
        }
        Ok(budget)
    }

    fn add_trials(&mut self, summary: TrialSummary, found: Simulation) {
        let Limits { sidelobe_limit, probability: wanted, .. } = self.limits;
        let probability = sidelobe_limit.and_then(|limit| found.probability_within(limit));
        self.warnings.extend(summary.warning());
        if (1.0 - wanted) * (summary.trials as f64) < 9.5 {
            let warning = "fewer than ten trials lie beyond that probability, so its level is \
                           rough; run more trials";
            self.warnings.push(warning.into());
        }
        if sidelobe_limit.is_some() && probability.is_none() {
            let warning = "the main lobe fills this plane, so there is no side lobe to limit";
            self.warnings.push(warning.into());
        }
        self.odds = Some(SidelobeOdds {
            median_sidelobe_db: found.sidelobe_quantile(0.5),
            sidelobe_at_probability_db: found.sidelobe_quantile(wanted),
            probability: probability.map(|estimate| estimate.value),
        });
        let pointing_rms_deg = Some(found.pointing_rms_deg);
        self.monte_carlo = Some(TrialSummary { pointing_rms_deg, probability, ..summary });
        self.simulation = Some(found);
    }

    /// Writes the error-free and the mean pattern as CSV, and the trials' with its interval.
    pub fn write_pattern(&self, path: &Path) -> Result<()> {
        let mut columns = vec!["theta_deg", "error_free", "mean_intensity"];
        if self.simulation.is_some() {
            columns.extend(["monte_carlo", "monte_carlo_low", "monte_carlo_high"]);
        }
        let rows = (0..self.angles_deg.len()).map(|i| {
            let mut row =
                vec![self.angles_deg[i], self.error_free_pattern[i], self.mean_pattern[i]];
            let estimate = self.simulation.iter().map(|found| found.mean_pattern[i]);
            row.extend(estimate.flat_map(|e| [e.value, e.low, e.high]));
            row
        });
        write_csv(path, &columns, rows)
    }
}

fn levels_at(
    plane: &BeamPlane,
    errors: &ArrayErrors,
    at: &[(Angle, Angle)],
) -> Result<Vec<MeanLevel>> {
    let level = |&(theta, phi): &(Angle, Angle)| {
        let mean = plane.mean_intensities(errors, &[Direction::from_theta_phi(theta, phi)])?[0];
        let (theta_deg, phi_deg) = (theta.degrees(), phi.degrees());
        Ok(MeanLevel { theta_deg, phi_deg, mean_intensity: mean, level_db: decibels(mean) })
    };
    at.iter().map(level).collect()
}

fn sources(plane: &BeamPlane, errors: &ArrayErrors) -> Result<Vec<ErrorSource>> {
    let rounding = plane.gain_loss_db(&ArrayErrors::default())?;
    let mut sources = Vec::from_iter(plane.is_built.then_some(ErrorSource {
        source: "rounding to codes",
        gain_loss_db: rounding,
        scattered_level_db: None,
        pointing_rms_deg: None,
    }));
    for (source, alone) in errors.sources() {
        sources.push(ErrorSource {
            source,
            gain_loss_db: plane.gain_loss_db(&alone)? - rounding,
            scattered_level_db: Some(decibels(plane.scattered(&alone)?)),
            pointing_rms_deg: plane.pointing(&alone)?[0].map(Angle::degrees),
        });
    }
    Ok(sources)
}

fn sweep(
    request: &ArrayTolerance,
    plane: &BeamPlane,
    own: ArrayErrors,
) -> Result<Vec<ErrorSweepPoint>> {
    let pair = match own.correlated {
        Some(phase) => (phase.variance(), Some(phase.radius() / plane.half_width())),
        None => (own.independent.phase_rms.radians().powi(2), None),
    };
    request.sweep.run(pair, |variance, correlation| {
        let phase = |c: f64| PhaseErrors::new(0.0, c * plane.half_width(), request.phase.law());
        let errors = ArrayErrors { correlated: correlation.map(phase).transpose()?, ..own };
        let errors = ErrorKind::Phase.set(errors, variance.sqrt().to_degrees())?;
        Ok(ErrorSweepPoint {
            variance,
            correlation,
            mean_intensity: plane.mean_intensity(&errors)?,
            loss_db: plane.gain_loss_db(&errors)?,
            sidelobe_db: plane.sidelobe(&plane.means(&errors, &plane.directions())?).map(decibels),
            broadening_percent: None,
            wander_psi_variance: None,
            pointing_rms_deg: plane.pointing(&errors)?[0].map(Angle::degrees),
        })
    })
}
