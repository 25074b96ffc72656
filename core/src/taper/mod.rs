//! Amplitude tapers.

mod series;

use crate::error::require;
use crate::{Error, Result};
use core::f64::consts::{FRAC_PI_2, PI};
use libm::{cos, pow};
use series::Series;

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
    pub(super) fn ratio(self) -> f64 {
        pow(10.0, -self.0 / 20.0)
    }
}

/// An amplitude over y, which runs from −1 to 1 across the aperture.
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
}

/// A [`Taper`] as a function of place, for elements that are not evenly spaced.
#[derive(Clone, Debug)]
pub struct Profile {
    taper: Taper,
    series: Option<Series>,
}

impl Taper {
    /// Fills in the amplitudes of an evenly spaced line, with a largest size of 1.
    ///
    /// Each element samples the middle of its cell, y = (2n + 1 − N)/N, so none is wasted on a
    /// zero at the edge. Hamming's taper has its end elements at y = ±1, as its window does.
    ///
    /// ```
    /// use beamwright_core::array::{SidelobeLevel, Taper};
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
        if let Self::Cosine { pedestal, .. } | Self::Parabolic { pedestal, .. } = self {
            require((0.0..=1.0).contains(&pedestal), "the pedestal", "from 0 to 1")?;
        }
        let exponent_within = |exponent, least, range| {
            require((least..=100.0).contains(&exponent), "the exponent", range).map(|()| None)
        };
        let series = match self {
            Self::Chebyshev { .. } => {
                let why = "a Chebyshev taper needs evenly spaced elements; Taylor's is the nearest";
                return Err(Error::NoSolution { why });
            }
            Self::Taylor { level, nbar } => Some(Series::taylor(level, nbar)?),
            Self::CircularTaylor { level, nbar } => Some(Series::circular_taylor(level, nbar)?),
            Self::Bayliss { level, nbar } => Some(Series::bayliss(level, nbar)?),
            Self::Cosine { exponent, .. } => exponent_within(exponent, 0.0, "from 0 to 100")?,
            Self::Parabolic { exponent, .. } => {
                exponent_within(exponent, -0.5, "from -0.5 to 100")?
            }
            Self::Uniform | Self::Triangular | Self::Hamming => None,
        };
        Ok(Profile { taper: self, series })
    }
}

impl Profile {
    /// The amplitude at `y`, on no particular scale. It is zero outside the aperture.
    pub fn at(&self, y: f64) -> f64 {
        let raised = |pedestal: f64, shape: f64| pedestal + (1.0 - pedestal) * shape;
        match self.taper {
            _ if y.abs() > 1.0 => 0.0,
            Taper::Cosine { pedestal, exponent } => {
                raised(pedestal, pow(cos(FRAC_PI_2 * y), exponent))
            }
            Taper::Parabolic { pedestal, exponent } => raised(pedestal, pow(1.0 - y * y, exponent)),
            Taper::Triangular => 1.0 - y.abs(),
            Taper::Hamming => 0.54 + 0.46 * cos(PI * y),
            _ => self.series.as_ref().map_or(1.0, |series| series.at(y)),
        }
    }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Angle;
    use crate::array::Cut;
    use crate::math::{GaussLegendre, cis};

    fn level(db: f64) -> SidelobeLevel {
        SidelobeLevel::from_db(db).unwrap()
    }

    fn line(taper: Taper, count: usize) -> Vec<f64> {
        let mut amplitudes = vec![0.0; count];
        taper.line(&mut amplitudes).unwrap();
        amplitudes
    }

    /// The half-power width, and the side-lobe level over x from 0 to `end`.
    fn figures(end: f64, power: impl Fn(f64) -> f64) -> (f64, f64) {
        let [from, to, step] = [0.0, end, end / 2000.0].map(Angle::from_radians);
        let found =
            Cut::new(from, to, step).unwrap().figures(from, |x| power(x.radians())).unwrap();
        (found.beamwidth.unwrap().radians(), found.sidelobe_db.unwrap())
    }

