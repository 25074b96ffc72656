//! Amplitude tapers, for arrays and for continuous apertures.

mod profile;
mod series;
#[cfg(test)]
mod tests;

pub use profile::Profile;

use crate::Result;
use crate::error::require;
use core::f64::consts::PI;
use libm::pow;

/// How far the side lobes are to lie below the peak.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SidelobeLevel(f64);

impl SidelobeLevel {
    /// A level of 1 to 150 dB. The sign is ignored, since people write it both ways.
    pub fn from_db(db: f64) -> Result<Self> {
        require((1.0..=150.0).contains(&db.abs()), "the side-lobe level", "from 1 to 150 dB")?;
        Ok(Self(-db.abs()))
    }

    /// The level relative to the peak, which is negative.
    pub const fn db(self) -> f64 {
        self.0
    }

    /// The peak's field over a side lobe's.
    fn ratio(self) -> f64 {
        pow(10.0, -self.0 / 20.0)
    }

    /// Taylor's A, for which cosh πA is the ratio.
    fn taylor_parameter(self) -> f64 {
        libm::acosh(self.ratio()) / PI
    }
}

/// An amplitude over y, which runs from −1 to 1 across the aperture.
///
/// On a disc y is the radius. On a rectangle, and on a polygon's bounding box, the amplitude is
/// the product of the taper along x and the taper along y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Taper {
    /// The same everywhere.
    #[default]
    Uniform,
    /// Dolph-Chebyshev: equal side lobes, from evenly spaced elements.
    Chebyshev {
        /// The level of every side lobe.
        level: SidelobeLevel,
    },
    /// Taylor's line source.
    Taylor {
        /// The level of the nearest side lobes.
        level: SidelobeLevel,
        /// One more than the number of lobes held at that level, from 1 to 64.
        nbar: usize,
    },
    /// Taylor's circular aperture, for which y is the radius.
    CircularTaylor {
        /// The level of the nearest side lobes.
        level: SidelobeLevel,
        /// One more than the number of lobes held at that level, from 1 to 64.
        nbar: usize,
    },
    /// Bayliss's line source for a difference beam. It has the sign of y.
    Bayliss {
        /// The level of the nearest side lobes, from 15 to 45 dB.
        level: SidelobeLevel,
        /// One more than the number of lobes held at that level, from 1 to 64.
        nbar: usize,
    },
    /// p + (1 − p) cos^m(πy/2).
    Cosine {
        /// The amplitude p at the edge, from 0 to 1.
        pedestal: f64,
        /// The power m, from 0 to 100.
        exponent: f64,
    },
    /// p + (1 − p)(1 − y²)^m.
    Parabolic {
        /// The amplitude p at the edge, from 0 to 1.
        pedestal: f64,
        /// The power m, from −0.5 to 100.
        exponent: f64,
    },
    /// 1 − |y|.
    Triangular,
    /// 0.54 + 0.46 cos πy.
    Hamming,
    /// p + (1 − p)(1 − |y|).
    RaisedTriangle {
        /// The amplitude p at the edge, from 0 to 1.
        pedestal: f64,
    },
    /// A Gaussian.
    Gaussian {
        /// How far the edge is below the centre, up to 100 dB. The sign is ignored.
        edge_db: f64,
    },
}

impl Taper {
    /// 1 everywhere.
    pub const UNIFORM: Self = Self::Uniform;
    /// 1 − |y|.
    pub const TRIANGULAR: Self = Self::Triangular;

    /// cosⁿ(πy/2).
    pub fn cosine(n: f64) -> Result<Self> {
        if n == 0.0 { Self::Uniform } else { Self::Cosine { pedestal: 0.0, exponent: n } }.checked()
    }

    /// (1 − y²)ᵐ.
    pub fn parabolic(m: f64) -> Result<Self> {
        if m == 0.0 { Self::Uniform } else { Self::Parabolic { pedestal: 0.0, exponent: m } }
            .checked()
    }

    /// A Gaussian that is `edge_db` down at the edge. The level's sign is ignored.
    pub fn gaussian(edge_db: f64) -> Result<Self> {
        Self::Gaussian { edge_db: edge_db.abs() }.checked()
    }

    /// The taper on a pedestal that leaves the edge `edge_db` down. The level's sign is ignored.
    pub fn on_pedestal(self, edge_db: f64) -> Result<Self> {
        let pedestal = edge_amplitude(edge_db)?;
        let raised = match self {
            Self::Cosine { pedestal: 0.0, exponent } if exponent > 0.0 => {
                Self::Cosine { pedestal, exponent }
            }
            Self::Parabolic { pedestal: 0.0, exponent } if exponent > 0.0 => {
                Self::Parabolic { pedestal, exponent }
            }
            Self::Triangular => Self::RaisedTriangle { pedestal },
            _ => Self::Uniform,
        };
        let falls_to_zero = raised != Self::Uniform;
        require(falls_to_zero, "a taper on a pedestal", "one that falls to zero at the edge")?;
        Ok(raised)
    }

