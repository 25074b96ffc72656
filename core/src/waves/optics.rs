//! Physical optics: the field of sources, by direct summation.
//!
//! A surface is a list of quadrature nodes, so the error of a sum is that of its quadrature.
//! `k` is the wavenumber in radians per metre. A point must not lie on a source.
//!
//! ```
//! use beamwright_core::waves::optics::{Current, Source};
//! use beamwright_core::waves::{ComplexVec3, Field, Hand};
//! use beamwright_core::Vec3;
//!
//! // A Hertzian dipole of 1 A·m along z gives Zk/4πr broadside: 188.4 V/r at a wavelength of 1 m.
//! let moment = Field::from_currents(Vec3::new(0.0, 0.0, 1.0).into(), ComplexVec3::ZERO);
//! let field = Field::from_fn(|hand| {
//!     let dipole = Current { position: Vec3::ZERO, moment: moment.hand(hand) };
//!     dipole.field(std::f64::consts::TAU, hand, Vec3::new(1e4, 0.0, 0.0))
//! });
//! assert!((field.e().norm() * 1e4 - 188.365).abs() < 1e-3);
//! ```

use super::vector::{ComplexVec3, times};
use super::{Hand, Triad};
use crate::math::cis;
use crate::{Complex64, Vec3};
use core::f64::consts::{PI, TAU};

/// The line from a source to a point, with Green's function g = e^{−ikR}/4πR along it.
#[derive(Clone, Copy, Debug)]
pub struct Ray {
    unit: Vec3,
    /// 1/kR.
    nearness: f64,
    /// k·g.
    wave: Complex64,
}

impl Ray {
    /// The ray along `offset`, which runs from the source to the point.
    #[inline]
    pub fn new(k: f64, offset: Vec3) -> Self {
        let distance = offset.norm();
        Self::with_delay(k, offset, distance, cis(-k * distance))
    }

    /// The same for a caller that has its own way to R and to `delay` = e^{−ikR}.
    #[inline(always)]
    pub fn with_delay(k: f64, offset: Vec3, distance: f64, delay: Complex64) -> Self {
        let inverse = distance.recip();
        let wave = delay * (inverse * (k / (4.0 * PI)));
        Self { unit: offset * inverse, nearness: inverse * k.recip(), wave }
    }

    /// The circularly polarised Hertz dipole: curl A ± kA ± ∇(∇·A)/k with A = g·`moment`.
    #[inline(always)]
    pub fn dipole(&self, hand: Hand, moment: ComplexVec3) -> ComplexVec3 {
        let (t, signed) = (self.nearness, self.wave * hand.sign());
        let direct = signed * Complex64::new(1.0 - t * t, -t);
        let radial = signed * Complex64::new(3.0 * t * t - 1.0, 3.0 * t);
        moment.crossed_by(self.unit) * self.slope()
            + moment * direct
            + times(self.unit, radial * moment.along(self.unit))
    }

    /// dg/dR.
    #[inline(always)]
    fn slope(&self) -> Complex64 {
        self.wave * Complex64::new(-self.nearness, -1.0)
    }
}

/// A point source of one hand.
pub trait Source {
    /// F± at `point`.
    fn field(&self, k: f64, hand: Hand, point: Vec3) -> ComplexVec3;
}

impl<S: Source> Source for [S] {
    fn field(&self, k: f64, hand: Hand, point: Vec3) -> ComplexVec3 {
        self.iter().map(|source| source.field(k, hand, point)).sum()
    }
}

/// An element of the current j±: a circularly polarised dipole.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Current {
    /// Where it is.
    pub position: Vec3,
    /// j± times the length, area or volume that it fills.
    pub moment: ComplexVec3,
}

impl Current {
    /// The equivalence theorem: a piece of surface that carries `field` radiates n × F±. `area`
    /// is its area times the normal n, which points away from the true sources.
    #[inline]
    pub fn equivalent(position: Vec3, area: Vec3, field: ComplexVec3) -> Self {
        Self { position, moment: field.crossed_by(area) }
    }

    /// The Huygens element: `area` square metres of a wave front of unit F± that travels along
    /// `front.radial`. Its far field is (1 + cos θ)/2, in that hand only.
    pub fn huygens(position: Vec3, area: f64, front: &Triad, hand: Hand) -> Self {
        Self::equivalent(position, front.radial * area, front.helical(hand))
    }
}

impl Source for Current {
    #[inline]
    fn field(&self, k: f64, hand: Hand, point: Vec3) -> ComplexVec3 {
        Ray::new(k, point - self.position).dipole(hand, self.moment)
    }
}

/// A node of the Stratton-Chu form, in which charges stand for the divergence of the current.
///
/// For a field that obeys Maxwell's equations, the nodes of a surface and of its rim together
/// radiate the same as the [`Current::equivalent`] nodes of the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StrattonChu {
    current: Current,
    charge: Complex64,
}

impl StrattonChu {
    /// A piece of surface; the arguments are those of [`Current::equivalent`].
    pub fn surface(position: Vec3, area: Vec3, field: ComplexVec3) -> Self {
        Self { current: Current::equivalent(position, area, field), charge: -field.along(area) }
    }

    /// A piece of Kottler's rim integral. `step` runs anticlockwise about the normal.
    pub fn rim(k: f64, hand: Hand, position: Vec3, step: Vec3, field: ComplexVec3) -> Self {
        let current = Current { position, moment: ComplexVec3::ZERO };
        Self { current, charge: field.along(step) * (hand.sign() / k) }
    }
}

impl Source for StrattonChu {
    fn field(&self, k: f64, hand: Hand, point: Vec3) -> ComplexVec3 {
        let (ray, moment) = (Ray::new(k, point - self.current.position), self.current.moment);
        (moment.crossed_by(ray.unit) + times(ray.unit, self.charge)) * ray.slope()
            + moment * (ray.wave * hand.sign())
    }
}

/// The radiation vector Σ j e^{+ik r̂·r} of `currents` towards the unit vector r̂.
pub fn radiation_vector(k: f64, currents: &[Current], towards: Vec3) -> ComplexVec3 {
    currents.iter().map(|node| node.moment * cis(k * towards.dot(node.position))).sum()
}

/// The far-field form: the [amplitude](super::Polarised::amplitude) r·e^{ikr}·F± that a
/// [`radiation_vector`] of this hand gives along `towards.radial`.
pub fn far_amplitude(k: f64, hand: Hand, towards: &Triad, radiation: ComplexVec3) -> Complex64 {
    radiation.dot(towards.helical(hand).conj()) * (hand.sign() * k / TAU)
}
