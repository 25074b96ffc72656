//! A network between its sources and its elements.

use super::matrix::{Matrix, delta};
use super::network::Network;
use crate::{Error, Result};
use beamwright_core::Complex64;
use rayon::prelude::*;

/// Refuses an impedance that no source has.
pub(crate) fn check_source_ohms(ohms: f64) -> Result<f64> {
    let cause = "the sources' impedance must be from 0.001 to 1e6 ohms";
    (1e-3..=1e6).contains(&ohms).then_some(ohms).ok_or_else(|| Error::input(cause))
}

impl Network {
    /// The same network with every port referred to `ohms`.
    pub fn renormalised(&self, ohms: f64) -> Result<Self> {
        Ok(self.with_sources(ohms)?.0)
    }

    /// [`Network::renormalised`], and the matrix that takes incident waves at the new reference to
    /// those at the old one, unless the two are the same.
    pub(crate) fn with_sources(&self, ohms: f64) -> Result<(Self, Option<Matrix>)> {
        check_source_ohms(ohms)?;
        if self.reference_ohms.iter().all(|&own| own == ohms) {
            return Ok((self.clone(), None));
        }
        // At the new reference, a' = A(a − Γb) and b' = A(b − Γa) on each port.
        let gamma =
            |port: usize| (ohms - self.reference_ohms[port]) / (ohms + self.reference_ohms[port]);
        let scale = |port: usize| (1.0 - gamma(port).powi(2)).sqrt().recip();
        let incident =
            self.s.map(|row, column, s| (delta(row, column) - s * gamma(row)) * scale(row));
        let to_old = incident.solve(Matrix::identity(self.ports()))?;
        let leaving =
            self.s.map(|row, column, s| (s - delta(row, column) * gamma(row)) * scale(row));
        let s =
            (0..self.ports()).into_par_iter().flat_map_iter(|row| to_old.after(leaving.row(row)));
        Ok((Self::new(self.ports(), s.collect(), vec![ohms; self.ports()])?, Some(to_old)))
    }

    /// 1 − S, which takes incident waves to the ports' currents, but for a common factor.
    pub(crate) fn currents(&self) -> Matrix {
        self.s.map(|row, column, s| delta(row, column) - s)
    }

    /// The incident waves that give these `currents`. A port whose current is zero is not driven.
    pub(crate) fn waves_for(&self, currents: &[Complex64]) -> Result<Vec<Complex64>> {
        let driven: Vec<_> =
            (0..self.ports()).filter(|&n| currents[n] != Complex64::ZERO).collect();
        let mut waves = vec![Complex64::ZERO; self.ports()];
        if !driven.is_empty() {
            let entry = |row: usize, column: usize| {
                delta(row, column) - self.s(driven[row], driven[column])
            };
            let wanted = Matrix::from_fn(driven.len(), 1, |row, _| currents[driven[row]]);
            let solution = Matrix::from_fn(driven.len(), driven.len(), entry).solve(wanted)?;
            driven.iter().zip(solution.into_values()).for_each(|(&n, wave)| waves[n] = wave);
        }
        Ok(waves)
    }

    /// The most power that any drive gets back, over the power that it puts in. It is at most 1
    /// for a passive network. Power iteration approaches it from below.
    pub fn largest_power_ratio(&self) -> f64 {
        let power = |waves: &[Complex64]| waves.iter().map(Complex64::norm_sqr).sum::<f64>();
        // A chirp has a part along every pattern of scan.
        let mut waves: Vec<_> =
            (0..self.ports()).map(|n| Complex64::cis(0.618 * (n * n) as f64)).collect();
        let mut ratio = 0.0;
        for _ in 0..(200_000_000 / self.ports().pow(2)).clamp(10, 300) {
            let leaving: Vec<_> = self.s.times(&waves).iter().map(Complex64::conj).collect();
            ratio = power(&leaving) / power(&waves);
            waves = self.s.after(&leaving);
            let size = power(&waves).sqrt();
            if !size.is_normal() {
                break;
            }
            waves.iter_mut().for_each(|wave| *wave = wave.conj() / size);
        }
        ratio
    }
}
