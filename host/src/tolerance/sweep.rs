//! The main figures over a range of variances and correlation radii.

use super::request::CorrelationRadius;
use crate::output::write_csv;
use crate::{Error, Result, progress};
use rayon::prelude::*;
use serde::Serialize;
use std::path::Path;

const MOST_POINTS: usize = 2500;

/// The phase errors to sweep. A list that is empty keeps the value of the request itself.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ErrorSweep {
    /// The variances α, in rad².
    pub variances: Vec<f64>,
    /// The correlation radii c, in units of the antenna's half-width.
    pub correlations: Vec<f64>,
}

/// The main figures for one variance and one correlation radius.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ErrorSweepPoint {
    /// The variance α.
    pub variance: f64,
    /// The correlation radius c. An array's independent errors have none.
    pub correlation: Option<f64>,
    /// The mean intensity at an aperture's point, or at the peak of an array's ideal beam.
    pub mean_intensity: f64,
    /// The loss of directivity or gain.
    pub loss_db: f64,
    /// The highest side lobe of the mean pattern. An aperture has none once its first one has
    /// merged with the beam.
    pub sidelobe_db: Option<f64>,
    /// The growth of an aperture's half-power width.
    pub broadening_percent: Option<f64>,
    /// The variance of the ψ of an aperture's brightest point.
    pub wander_psi_variance: Option<f64>,
    /// The rms pointing error, if the antenna has a size.
    pub pointing_rms_deg: Option<f64>,
}

impl ErrorSweep {
    /// The radius that stands for the request's own, if that gives none.
    pub(super) fn last_radius(&self) -> Option<CorrelationRadius> {
        self.correlations.last().copied().map(CorrelationRadius::HalfWidths)
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.variances.len().max(1) * self.correlations.len().max(1) > MOST_POINTS {
            let name =
                if self.variances.is_empty() { "sweep_correlation" } else { "sweep_variance" };
            return Err(Error::argument(
                name,
                format!("a sweep has up to {MOST_POINTS} points in all"),
            ));
        }
        if !self.variances.iter().all(|variance| (0.0..=39.0).contains(variance)) {
            return Err(Error::argument("sweep_variance", "each value must be from 0 to 39 rad²"));
        }
        if !self.correlations.iter().all(|radius| (1e-6..=1e6).contains(radius)) {
            return Err(Error::argument(
                "sweep_correlation",
                "each value must be from 1e-6 to 1e6",
            ));
        }
        Ok(())
    }

    /// The `point` of every pair, with the variance running fastest. `own` is the request's pair.
    pub(super) fn run(
        &self,
        own: (f64, Option<f64>),
        point: impl Fn(f64, Option<f64>) -> Result<ErrorSweepPoint> + Sync,
    ) -> Result<Vec<ErrorSweepPoint>> {
        if *self == Self::default() {
            return Ok(Vec::new());
        }
        let variances = if self.variances.is_empty() { &[own.0][..] } else { &self.variances };
        let mut radii: Vec<Option<f64>> = self.correlations.iter().copied().map(Some).collect();
        radii.resize(radii.len().max(1), own.1);
        let pairs: Vec<_> =
            radii.iter().flat_map(|&c| variances.iter().map(move |&alpha| (alpha, c))).collect();
        let bar = progress::bar("Sweep", pairs.len());
        pairs
            .into_par_iter()
            .map(|(variance, radius)| point(variance, radius).inspect(|_| bar.inc(1)))
            .collect()
    }
}

impl ErrorSweepPoint {
    /// Writes `points` as CSV, with the fields as columns.
    pub fn write_all(points: &[Self], path: &Path) -> Result<()> {
        let columns = [
            "variance",
            "correlation",
            "mean_intensity",
            "loss_db",
            "sidelobe_db",
            "broadening_percent",
            "wander_psi_variance",
            "pointing_rms_deg",
        ];
        let row = |p: &Self| {
            let first = [Some(p.variance), p.correlation, Some(p.mean_intensity), Some(p.loss_db)];
            let rest =
                [p.sidelobe_db, p.broadening_percent, p.wander_psi_variance, p.pointing_rms_deg];
            first.into_iter().chain(rest).map(|value| value.unwrap_or(f64::NAN)).collect::<Vec<_>>()
        };
        write_csv(path, &columns, points.iter().map(row))
    }
}
