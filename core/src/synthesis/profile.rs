//! The standard wanted patterns.

use crate::Angle;
use crate::error::{Result, require};
use core::f64::consts::FRAC_PI_2;
use libm::{cos, sin};

/// An angle this close to an edge, in radians, is on it. A sample meant for the edge of a sector
/// must not fall in or out by rounding.
const ON_EDGE: f64 = 1e-12;

/// A wanted field pattern over θ from −90° to 90°, with a peak of 1 and zero outside its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Profile {
    kind: Kind,
    corners: [f64; 4],
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Trapezoid,
    Cosecant,
    Cosine,
}

impl Profile {
    /// cos θ.
    pub const COSINE: Self =
        Self { kind: Kind::Cosine, corners: [-FRAC_PI_2, 0.0, 0.0, FRAC_PI_2] };

    /// A flat top with sheer sides.
    pub fn sector(from: Angle, to: Angle) -> Result<Self> {
        Self::trapezoid([from, from, to, to])
    }

    /// A flat top between the middle corners, with sides that are straight in θ.
    pub fn trapezoid(corners: [Angle; 4]) -> Result<Self> {
        let corners = corners.map(Angle::radians);
        require(corners.iter().all(|c| c.abs() <= FRAC_PI_2), "each angle", "from −90° to 90°")?;
        let rises = corners.is_sorted() && corners[3] - corners[0] > 1e-6;
        require(rises, "the angles", "in rising order, with the last above the first")?;
        Ok(Self { kind: Kind::Trapezoid, corners })
    }

    /// A power that falls as csc²θ between two angles on one side of broadside.
    pub fn cosecant_squared(from: Angle, to: Angle) -> Result<Self> {
        let (low, high) = if from <= to { (from, to) } else { (to, from) };
        let sector = Self::sector(low, high)?;
        let one_sided = low.radians() > 1e-6 || high.radians() < -1e-6;
        require(one_sided, "both angles of a cosecant beam", "on the same side of 0°")?;
        Ok(Self { kind: Kind::Cosecant, ..sector })
    }

    /// The angles between which the pattern is smooth, in rising order. Some may be equal.
    pub fn corners(self) -> [Angle; 4] {
        self.corners.map(Angle::from_radians)
    }

    /// The same kind of pattern with every corner moved by `angle`. A cosecant still falls with the
    /// distance from 0°, and [`Profile::COSINE`] stays as it is.
    pub fn shifted(self, angle: Angle) -> Result<Self> {
        let corners = self.corners.map(|corner| {
            let corner = corner + angle.radians();
            let is_end_fire = (corner.abs() - FRAC_PI_2).abs() < 1e-9;
            Angle::from_radians(if is_end_fire { FRAC_PI_2.copysign(corner) } else { corner })
        });
        match self.kind {
            Kind::Trapezoid => Self::trapezoid(corners),
            Kind::Cosecant => Self::cosecant_squared(corners[0], corners[3]),
            Kind::Cosine => Ok(self),
        }
    }

    /// The field at `theta`.
    pub fn field(self, theta: Angle) -> f64 {
        let (theta, [start, top, fall, end]) = (theta.radians(), self.corners);
        let side = |height: f64, width: f64| if width > 0.0 { height / width } else { 1.0 };
        match self.kind {
            _ if theta < start - ON_EDGE || theta > end + ON_EDGE => 0.0,
            Kind::Cosine => cos(theta),
            Kind::Cosecant => sin(start.abs().min(end.abs())) / sin(theta.abs()),
            Kind::Trapezoid => {
                side(theta - start, top - start).min(side(end - theta, end - fall)).clamp(0.0, 1.0)
            }
        }
    }

    /// The largest |dD/d(sin θ)| in visible space. It is infinite at a jump, and for any slope in
    /// θ at end-fire.
    pub fn steepest_slope(self) -> f64 {
        let [start, top, fall, end] = self.corners;
        let is_end_fire = |theta: f64| theta.abs() >= FRAC_PI_2 - ON_EDGE;
        let side =
            |foot: f64, head: f64| match (is_end_fire(foot) || is_end_fire(head), foot == head) {
                (true, true) => 0.0,
                (false, false) => 1.0 / ((head - foot).abs() * cos(foot).min(cos(head))),
                _ => f64::INFINITY,
            };
        match self.kind {
            Kind::Trapezoid => side(start, top).max(side(end, fall)),
            Kind::Cosecant | Kind::Cosine => f64::INFINITY,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn degrees(value: f64) -> Angle {
        Angle::from_degrees(value)
    }

    #[test]
    fn a_lopsided_trapezoid_has_its_sides_where_they_were_put() {
        let profile = Profile::trapezoid([-20.0, 0.0, 50.0, 60.0].map(degrees)).unwrap();
        for (theta, field) in [(-30.0, 0.0), (-15.0, 0.25), (40.0, 1.0), (58.0, 0.2)] {
            assert!((profile.field(degrees(theta)) - field).abs() < 1e-14);
        }
        assert!((profile.steepest_slope() - 2.0 / 10f64.to_radians()).abs() < 1e-12);
    }

    #[test]
    fn a_cosecant_beam_peaks_at_the_end_nearer_broadside() {
        let profile = Profile::cosecant_squared(degrees(-30.0), degrees(-90.0)).unwrap();
        for (theta, field) in [(-30.0, 1.0), (-90.0, 0.5), (30.0, 0.0)] {
            assert!((profile.field(degrees(theta)) - field).abs() < 1e-14);
        }
        assert!(Profile::cosecant_squared(degrees(0.0), degrees(40.0)).is_err());
        assert!(Profile::cosecant_squared(degrees(f64::NAN), degrees(40.0)).is_err());
    }

    #[test]
    fn only_a_sector_that_fills_visible_space_has_no_jump() {
        let slope = |to| Profile::sector(degrees(-90.0), degrees(to)).unwrap().steepest_slope();
        assert_eq!((slope(90.0), slope(30.0)), (0.0, f64::INFINITY));
    }
}
