//! Amplitude tapers.

use super::outline::{Outline, Shape, dot, minus};
use crate::error::{Result, require};
use crate::math::special::cis_pi;
use core::f64::consts::{FRAC_PI_2, LN_10};
use libm::{exp, pow, sqrt};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Uniform,
    Cosine(f64),
    Parabolic(f64),
    Triangular,
    /// The decay in nepers at the edge.
    Gaussian(f64),
}

/// An amplitude F(y) that is 1 at the centre, y = 0, and falls towards the edge, |y| = 1.
///
/// On a disc y is the radius. On a rectangle, and on a polygon's bounding box, the amplitude is
/// the product of the taper along x and the taper along y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Taper {
    kind: Kind,
    pedestal: f64,
}

impl Taper {
    /// 1 everywhere.
    pub const UNIFORM: Self = Self::of(Kind::Uniform);
    /// 1 − |y|.
    pub const TRIANGULAR: Self = Self::of(Kind::Triangular);

    const fn of(kind: Kind) -> Self {
        Self { kind, pedestal: 0.0 }
    }

    /// cosⁿ(πy/2).
    pub fn cosine(n: f64) -> Result<Self> {
        require((0.0..=10.0).contains(&n), "a cosine taper's exponent", "from 0 to 10")?;
        Ok(if n == 0.0 { Self::UNIFORM } else { Self::of(Kind::Cosine(n)) })
    }

    /// (1 − y²)ᵐ. Only a line takes m = −½.
    pub fn parabolic(m: f64) -> Result<Self> {
        let holds = m == -0.5 || (0.0..=10.0).contains(&m);
        require(holds, "a parabolic taper's exponent", "from 0 to 10, or -0.5")?;
        Ok(if m == 0.0 { Self::UNIFORM } else { Self::of(Kind::Parabolic(m)) })
    }

    /// A Gaussian that is `edge_db` down at the edge. The level's sign is ignored.
    pub fn gaussian(edge_db: f64) -> Result<Self> {
        Ok(Self::of(Kind::Gaussian(nepers(edge_db)?)))
    }

    /// The taper on a pedestal that leaves the edge `edge_db` down. The level's sign is ignored.
    pub fn on_pedestal(self, edge_db: f64) -> Result<Self> {
        let falls_to_zero = self.profile(1.0).0 < 1e-12;
        require(falls_to_zero, "a taper on a pedestal", "one that falls to zero at the edge")?;
        Ok(Self { pedestal: exp(-nepers(edge_db)?), ..self })
    }

    /// Whether the taper is infinite at the edge, and so carries no finite power.
    pub(crate) fn is_singular(&self) -> bool {
        self.kind == Kind::Parabolic(-0.5)
    }

    /// Whether a derivative is infinite at the edge.
    pub(crate) fn is_rough(&self) -> bool {
        matches!(self.kind, Kind::Cosine(n) | Kind::Parabolic(n) if n != libm::floor(n))
    }

    /// Whether the slope jumps at the centre.
    pub(crate) fn has_ridge(&self) -> bool {
        self.kind == Kind::Triangular
    }

    /// F and dF/dy.
    #[inline]
    pub(crate) fn profile(&self, y: f64) -> (f64, f64) {
        let y = y.clamp(-1.0, 1.0);
        let power = |base: f64, slope: f64, n: f64| {
            // Rounding can put a node on the edge itself, where a negative power is infinite.
            let base = base.max(1e-16);
            let lower = if n == 1.0 {
                1.0
            } else if n == 2.0 {
                base
            } else {
                pow(base, n - 1.0)
            };
            (lower * base, n * lower * slope)
        };
        let (value, slope) = match self.kind {
            Kind::Uniform => return (1.0, 0.0),
            Kind::Cosine(n) => {
                let phasor = cis_pi(y / 2.0);
                power(phasor.re, -FRAC_PI_2 * phasor.im, n)
            }
            Kind::Parabolic(m) => power((1.0 - y) * (1.0 + y), -2.0 * y, m),
            Kind::Triangular => (1.0 - y.abs(), -y.signum()),
            Kind::Gaussian(decay) => {
                let value = exp(-decay * y * y);
                (value, -2.0 * decay * y * value)
            }
        };
        (self.pedestal + (1.0 - self.pedestal) * value, (1.0 - self.pedestal) * slope)
    }

    /// The amplitude at a point of an outline, and its gradient.
    #[inline]
    pub(crate) fn on(&self, outline: &Outline, point: [f64; 2]) -> (f64, [f64; 2]) {
        let (offset, half) = (minus(point, outline.centre()), outline.half_sides());
        if outline.shape == Shape::Disc {
            let radius = sqrt(dot(offset, offset)).max(f64::MIN_POSITIVE);
            let (value, slope) = self.profile(radius / half[0]);
            return (value, offset.map(|part| part / radius * slope / half[0]));
        }
        let (x, x_slope) = self.profile(offset[0] / half[0]);
        if outline.is_line() {
            return (x, [x_slope / half[0], 0.0]);
        }
        let (y, y_slope) = self.profile(offset[1] / half[1]);
        (x * y, [x_slope * y / half[0], x * y_slope / half[1]])
    }

    pub(crate) fn check_on(&self, outline: &Outline) -> Result<()> {
        let holds = outline.is_line() || !self.is_singular();
        require(holds, "the taper's exponent", "at least 0, except on a line")
    }
}

fn nepers(edge_db: f64) -> Result<f64> {
    require(edge_db.abs() <= 100.0, "the edge taper", "at most 100 dB")?;
    Ok(edge_db.abs() * LN_10 / 20.0)
}
