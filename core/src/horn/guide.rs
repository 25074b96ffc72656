//! Standard rectangular waveguides.

use super::{Dimensions, Plane};
use crate::error::{Result, require};
use crate::{Length, SPEED_OF_LIGHT};
use core::fmt;

/// A rectangular waveguide of the WR series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guide {
    number: u16,
    /// The inside size in inches.
    a: f64,
    b: f64,
}

#[rustfmt::skip]
const SERIES: [(u16, f64, f64); 35] = [
    (2300, 23.0, 11.5), (2100, 21.0, 10.5), (1800, 18.0, 9.0), (1500, 15.0, 7.5),
    (1150, 11.5, 5.75), (975, 9.75, 4.875), (770, 7.7, 3.85), (650, 6.5, 3.25),
    (510, 5.1, 2.55), (430, 4.3, 2.15), (340, 3.4, 1.7), (284, 2.84, 1.34),
    (229, 2.29, 1.145), (187, 1.872, 0.872), (159, 1.59, 0.795), (137, 1.372, 0.622),
    (112, 1.122, 0.497), (102, 1.02, 0.51), (90, 0.9, 0.4), (75, 0.75, 0.375),
    (62, 0.622, 0.311), (51, 0.51, 0.255), (42, 0.42, 0.17), (34, 0.34, 0.17),
    (28, 0.28, 0.14), (22, 0.224, 0.112), (19, 0.188, 0.094), (15, 0.148, 0.074),
    (12, 0.122, 0.061), (10, 0.1, 0.05), (8, 0.08, 0.04), (6, 0.065, 0.0325),
    (5, 0.051, 0.0255), (4, 0.043, 0.0215), (3, 0.034, 0.017),
];

impl Guide {
    /// Every guide from WR-2300 to WR-3.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        SERIES.into_iter().map(|(number, a, b)| Self { number, a, b })
    }

    /// The guide named as in `WR-90`, `wr90` or `WR 90`.
    pub fn named(name: &str) -> Option<Self> {
        let (series, number) = name.trim().split_at_checked(2)?;
        let number: u16 = number.trim_start_matches(['-', ' ', '_']).parse().ok()?;
        Self::all().find(|guide| series.eq_ignore_ascii_case("wr") && guide.number == number)
    }

    /// The inside of the broad wall (H) or the narrow wall (E).
    pub fn side(&self, plane: Plane) -> Length {
        Length::from_metres(0.0254 * if plane == Plane::H { self.a } else { self.b })
    }

    /// The frequency in hertz below which nothing propagates.
    pub fn cutoff_hz(&self) -> f64 {
        SPEED_OF_LIGHT / (2.0 * self.side(Plane::H).metres())
    }

    /// The frequency in hertz above which a second mode propagates.
    pub fn next_mode_hz(&self) -> f64 {
        self.cutoff_hz() * f64::min(2.0, self.a / self.b)
    }

    /// The horn, in metres, that flares from this guide to the aperture `a` by `b` over the axial
    /// length `flare`. A side within 0.1 % of the guide's is not flared.
    pub fn horn(&self, a: Length, b: Length, flare: Length) -> Result<Dimensions<f64>> {
        let (a, b, flare) = (a.metres(), b.metres(), flare.metres());
        require(flare > 0.0 && flare.is_finite(), "the flare's length", "above zero")?;
        let apex = |side: f64, plane, what| -> Result<f64> {
            let growth = 1.0 - self.side(plane).metres() / side;
            require(side > 0.0 && growth > -1e-3, what, "at least the guide's")?;
            Ok(if growth < 1e-3 { f64::INFINITY } else { flare / growth })
        };
        let lh = apex(a, Plane::H, "the aperture's side a")?;
        Ok(Dimensions { a, b, lh, le: apex(b, Plane::E, "the aperture's side b")? })
    }
}

impl fmt::Display for Guide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "WR-{}", self.number)
    }
}