    /// The width in units of λ/L, and the side-lobe level, of a half-wave line.
    fn line_figures(taper: Taper, count: usize) -> (f64, f64) {
        let amplitudes = line(taper, count);
        let (width, db) = figures(PI, |psi| {
            let step = cis(psi);
            amplitudes.iter().fold(crate::Complex64::ZERO, |sum, a| sum * step + a).norm_sqr()
        });
        (width * count as f64 / (2.0 * PI), db)
    }

    #[test]
    fn chebyshev_lines_reach_their_level_exactly() {
        for (count, db) in [(3, 10.0), (8, 30.0), (51, 100.0), (200, 45.0)] {
            let reached = line_figures(Taper::Chebyshev { level: level(db) }, count).1;
            assert!((reached + db).abs() < 1e-5, "{count}: {reached}");
        }
        assert_eq!(line(Taper::Chebyshev { level: level(30.0) }, 1), [1.0]);
    }

    #[test]
    fn taylor_and_bayliss_lines_come_near_their_level() {
        for (db, nbar) in [(20.0, 5), (30.0, 8), (40.0, 12)] {
            let level = level(db);
            for taper in [Taper::Taylor { level, nbar }, Taper::Bayliss { level, nbar }] {
                let reached = line_figures(taper, 200).1;
                assert!((reached + db).abs() < 0.7, "{taper:?}: {reached}");
            }
        }
        assert!(line(Taper::Bayliss { level: level(30.0), nbar: 5 }, 8)[5] > 0.0);
    }

    #[test]
    fn the_sign_of_the_level_does_not_matter() {
        let taylor = |db| line(Taper::Taylor { level: level(db), nbar: 4 }, 32);
        assert_eq!(taylor(-25.0), taylor(25.0));
    }

    #[test]
    fn a_circular_taylor_disc_comes_near_its_level() {
        let rule = GaussLegendre::<16>::new();
        for (db, nbar) in [(25.0, 6), (40.0, 10)] {
            let profile = Taper::CircularTaylor { level: level(db), nbar }.profile().unwrap();
            let rings: Vec<_> =
                rule.points(0.0, 1.0, 6).map(|(r, w)| (r, w * r * profile.at(r))).collect();
            let field = |x: f64| rings.iter().map(|(r, w)| w * libm::j0(20.0 * x * r)).sum::<f64>();
            let reached = figures(2.0, |x| field(x).powi(2)).1;
            assert!((reached + db).abs() < 0.6, "{reached}");
        }
    }

    #[test]
    fn long_lines_have_the_figures_of_their_line_source() {
        let cases = [
            (Taper::Uniform, 0.8859, 0.2172),
            (Taper::Parabolic { pedestal: 0.0, exponent: 0.5 }, 1.0290, 0.1323),
            (Taper::Triangular, 1.2757, 0.0472),
            (Taper::Cosine { pedestal: 0.0, exponent: 1.0 }, 1.1890, 0.0708),
            (Taper::Cosine { pedestal: 0.08, exponent: 2.0 }, 1.3030, 0.0073),
        ];
        for (taper, width, lobe) in cases {
            let found = line_figures(taper, 400);
            assert!((found.0 - width).abs() < 2e-4, "{taper:?}: {found:?}");
            assert!((10f64.powf(found.1 / 20.0) - lobe).abs() < 1e-4, "{taper:?}: {found:?}");
        }
        let hamming = line(Taper::Hamming, 5);
        assert!((hamming[0] - 0.08).abs() < 1e-15 && (hamming[1] - 0.54).abs() < 1e-15);
    }

    #[test]
    fn parameters_out_of_range_are_refused() {
        assert!([0.0, f64::NAN, 1e3].iter().all(|&db| SidelobeLevel::from_db(db).is_err()));
        for taper in [
            Taper::Taylor { level: level(30.0), nbar: 0 },
            Taper::CircularTaylor { level: level(30.0), nbar: usize::MAX },
            Taper::Bayliss { level: level(60.0), nbar: 5 },
            Taper::Cosine { pedestal: 1.5, exponent: 1.0 },
            Taper::Parabolic { pedestal: 0.0, exponent: f64::NAN },
        ] {
            assert!(taper.line(&mut [0.0; 4]).is_err(), "{taper:?}");
        }
    }
}
