//! The mean pattern, gain and pointing of an array with random errors.

use super::plane::{BeamPlane, power};
use crate::Result;
use crate::engine::phasor_sums;
use crate::quantity::decibels;
use beamwright_core::math::cis;
use beamwright_core::statistics::{ElementErrors, PhaseErrors};
use beamwright_core::{Angle, Complex64, Direction, Vec3};
use std::f64::consts::TAU;

/// The random errors of an array. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ArrayErrors {
    /// Those that are independent from one element to the next.
    pub independent: ElementErrors,
    /// Phase errors that are correlated, over a radius in wavelengths.
    pub correlated: Option<PhaseErrors>,
}

impl ArrayErrors {
    /// Each source of error that is present, alone, with its name.
    pub(crate) fn sources(self) -> Vec<(&'static str, Self)> {
        let (all, none) = (self.independent, ElementErrors::default());
        let alone = |independent| Self { independent, correlated: None };
        let sources = [
            ("correlated phase", Self { independent: none, ..self }),
            ("independent phase", alone(ElementErrors { phase_rms: all.phase_rms, ..none })),
            ("gain", alone(ElementErrors { gain_rms_db: all.gain_rms_db, ..none })),
            ("phase steps", alone(ElementErrors { phase_step: all.phase_step, ..none })),
            ("gain steps", alone(ElementErrors { gain_step_db: all.gain_step_db, ..none })),
            ("dead elements", alone(ElementErrors { dead_fraction: all.dead_fraction, ..none })),
        ];
        sources.into_iter().filter(|source| source.1 != Self::default()).collect()
    }
}

impl BeamPlane<'_> {
    /// The mean intensity in each direction, which need not be in the plane. It is exact for
    /// errors of any size.
    pub fn mean_intensities(
        &self,
        errors: &ArrayErrors,
        directions: &[Direction],
    ) -> Result<Vec<f64>> {
        let moments = errors.independent.moments()?;
        let square = moments.mean * moments.mean;
        let coherent = square * errors.correlated.map_or(1.0, |c| c.mean_phasor().powi(2));
        let own = (square + moments.variance() - coherent) * power(&self.weights);
        let mutual = match errors.correlated {
            Some(correlated) => self.mutual_scatter(correlated, directions)?,
            None => vec![0.0; directions.len()],
        };
        let terms = self.intensities(directions).into_iter().zip(mutual).zip(directions);
        let mean = |((intensity, mutual), &direction): ((f64, f64), &Direction)| {
            let scattered = (own + square * mutual).max(0.0);
            coherent * intensity + scattered * self.array.element().power(direction)
        };
        Ok(terms.map(mean).collect())
    }

    /// The mean intensity where the ideal beam peaks.
    pub fn mean_intensity(&self, errors: &ArrayErrors) -> Result<f64> {
        Ok(self.mean_intensities(errors, &[self.direction(self.aim)])?[0])
    }

    /// The part of it that is the field's variance. Independent errors lay this level, shaped by
    /// the element's pattern, over every direction.
    pub(crate) fn scattered(&self, errors: &ArrayErrors) -> Result<f64> {
        let mean = errors.independent.moments()?.mean
            * errors.correlated.map_or(1.0, PhaseErrors::mean_phasor);
        let coherent = mean * mean * self.mean_intensity(&ArrayErrors::default())?;
        Ok((self.mean_intensity(errors)? - coherent).max(0.0))
    }

    /// How far the mean intensity falls short of the ideal peak, for the same mean Σ|w|².
    pub(crate) fn gain_loss_db(&self, errors: &ArrayErrors) -> Result<f64> {
        let moments = errors.independent.moments()?;
        Ok(decibels((moments.mean.powi(2) + moments.variance()) / self.mean_intensity(errors)?))
    }

    /// The rms movement of the peak in the plane and across it, to first order in the errors.
    /// There is none to find where the pattern is flat, as it is across a line of elements.
    pub(crate) fn pointing(&self, errors: &ArrayErrors) -> Result<[Option<Angle>; 2]> {
        let peak = self.direction(self.peak).vector();
        let variances = [self.normal().cross(peak), self.normal()]
            .map(|way| self.pointing_variance(errors, peak, way));
        let [along, across] =
            variances.map(|v| v.map(|v| v.map(|v| Angle::from_radians(v.sqrt()))));
        Ok([along?, across?])
    }

    /// Σ wₘ wₙ* e^{ik(rₘ − rₙ)·û} times the phasors' covariance, over m ≠ n.
    fn mutual_scatter(&self, errors: PhaseErrors, directions: &[Direction]) -> Result<Vec<f64>> {
        let lags = self.lags()?;
        let pairs = lags.vectors.iter().zip(lags.autocorrelation(&self.weights));
        let (near, terms): (Vec<Vec3>, Vec<Complex64>) = pairs
            .map(|(&lag, sum)| (lag, sum * errors.covariance(lag.norm() / TAU)))
            .filter(|(_, term)| term.l1_norm() > 1e-24)
            .unzip();
        let vectors: Vec<Vec3> = directions.iter().map(|d| d.vector()).collect();
        Ok(phasor_sums(&near, &terms, &vectors).iter().map(|sum| 2.0 * sum.re).collect())
    }

    /// The peak moves along `way` by the error in the intensity's slope, over its curvature.
    fn pointing_variance(
        &self,
        errors: &ArrayErrors,
        peak: Vec3,
        way: Vec3,
    ) -> Result<Option<f64>> {
        let extent = self.positions.iter().map(|p| p.dot(way).abs()).fold(0.0, f64::max);
        if extent < 1e-3 {
            return Ok(None);
        }
        let step = 1e-3 / (1.0 + TAU * self.half_width());
        // The part of the intensity that each element's error multiplies, twice its real part.
        let parts = |angle: f64| -> Result<Vec<Complex64>> {
            let direction = Direction::of(peak * angle.cos() + way * angle.sin())?;
            let gain = self.array.element().power(direction).sqrt();
            let terms = self.positions.iter().zip(&self.weights);
            let terms: Vec<Complex64> =
                terms.map(|(p, w)| w * gain * cis(p.dot(direction.vector()))).collect();
            let field: Complex64 = terms.iter().sum();
            Ok(terms.iter().map(|term| term * field.conj()).collect())
        };
        let [before, centre, after] = [parts(-step)?, parts(0.0)?, parts(step)?];
        let level = |parts: &[Complex64]| parts.iter().map(|part| part.re).sum::<f64>();
        let curvature = (level(&before) + level(&after) - 2.0 * level(&centre)) / (step * step);
        if curvature > -1e-4 * extent * extent * level(&centre) {
            return Ok(None);
        }
        let slopes: Vec<Complex64> =
            after.iter().zip(before).map(|(a, b)| (a - b) / step).collect();
        let moments = errors.independent.moments()?;
        let own = |s: &Complex64| {
            s.re * s.re * moments.in_phase_variance + s.im * s.im * moments.quadrature_variance
        };
        let mut variance = slopes.iter().map(own).sum::<f64>() / moments.mean.powi(2);
        if let Some(correlated) = errors.correlated {
            let (lags, levers) =
                (self.lags()?, slopes.iter().map(|s| s.im.into()).collect::<Vec<_>>());
            let pairs = lags.vectors.iter().zip(lags.autocorrelation(&levers));
            let mutual: f64 =
                pairs.map(|(lag, sum)| sum.re * correlated.correlation(lag.norm() / TAU)).sum();
            variance += correlated.variance() * (power(&levers) + 2.0 * mutual).max(0.0);
        }
        Ok(Some(variance / (curvature * curvature)))
    }
}
