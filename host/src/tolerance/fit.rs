//! The variance and the correlation radius that best explain a measured mean pattern.

use super::summary::FitQuality;
use crate::Result;
use nalgebra::{DVector, Matrix2, MatrixXx2, Vector2};
use rayon::prelude::*;

/// Levels this far under the peak, as a ratio, count as equal.
const FLOOR: f64 = 1e-12;

/// The outcome of a fit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ErrorFit {
    /// α in rad².
    pub(crate) variance: f64,
    /// c, in the unit that the model takes.
    pub(crate) radius: f64,
    /// The standard errors of the two, as fractions of themselves. They are infinite where the
    /// pattern does not fix the value.
    pub(crate) uncertainty: [f64; 2],
    /// The rms difference between the model and the measurement.
    pub(crate) misfit_db: f64,
    /// What must be added to the model to match the measurement's reference level.
    pub(crate) offset_db: f64,
}

impl ErrorFit {
    pub(crate) fn quality(&self) -> FitQuality {
        FitQuality {
            fit_misfit_db: self.misfit_db,
            fit_offset_db: self.offset_db,
            fit_variance_error_percent: 100.0 * self.uncertainty[0],
            fit_correlation_error_percent: 100.0 * self.uncertainty[1],
        }
    }

    /// The `measured` intensities on the model's scale.
    pub(crate) fn rescaled(&self, measured: &[f64]) -> Vec<f64> {
        measured.iter().map(|intensity| intensity / 10f64.powf(0.1 * self.offset_db)).collect()
    }
}

/// Fits `model(α, c)` to five or more intensities, by least squares in decibels.
///
/// The reference level of the measurement is taken to be unknown. α is sought from 1e-5 to 30,
/// and c from 0.003 to 100 times `half_length`.
pub(crate) fn fit(
    measured: &[f64],
    half_length: f64,
    model: impl Fn(f64, f64) -> Result<Vec<f64>> + Sync,
) -> Result<ErrorFit> {
    let wanted = levels(measured);
    let differences = |at: Vector2<f64>| Ok(&wanted - levels(&model(at.x.exp(), at.y.exp())?));
    let problem = Problem {
        residuals: |at| differences(at).map(|d: DVector<f64>| d.add_scalar(-d.mean())),
        low: Vector2::new(1e-5f64.ln(), (0.003 * half_length).ln()),
        high: Vector2::new(30f64.ln(), (100.0 * half_length).ln()),
    };
    // The misfit has several valleys, so each decade of c gets a descent of its own.
    let descents: Vec<_> = [0.03, 0.1, 0.3, 1.0, 4.0]
        .into_par_iter()
        .map(|radius: f64| problem.descend((radius * half_length).ln()))
        .collect::<Result<_>>()?;
    let (best, squares) = descents.into_iter().fold((problem.low, f64::INFINITY), least);

    let count = measured.len() as f64;
    let slopes = problem.jacobian(best)?;
    let covariance = slopes.tr_mul(&slopes).try_inverse().map(|c| c * squares / (count - 3.0));
    let uncertainty = [0, 1].map(|i| match covariance {
        Some(c) if c[(i, i)] >= 0.0 && best[i] > problem.low[i] && best[i] < problem.high[i] => {
            c[(i, i)].sqrt()
        }
        _ => f64::INFINITY,
    });
    Ok(ErrorFit {
        variance: best.x.exp(),
        radius: best.y.exp(),
        uncertainty,
        misfit_db: (squares / count).sqrt(),
        offset_db: differences(best)?.mean(),
    })
}

fn levels(intensities: &[f64]) -> DVector<f64> {
    let floor = FLOOR * intensities.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    DVector::from_iterator(
        intensities.len(),
        intensities.iter().map(|i| 10.0 * i.max(floor).log10()),
    )
}

/// A point (ln α, ln c) and its sum of squares.
type Point = (Vector2<f64>, f64);

fn least(a: Point, b: Point) -> Point {
    if b.1 < a.1 { b } else { a }
}

