//! The mean pattern, gain and pointing of an array with random errors.

use super::plane::{BeamPlane, power};
use crate::Result;
use crate::array::Span;
use crate::engine::phasor_sums;
use crate::quantity::decibels;
use crate::synthesis::in_plane;
use beamwright_core::statistics::{ElementErrors, PhaseErrors};
use beamwright_core::{Angle, Complex64, Direction, Vec3};
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::f64::consts::{FRAC_PI_2, TAU};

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
        let local = |direction: &Direction| self.layout.plane.axes.local(direction.vector());
        self.means(errors, &directions.iter().map(local).collect::<Vec<_>>())
    }

    /// The same for directions in the plane's own axes.
    pub(super) fn means(&self, errors: &ArrayErrors, directions: &[Vec3]) -> Result<Vec<f64>> {
        let moments = errors.independent.moments()?;
        let square = moments.mean * moments.mean;
        let coherent = square * errors.correlated.map_or(1.0, |c| c.mean_phasor().powi(2));
        let own = square + moments.variance() - coherent;
        let sums = match self.array.is_separable() {
            true => self.alike_sums(errors.correlated, directions)?,
            false => self.unlike_sums(errors.correlated, directions)?,
        };
        let terms = self.layout.powers(&self.weights, directions).into_iter().zip(sums);
        let mean = |(intensity, [alone, mutual]): (f64, [f64; 2])| {
            coherent * intensity + (own * alone + square * mutual).max(0.0)
        };
        Ok(terms.map(mean).collect())
    }

    /// The mean intensity where the ideal beam peaks.
    pub fn mean_intensity(&self, errors: &ArrayErrors) -> Result<f64> {
        Ok(self.means(errors, &[in_plane(self.aim)])?[0])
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
        let (peak, ways) =
            (in_plane(self.peak), [in_plane(self.peak + FRAC_PI_2), Vec3::new(0.0, 1.0, 0.0)]);
        let variances = ways.map(|way| self.pointing_variance(errors, peak, way));
        let [along, across] =
            variances.map(|v| v.map(|v| v.map(|v| Angle::from_radians(v.sqrt()))));
        Ok([along?, across?])
    }

    /// For each direction, with Fₙ the field of element n: Σ|Fₙ|², and Σ Fₘ Fₙ* times the covariance
    /// of the `correlated` phasors over m ≠ n. Like elements need only a sum over their lags.
    fn alike_sums(
        &self,
        correlated: Option<PhaseErrors>,
        directions: &[Vec3],
    ) -> Result<Vec<[f64; 2]>> {
        let mut mutual = vec![Complex64::ZERO; directions.len()];
        if let Some(errors) = correlated {
            let lags = self.lags()?;
            let pairs = lags.vectors.iter().zip(lags.autocorrelation(&self.weights));
            let (near, terms): (Vec<Vec3>, Vec<Complex64>) = pairs
                .map(|(&lag, sum)| (lag, sum * errors.covariance(lag.norm() / TAU)))
                .filter(|(_, term)| term.l1_norm() > 1e-24)
                .unzip();
            mutual = phasor_sums(&near, &terms, directions);
        }
        let alone = power(&self.weights);
        let sums = |(&direction, mutual): (&Vec3, Complex64)| {
            [alone, 2.0 * mutual.re].map(|sum| sum * self.layout.gain(direction).powi(2))
        };
        Ok(directions.iter().zip(mutual).map(sums).collect())
    }

    /// The same for elements that differ, whose fields add as vectors.
    fn unlike_sums(
        &self,
        correlated: Option<PhaseErrors>,
        directions: &[Vec3],
    ) -> Result<Vec<[f64; 2]>> {
        let (positions, count) = (&self.layout.positions, self.weights.len());
        let covariances = correlated.map(|errors| {
            let covariance =
                |m: usize, n: usize| errors.covariance((positions[m] - positions[n]).norm() / TAU);
            self.lags().map(|_| {
                DMatrix::from_fn(count, count, |m, n| if m == n { 0.0 } else { covariance(m, n) })
            })
        });
        let covariances = covariances.transpose()?;
        let sums = |&direction: &Vec3| {
            let fields = self.element_fields(direction);
            let part = |n: usize, k: usize| {
                if k.is_multiple_of(2) { fields[n][k / 2].re } else { fields[n][k / 2].im }
            };
            let parts = DMatrix::from_fn(count, 4, part);
            [
                parts.norm_squared(),
                covariances.as_ref().map_or(0.0, |matrix| parts.dot(&(matrix * &parts))),
            ]
        };
        Ok(directions.par_iter().map(sums).collect())
    }

    /// The co-polar and the cross-polar field of each element with its weight.
    fn element_fields(&self, direction: Vec3) -> Vec<[Complex64; 2]> {
        let responses = self.layout.polarised(direction).into_iter().zip(&self.weights);
        responses.map(|(parts, weight)| parts.map(|part| part * weight)).collect()
    }

    /// The peak moves along `way` by the error in the intensity's slope, over its curvature.
    fn pointing_variance(
        &self,
        errors: &ArrayErrors,
        peak: Vec3,
        way: Vec3,
    ) -> Result<Option<f64>> {
        let extent = self.layout.positions.iter().map(|p| p.dot(way).abs()).fold(0.0, f64::max);
        // A line fixes only the cone of the beam, wherever its elements put the peak on that.
        if extent < 1e-3 || (self.array.span() == Span::Line && way.y != 0.0) {
            return Ok(None);
        }
        let step = 1e-3 / (1.0 + TAU * self.half_width());
        // The part of the intensity that each element's error multiplies, twice its real part.
        let parts = |angle: f64| -> Vec<Complex64> {
            let terms = self.element_fields(peak * angle.cos() + way * angle.sin());
            let [co, cross] =
                [0, 1].map(|part| terms.iter().map(|term| term[part]).sum::<Complex64>());
            terms.iter().map(|term| term[0] * co.conj() + term[1] * cross.conj()).collect()
        };
        let [before, centre, after] = [-step, 0.0, step].map(parts);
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
