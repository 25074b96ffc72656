//! The two hands of a field, and their bases.

use super::vector::{ComplexVec3, times};
use crate::{Angle, Complex64, Direction, Vec3};
use core::f64::consts::FRAC_1_SQRT_2;
use core::ops::{Add, Mul};

/// The impedance of free space, Z, in ohms.
pub const IMPEDANCE: f64 = 376.730_313;

#[inline]
fn root_impedance() -> f64 {
    libm::sqrt(IMPEDANCE)
}

/// The sense of circular polarisation, as the IEEE defines it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hand {
    /// x − iy for a wave along +z.
    Right,
    /// x + iy for a wave along +z.
    Left,
}

impl Hand {
    /// Right, then left: the order of every pair of hands.
    pub const BOTH: [Self; 2] = [Self::Right, Self::Left];

    /// +1 for the right hand and −1 for the left.
    #[inline]
    pub const fn sign(self) -> f64 {
        match self {
            Self::Right => 1.0,
            Self::Left => -1.0,
        }
    }

    /// The other hand.
    pub const fn opposite(self) -> Self {
        match self {
            Self::Right => Self::Left,
            Self::Left => Self::Right,
        }
    }
}

/// The pair F₊ and F₋ at a point, in √W/m; or the pair of their sources, j₊ and j₋.
///
/// ```
/// use beamwright_core::waves::{ComplexVec3, Field, IMPEDANCE};
/// use beamwright_core::{Complex64, Direction};
///
/// let e = ComplexVec3::new(Complex64::ONE, -Complex64::I, Complex64::ZERO);
/// let wave = Field::plane_wave(e, Direction::BORESIGHT.vector());
/// assert!(wave.left.norm() < 1e-15);
/// assert!((wave.power_flow().z * IMPEDANCE - 1.0).abs() < 1e-14);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Field {
    /// F₊.
    pub right: ComplexVec3,
    /// F₋.
    pub left: ComplexVec3,
}

impl Field {
    /// The pair made by calling `part` with each hand.
    pub fn from_fn(mut part: impl FnMut(Hand) -> ComplexVec3) -> Self {
        Self { right: part(Hand::Right), left: part(Hand::Left) }
    }

    /// The pair for E in V/m and H in A/m.
    pub fn from_e_h(e: ComplexVec3, h: ComplexVec3) -> Self {
        let (e, h) = (e * (0.5 / root_impedance()), h * (0.5 * root_impedance() * Complex64::I));
        Self { right: e - h, left: e + h }
    }

    /// The sources j± = (−Jₘ ∓ iZJₑ)/2√Z of an electric and a magnetic current.
    pub fn from_currents(electric: ComplexVec3, magnetic: ComplexVec3) -> Self {
        Self::from_e_h(magnetic * -1.0, electric)
    }

    /// A wave with the transverse field `e` that travels along the unit vector `towards`.
    pub fn plane_wave(e: ComplexVec3, towards: Vec3) -> Self {
        Self::from_e_h(e, e.crossed_by(towards) * IMPEDANCE.recip())
    }

    /// One of the two.
    #[inline]
    pub const fn hand(&self, hand: Hand) -> ComplexVec3 {
        match hand {
            Hand::Right => self.right,
            Hand::Left => self.left,
        }
    }

    /// E in V/m.
    pub fn e(&self) -> ComplexVec3 {
        (self.right + self.left) * root_impedance()
    }

    /// H in A/m.
    pub fn h(&self) -> ComplexVec3 {
        (self.right - self.left) * (Complex64::I / root_impedance())
    }

    /// The mean Poynting vector in W/m². The hands add with no cross term.
    pub fn power_flow(&self) -> Vec3 {
        let spin = |f: ComplexVec3| f.cross(f.conj());
        ((spin(self.right) - spin(self.left)) * Complex64::new(0.0, -0.5)).re()
    }
}

impl Add for Field {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::from_fn(|hand| self.hand(hand) + other.hand(hand))
    }
}

impl Mul<Complex64> for Field {
    type Output = Self;
    fn mul(self, scale: Complex64) -> Self {
        Self::from_fn(|hand| self.hand(hand) * scale)
    }
}

/// The major axis over the minor axis of the ellipse that `e` traces: 1 for circular
/// polarisation, infinite for linear, and `None` where there is no field.
pub fn axial_ratio(e: ComplexVec3) -> Option<f64> {
    // With semi-axes a and b: |e|² = a² + b², |e·e| = a² − b² and |e × e*| = 2ab.
    let power = e.norm_sqr();
    (power > 0.0).then(|| (power + e.dot(e).norm()) / e.cross(e.conj()).norm())
}

