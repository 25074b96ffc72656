//! The two forms in which a line source's distribution is held.

use beamwright_core::Complex64;
use beamwright_core::math::find_maximum;
use beamwright_core::synthesis::{
    legendre_distribution, legendre_pattern, legendre_power, partial_distribution, partial_pattern,
};
use nalgebra::DVector;
use std::f64::consts::PI;

/// A distribution F(y), and with it the pattern R(z).
#[derive(Clone, Debug)]
pub(super) enum Distribution {
    /// The coefficients of core's Legendre patterns eₖ.
    Legendre(DVector<Complex64>),
    /// R(nπ) for n = −m, …, m.
    Samples(Vec<Complex64>),
}

impl Distribution {
    pub(super) fn pattern(&self, z: f64) -> Complex64 {
        match self {
            Self::Samples(samples) => partial_pattern(samples, z),
            Self::Legendre(coefficients) => {
                let scratch = &mut vec![0.0; coefficients.len()];
                legendre_pattern(coefficients.as_slice(), z, scratch).unwrap_or_default()
            }
        }
    }

    pub(super) fn field(&self, y: f64) -> Complex64 {
        match self {
            Self::Samples(samples) => partial_distribution(samples, y),
            Self::Legendre(coefficients) => legendre_distribution(coefficients.as_slice(), y),
        }
    }

    /// P = ∫|R|² dz over the whole axis.
    pub(super) fn total_power(&self) -> f64 {
        match self {
            Self::Legendre(coefficients) => legendre_power(coefficients.as_slice()),
            Self::Samples(samples) => PI * samples.iter().map(|s| s.norm_sqr()).sum::<f64>(),
        }
    }

    /// A number of points that follows every ripple of the distribution.
    pub(super) fn resolution(&self) -> usize {
        match self {
            Self::Legendre(coefficients) => 4 * coefficients.len(),
            Self::Samples(samples) => 8 * samples.len() + 64,
        }
    }

    /// The |z| within which the pattern has all its strong lobes.
    pub(super) fn spread(&self) -> f64 {
        let (parts, centre, step) = match self {
            Self::Legendre(coefficients) => (coefficients.as_slice(), 0, 1.0),
            Self::Samples(samples) => (&samples[..], samples.len() / 2, PI),
        };
        let least = 1e-3 * self.total_power().sqrt();
        let strong = (0..parts.len()).filter(|&index| parts[index].norm() > least);
        step * strong.map(|index| index.abs_diff(centre)).max().unwrap_or(0) as f64
    }

    /// The largest |F(y)|.
    pub(super) fn peak(&self) -> f64 {
        // Steps of equal angle crowd towards the ends, as a polynomial's ripples do.
        let count = self.resolution();
        let places: Vec<f64> = (0..=count).map(|i| PI * i as f64 / count as f64).collect();
        let magnitude = |angle: f64| self.field(angle.cos()).norm();
        highest(
            &places,
            &places.iter().map(|&angle| magnitude(angle)).collect::<Vec<_>>(),
            magnitude,
        )
    }
}

/// The maximum of `f`, which has the `values` at `places`, refined about the highest of them.
pub(super) fn highest(places: &[f64], values: &[f64], f: impl Fn(f64) -> f64) -> f64 {
    let Some(best) = (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b])) else {
        return 0.0;
    };
    let (from, to) = (places[best.saturating_sub(1)], places[(best + 1).min(places.len() - 1)]);
    find_maximum(from, to, 1e-9 * (to - from), f).1.max(values[best])
}
