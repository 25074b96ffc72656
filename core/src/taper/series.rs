//! The distributions of Taylor and Bayliss, each a short series whose first `nbar` − 1 pattern
//! zeros are moved to level the side lobes.

use super::SidelobeLevel;
use crate::error::{Result, require};
use crate::math::find_root;
use core::f64::consts::PI;
use libm::{cos, hypot, j0, j1, sin};

pub(super) const MAX_TERMS: usize = 64;

#[derive(Clone, Copy, Debug)]
enum Basis {
    Cosine,
    Sine,
    /// J₀.
    Bessel,
}

/// Σ cₘ f(π pₘ y), with one of three functions f.
#[derive(Clone, Debug)]
pub(super) struct Series {
    basis: Basis,
    places: [f64; MAX_TERMS],
    coefficients: [f64; MAX_TERMS],
    terms: usize,
}

impl Series {
    /// Taylor's line source.
    pub(super) fn taylor(level: SidelobeLevel, nbar: usize) -> Result<Self> {
        let zero = taylor_zeros(level, nbar, nbar as f64);
        let scale = |m, _| if m == 0 { 1.0 } else { -alternating(m) };
        Self::new(Basis::Cosine, nbar, |m| m as f64, zero, scale)
    }

    /// Taylor's circular aperture.
    pub(super) fn circular_taylor(level: SidelobeLevel, nbar: usize) -> Result<Self> {
        let zero = taylor_zeros(level, nbar, bessel_zero(nbar));
        let scale = |m, place| if m == 0 { 1.0 } else { -1.0 / j0(PI * place) };
        Self::new(Basis::Bessel, nbar, bessel_zero, zero, scale)
    }

    /// Bayliss's line source, which is odd and positive for y > 0.
    pub(super) fn bayliss(level: SidelobeLevel, nbar: usize) -> Result<Self> {
        // Bayliss's fits, in powers of the level in dB, to A and to the first four zeros.
        const FITS: [[f64; 5]; 5] = [
            [0.303_875_30, -0.050_429_22, -0.000_279_89, -0.000_003_43, -0.000_000_02],
            [0.985_830_20, -0.033_388_50, 0.000_140_64, 0.000_001_90, 0.000_000_01],
            [2.003_374_87, -0.011_415_48, 0.000_415_90, 0.000_003_73, 0.000_000_01],
            [3.006_363_21, -0.006_833_94, 0.000_292_81, 0.000_001_61, 0.0],
            [4.005_184_23, -0.005_017_95, 0.000_217_35, 0.000_000_88, 0.0],
        ];
        let db = level.db();
        require((-45.0..=-15.0).contains(&db), "a Bayliss side-lobe level", "from 15 to 45 dB")?;
        let fitted = FITS.map(|fit| fit.iter().rev().fold(0.0, |sum, c| sum * db + c));
        let ideal = |n: usize| fitted.get(n).copied().unwrap_or(hypot(fitted[0], n as f64));
        let zero = |n| (nbar as f64 + 0.5) * ideal(n) / ideal(nbar);
        Self::new(
            Basis::Sine,
            nbar,
            |m| m as f64 + 0.5,
            zero,
            |m, place| alternating(m) * place * place,
        )
    }

    /// Each coefficient is the pattern at its own `place`, where the other terms have zeros.
    fn new(
        basis: Basis,
        terms: usize,
        place: impl Fn(usize) -> f64,
        zero: impl Fn(usize) -> f64,
        scale: impl Fn(usize, f64) -> f64,
    ) -> Result<Self> {
        require((1..=MAX_TERMS).contains(&terms), "nbar", "from 1 to 64")?;
        let places = core::array::from_fn(|m| if m < terms { place(m) } else { 0.0 });
        let mut coefficients = [0.0; MAX_TERMS];
        for (m, coefficient) in coefficients.iter_mut().enumerate().take(terms) {
            let factor = |root: f64| 1.0 - (places[m] / root) * (places[m] / root);
            let moved: f64 = (1..terms).map(|n| factor(zero(n))).product();
            let others = (0..terms).filter(|&n| n != m && places[n] > 0.0);
            let removed: f64 = others.map(|n| factor(places[n])).product();
            *coefficient = scale(m, places[m]) * moved / removed;
        }
        Ok(Self { basis, places, coefficients, terms })
    }

    pub(super) fn at(&self, y: f64) -> f64 {
        let basis = match self.basis {
            Basis::Cosine => cos,
            Basis::Sine => sin,
            Basis::Bessel => j0,
        };
        self.terms().map(|(rate, coefficient)| coefficient * basis(rate * y)).sum()
    }

    pub(super) fn slope(&self, y: f64) -> f64 {
        let derivative = |x| match self.basis {
            Basis::Cosine => -sin(x),
            Basis::Sine => cos(x),
            Basis::Bessel => -j1(x),
        };
        self.terms().map(|(rate, coefficient)| coefficient * rate * derivative(rate * y)).sum()
    }

    /// The cycles of the last term in a unit of y.
    pub(super) fn cycles(&self) -> f64 {
        self.places[self.terms - 1] / 2.0
    }

    /// π pₘ and cₘ.
    fn terms(&self) -> impl Iterator<Item = (f64, f64)> {
        let terms = self.places.iter().zip(&self.coefficients).take(self.terms);
        terms.map(|(place, &coefficient)| (PI * place, coefficient))
    }
}

/// The zeros of the ideal equal-lobe pattern, stretched so that number `nbar` falls on `last`.
fn taylor_zeros(level: SidelobeLevel, nbar: usize, last: f64) -> impl Fn(usize) -> f64 {
    let a = level.taylor_parameter();
    move |n| last * hypot(a, n as f64 - 0.5) / hypot(a, nbar as f64 - 0.5)
}

/// Zero number `m` of J₁(πx), counting x = 0 as number 0.
fn bessel_zero(m: usize) -> f64 {
    find_root(m as f64, m as f64 + 0.5, 1e-15, |x| j1(PI * x)).unwrap_or(0.0)
}

fn alternating(m: usize) -> f64 {
    if m.is_multiple_of(2) { 1.0 } else { -1.0 }
}
