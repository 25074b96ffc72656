//! The parts of a result that apertures and arrays share.

use super::estimate::Estimate;
use super::monte_carlo::MonteCarlo;
use serde::Serialize;

/// The correlated phase errors for which a result holds.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct CorrelatedErrors {
    /// The variance α in rad².
    pub variance: f64,
    /// Its root.
    pub phase_rms_deg: f64,
    /// The correlation radius c, in units of the antenna's half-width.
    pub correlation: f64,
    /// The same in metres, if the antenna has a size.
    pub correlation_m: Option<f64>,
}

impl CorrelatedErrors {
    pub(super) fn new(variance: f64, correlation: f64, half_width_m: Option<f64>) -> Self {
        Self {
            variance,
            phase_rms_deg: variance.sqrt().to_degrees(),
            correlation,
            correlation_m: half_width_m.map(|metres| correlation * metres),
        }
    }
}

/// What random trials found.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct TrialSummary {
    /// Their number.
    pub trials: usize,
    /// The seed of their random numbers.
    pub seed: u64,
    /// The confidence of each interval, 0.99.
    pub confidence: f64,
    /// The mean intensity.
    pub mean_intensity: CheckedEstimate,
    /// An array's rms pointing error in the plane of the beam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pointing_rms_deg: Option<Estimate>,
    /// The probability that an array meets its side-lobe limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probability: Option<Estimate>,
}

/// An estimate of something that is also known exactly.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct CheckedEstimate {
    /// The estimate.
    #[serde(flatten)]
    pub estimate: Estimate,
    /// Whether its interval holds the exact value.
    pub agrees: bool,
}

impl TrialSummary {
    /// For a `run` that found the mean intensity `estimate`, which should be `exact`.
    pub(super) fn new(run: MonteCarlo, estimate: Estimate, exact: f64) -> Self {
        Self {
            trials: run.trials,
            seed: run.seed,
            confidence: 0.99,
            mean_intensity: CheckedEstimate { estimate, agrees: estimate.holds(exact) },
            pointing_rms_deg: None,
            probability: None,
        }
    }

    pub(super) fn warning(&self) -> Option<String> {
        (!self.mean_intensity.agrees).then(|| {
            "the mean intensity is outside Monte Carlo's interval, as happens by chance in one \
             run of a hundred; try another seed, or more trials"
                .into()
        })
    }
}

/// How well a measured mean pattern fixes α and c.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct FitQuality {
    /// The rms difference between the fitted and the measured pattern.
    pub fit_misfit_db: f64,
    /// The measurement's reference level.
    pub fit_offset_db: f64,
    /// The standard error of α. It is infinite if the pattern does not fix it.
    pub fit_variance_error_percent: f64,
    /// That of c.
    pub fit_correlation_error_percent: f64,
}

impl FitQuality {
    pub(super) fn warnings(self) -> impl Iterator<Item = String> {
        let worst = self.fit_variance_error_percent.max(self.fit_correlation_error_percent);
        let loose = (worst > 30.0).then_some(
            "the pattern does not fix both α and c; measure it further from the axis, or average \
             more",
        );
        let poor = (self.fit_misfit_db > 2.0).then_some(
            "the fit is poor; check the shape, the size and the law of correlation, and that the \
             pattern is a mean of many",
        );
        loose.into_iter().chain(poor).map(String::from)
    }
}
