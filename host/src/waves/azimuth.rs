//! Sums of Fourier series in φ.

use beamwright_core::math::cis;
use beamwright_core::{Angle, Complex64};
use rustfft::{Fft, FftPlanner};
use std::f64::consts::TAU;
use std::sync::Arc;

/// The values of φ at which rings are summed.
pub(crate) struct Azimuths<'a> {
    pub(super) phis: &'a [Angle],
    /// A transform over the whole circle, if the angles are some of its points in turn.
    fft: Option<Arc<dyn Fft<f64>>>,
}

impl<'a> Azimuths<'a> {
    pub(crate) fn new(phis: &'a [Angle]) -> Self {
        let fft = points_in_circle(phis).map(|count| FftPlanner::new().plan_fft_inverse(count));
        Self { phis, fft }
    }

    /// Σ termₘ e^{imφ} at each φ, for an odd number of terms centred on m = 0.
    pub(crate) fn sum(
        &self,
        terms: impl ExactSizeIterator<Item = Complex64> + Clone,
    ) -> Vec<Complex64> {
        let Some(fft) = &self.fft else {
            return self.phis.iter().map(|&phi| sum_at(terms.clone(), phi)).collect();
        };
        let mut circle = vec![Complex64::ZERO; fft.len()];
        for (m, term) in orders(terms.len() / 2).zip(terms) {
            circle[wrap(m, fft.len())] += term * cis(m as f64 * self.phis[0].radians());
        }
        fft.process(&mut circle);
        circle.iter().copied().cycle().take(self.phis.len()).collect()
    }
}

/// Σ termₘ e^{imφ} at one φ, by Horner's rule.
fn sum_at(terms: impl ExactSizeIterator<Item = Complex64>, phi: Angle) -> Complex64 {
    let (order, back) = (terms.len() / 2, cis(-phi.radians()));
    terms.fold(Complex64::ZERO, |sum, term| sum * back + term) * cis(order as f64 * phi.radians())
}

/// m from −`order` to +`order`.
pub(super) fn orders(order: usize) -> impl Iterator<Item = isize> {
    -(order as isize)..=order as isize
}

/// The bin of the order `m` in a transform of `length` points.
pub(super) fn wrap(m: isize, length: usize) -> usize {
    m.rem_euclid(length as isize) as usize
}

fn points_in_circle(phis: &[Angle]) -> Option<usize> {
    let first = phis.first().filter(|_| phis.len() >= 16)?.radians();
    let count = (TAU / (phis[1].radians() - first)).round();
    let on_grid = |(index, phi): (usize, &Angle)| {
        (phi.radians() - first - TAU * index as f64 / count).abs() < 1e-13
    };
    ((1.0..=16.0 * phis.len() as f64).contains(&count) && phis.iter().enumerate().all(on_grid))
        .then_some(count as usize)
}
