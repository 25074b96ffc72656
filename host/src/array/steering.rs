//! The ideal weights that form a beam.

use super::beam::Beam;
use super::description::Array;
use super::weights::normalise;
use crate::{Error, Result};
use beamwright_core::array::{
    Axis, Bounds, Nulls, Orientation, difference_sign, extra_path, focusing, steering,
};
use beamwright_core::{Complex64, Direction, SPEED_OF_LIGHT, Vec3};

impl Array {
    /// The array's own axes, for `beam`. z is broadside: the normal of a flat array, or at right
    /// angles to a line or to a cylinder's axis on the side of the beam. x runs along the rows,
    /// along a line, or round a cylinder.
    pub fn frame(&self, beam: &Beam) -> Orientation {
        self.layout.frame(beam.direction())
    }

    /// The ideal weights for `beam` at the array's frequency, with a largest size of 1.
    pub fn weights(&self, beam: &Beam) -> Result<Vec<Complex64>> {
        let positions = self.steering_positions();
        let mut weights = self.pointing(beam);
        weights.iter_mut().zip(self.base_weights()).for_each(|(weight, base)| *weight *= base);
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

    /// For each element, the sum over every beam of the factor that points it there.
    pub(super) fn pointing(&self, beam: &Beam) -> Vec<Complex64> {
        let positions = self.steering_positions();
        if beam.unsteered {
            return vec![Complex64::ONE; positions.len()];
        }
        let phasor = |position, direction: Direction| match beam.focus {
            Some(range) => focusing(position, self.frequency, direction.vector() * range.metres()),
            None => steering(position, self.frequency, direction),
        };
        let mut sums = vec![Complex64::ZERO; positions.len()];
        for (direction, level) in beam.aims() {
            sums.iter_mut()
                .zip(positions)
                .for_each(|(sum, &at)| *sum += phasor(at, direction) * level);
        }
        sums
    }

    /// The axis of a difference beam that `name` means: `x`, `y`, `z`, or `az` or `el`.
    pub fn monopulse_axis(&self, name: &str) -> Result<Axis> {
        Beam::monopulse_axis(name).map_err(|error| error.about("monopulse"))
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
    /// There are none unless `beam` asks for true time delay.
    pub(super) fn delays(&self, beam: &Beam) -> Vec<f64> {
        if !beam.true_time_delay {
            return Vec::new();
        }
        let (direction, point) = (beam.direction().vector(), beam.focal_point());
        let lead = |position: Vec3| match point {
            Some(point) => -extra_path(position, point).metres(),
            None => position.dot(direction),
        };
        let positions = self.subarrays().map_or(self.positions(), |s| &s.centres);
        positions.iter().map(|&position| lead(position) / SPEED_OF_LIGHT).collect()
    }
}
