//! How different two directions look to an array.

use beamwright_core::{Complex64, Direction, Vec3};
use std::f64::consts::TAU;

/// The rows of the covariance of the elements' positions, each weighted by its amplitude.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PhaseSpread([Vec3; 3]);

impl PhaseSpread {
    /// For `points` in wavelengths.
    pub(crate) fn new(points: impl Iterator<Item = Vec3> + Clone, weights: &[Complex64]) -> Self {
        let amplitudes: Vec<_> = weights.iter().map(|weight| weight.norm_sqr().sqrt()).collect();
        let total = amplitudes.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let weighted = points.zip(amplitudes.iter().map(|amplitude| amplitude / total));
        let mean =
            weighted.clone().fold(Vec3::ZERO, |sum, (point, fraction)| sum + point * fraction);
        let mut rows = [Vec3::ZERO; 3];
        for (offset, fraction) in weighted.map(|(point, fraction)| (point - mean, fraction)) {
            for (row, part) in rows.iter_mut().zip([offset.x, offset.y, offset.z]) {
                *row = *row + offset * (part * fraction);
            }
        }
        Self(rows)
    }

    /// The variance over the elements of the change of phase from `a` to `b`, in square radians.
    pub(crate) fn variance(&self, a: Direction, b: Direction) -> f64 {
        let shift = (b.vector() - a.vector()) * TAU;
        let [x, y, z] = self.0.map(|row| row.dot(shift));
        Vec3::new(x, y, z).dot(shift)
    }
}
