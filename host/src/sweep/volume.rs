//! The directions that a set of beams is meant to cover.

use crate::array::{Beam, tidy_degrees};
use crate::{Error, Result};
use beamwright_core::{Angle, Direction};

/// The two angles by which directions are named. The first changes from row to row, and the second
/// along a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnglePair {
    /// θ from +z, and φ from +x towards +y.
    ThetaPhi,
    /// Elevation towards +y, and azimuth from +z towards +x.
    ElevationAzimuth,
}

impl AnglePair {
    /// The plain beam towards these angles, in degrees.
    pub(super) fn beam(self, angles: [f64; 2]) -> Beam {
        // These are the very angles that a table shows, so that reading it gives the same beam.
        let [theta, phi] = match self {
            Self::ThetaPhi => angles,
            Self::ElevationAzimuth => Beam::towards(self.direction(angles)).degrees(),
        };
        Beam::new(Angle::from_degrees(theta), Angle::from_degrees(phi))
    }

    pub(super) fn direction(self, angles: [f64; 2]) -> Direction {
        let [first, second] = angles.map(Angle::from_degrees);
        match self {
            Self::ThetaPhi => Direction::from_theta_phi(first, second),
            Self::ElevationAzimuth => Direction::from_az_el(second, first),
        }
    }

    /// The angles of a beam, in degrees.
    pub(super) fn of(self, beam: &Beam) -> [f64; 2] {
        let at = beam.direction();
        match self {
            Self::ThetaPhi => beam.degrees(),
            Self::ElevationAzimuth => [at.elevation(), at.azimuth()].map(tidy_degrees),
        }
    }

    /// The length of a step in the second angle, over that of a step in the first.
    pub(super) fn row_scale(self, first_deg: f64) -> f64 {
        let (sin, cos) = first_deg.to_radians().sin_cos();
        if self == Self::ThetaPhi { sin.abs() } else { cos.abs() }
    }

    /// The angles' names as a reader knows them.
    pub fn labels(self) -> [&'static str; 2] {
        match self {
            Self::ThetaPhi => ["θ", "φ"],
            Self::ElevationAzimuth => ["Elevation", "Azimuth"],
        }
    }

    /// Refuses angles that are out of range, by the name of their argument.
    pub(super) fn check(self, angles: [&[f64]; 2]) -> Result<()> {
        let limits = match self {
            Self::ThetaPhi => [("theta", 180.0), ("phi", 720.0)],
            Self::ElevationAzimuth => [("el", 90.0), ("az", 720.0)],
        };
        for (values, (name, limit)) in angles.into_iter().zip(limits) {
            if values.is_empty() {
                return Err(Error::argument(name, "there must be at least one angle"));
            }
            if let Some(wrong) = values.iter().find(|value| !(-limit..=limit).contains(*value)) {
                let cause =
                    format!("the angles must be from -{limit} to {limit} degrees, not {wrong}");
                return Err(Error::argument(name, cause));
            }
        }
        Ok(())
    }
}

/// A range of each of two angles. Either range may be a single value.
#[derive(Clone, Debug, PartialEq)]
pub struct ScanVolume {
    pub(super) pair: AnglePair,
    /// The least and the greatest of each angle, in degrees.
    pub(super) ranges: [[f64; 2]; 2],
    /// The corners of a convex polygon, anticlockwise, if only the part within it counts.
    outline: Vec<[f64; 2]>,
}

impl ScanVolume {
    /// The directions between the least and the greatest of `theta` and of `phi`, in degrees.
    pub fn theta_phi(theta: &[f64], phi: &[f64]) -> Result<Self> {
        Self::spanning(AnglePair::ThetaPhi, [theta, phi])
    }

    /// The directions between the least and the greatest of `az` and of `el`, in degrees.
    pub fn az_el(az: &[f64], el: &[f64]) -> Result<Self> {
        Self::spanning(AnglePair::ElevationAzimuth, [el, az])
    }

    /// Values of the second angle that lack only one step of a whole turn span all of it.
    pub(super) fn spanning(pair: AnglePair, angles: [&[f64]; 2]) -> Result<Self> {
        pair.check(angles)?;
        let [first, second] = angles.map(distinct);
        let mut ranges = [&first, &second].map(|values| [values[0], values[values.len() - 1]]);
        let [low, high] = ranges[1];
        let widest_gap = second.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
        if high - low + widest_gap * f64::from(second.len() > 3) >= 360.0 - 1e-6 {
            ranges[1] = [low, low + 360.0];
        }
        Ok(Self { pair, ranges, outline: Vec::new() })
    }

    /// The volume that some beams span: their ranges if they form a grid, and otherwise the convex
    /// polygon round them in azimuth and elevation.
    pub(super) fn around(beams: &[Beam]) -> Result<Self> {
        let spanned = |pair: AnglePair| {
            let points: Vec<_> = beams.iter().map(|beam| pair.of(beam)).collect();
            let [first, second] =
                [0, 1].map(|n| distinct(&points.iter().map(|p| p[n]).collect::<Vec<_>>()));
            let is_grid = first.len() * second.len() <= points.len();
            Self::spanning(pair, [&first, &second]).map(|volume| (volume, points, is_grid))
        };
        let (level, points, is_grid) = spanned(AnglePair::ElevationAzimuth)?;
        let is_fan = level.dimensions() < 2;
        match spanned(AnglePair::ThetaPhi) {
            Ok((polar, _, true)) if !is_fan || polar.dimensions() < 2 => Ok(polar),
            _ if is_grid => Ok(level),
            _ => Ok(Self { outline: convex_hull(points), ..level }),
        }
    }

    /// The angles that name its directions.
    pub fn pair(&self) -> AnglePair {
        self.pair
    }

    /// The least and the greatest of each angle, in degrees.
    pub fn ranges(&self) -> [[f64; 2]; 2] {
        self.ranges
    }

    pub(super) fn spans(&self) -> [f64; 2] {
        self.ranges.map(|[low, high]| high - low)
    }

    /// How many of the angles vary.
    pub(super) fn dimensions(&self) -> usize {
        self.spans().into_iter().filter(|&span| span > 0.0).count()
    }

    /// Whether the second angle goes all the way round.
    pub(super) fn is_closed(&self) -> bool {
        self.spans()[1] >= 360.0 - 1e-6
    }

    /// The angles at these fractions of their ranges.
    pub(super) fn at(&self, fractions: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|n| self.ranges[n][0] + fractions[n] * self.spans()[n])
    }

    /// Whether angles that are within the ranges count.
    pub(super) fn contains(&self, point: [f64; 2]) -> bool {
        let next = self.outline.iter().cycle().skip(1);
        self.outline.iter().zip(next).all(|(&a, &b)| turn(a, b, point) >= -1e-9)
    }
}

/// The different values, rising.
pub(crate) fn distinct(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values.dedup_by(|a, b| (*a - *b).abs() < 1e-6);
    values
}

/// Positive if the way from `a` through `b` to `c` bends left.
fn turn(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Andrew's monotone chain.
fn convex_hull(mut points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let mut hull = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<[f64; 2]> = Vec::new();
        for &point in &points {
            while matches!(chain[..], [.., a, b] if turn(a, b, point) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        hull.extend(chain);
        points.reverse();
    }
    hull
}
