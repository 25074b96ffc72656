//! Drawing random errors.

use beamwright_core::math::cis;
use beamwright_core::statistics::{ElementErrors, PhaseErrors, Shape};
use beamwright_core::{Complex64, Vec3};
use nalgebra::{DMatrix, DVector};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;
use std::f64::consts::{LN_10, TAU};

/// The random numbers of one batch of trials.
pub(super) struct RandomStream(Pcg64Mcg);

impl RandomStream {
    /// The stream that a seed gives this batch, whichever thread runs it.
    pub(super) fn new(seed: u64, batch: usize) -> Self {
        let base: u64 = Pcg64Mcg::seed_from_u64(seed).random();
        Self(Pcg64Mcg::seed_from_u64(base.wrapping_add(batch as u64)))
    }

    fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    /// Uniform from −½ to ½.
    fn centred(&mut self) -> f64 {
        self.0.random::<f64>() - 0.5
    }

    /// A point anywhere on an aperture.
    pub(super) fn point(&mut self, shape: Shape) -> Vec3 {
        let (a, b) = (self.centred(), self.centred());
        match shape {
            Shape::Line => Vec3::new(2.0 * a, 0.0, 0.0),
            Shape::Square => Vec3::new(2.0 * a, 2.0 * b, 0.0),
            _ => {
                let point = cis(TAU * a) * (b + 0.5).sqrt();
                Vec3::new(point.re, point.im, 0.0)
            }
        }
    }

    /// The factor on one element's weight, on top of a correlated `phase`.
    ///
    /// The same numbers are drawn whatever the errors' sizes, so that a search over a size sees a
    /// steady trend.
    pub(super) fn factor(&mut self, errors: &ElementErrors, phase: f64) -> Complex64 {
        let phase = phase
            + errors.phase_rms.radians() * self.normal()
            + errors.phase_step.radians() * self.centred();
        let gain_db = errors.gain_rms_db * self.normal() + errors.gain_step_db * self.centred();
        if self.centred() + 0.5 < errors.dead_fraction {
            return Complex64::ZERO;
        }
        Complex64::from_polar((gain_db * LN_10 / 20.0).exp(), phase)
    }

    /// Correlated phases of unit variance, a row for each point and a column for each trial.
    pub(super) fn phases(&mut self, root: &DMatrix<f64>, trials: usize) -> DMatrix<f64> {
        root * DMatrix::from_fn(root.ncols(), trials, |_, _| self.normal())
    }
}

/// A matrix L, with as few columns as will do, for which LLᵀ is within 1e-10 of the correlation
/// of the phases at `points`.
///
/// This is Cholesky's method with pivoting: a smooth correlation is singular to rounding, which
/// the plain method refuses.
pub(super) fn correlation_root(points: &[Vec3], errors: PhaseErrors) -> DMatrix<f64> {
    /// Columns between updates of the whole matrix, which are then fast matrix products.
    const BLOCK: usize = 64;
    let count = points.len();
    let mut rest =
        DMatrix::from_fn(count, count, |m, n| errors.correlation((points[m] - points[n]).norm()));
    let mut variances = DVector::from_element(count, 1.0f64);
    let mut root = DMatrix::<f64>::zeros(count, count);
    let mut rank = 0;
    while rank < count {
        let (pivot, variance) = variances.argmax();
        if variance < 1e-10 {
            break;
        }
        let pending = root.columns(rank - rank % BLOCK, rank % BLOCK);
        let column =
            (rest.column(pivot) - pending * pending.row(pivot).transpose()) / variance.sqrt();
        variances -= column.component_mul(&column);
        root.set_column(rank, &column);
        rank += 1;
        if rank % BLOCK == 0 {
            let block = root.columns(rank - BLOCK, BLOCK);
            rest.gemm(-1.0, &block, &block.transpose(), 1.0);
        }
    }
    root.columns(0, rank).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use beamwright_core::statistics::Correlation;

    #[test]
    fn the_root_gives_the_correlation_back_at_low_and_at_full_rank() {
        let mut random = RandomStream::new(1, 0);
        let points: Vec<Vec3> = (0..150).map(|_| random.point(Shape::Disc)).collect();
        for (law, is_full) in [(Correlation::Gaussian, false), (Correlation::Exponential, true)] {
            let errors = PhaseErrors::new(2.0, 1.0, law).unwrap();
            let root = correlation_root(&points, errors);
            let wanted = DMatrix::from_fn(150, 150, |m, n| {
                errors.correlation((points[m] - points[n]).norm())
            });
            assert!((&root * root.transpose() - wanted).amax() < 1e-10);
            assert_eq!(root.ncols() == 150, is_full);
        }
    }
}
