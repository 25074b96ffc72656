//! A taper as a function of place.

use super::series::Series;
use super::{Taper, edge_amplitude};
use crate::error::{Error, Result, require};
use crate::math::special::cis_pi;
use core::f64::consts::{FRAC_PI_2, LN_10, PI};
use libm::{exp, pow};

/// A [`Taper`] as a function of place, for an aperture or for elements that are not evenly spaced.
#[derive(Clone, Debug)]
pub struct Profile {
    taper: Taper,
    pedestal: f64,
    series: Option<Series>,
}

impl Profile {
    pub(crate) const UNIFORM: Self = Self { taper: Taper::Uniform, pedestal: 0.0, series: None };

    pub(super) fn new(taper: Taper) -> Result<Self> {
        let pedestal = match taper {
            Taper::Cosine { pedestal, .. }
            | Taper::Parabolic { pedestal, .. }
            | Taper::RaisedTriangle { pedestal } => pedestal,
            _ => 0.0,
        };
        require((0.0..=1.0).contains(&pedestal), "the pedestal", "from 0 to 1")?;
        let exponent_within = |exponent, least, range| {
            require((least..=100.0).contains(&exponent), "the exponent", range).map(|()| None)
        };
        let series = match taper {
            Taper::Chebyshev { .. } => {
                let why = "a Chebyshev taper needs evenly spaced elements; Taylor's is the nearest";
                return Err(Error::NoSolution { why });
            }
            Taper::Taylor { level, nbar } => Some(Series::taylor(level, nbar)?),
            Taper::CircularTaylor { level, nbar } => Some(Series::circular_taylor(level, nbar)?),
            Taper::Bayliss { level, nbar } => Some(Series::bayliss(level, nbar)?),
            Taper::Cosine { exponent, .. } => exponent_within(exponent, 0.0, "from 0 to 100")?,
            Taper::Parabolic { exponent, .. } => {
                exponent_within(exponent, -0.5, "from -0.5 to 100")?
            }
            Taper::Gaussian { edge_db } => edge_amplitude(edge_db).map(|_| None)?,
            Taper::Uniform | Taper::Triangular | Taper::RaisedTriangle { .. } | Taper::Hamming => {
                None
            }
        };
        Ok(Self { taper, pedestal, series })
    }

    /// The taper that this is the profile of.
    pub fn taper(&self) -> Taper {
        self.taper
    }

    /// The amplitude at `y`, on no particular scale. It is zero outside the aperture.
    pub fn at(&self, y: f64) -> f64 {
        match &self.series {
            _ if y.abs() > 1.0 => 0.0,
            Some(series) => series.at(y),
            None => self.with_slope(y).0,
        }
    }

    /// The amplitude F and dF/dy at `y`, or at the edge if `y` is beyond it.
    #[inline]
    pub fn with_slope(&self, y: f64) -> (f64, f64) {
        let y = y.clamp(-1.0, 1.0);
        let (value, slope) = match self.taper {
            Taper::Cosine { exponent, .. } => {
                let phasor = cis_pi(y / 2.0);
                raise(phasor.re, -FRAC_PI_2 * phasor.im, exponent)
            }
            Taper::Parabolic { exponent, .. } => raise((1.0 - y) * (1.0 + y), -2.0 * y, exponent),
            Taper::Triangular | Taper::RaisedTriangle { .. } => (1.0 - y.abs(), -y.signum()),
            Taper::Hamming => {
                let phasor = cis_pi(y);
                (0.54 + 0.46 * phasor.re, -0.46 * PI * phasor.im)
            }
            Taper::Gaussian { edge_db } => {
                let decay = edge_db.abs() * LN_10 / 20.0;
                let value = exp(-decay * y * y);
                (value, -2.0 * decay * y * value)
            }
            _ => self.series.as_ref().map_or((1.0, 0.0), |series| (series.at(y), series.slope(y))),
        };
        (self.pedestal + (1.0 - self.pedestal) * value, (1.0 - self.pedestal) * slope)
    }

    /// The cycles in a unit of y that a quadrature must follow to integrate the taper to 1e-9.
    pub fn cycles(&self) -> f64 {
        const BROAD: f64 = 1.9;
        match (&self.series, self.exponent()) {
            (Some(series), _) => BROAD.max(series.cycles() + 0.5),
            (_, Some(exponent)) => BROAD * libm::sqrt((exponent / 10.0).max(1.0)),
            _ => BROAD,
        }
    }

    /// Whether the amplitude is infinite at the edge.
    pub fn is_singular(&self) -> bool {
        self.exponent().is_some_and(|exponent| exponent < 0.0)
    }

    /// Whether a derivative is infinite at the edge.
    pub fn is_rough(&self) -> bool {
        self.exponent().is_some_and(|exponent| exponent != libm::floor(exponent))
    }

    /// Whether the slope jumps at the centre.
    pub fn has_ridge(&self) -> bool {
        matches!(self.taper, Taper::Triangular | Taper::RaisedTriangle { .. })
    }

    fn exponent(&self) -> Option<f64> {
        match self.taper {
            Taper::Cosine { exponent, .. } | Taper::Parabolic { exponent, .. } => Some(exponent),
            _ => None,
        }
    }
}

/// `base`ⁿ and its derivative, where `slope` is that of the base.
#[inline]
fn raise(base: f64, slope: f64, n: f64) -> (f64, f64) {
    // Rounding can put a node on the edge itself, where a negative power is infinite.
    let base = base.max(1e-16);
    let lower = match n {
        1.0 => 1.0,
        2.0 => base,
        _ => pow(base, n - 1.0),
    };
    (lower * base, n * lower * slope)
}