    /// The form of this taper for a continuous aperture, which is round or has straight sides.
    ///
    /// Taylor's taper takes the form that suits the shape. Chebyshev's would put infinite power
    /// on the edge, so it becomes Taylor's with the least `nbar` that holds its level.
    pub fn continuous(self, is_round: bool) -> Self {
        let (level, nbar) = match self {
            Self::Taylor { level, nbar } | Self::CircularTaylor { level, nbar } => (level, nbar),
            Self::Chebyshev { level } => {
                let least = 2.0 * pow(level.taylor_parameter(), 2.0) + 0.5;
                (level, (least as usize + 2).min(series::MAX_TERMS))
            }
            other => return other,
        };
        if is_round { Self::CircularTaylor { level, nbar } } else { Self::Taylor { level, nbar } }
    }

    /// The side-lobe level that the taper is designed for, if it has one.
    pub fn design_level(self) -> Option<SidelobeLevel> {
        match self {
            Self::Chebyshev { level }
            | Self::Taylor { level, .. }
            | Self::CircularTaylor { level, .. }
            | Self::Bayliss { level, .. } => Some(level),
            _ => None,
        }
    }

    fn checked(self) -> Result<Self> {
        self.profile().map(|_| self)
    }

    /// Fills in the amplitudes of an evenly spaced line, with a largest size of 1.
    ///
    /// Each element samples the middle of its cell, y = (2n + 1 − N)/N, so none is wasted on a
    /// zero at the edge. Hamming's taper has its end elements at y = ±1, as its window does.
    ///
    /// ```
    /// use beamwright_core::taper::{SidelobeLevel, Taper};
    ///
    /// let mut amplitudes = [0.0; 6];
    /// Taper::Chebyshev { level: SidelobeLevel::from_db(10.0)? }.line(&mut amplitudes)?;
    /// let expected = [1.0, 0.60712, 0.68084, 0.68084, 0.60712, 1.0];
    /// assert!(amplitudes.iter().zip(expected).all(|(a, b)| (a - b).abs() < 5e-6));
    /// # Ok::<(), beamwright_core::Error>(())
    /// ```
    pub fn line(self, amplitudes: &mut [f64]) -> Result<()> {
        let count = amplitudes.len();
        require(count > 0, "the number of elements", "at least 1")?;
        if let Self::Chebyshev { level } = self {
            amplitudes.iter_mut().enumerate().for_each(|(n, a)| *a = chebyshev(level, n, count));
        } else {
            let profile = self.profile()?;
            let cells = if self == Self::Hamming { count.max(2) - 1 } else { count };
            for (n, amplitude) in amplitudes.iter_mut().enumerate() {
                *amplitude = profile.at(((2 * n + 1) as f64 - count as f64) / cells as f64);
            }
        }
        let largest = amplitudes.iter().fold(0.0, |largest, a| a.abs().max(largest));
        require(largest > 0.0, "a difference taper", "two elements wide or more")?;
        amplitudes.iter_mut().for_each(|amplitude| *amplitude /= largest);
        Ok(())
    }

    /// The taper as a function of y. Dolph-Chebyshev weights have none.
    pub fn profile(self) -> Result<Profile> {
        Profile::new(self)
    }
}

fn edge_amplitude(edge_db: f64) -> Result<f64> {
    require(edge_db.abs() <= 100.0, "the edge taper", "at most 100 dB")?;
    Ok(pow(10.0, -edge_db.abs() / 20.0))
}

/// The Dolph-Chebyshev weight of element `n` of `count`, relative to an end element.
///
/// With M = `count` − 1 it is M/(M − n) Σₖ C(n − 1, k − 1) C(M − n, k) βᵏ. The terms are all
/// positive and soon fall away, so long lines lose neither accuracy nor time.
fn chebyshev(level: SidelobeLevel, n: usize, count: usize) -> f64 {
    let (near, far) = (n.min(count - 1 - n) as f64, n.max(count - 1 - n) as f64);
    if near == 0.0 {
        return 1.0;
    }
    let beta = pow(libm::tanh(libm::acosh(level.ratio()) / (near + far)), 2.0);
    let (mut sum, mut term, mut k) = (0.0, (near + far) * beta, 1.0);
    while term > 1e-17 * sum {
        sum += term;
        term *= beta * (near - k) * (far - k) / (k * (k + 1.0));
        k += 1.0;
    }
    sum
}
