//! Patterns of ideal reflector feeds.

use super::Polarised;
use super::spherical::degree_for;
use crate::Angle;
use crate::error::{Error, Result, require};
use crate::math::find_root;
use core::f64::consts::{FRAC_PI_2, LN_10, PI, TAU};

/// The first zeros of J₁′ and of J₁: the cut-offs of the TE₁₁ and TM₁₁ modes.
const TE11: f64 = 1.841_183_781_340_659_3;
const TM11: f64 = 3.831_705_970_207_512_3;
/// The fraction of TM₁₁ that makes a Potter horn's two planes alike.
const MODE_RATIO: f64 = 0.653;

/// A family of feed patterns with one parameter for the width of the beam.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FeedShape {
    /// The field cos^q θ in front and nothing behind. The parameter is q.
    Cosine,
    /// The Gaussian beam (1 + cos θ)/2 · e^{b(cos θ − 1)}. The parameter is b.
    Gaussian,
    /// A dual-mode aperture with TE₁₁ and TM₁₁. The parameter is its radius in wavelengths.
    Potter,
}

/// A feed that looks along +z and is polarised along x.
///
/// ```
/// use beamwright_core::Angle;
/// use beamwright_core::waves::{FeedPattern, FeedShape};
///
/// let potter = FeedPattern::with_taper(FeedShape::Potter, 11.0, Angle::from_degrees(34.708))?;
/// assert!((potter.parameter() - 1.0011).abs() < 1e-3);
/// # Ok::<(), beamwright_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FeedPattern {
    shape: FeedShape,
    parameter: f64,
}

impl FeedPattern {
    /// The pattern with this parameter; see [`FeedShape`].
    pub fn new(shape: FeedShape, parameter: f64) -> Result<Self> {
        let (range, what, expected) = match shape {
            FeedShape::Cosine => (0.0..=1e4, "the feed's exponent", "from 0 to 10 000"),
            FeedShape::Gaussian => (0.0..=1e4, "the Gaussian feed's exponent", "from 0 to 10 000"),
            FeedShape::Potter => (
                TM11 / TAU..=100.0,
                "a Potter feed's radius",
                "from 0.61 wavelengths (cut-off) to 100",
            ),
        };
        require(range.contains(&parameter), what, expected)?;
        Ok(Self { shape, parameter })
    }

    /// The pattern whose field, averaged over its two planes, is `taper_db` down at `angle`.
    pub fn with_taper(shape: FeedShape, taper_db: f64, angle: Angle) -> Result<Self> {
        require((0.0..=100.0).contains(&taper_db), "the edge taper", "from 0 to 100 dB")?;
        let theta = angle.radians();
        require(theta > 0.0 && theta < PI, "the angle of the taper", "between 0 and 180°")?;
        let (level, (sin, cos)) = (-taper_db * LN_10 / 20.0, angle.sin_cos());
        let refuse = |why| Error::NoSolution { why };
        let too_broad = refuse("even the broadest feed of this kind has more taper at the rim");
        if shape != FeedShape::Gaussian && theta >= FRAC_PI_2 - 1e-9 {
            return Err(refuse(
                "the rim is 90° or more off the feed's axis; only a Gaussian feed has a taper there",
            ));
        }
        let parameter = match shape {
            FeedShape::Cosine => level / libm::log(cos) + 0.0,
            FeedShape::Gaussian => Some((libm::log(0.5 + 0.5 * cos) - level) / (1.0 - cos))
                .filter(|&b| b >= 0.0)
                .ok_or(too_broad)?,
            FeedShape::Potter => {
                let excess = |parameter| {
                    let [e, h] = Self { shape, parameter }.planes(angle);
                    0.5 * (e + h) - libm::exp(level)
                };
                // The main lobe ends before x = 6.
                find_root(TM11 / TAU, 6.0 / (TAU * sin), 1e-13, excess).ok_or(too_broad)?
            }
        };
        Self::new(shape, parameter)
    }

    /// The family.
    pub const fn shape(self) -> FeedShape {
        self.shape
    }

    /// The parameter; see [`FeedShape`].
    pub const fn parameter(self) -> f64 {
        self.parameter
    }

    /// The field in the E plane and in the H plane, 1 on the axis.
    pub fn planes(self, theta: Angle) -> [f64; 2] {
        let (sin, cos) = theta.sin_cos();
        let huygens = 0.5 + 0.5 * cos;
        match self.shape {
            FeedShape::Cosine if cos <= 0.0 => [0.0; 2],
            FeedShape::Cosine => [libm::pow(cos, self.parameter); 2],
            FeedShape::Gaussian => [huygens * libm::exp(self.parameter * (cos - 1.0)); 2],
            FeedShape::Potter => potter(TAU * self.parameter * sin.abs()).map(|f| f * huygens),
        }
    }

    /// The far field, 1 on the axis.
    pub fn field(self, theta: Angle, phi: Angle) -> Polarised {
        let ([e, h], (sin, cos)) = (self.planes(theta), phi.sin_cos());
        Polarised { theta: (e * cos).into(), phi: (-h * sin).into() }
    }

    /// The degree of spherical waves that follows the pattern to about 1e-8. A broad cos^q has a
    /// kink at 90° that no series follows so well.
    pub fn degree(self) -> usize {
        match self.shape {
            FeedShape::Potter => degree_for(TAU * self.parameter, 8.0) + 2,
            _ => (6.5 * libm::sqrt(self.parameter)) as usize + 10,
        }
    }
}

fn potter(x: f64) -> [f64; 2] {
    let planes = |x: f64| {
        let airy = if x < 1e-8 { 1.0 } else { 2.0 * libm::j1(x) / x };
        let e = airy * (1.0 - MODE_RATIO * x * x / (x * x - TM11 * TM11));
        [e, (2.0 * libm::j0(x) - airy) / (1.0 - x * x / (TE11 * TE11))]
    };
    // Each plane is 0/0 at its mode's cut-off, so a chord bridges that point.
    const GAP: f64 = 1e-5;
    let Some(pole) = [TE11, TM11].into_iter().find(|pole| (x - pole).abs() < GAP) else {
        return planes(x);
    };
    let (low, high, fraction) =
        (planes(pole - GAP), planes(pole + GAP), 0.5 + 0.5 * (x - pole) / GAP);
    [0, 1].map(|plane| low[plane] + (high[plane] - low[plane]) * fraction)
}
