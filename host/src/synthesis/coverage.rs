//! A wanted pattern laid over the directions in front of an array.

use super::figures::Sample;
use super::layout::Layout;
use super::nodes::{Precision, nodes};
use super::target::Target;
use super::wanted::Wanted;
use crate::{Error, Result};
use beamwright_core::synthesis::Profile;
use beamwright_core::{Angle, Vec3};
use std::f64::consts::{FRAC_PI_2, TAU};

const PRECISION: Precision = Precision(1e-9);

/// What a planar array should do across the plane in which its pattern is given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Across {
    /// Keep the narrow beam that its own taper gives.
    #[default]
    Pencil,
    /// Turn the pattern at θ ≥ 0 about the axis.
    Round,
    /// Multiply by this pattern of the angle from the plane.
    Shaped(Profile),
}

impl Across {
    /// What is `asked` of `layout`, or the default.
    pub(super) fn of(layout: &Layout, asked: Option<Self>) -> Result<Self> {
        if layout.is_line && asked.is_some() {
            return Err(Error::argument(
                "across",
                "a line of elements cannot shape its beam across the line",
            ));
        }
        Ok(asked.unwrap_or_default())
    }

    /// Whether `direction` is in the beam that is wanted of `layout`, for `target` in its plane.
    pub(super) fn holds(self, layout: &Layout, target: &Target, direction: Vec3) -> bool {
        let is_along = direction.z >= 0.0 && target.is_within_beam(direction.x.asin());
        match self {
            Self::Round => target.is_within_beam(direction.z.acos()),
            Self::Shaped(profile) => {
                is_along && profile.field(Angle::from_radians(direction.y.asin())) > 0.0
            }
            // Within half a lobe of the plane.
            Self::Pencil => {
                is_along && layout.positions.iter().all(|p| (p.y * direction.y).abs() < FRAC_PI_2)
            }
        }
    }
}

/// A direction, with x along the plane of the pattern, and what is wanted there.
pub(super) type Node = (Vec3, Sample);

/// A rule for ∫ du along the plane, for an integrand whose phase turns at `rate`.
pub(super) fn along_plane(target: &Target, rate: f64) -> Vec<Node> {
    let node = |(theta, step): (f64, f64)| {
        let (sin, cos) = theta.sin_cos();
        (Vec3::new(sin, 0.0, cos), Sample { measure: cos * step, wanted: target.at(theta) })
    };
    target.nodes(-FRAC_PI_2, rate, PRECISION).into_iter().map(node).collect()
}

/// A rule for ∬ du dv over visible space. A pencil beam is left for the caller to narrow.
pub(super) fn over_disc(target: &Target, across: Across, rate: f64) -> Vec<Node> {
    let profile = match across {
        Across::Round => return rings(target, rate),
        Across::Pencil => None,
        Across::Shaped(profile) => Some(profile),
    };
    let chord = |(centre, sample): Node| {
        // Along the chord at u, v = cos θ sin t.
        let edges = profile.into_iter().flat_map(Profile::corners).map(|edge| edge.radians().sin());
        let mut corners: Vec<f64> = edges.map(|v| (v / centre.z).clamp(-1.0, 1.0).asin()).collect();
        corners.insert(0, -FRAC_PI_2);
        corners.push(FRAC_PI_2);
        nodes(&corners, rate * centre.z, 4.0, PRECISION).into_iter().map(move |(t, step)| {
            let direction = Vec3::new(centre.x, centre.z * t.sin(), centre.z * t.cos());
            let factor = profile.map_or(1.0, |p| p.field(Angle::from_radians(direction.y.asin())));
            let wanted = Wanted { field: sample.wanted.field * factor, ..sample.wanted };
            (direction, Sample { measure: sample.measure * direction.z * step, wanted })
        })
    };
    along_plane(target, rate).into_iter().flat_map(chord).collect()
}

fn rings(target: &Target, rate: f64) -> Vec<Node> {
    let ring = |(theta, step): (f64, f64)| {
        let (sin, cos) = theta.sin_cos();
        let count = 4 * ((rate * sin + 8.0 * (rate * sin).cbrt()) as usize / 4 + 2);
        let turn = TAU / count as f64;
        let sample = Sample { measure: sin * cos * step * turn, wanted: target.at(theta) };
        (0..count).map(move |index| {
            let (y, x) = (turn * index as f64).sin_cos();
            (Vec3::new(sin * x, sin * y, cos), sample)
        })
    };
    target.nodes(0.0, rate, PRECISION).into_iter().flat_map(ring).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use beamwright_core::Complex64;
    use beamwright_core::math::cis;
    use std::f64::consts::PI;

    #[test]
    fn every_rule_integrates_a_plane_wave_over_the_disc() {
        let sector =
            Profile::sector(Angle::from_degrees(-10.0), Angle::from_degrees(35.0)).unwrap();
        for across in [Across::Pencil, Across::Round, Across::Shaped(sector)] {
            let rule = over_disc(&Target::standard(sector), across, 60.0);
            let sum: Complex64 =
                rule.iter().map(|(d, s)| cis(30.0 * d.x + 40.0 * d.y) * s.measure).sum();
            assert!((sum - 2.0 * PI * libm::j1(50.0) / 50.0).norm() < 1e-8, "{across:?}");
        }
    }
}
