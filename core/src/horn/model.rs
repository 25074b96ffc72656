//! A horn's directivity and far field.

use crate::error::{Result, require};
use crate::math::special::{Chirp, Method, Real};
use crate::{Complex, Complex64, Direction};
use core::f64::consts::PI;

/// The inside size of a horn, in any one unit of length.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Dimensions<T> {
    /// The aperture's side in the H plane, along x.
    pub a: T,
    /// The aperture's side in the E plane, along y.
    pub b: T,
    /// The axial distance from the H plane's apex to the aperture; infinite without a flare.
    pub lh: T,
    /// The same in the E plane.
    pub le: T,
}

impl<T: Copy> Dimensions<T> {
    /// The aperture's side and the distance from the apex in one plane.
    pub fn in_plane(&self, plane: Plane) -> (T, T) {
        match plane {
            Plane::H => (self.a, self.lh),
            Plane::E => (self.b, self.le),
        }
    }
}

/// One of the two principal planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plane {
    /// The xz plane, φ = 0.
    H,
    /// The yz plane, φ = 90°.
    E,
}

/// A horn at one wavelength, in `f32` or `f64`.
///
/// Measured against the boresight field of the same aperture without a flare, the exact method is
/// within 1e-9 in `f64` and 3e-4 in `f32`. Each plane of the fast method is within 3.6e-3/δ or
/// 2.3e-3/γ; a plane whose δ or γ is under 0.3 is evaluated exactly by both methods.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Horn<T> {
    /// The size in wavelengths.
    pub(super) size: Dimensions<T>,
    pub(super) wavelength: T,
    pub(super) method: Method,
    h: Chirp<T>,
    e: Chirp<T>,
    /// One over the aperture's mean field.
    normaliser: Complex<T>,
}

impl<T: Real> Horn<T> {
    /// A horn of this size at a wavelength in the same unit.
    pub fn new(size: Dimensions<T>, wavelength: T, method: Method) -> Result<Self> {
        require(wavelength > T::zero() && wavelength.is_finite(), "the wavelength", "above zero")?;
        let [a, b, lh, le] = [size.a, size.b, size.lh, size.le].map(|length| length / wavelength);
        require(
            a >= T::of(0.499_999) && a <= T::of(1e4),
            "the aperture's side a",
            "from half a wavelength, which is the cut-off, to 10 000 wavelengths",
        )?;
        require(
            b >= T::of(1e-3) && b <= T::of(1e4),
            "the aperture's side b",
            "from 0.001 to 10 000 wavelengths",
        )?;
        require(lh >= a * T::of(0.01), "the apex distance lh", "at least a hundredth of a")?;
        require(le >= b * T::of(0.01), "the apex distance le", "at least a hundredth of b")?;
        let (h, e) = (flare(a, lh, method), flare(b, le, method));
        let normaliser = (h.cosine(T::zero()) * e.uniform(T::zero())).inv();
        Ok(Self { size: Dimensions { a, b, lh, le }, wavelength, method, h, e, normaliser })
    }

    /// The aperture efficiency on the axis. It is 8/π² without a flare.
    pub fn efficiency(&self) -> T {
        T::of(2.0) / self.normaliser.norm_sqr()
    }

    /// The directivity on the axis as a ratio: the efficiency times 4πab/λ².
    pub fn directivity(&self) -> T {
        T::of(4.0 * PI) * self.size.a * self.size.b * self.efficiency()
    }

    /// The co-polar far field at the direction cosines (u, v, w). It is 1 on the axis, and its
    /// phase refers to the centre of the aperture. E_θ is this times sin φ, and E_φ this times cos φ.
    pub fn pattern(&self, u: T, v: T, w: T) -> Complex<T> {
        let aperture = self.h.cosine(self.size.a * u) * self.e.uniform(self.size.b * v);
        aperture * self.normaliser * (T::of(0.5) * (T::one() + w))
    }

    /// δ = a/√(2λL_H) or γ = b/√(2λL_E). The phase lags by 90° times its square at the edge.
    pub fn flare_parameter(&self, plane: Plane) -> T {
        match plane {
            Plane::H => self.h.gamma(),
            Plane::E => self.e.gamma(),
        }
    }
}

impl Horn<f64> {
    /// The [`pattern`](Self::pattern) towards a direction.
    pub fn field(&self, towards: Direction) -> Complex64 {
        let unit = towards.vector();
        self.pattern(unit.x, unit.y, unit.z)
    }
}

/// The phase across a side of the aperture that is `apex` from its centre of curvature.
pub(super) fn flare<T: Real>(side: T, apex: T, method: Method) -> Chirp<T> {
    Chirp::new(side / (apex + apex).sqrt(), method)
}
