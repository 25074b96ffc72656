//! The distribution of the field at a point of the focal sphere.

use crate::Result;
use beamwright_core::statistics::{AmplitudeLaw, RandomAperture};
use serde::Serialize;

/// How the field at one point varies from one antenna to the next.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct FieldFluctuation {
    /// The field's variance along its mean.
    pub in_phase_variance: f64,
    /// Its variance across its mean.
    pub quadrature_variance: f64,
    /// The mean of the amplitude.
    pub mean_amplitude: f64,
    /// The variance of the amplitude.
    pub amplitude_variance: f64,
    /// The variance of the phase, in rad².
    pub phase_variance: f64,
    /// The name of the law that the amplitude follows.
    pub amplitude_law: &'static str,
    /// The name of the law that the phase follows.
    pub phase_law: &'static str,
    /// The amplitude's 5th percentile.
    pub amplitude_5: Option<f64>,
    /// Its 95th percentile.
    pub amplitude_95: Option<f64>,
}

impl FieldFluctuation {
    pub(super) fn at(aperture: &RandomAperture, psi: f64) -> Result<Self> {
        let scatter = aperture.scatter(psi)?;
        let moments = scatter.fluctuations();
        let (amplitude_law, phase_law) = match scatter.law() {
            None => ("constant", "constant"),
            Some(AmplitudeLaw::Rayleigh) => ("Rayleigh", "uniform"),
            Some(AmplitudeLaw::Rice) => ("Rice", "projected normal"),
            Some(_) => ("Hoyt", "projected normal"),
        };
        Ok(Self {
            in_phase_variance: scatter.in_phase_variance,
            quadrature_variance: scatter.quadrature_variance,
            mean_amplitude: moments.mean_amplitude,
            amplitude_variance: moments.amplitude_variance,
            phase_variance: moments.phase_variance,
            amplitude_law,
            phase_law,
            amplitude_5: scatter.amplitude_quantile(0.05),
            amplitude_95: scatter.amplitude_quantile(0.95),
        })
    }
}
