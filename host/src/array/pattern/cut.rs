//! Circles on the sphere along which a pattern is drawn or tabulated.

use super::bearing::Bearing;
use super::far_field::ArrayPattern;
use crate::array::beam::{Beam, tidy_degrees};
use crate::array::frame::across;
use crate::{Error, Result, quantity};
use beamwright_core::array::Orientation;
use beamwright_core::{Angle, Direction, Vec3};
use std::str::FromStr;

/// The most angles in a cut.
const MAX_ANGLES: f64 = 4e6;

/// Which cut to take. All follow the array's own frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum CutPlane {
    /// The plane that holds broadside and the beam, which is the beam's plane φ for an array that
    /// faces +z. If that misses the peak or lies in a null, a plane through the peak.
    #[default]
    Beam,
    /// Azimuth varies, at the beam's elevation.
    Azimuth,
    /// Elevation varies, at the beam's azimuth.
    Elevation,
    /// The plane that holds the beam and this direction. If they are the same, or opposite, the
    /// plane that holds broadside too.
    Through(Direction),
}

impl FromStr for CutPlane {
    type Err = Error;

    /// Reads `beam`, `az`, `el`, or θ and φ in degrees as `T,P`.
    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "beam" => Ok(Self::Beam),
            "az" | "azimuth" => Ok(Self::Azimuth),
            "el" | "elevation" => Ok(Self::Elevation),
            angles if angles.contains(',') => {
                let (theta, phi) = quantity::theta_phi(angles)?;
                Ok(Self::Through(Direction::from_theta_phi(theta, phi)))
            }
            _ => Err(Error::input("it must be beam, az, el, or a direction such as 40,90")),
        }
    }
}

/// A circle of directions, and the angles at which to sample it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatternCut {
    /// The angles along the circle, in degrees.
    pub angles_deg: Vec<f64>,
    /// What names the circle, such as `φ = 30°`.
    pub title: String,
    /// What the angle along it is called, such as `θ`.
    pub axis: &'static str,
    /// Says so if the cut misses the beam, or is not the one that was asked for.
    pub warnings: Vec<String>,
    /// The direction at the angle t is `centre` + `zero` cos t + `quarter` sin t.
    centre: Vec3,
    zero: Vec3,
    quarter: Vec3,
    /// φ, if the angle is the global θ.
    meridian: Option<Angle>,
}

impl PatternCut {
    fn new(title: String, axis: &'static str, [centre, zero, quarter]: [Vec3; 3]) -> Self {
        let (angles_deg, warnings) = (Vec::new(), Vec::new());
        Self { angles_deg, title, axis, warnings, centre, zero, quarter, meridian: None }
    }

    fn of_bearing(bearing: &Bearing) -> Self {
        let circle = [Vec3::ZERO, bearing.frame.z(), bearing.horizon()];
        let phi = rounded(bearing.phi.degrees());
        if bearing.frame == Orientation::IDENTITY {
            return Self {
                meridian: Some(bearing.phi),
                ..Self::new(format!("φ = {phi}°"), "θ", circle)
            };
        }
        Self::new(format!("φ = {phi}° in the array's frame"), "Angle from broadside", circle)
    }

    /// The plane that holds both directions, unless they are in line.
    fn between(from: Direction, to: Direction) -> Option<Self> {
        let quarter = across(to.vector(), from.vector())?.vector();
        let [theta, phi] = found_degrees(to).map(rounded);
        let title = format!("through θ = {theta}°, φ = {phi}°");
        Some(Self::new(title, "Angle from the beam", [Vec3::ZERO, from.vector(), quarter]))
    }

    fn of_azimuth(frame: &Orientation, beam: Direction) -> Self {
        let elevation = frame.local(beam.vector()).y.clamp(-1.0, 1.0).asin();
        let (sin, cos) = elevation.sin_cos();
        let title = format!("elevation {}°", rounded(elevation.to_degrees()));
        Self::new(title, "Azimuth", [frame.y() * sin, frame.z() * cos, frame.x() * cos])
    }

    fn of_elevation(frame: &Orientation, beam: Direction) -> Self {
        let local = frame.local(beam.vector());
        let azimuth = local.x.atan2(local.z + 0.0);
        let (sin, cos) = azimuth.sin_cos();
        let title = format!("azimuth {}°", rounded(azimuth.to_degrees()));
        Self::new(title, "Elevation", [Vec3::ZERO, frame.z() * cos + frame.x() * sin, frame.y()])
    }

    /// The same circle, sampled at the multiples of `step_deg` within ±`extent_deg`.
    pub fn spanning(mut self, extent_deg: f64, step_deg: f64) -> Result<Self> {
        if !(extent_deg > 0.0 && extent_deg <= 180.0 + 1e-9) {
            return Err(Error::argument("theta_max", "it must be above 0 and at most 180 degrees"));
        }
        if !(step_deg > 0.0 && step_deg.is_finite() && 2.0 * extent_deg / step_deg <= MAX_ANGLES) {
            let cause = format!("it must be above zero, and give at most {MAX_ANGLES} angles");
            return Err(Error::argument("step", cause));
        }
        let count = (extent_deg / step_deg + 1e-9) as i32;
        self.angles_deg =
            (-count..=count).map(|n| (f64::from(n) * step_deg * 1e9).round() / 1e9).collect();
        Ok(self)
    }

