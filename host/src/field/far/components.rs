//! The pairs of components in which a far field is given.

use super::Sample;
use beamwright_core::Complex64;
use std::f64::consts::FRAC_1_SQRT_2;

/// A pair of components, numbered as TICRA's ICOMP.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Components {
    /// Eθ and Eφ.
    #[default]
    ThetaPhi = 1,
    /// Right hand and left hand.
    Circular = 2,
    /// Along x and along y in Ludwig's third definition.
    Linear = 3,
}

impl Components {
    /// (Eθ, Eφ) from this pair, at `phi` degrees.
    pub(crate) fn to_spherical(self, [a, b]: Sample, phi: f64) -> Sample {
        match self {
            Self::ThetaPhi => [a, b],
            Self::Linear => rotate([a, b], -phi),
            Self::Circular => {
                rotate([a + b, (b - a) * Complex64::I].map(|v| v * FRAC_1_SQRT_2), -phi)
            }
        }
    }

    /// This pair from (Eθ, Eφ), at `phi` degrees.
    pub(crate) fn of(self, field: Sample, phi: f64) -> Sample {
        let [co, cross] = rotate(field, phi);
        match self {
            Self::ThetaPhi => field,
            Self::Linear => [co, cross],
            Self::Circular => {
                [co + cross * Complex64::I, co - cross * Complex64::I].map(|v| v * FRAC_1_SQRT_2)
            }
        }
    }
}

/// The axial ratio in dB of a field whose right-hand and left-hand parts have these sizes, if it
/// is below 60 dB.
pub fn axial_ratio_db([right, left]: [f64; 2]) -> Option<f64> {
    Some(20.0 * ((right + left) / (right - left).abs()).log10()).filter(|db| *db < 60.0)
}

/// The polarisation of a field whose right-hand and left-hand parts have these sizes, in words.
///
/// It is `right-hand` or `left-hand` up to an axial ratio of 6 dB, `linear` from 20 dB, and
/// `right-hand elliptical` or `left-hand elliptical` in between.
pub fn polarisation_name(hands: [f64; 2]) -> &'static str {
    match (axial_ratio_db(hands), hands[0] > hands[1]) {
        (Some(..=6.0), true) => "right-hand",
        (Some(..=6.0), false) => "left-hand",
        (Some(..20.0), true) => "right-hand elliptical",
        (Some(..20.0), false) => "left-hand elliptical",
        _ => "linear",
    }
}

fn rotate([a, b]: Sample, degrees: f64) -> Sample {
    let (sin, cos) = degrees.to_radians().sin_cos();
    [a * cos - b * sin, a * sin + b * cos]
}
