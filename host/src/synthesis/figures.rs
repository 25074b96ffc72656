//! How good a design is, and how fragile.

use super::wanted::Wanted;
use beamwright_core::Complex64;
use beamwright_core::synthesis::FitIntegrals;

/// The figures of a pattern R against the wanted pattern D and its weight W.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FitFigures {
    /// J = ∫W|D − R|² over visible space.
    pub residual: f64,
    /// J as a fraction of ∫W|D|².
    pub relative_residual: f64,
    /// The largest W|D − R|.
    pub chebyshev_residual: f64,
    /// P, the power in visible and invisible space together.
    pub total_power: f64,
    /// Q, the ratio of P to the visible power.
    pub q_factor: f64,
    /// The mean level, relative to the peak, that independent errors scatter for each unit of
    /// their relative variance. A line source counts as elements half a wavelength apart.
    pub sensitivity: f64,
    /// The relative rms error that doubles J.
    pub tolerable_error: f64,
}

/// One node of a quadrature rule over visible space.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    /// The part of visible space that the node stands for.
    pub(super) measure: f64,
    pub(super) wanted: Wanted,
}

/// ∫W|D|².
pub(super) fn energy(samples: &[Sample]) -> f64 {
    samples.iter().map(|s| s.measure * s.wanted.weight * s.wanted.field.norm_sqr()).sum()
}

/// What a source tells of its own design.
pub(super) struct Powers {
    pub(super) total: f64,
    /// The visible power, if it is not that of the fields.
    pub(super) visible: Option<f64>,
    /// The level that errors of unit relative variance scatter at the pattern's peak.
    pub(super) scattered: f64,
    /// What they add to J.
    pub(super) added_residual: f64,
}

impl FitFigures {
    /// The figures of the pattern that has these `fields` at the `samples`.
    pub(super) fn new(samples: &[Sample], fields: &[Complex64], powers: Powers) -> Self {
        let mut sums = FitIntegrals::default();
        for (sample, &field) in samples.iter().zip(fields) {
            sums.add(sample.measure, sample.wanted.weight, sample.wanted.field, field);
        }
        let (residual, visible) = (sums.residual, powers.visible.unwrap_or(sums.visible_power));
        let peak = fields.iter().map(|field| field.norm_sqr()).fold(0.0, f64::max);
        Self {
            residual,
            relative_residual: residual / sums.wanted_energy,
            chebyshev_residual: sums.chebyshev_residual,
            total_power: powers.total,
            q_factor: powers.total / visible,
            sensitivity: powers.scattered / peak,
            tolerable_error: (residual / powers.added_residual).sqrt(),
        }
    }
}