/// The transverse components of E on a sphere: V/m at a radius, or r·E in volts far away.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Polarised {
    /// Eθ.
    pub theta: Complex64,
    /// Eφ.
    pub phi: Complex64,
}

impl Polarised {
    /// The field whose right-hand and left-hand [`Self::amplitude`]s these are.
    pub fn from_amplitudes([right, left]: [Complex64; 2]) -> Self {
        let scale = root_impedance() * FRAC_1_SQRT_2;
        Self { theta: (right + left) * scale, phi: (left - right) * scale * Complex64::I }
    }

    /// The component of E/√Z along [`Triad::helical`]. Far away this is all of r·F±, and half
    /// its squared magnitude is that hand's intensity in W/sr.
    pub fn amplitude(self, hand: Hand) -> Complex64 {
        (self.theta + self.phi * Complex64::new(0.0, hand.sign()))
            * (FRAC_1_SQRT_2 / root_impedance())
    }

    /// The components along x and along y in Ludwig's third definition, for a field at `phi`.
    pub fn ludwig(self, phi: Angle) -> [Complex64; 2] {
        let (sin, cos) = phi.sin_cos();
        [self.theta * cos - self.phi * sin, self.theta * sin + self.phi * cos]
    }

    /// The radiation intensity of a far field, in W/sr.
    pub fn intensity(self) -> f64 {
        (self.theta.norm_sqr() + self.phi.norm_sqr()) / (2.0 * IMPEDANCE)
    }
}

impl Add for Polarised {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { theta: self.theta + other.theta, phi: self.phi + other.phi }
    }
}

impl Mul<Complex64> for Polarised {
    type Output = Self;
    fn mul(self, scale: Complex64) -> Self {
        Self { theta: self.theta * scale, phi: self.phi * scale }
    }
}

/// The unit vectors r, θ and φ in one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Triad {
    /// Outwards.
    pub radial: Vec3,
    /// Towards greater θ.
    pub theta: Vec3,
    /// Towards greater φ.
    pub phi: Vec3,
}

impl Triad {
    /// The triad at these angles; θ may be negative.
    pub fn new(theta: Angle, phi: Angle) -> Self {
        let ((st, ct), (sp, cp)) = (theta.sin_cos(), phi.sin_cos());
        Self {
            radial: Vec3::new(st * cp, st * sp, ct),
            theta: Vec3::new(ct * cp, ct * sp, -st),
            phi: Vec3::new(-sp, cp, 0.0),
        }
    }

    /// The triad towards `point`, with its θ and φ. At the origin it is that of +z.
    pub fn towards(point: Vec3) -> (Self, Angle, Angle) {
        let direction = Direction::of(point).unwrap_or(Direction::BORESIGHT);
        let (theta, phi) = (direction.theta(), direction.phi());
        (Self::new(theta, phi), theta, phi)
    }

    /// (θ ∓ iφ)/√2: the polarisation of an outgoing wave of this hand.
    pub fn helical(&self, hand: Hand) -> ComplexVec3 {
        let turn = Complex64::new(0.0, -hand.sign());
        (ComplexVec3::from(self.theta) + times(self.phi, turn)) * FRAC_1_SQRT_2
    }

    /// The components of `vector` in the helical basis: along this hand, along r, and along the
    /// other hand.
    pub fn resolve(&self, hand: Hand, vector: ComplexVec3) -> [Complex64; 3] {
        let same = self.helical(hand);
        [vector.dot(same.conj()), vector.along(self.radial), vector.dot(same)]
    }

    /// The inverse of [`Self::resolve`].
    pub fn compose(&self, hand: Hand, [along, radial, against]: [Complex64; 3]) -> ComplexVec3 {
        let same = self.helical(hand);
        same * along + times(self.radial, radial) + same.conj() * against
    }

    /// The θ and φ components of `vector`.
    pub fn transverse(&self, vector: ComplexVec3) -> Polarised {
        Polarised { theta: vector.along(self.theta), phi: vector.along(self.phi) }
    }

    /// The inverse of [`Self::transverse`].
    pub fn vector(&self, field: Polarised) -> ComplexVec3 {
        times(self.theta, field.theta) + times(self.phi, field.phi)
    }
}