    /// [`PatternCut::spanning`], keeping whichever of the extent and the step is not given.
    pub fn adjusted(self, extent_deg: Option<f64>, step_deg: Option<f64>) -> Result<Self> {
        let [.., before, last] = self.angles_deg[..] else { return Ok(self) };
        let extent = extent_deg.unwrap_or(last);
        let own_step = ((last - before) * 1e9).round() / 1e9;
        self.spanning(extent, step_deg.unwrap_or(own_step.min(extent / 100.0).max(1e-9)))
    }

    /// The direction at an angle along the circle.
    pub fn direction(&self, angle_deg: f64) -> Direction {
        let angle = Angle::from_degrees(angle_deg);
        if let Some(phi) = self.meridian {
            return Direction::from_theta_phi(angle, phi);
        }
        let (sin, cos) = angle.sin_cos();
        Direction::of(self.centre + self.zero * cos + self.quarter * sin)
            .unwrap_or(Direction::BORESIGHT)
    }

    /// The direction at each of [`PatternCut::angles_deg`].
    pub fn directions(&self) -> Vec<Direction> {
        self.angles_deg.iter().map(|&angle| self.direction(angle)).collect()
    }

    /// The global θ and φ in degrees at an angle along the circle. In a plane φ, θ has a sign.
    pub fn theta_phi_deg(&self, angle_deg: f64) -> [f64; 2] {
        match self.meridian {
            Some(phi) => [angle_deg, tidy_degrees(phi)],
            None => found_degrees(self.direction(angle_deg)),
        }
    }

    /// Whether the angle along the circle is the global θ.
    pub fn is_meridian(&self) -> bool {
        self.meridian.is_some()
    }

    /// The angle of `direction` in degrees, if it lies on the circle, to within 0.01°.
    pub fn angle_of(&self, direction: Direction) -> Option<f64> {
        let unit = direction.vector();
        let angle = unit.dot(self.quarter).atan2(unit.dot(self.zero)).to_degrees();
        ((self.direction(angle).vector() - unit).norm() < 0.01f64.to_radians()).then_some(angle)
    }
}

impl ArrayPattern {
    /// The cut in `plane`, with a span and a step that suit the array.
    pub fn plane(&self, plane: CutPlane) -> Result<PatternCut> {
        let bearing = self.bearing()?;
        let aim = bearing.direction(bearing.theta);
        let level_frame = self.array().layout.level_frame(aim);
        let cut = self.sampled(
            match plane {
                CutPlane::Beam => PatternCut::of_bearing(&bearing),
                CutPlane::Azimuth => PatternCut::of_azimuth(&level_frame, aim),
                CutPlane::Elevation => PatternCut::of_elevation(&level_frame, aim),
                CutPlane::Through(other) => PatternCut::between(aim, other)
                    .unwrap_or_else(|| PatternCut::of_bearing(&bearing)),
            },
            aim,
        )?;
        let Some(missed) = self.miss(&cut, aim)? else { return Ok(cut) };
        if plane != CutPlane::Beam {
            return Ok(PatternCut { warnings: vec![missed], ..cut });
        }
        let peak = self.peak()?.0;
        let over_peak = || PatternCut::of_bearing(&Bearing::of(self.array(), &Beam::towards(peak)));
        let is_off_broadside = across(aim.vector(), bearing.frame.z()).is_some();
        let across_null = PatternCut::between(aim, peak)
            .filter(|_| is_off_broadside && self.array().is_difference(self.beam()));
        let mut better = self.sampled(across_null.unwrap_or_else(over_peak), peak)?;
        better
            .warnings
            .push(format!("{missed}, so it is taken through the peak instead ({})", better.title));
        Ok(better)
    }

    fn sampled(&self, cut: PatternCut, beam: Direction) -> Result<PatternCut> {
        let centre = cut.zero * cut.zero.norm().max(f64::MIN_POSITIVE).recip();
        let extent = match cut.axis {
            "Elevation" => self.array().cut_extent(self.array().layout.frame(beam).z(), beam),
            _ => self.array().cut_extent(centre, beam),
        };
        cut.spanning(extent, self.array().cut_step())
    }

    /// Says so if `cut` shows nothing of the beam that is aimed at `aim`.
    fn miss(&self, cut: &PatternCut, aim: Direction) -> Result<Option<String>> {
        if self.level_db(aim)? > -10.0 {
            return Ok(None);
        }
        let highest = self.levels_db(&cut.directions())?.into_iter().fold(f64::MIN, f64::max);
        let allowed = if self.array().is_difference(self.beam()) { -10.0 } else { -1.0 };
        Ok((highest < allowed).then(|| match highest {
            ..-30.0 => format!("the cut ({}) lies in a null", cut.title),
            _ => format!("the cut ({}) stays {:.1} dB below the peak", cut.title, -highest),
        }))
    }
}

/// θ and φ in degrees of a direction that was computed, whose blur must not turn φ = 0 into 360°.
pub(super) fn found_degrees(direction: Direction) -> [f64; 2] {
    let phi = tidy_degrees(direction.phi());
    [tidy_degrees(direction.theta()), if phi >= 359.995 { 0.0 } else { phi }]
}

fn rounded(degrees: f64) -> f64 {
    (degrees * 100.0).round() / 100.0 + 0.0
}
