//! Distances along the axis of a focused aperture.

use crate::error::{Result, require};
use core::f64::consts::PI;

/// Where an aperture is focused.
///
/// Distances χ are in units of the far-field distance 8R²/λ, and ζ = (π/16)(1/χ₀ − 1/χ): the
/// side of the focus that is nearer the aperture has ζ < 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Focus {
    /// The ζ of a point at infinity.
    pub(super) horizon: f64,
}

impl Focus {
    /// No focusing: χ₀ = ∞.
    pub const INFINITY: Self = Self { horizon: 0.0 };

    /// A focus at the distance χ₀.
    pub fn at(chi: f64) -> Result<Self> {
        require((1e-6..=1e6).contains(&chi), "the focal distance", "from 1e-6 to 1e6 of 2D²/λ")?;
        Ok(Self { horizon: PI / (16.0 * chi) })
    }

    /// Whether the focusing is deep, χ₀ < 0.125.
    pub fn is_deep(self) -> bool {
        self.horizon > 0.5 * PI
    }

    /// The defocus at the distance `chi`.
    pub fn zeta(self, chi: f64) -> f64 {
        self.horizon - PI / (16.0 * chi)
    }

    /// The distance at which the defocus is `zeta`; `None` if that lies beyond infinity.
    pub fn chi(self, zeta: f64) -> Option<f64> {
        (zeta < self.horizon).then(|| PI / (16.0 * (self.horizon - zeta)))
    }

    /// The factor (χ₀/χ)² by which spreading scales an intensity relative to the focus.
    pub fn spreading(self, zeta: f64) -> f64 {
        let ratio = (1.0 - zeta / self.horizon).max(0.0);
        ratio * ratio
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_near_side_is_negative_and_brighter() {
        let focus = Focus::at(0.125).unwrap();
        let zeta = focus.zeta(0.0625);
        assert!((zeta + 0.5 * PI).abs() < 1e-15 && (focus.spreading(zeta) - 4.0).abs() < 1e-14);
        assert!((focus.chi(zeta).unwrap() - 0.0625).abs() < 1e-15);
        assert_eq!(focus.chi(2.0), None);
    }
}
