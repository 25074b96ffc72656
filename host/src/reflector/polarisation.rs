//! The polarisations in which a beam is fed and measured.

use crate::quantity::decibels;
use beamwright_core::waves::{Hand, IMPEDANCE, Polarised};
use beamwright_core::{Angle, Complex64};
use std::f64::consts::TAU;

/// The polarisation of a beam.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Polarisation {
    /// Linear, along x, in the plane of any offset
    X,
    /// Linear, along y
    Y,
    /// Right-hand circular
    Right,
    /// Left-hand circular
    Left,
}

impl Polarisation {
    /// The co-polar and cross-polar parts of `field`, in its own unit. Linear ones follow
    /// Ludwig's third definition, and circular ones take their phase from it.
    pub fn split(self, field: Polarised, phi: Angle) -> [Complex64; 2] {
        let [x, y] = field.ludwig(phi);
        let circular = |hand| Polarised { theta: x, phi: y }.amplitude(hand) * IMPEDANCE.sqrt();
        match self {
            Self::X => [x, y],
            Self::Y => [y, x],
            Self::Right => [circular(Hand::Right), circular(Hand::Left)],
            Self::Left => [circular(Hand::Left), circular(Hand::Right)],
        }
    }

    /// The co-polar and cross-polar gain of r·E in volts, from a feed that radiates one watt.
    pub(crate) fn gains_dbi(self, field: Polarised, phi: Angle) -> [f64; 2] {
        self.split(field, phi).map(|part| decibels(TAU * part.norm_sqr() / IMPEDANCE))
    }

    /// The one that holds most of `field`.
    pub(crate) fn nearest(field: Polarised, phi: Angle) -> Self {
        let power = |kind: &Self| kind.split(field, phi)[0].norm_sqr();
        let kinds = [Self::Left, Self::Right, Self::Y, Self::X].into_iter();
        kinds.max_by(|a, b| power(a).total_cmp(&power(b))).unwrap_or(Self::X)
    }

    /// `x`, `y`, `right` or `left`.
    pub fn name(self) -> &'static str {
        match self {
            Self::X => "x",
            Self::Y => "y",
            Self::Right => "right",
            Self::Left => "left",
        }
    }

    /// The weights of a feed along x and of one along y that give a beam of this polarisation.
    /// Reflection swaps the hand.
    pub(super) fn feed_weights(self) -> [Complex64; 2] {
        match self {
            Self::X => [Complex64::ONE, Complex64::ZERO],
            Self::Y => [Complex64::ZERO, Complex64::ONE],
            Self::Right => [Complex64::ONE, Complex64::I],
            Self::Left => [Complex64::ONE, -Complex64::I],
        }
    }
}
