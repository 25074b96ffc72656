//! Which modes a series has, and where their coefficients are stored.

use crate::Complex64;
use crate::error::{Error, Result, require};
use core::f64::consts::PI;

/// The highest degree. Beyond about 1700 the recurrence's first terms would underflow.
pub const MAX_DEGREE: usize = 1500;

/// The coefficients of the orders −m and +m of one degree. For m = 0 the first is zero.
pub type Pair = [Complex64; 2];

/// The modes up to a degree n and an order |m|.
///
/// A series of one hand is a slice of [`Pair`]s: for each |m| from 0, every degree from
/// max(1, |m|) upwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modes {
    degree: usize,
    order: usize,
}

impl Modes {
    /// The modes up to `degree`, from 1 to [`MAX_DEGREE`], and `order`, at most `degree`.
    pub fn new(degree: usize, order: usize) -> Result<Self> {
        require((1..=MAX_DEGREE).contains(&degree), "the degree of a series", "from 1 to 1500")?;
        require(order <= degree, "the order of a series", "at most its degree")?;
        Ok(Self { degree, order })
    }

    /// The highest n.
    pub const fn degree(self) -> usize {
        self.degree
    }

    /// The highest |m|.
    pub const fn order(self) -> usize {
        self.order
    }

    /// These modes without those above `degree` or `order`. Degree 1 always stays.
    pub fn limited(self, degree: usize, order: usize) -> Self {
        let degree = degree.clamp(1, self.degree);
        Self { degree, order: order.min(self.order).min(degree) }
    }

    /// The number of [`Pair`]s.
    pub const fn pairs(self) -> usize {
        self.start(self.order + 1)
    }

    /// The number of Fourier terms on a ring: m from −order to +order.
    pub const fn harmonics(self) -> usize {
        2 * self.order + 1
    }

    /// Where the pair of degree `n` and order ±`m` is, if the series has it.
    pub fn index(self, n: usize, m: usize) -> Option<usize> {
        (m <= self.order && (m.max(1)..=self.degree).contains(&n))
            .then(|| self.start(m) + n - m.max(1))
    }

    /// n and |m| of each pair, as stored.
    pub fn iter(self) -> impl Iterator<Item = (usize, usize)> {
        (0..=self.order).flat_map(move |m| (m.max(1)..=self.degree).map(move |n| (n, m)))
    }

    /// Where the pairs of order `m` begin.
    pub(super) const fn start(self, m: usize) -> usize {
        if m == 0 { 0 } else { m * (self.degree + 1) - m * (m - 1) / 2 - 1 }
    }
}

pub(super) fn require_count(what: &'static str, expected: usize, actual: usize) -> Result<()> {
    if expected == actual { Ok(()) } else { Err(Error::Count { what, expected, actual }) }
}

/// √(4π) iⁿ (−1)ᵐ.
fn ticra_scale(n: usize, m: usize) -> Complex64 {
    Complex64::I.powu(((n + 2 * m) % 4) as u32) * libm::sqrt(4.0 * PI)
}

/// C₊ and C₋ of the order ∓`m`, from TICRA's Q′₁ (TE) and Q′₂ (TM) of the order ±`m`.
///
/// The order changes sign because Q′ goes with the time factor e^{−iωt}.
pub fn from_ticra(n: usize, m: usize, [te, tm]: [Complex64; 2]) -> [Complex64; 2] {
    [te + tm, te - tm].map(|q| q.conj() * ticra_scale(n, m))
}

/// The inverse of [`from_ticra`].
pub fn to_ticra(n: usize, m: usize, [right, left]: [Complex64; 2]) -> [Complex64; 2] {
    [right + left, right - left].map(|c| (c / (2.0 * ticra_scale(n, m))).conj())
}
