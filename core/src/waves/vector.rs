//! Vectors of phasors.

use crate::{Complex64, Vec3};
use core::iter::Sum;
use core::ops::{Add, Mul, Sub};

/// A Cartesian vector whose components are phasors.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ComplexVec3 {
    /// The component along x.
    pub x: Complex64,
    /// The component along y.
    pub y: Complex64,
    /// The component along z.
    pub z: Complex64,
}

impl ComplexVec3 {
    /// No field.
    pub const ZERO: Self = Self::new(Complex64::ZERO, Complex64::ZERO, Complex64::ZERO);

    /// The vector with these components.
    #[inline]
    pub const fn new(x: Complex64, y: Complex64, z: Complex64) -> Self {
        Self { x, y, z }
    }

    /// x, y and z.
    pub const fn components(self) -> [Complex64; 3] {
        [self.x, self.y, self.z]
    }

    /// The real part.
    #[inline]
    pub fn re(self) -> Vec3 {
        Vec3::new(self.x.re, self.y.re, self.z.re)
    }

    /// The complex conjugate.
    #[inline]
    pub fn conj(self) -> Self {
        Self::new(self.x.conj(), self.y.conj(), self.z.conj())
    }

    /// The scalar product, with neither side conjugated.
    #[inline]
    pub fn dot(self, other: Self) -> Complex64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    /// The scalar product with a real vector.
    #[inline]
    pub fn along(self, axis: Vec3) -> Complex64 {
        self.x * axis.x + self.y * axis.y + self.z * axis.z
    }

    /// The vector product, with neither side conjugated.
    #[inline]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    /// `axis` × `self`.
    #[inline]
    pub fn crossed_by(self, axis: Vec3) -> Self {
        Self::new(
            self.z * axis.y - self.y * axis.z,
            self.x * axis.z - self.z * axis.x,
            self.y * axis.x - self.x * axis.y,
        )
    }

    /// The sum of the squared magnitudes.
    #[inline]
    pub fn norm_sqr(self) -> f64 {
        self.x.norm_sqr() + self.y.norm_sqr() + self.z.norm_sqr()
    }

    /// The length.
    pub fn norm(self) -> f64 {
        libm::sqrt(self.norm_sqr())
    }
}

impl From<Vec3> for ComplexVec3 {
    #[inline]
    fn from(real: Vec3) -> Self {
        Self::new(real.x.into(), real.y.into(), real.z.into())
    }
}

impl Add for ComplexVec3 {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl Sub for ComplexVec3 {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl<T: Copy> Mul<T> for ComplexVec3
where
    Complex64: Mul<T, Output = Complex64>,
{
    type Output = Self;
    #[inline]
    fn mul(self, scale: T) -> Self {
        Self::new(self.x * scale, self.y * scale, self.z * scale)
    }
}

impl Sum for ComplexVec3 {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

/// A real vector times a phasor.
#[inline]
pub(super) fn times(axis: Vec3, phasor: Complex64) -> ComplexVec3 {
    ComplexVec3::new(phasor * axis.x, phasor * axis.y, phasor * axis.z)
}