/// Least squares over a box of (ln α, ln c).
struct Problem<F> {
    residuals: F,
    low: Vector2<f64>,
    high: Vector2<f64>,
}

impl<F: Fn(Vector2<f64>) -> Result<DVector<f64>>> Problem<F> {
    fn point(&self, at: Vector2<f64>) -> Result<Point> {
        let at = at.sup(&self.low).inf(&self.high);
        Ok((at, (self.residuals)(at)?.norm_squared()))
    }

    fn jacobian(&self, at: Vector2<f64>) -> Result<MatrixXx2<f64>> {
        let slope = |step: Vector2<f64>| -> Result<_> {
            Ok(((self.residuals)(at + step)? - (self.residuals)(at - step)?) / (2.0 * step.norm()))
        };
        Ok(MatrixXx2::from_columns(&[slope(Vector2::x() * 1e-4)?, slope(Vector2::y() * 1e-4)?]))
    }

    /// Levenberg and Marquardt's descent, from the best of a few variances at this ln c.
    fn descend(&self, radius: f64) -> Result<Point> {
        let mut best = (self.low, f64::INFINITY);
        for variance in [1e-3, 0.03, 0.3, 1.5, 6.0f64] {
            best = least(best, self.point(Vector2::new(variance.ln(), radius))?);
        }
        let mut damping = 1e-2;
        for _ in 0..40 {
            let slopes = self.jacobian(best.0)?;
            let (normal, downhill) =
                (slopes.tr_mul(&slopes), -slopes.tr_mul(&(self.residuals)(best.0)?));
            let before = best.1;
            while best.1 >= before && damping < 1e4 {
                let damped = normal + Matrix2::identity() * damping * normal.trace();
                let step = damped.try_inverse().unwrap_or_default() * downhill;
                best = least(best, self.point(best.0 + step.cap_magnitude(1.0))?);
                damping *= if best.1 < before { 0.1 } else { 10.0 };
            }
            if best.1 >= before * (1.0 - 1e-6) {
                break;
            }
        }
        Ok(best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use beamwright_core::statistics::{Correlation, PhaseErrors, RandomAperture, Shape};

    fn pattern(variance: f64, radius: f64) -> Result<Vec<f64>> {
        let errors = PhaseErrors::new(variance, radius, Correlation::Gaussian)?;
        let psis: Vec<f64> = (0..60).map(|i| 0.25 * f64::from(i)).collect();
        let mut pattern = vec![0.0; psis.len()];
        RandomAperture::new(Shape::Disc, errors).mean_pattern(0.0, &psis, &mut pattern)?;
        Ok(pattern)
    }

    #[test]
    fn exact_patterns_give_their_errors_back_whatever_their_reference_level() {
        for (variance, radius) in [(1.0, 0.5), (0.02, 0.1), (0.3, 3.0), (6.0, 0.4), (2.0, 0.05)] {
            let measured: Vec<f64> =
                pattern(variance, radius).unwrap().iter().map(|p| 100.0 * p).collect();
            let found = fit(&measured, 1.0, pattern).unwrap();
            assert!((found.variance / variance - 1.0).abs() < 1e-4, "{found:?}");
            assert!((found.radius / radius - 1.0).abs() < 1e-4, "{found:?}");
            assert!((found.offset_db - 20.0).abs() < 1e-3);
        }
    }

    #[test]
    fn noise_moves_the_estimate_by_about_its_standard_error() {
        let mut measured = pattern(0.5, 0.3).unwrap();
        for (index, level) in measured.iter_mut().enumerate() {
            *level *= 1.0 + 0.1 * (index.pow(2) as f64).sin();
        }
        let found = fit(&measured, 1.0, pattern).unwrap();
        assert!((found.variance / 0.5).ln().abs() < 3.0 * found.uncertainty[0], "{found:?}");
        assert!((found.radius / 0.3).ln().abs() < 3.0 * found.uncertainty[1], "{found:?}");
        assert!(found.uncertainty.iter().all(|&fraction| fraction < 0.1));
    }
}
