//! Seeded random trials, which give the same result on any number of threads.

use super::estimate::{Estimate, Tally};
use super::random::{RandomStream, correlation_root};
use crate::{Error, Result, progress};
use beamwright_core::math::cis;
use beamwright_core::statistics::RandomAperture;
use beamwright_core::{Complex64, Vec3};
use rayon::prelude::*;

/// A number of trials, and the seed of their random numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MonteCarlo {
    pub(crate) trials: usize,
    pub(crate) seed: u64,
}

impl MonteCarlo {
    /// From 100 to ten million trials.
    pub fn new(trials: usize, seed: u64) -> Result<Self> {
        if !(100..=10_000_000).contains(&trials) {
            return Err(Error::input("the number of trials must be from 100 to 10000000"));
        }
        Ok(Self { trials, seed })
    }

    /// The mean intensity of an aperture at (ζ, ψ).
    ///
    /// Each batch of trials draws points of its own at random, and averages over their distinct
    /// pairs. That has no bias, however small the correlation radius is.
    pub fn aperture(self, aperture: &RandomAperture, zeta: f64, psi: f64) -> Estimate {
        const POINTS: usize = 128;
        let (rms, beta) = (aperture.errors().variance().sqrt(), aperture.log_amplitude_variance());
        let batch = |random: &mut RandomStream, trials: usize| {
            let points: Vec<Vec3> = (0..POINTS).map(|_| random.point(aperture.shape())).collect();
            let root = correlation_root(&points, aperture.errors());
            let phases = random.phases(&root, trials);
            let gains = (beta > 0.0).then(|| random.phases(&root, trials));
            let intensities = (0..trials).map(|trial| {
                let term = |(n, p): (usize, &Vec3)| {
                    // Taking β from the logarithm keeps the mean power as it is.
                    let gain =
                        gains.as_ref().map_or(0.0, |gains| beta.sqrt() * gains[(n, trial)] - beta);
                    let phase = 2.0 * zeta * p.dot(*p) + psi * p.x + rms * phases[(n, trial)];
                    cis(phase) * aperture.illumination(p.x, p.y) * gain.exp()
                };
                let terms: Vec<Complex64> = points.iter().enumerate().map(term).collect();
                let own: f64 = terms.iter().map(Complex64::norm_sqr).sum();
                (terms.iter().sum::<Complex64>().norm_sqr() - own) / (POINTS * (POINTS - 1)) as f64
            });
            intensities.sum::<f64>() / trials as f64
        };
        let mut tally = Tally::default();
        self.in_batches(5, batch, |mean| tally = tally.with(mean));
        tally.estimate()
    }

    /// Runs the trials in batches of `size`, and hands on their results in order.
    pub(super) fn in_batches<T: Send>(
        self,
        size: usize,
        run: impl Fn(&mut RandomStream, usize) -> T + Sync,
        mut gather: impl FnMut(T),
    ) {
        /// Batches whose results are held at once.
        const ROUND: usize = 256;
        let batches = self.trials.div_ceil(size);
        let bar = progress::bar("Monte Carlo", batches);
        let batch = |index: usize| {
            let result =
                run(&mut RandomStream::new(self.seed, index), size.min(self.trials - index * size));
            bar.inc(1);
            result
        };
        for first in (0..batches).step_by(ROUND) {
            let results: Vec<T> =
                (first..batches.min(first + ROUND)).into_par_iter().map(batch).collect();
            results.into_iter().for_each(&mut gather);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use beamwright_core::statistics::Correlation::{Exponential, Gaussian};
    use beamwright_core::statistics::{PhaseErrors, Shape};

    #[test]
    fn every_shape_and_law_agrees_within_the_interval() {
        for shape in [Shape::Line, Shape::Square, Shape::Disc] {
            for (alpha, c, law, zeta, psi) in [
                (1.0, 0.5, Gaussian, 0.0, 0.0),
                (0.3, 0.2, Exponential, 1.5, 4.0),
                (20.0, 0.01, Gaussian, 0.0, 1.0),
                (20.0, 100.0, Exponential, -1.0, 2.0),
            ] {
                let aperture = RandomAperture::new(shape, PhaseErrors::new(alpha, c, law).unwrap());
                let found = MonteCarlo::new(3000, 1).unwrap().aperture(&aperture, zeta, psi);
                let exact = aperture.mean_intensity(zeta, psi).unwrap();
                assert!(found.holds(exact), "{shape:?}, α = {alpha}, c = {c}: {found:?}, {exact}");
                assert!(found.high - found.low < 0.025);
            }
        }
    }

    #[test]
    fn the_interval_is_neither_too_narrow_nor_too_wide() {
        let aperture =
            RandomAperture::new(Shape::Line, PhaseErrors::new(1.0, 0.5, Gaussian).unwrap());
        let squares = (0..100).map(|seed| {
            let found = MonteCarlo::new(100, seed).unwrap().aperture(&aperture, 0.0, 0.0);
            // For 20 batches, half the interval is 2.861 standard errors.
            (2.861 * (found.value - 0.578_019) / (found.high - found.value)).powi(2)
        });
        let variance = squares.sum::<f64>() / 100.0;
        assert!((0.7..1.6).contains(&variance), "{variance}");
    }
}
