//! The uniform apertures: their error-free fields, and their overlaps with shifted copies of themselves.

use super::{Rule, panels};
use crate::Complex64;
use crate::math::{cis, sinc};
use core::f64::consts::PI;
use libm::{acos, cos, j0, j1, jn, sincos, sqrt};

/// The outline of an aperture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// The line from −1 to 1.
    Line,
    /// The square from −1 to 1 on both axes.
    Square,
    /// The disc of radius 1.
    Disc,
}

impl Shape {
    /// The error-free field F₀(ζ, ψ).
    pub(super) fn field(self, rule: &Rule, zeta: f64, psi: f64) -> Complex64 {
        let count = panels(4.0 * zeta.abs() + psi.abs());
        let radial = |profile: &dyn Fn(f64) -> f64| {
            rule.integrate(0.0, 1.0, count, |u| cis(2.0 * zeta * u * u) * profile(u))
        };
        match self {
            Self::Disc if zeta == 0.0 => jinc(psi).into(),
            Self::Line | Self::Square if zeta == 0.0 => sinc(psi).into(),
            Self::Disc => radial(&|u| 2.0 * u * j0(psi * u)),
            Self::Line => radial(&|u| cos(psi * u)),
            Self::Square => radial(&|u| cos(psi * u)) * radial(&|_| 1.0),
        }
    }

    /// The derivative of F₀(0, ψ)² in ψ.
    pub(super) fn intensity_slope(self, psi: f64) -> f64 {
        match self {
            _ if psi == 0.0 => 0.0,
            Self::Disc => -4.0 * jinc(psi) * jn(2, psi) / psi,
            Self::Line | Self::Square => 2.0 * sinc(psi) * (cos(psi) - sinc(psi)) / psi,
        }
    }

    /// The mean of e^{ix} over the directions that a separation can take.
    pub(super) fn wave(self, x: f64) -> f64 {
        if self == Self::Disc { j0(x) } else { cos(x) }
    }

    /// The derivative of [`Self::wave`].
    pub(super) fn wave_slope(self, x: f64) -> f64 {
        -if self == Self::Disc { j1(x) } else { libm::sin(x) }
    }
}

/// 2J₁(x)/x.
fn jinc(x: f64) -> f64 {
    if x.abs() < 1e-8 { 1.0 } else { 2.0 * j1(x) / x }
}

/// The density of the distance `s` between two points of a line, times the mean of their
/// phase difference's phasor under the defocus `zeta`.
pub(super) fn line_overlap(s: f64, zeta: f64) -> f64 {
    (1.0 - 0.5 * s) * sinc(2.0 * zeta * s * (2.0 - s))
}

/// The same for a disc: 2sA/π, where A is the defocused overlap of two discs `s` apart.
pub(super) fn disc_overlap(rule: &Rule, s: f64, zeta: f64) -> f64 {
    let corner = acos(0.5 * s);
    let area = if zeta == 0.0 {
        2.0 * corner - s * sqrt(1.0 - 0.25 * s * s)
    } else {
        4.0 * rule.integrate(0.0, corner, panels(4.0 * zeta * s * (2.0 - s)), |q| {
            let (sin_q, cos_q) = sincos(q);
            sin_q * sin_q * cos(4.0 * zeta * s * (cos_q - 0.5 * s))
        })
    };
    2.0 * s * area / PI
}

/// The density of the distance `s` between two points of a line, times the mean of
/// e^{iψ(x + x′)}.
pub(super) fn line_sum_overlap(s: f64, psi: f64) -> f64 {
    (1.0 - 0.5 * s) * sinc(psi * (2.0 - s))
}

/// The same for a disc. The midpoints fill a lens, which is swept by rays from its centre.
pub(super) fn disc_sum_overlap(rule: &Rule, s: f64, psi: f64) -> f64 {
    let corner = acos(0.5 * s);
    let lens = 2.0
        * rule.integrate(0.0, corner, panels(2.0 * psi * corner), |q| {
            let ray = sqrt((1.0 - s * cos(q) + 0.25 * s * s).max(0.0));
            (1.0 - 0.5 * s * cos(q)) * jinc(2.0 * psi * ray)
        });
    2.0 * s * lens / PI
}
