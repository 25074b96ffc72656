//! The figures J and Q of a pattern R against a wanted pattern D with the weight W.

use crate::Complex64;

/// Integrals over visible space, gathered from the nodes of a quadrature rule.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FitIntegrals {
    /// The residual J = ∫W|D − R|².
    pub residual: f64,
    /// ∫W|D|², which is the residual of no pattern at all.
    pub wanted_energy: f64,
    /// The visible power ∫|R|².
    pub visible_power: f64,
    /// The largest W|D − R| at a node.
    pub chebyshev_residual: f64,
}

impl FitIntegrals {
    /// Adds a node that stands for the `measure` of visible space.
    pub fn add(&mut self, measure: f64, weight: f64, wanted: Complex64, field: Complex64) {
        let miss = (wanted - field).norm_sqr();
        self.residual += measure * weight * miss;
        self.wanted_energy += measure * weight * wanted.norm_sqr();
        self.visible_power += measure * field.norm_sqr();
        self.chebyshev_residual = self.chebyshev_residual.max(weight * libm::sqrt(miss));
    }

    /// Q, the ratio of the `total_power` P in visible and invisible space to the visible power.
    pub fn q_factor(&self, total_power: f64) -> f64 {
        total_power / self.visible_power
    }
}
