//! What the beam is to do, and the weights that do it.

use super::{Array, normalise};
use crate::{Error, Result};
use beamwright_core::array::{
    Axis, Bounds, Nulls, difference_sign, extra_path, focusing, steering,
};
use beamwright_core::{Angle, Complex64, Direction, Frequency, Length, SPEED_OF_LIGHT, Vec3};

/// A beam. The default points along the boresight.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Beam {
    /// From +z. It may be negative.
    pub theta: Angle,
    /// From +x towards +y. It also names the plane in which the beam is cut.
    pub phi: Angle,
    /// The distance from the origin to focus at, instead of infinity.
    pub focus: Option<Length>,
    /// Up to eight directions in which the far field is to vanish.
    pub nulls: Vec<Direction>,
    /// The axis along which to make a difference beam.
    pub monopulse: Option<Axis>,
    /// More beams from the same weights, each with its field relative to this one's.
    pub others: Vec<(Direction, f64)>,
    /// Whether delay lines, one to an element or to a subarray, do the pointing.
    pub true_time_delay: bool,
}

impl Beam {
    /// A plain beam towards (θ, φ).
    pub fn new(theta: Angle, phi: Angle) -> Self {
        Self { theta, phi, ..Self::default() }
    }

    /// Where the beam points.
    pub fn direction(&self) -> Direction {
        Direction::from_theta_phi(self.theta, self.phi)
    }

    /// The point to focus on, if there is one.
    pub(crate) fn focal_point(&self) -> Option<Vec3> {
        self.focus.map(|distance| self.direction().vector() * distance.metres())
    }

    /// The sum over every beam of the weight that points an element at `position`.
    pub(super) fn pointing(&self, frequency: Frequency) -> impl Fn(Vec3) -> Complex64 {
        let mut beams = vec![(self.direction(), 1.0)];
        beams.extend(&self.others);
        move |position| {
            let towards = |direction: Direction| match self.focus {
                Some(distance) => {
                    focusing(position, frequency, direction.vector() * distance.metres())
                }
                None => steering(position, frequency, direction),
            };
            beams.iter().map(|&(direction, share)| towards(direction) * share).sum()
        }
    }
}

impl Array {
    /// The ideal weights for `beam` at the array's frequency, with a largest size of 1.
    pub fn weights(&self, beam: &Beam) -> Result<Vec<Complex64>> {
        let positions = self.steering_positions();
        let pointing = beam.pointing(self.frequency);
        let mut weights: Vec<_> = positions
            .iter()
            .zip(&self.base_weights)
            .map(|(&at, base)| base * pointing(at))
            .collect();
        if let Some(axis) = beam.monopulse {
            self.split(&mut weights, axis)?;
        }
        if !beam.nulls.is_empty() {
            let elements = positions.iter().copied().zip(weights.iter().copied());
            let nulls = Nulls::solve(&beam.nulls, self.frequency, elements)?;
            weights.iter_mut().zip(positions).for_each(|(w, &at)| *w = nulls.apply(at, *w));
        }
        if weights.iter().all(|weight| weight.norm_sqr() < 1e-18) {
            return Err(Error::input("the beams cancel each other, so nothing radiates"));
        }
        normalise(&mut weights)?;
        Ok(weights)
    }

    fn split(&self, weights: &mut [Complex64], axis: Axis) -> Result<()> {
        let name = format!("{axis:?}").to_lowercase();
        if self.difference == Some(axis) {
            let cause = format!("the Bayliss taper already makes a difference beam along {name}");
            return Err(Error::input(cause));
        }
        let positions = self.steering_positions();
        let bounds = Bounds::of(positions.iter().copied());
        if axis.of(bounds.size()) <= 1e-9 * bounds.size().norm() {
            let cause =
                format!("a difference beam along {name} needs an array that extends along {name}");
            return Err(Error::input(cause));
        }
        for (weight, &position) in weights.iter_mut().zip(positions) {
            *weight *= f64::from(difference_sign(position, &bounds, axis));
        }
        Ok(())
    }

    /// Whether `beam` has a null where it points, from monopulse or from the taper.
    pub(crate) fn is_difference(&self, beam: &Beam) -> bool {
        beam.monopulse.or(self.difference).is_some()
    }

    /// The delay in seconds that points each element, or its subarray, relative to the origin.
    /// All are zero unless `beam` asks for true time delay.
    pub(super) fn delays(&self, beam: &Beam) -> Vec<f64> {
        let (direction, point) = (beam.direction().vector(), beam.focal_point());
        let lead = |position: Vec3| match point {
            _ if !beam.true_time_delay => 0.0,
            Some(point) => -extra_path(position, point).metres(),
            None => position.dot(direction),
        };
        let positions = self.subarrays.as_ref().map_or(&self.positions, |s| &s.centres);
        positions.iter().map(|&position| lead(position) / SPEED_OF_LIGHT).collect()
    }
}
