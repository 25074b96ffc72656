//! The ideal weights that form a beam.

use super::alignment::Alignment;
use super::beam::Beam;
use super::description::Array;
use super::illumination::facing_amplitudes;
use super::weights::normalise;
use crate::{Error, Result};
use beamwright_core::array::{
    Axis, Bounds, Orientation, difference_sign, extra_path, focusing, steering,
};
use beamwright_core::{Complex64, Direction, SPEED_OF_LIGHT, Vec3};

impl Array {
    /// The array's own axes, for `beam`. z is broadside: the normal of a flat array, or at right
    /// angles to a line or to a cylinder's axis on the side of the beam. x runs along the rows,
    /// along a line, or round a cylinder.
    pub fn frame(&self, beam: &Beam) -> Orientation {
        self.layout.frame(beam.direction())
    }

    /// The beam to form when no direction is given: along +z, or at broadside if the elements have
    /// been turned to face another way.
    pub fn default_beam(&self) -> Beam {
        let faces_z = self.layout.orientations.iter().all(|own| own.z().z == 1.0);
        if faces_z {
            Beam::default()
        } else {
            Beam::towards(self.layout.axes.global_direction(Direction::BORESIGHT))
        }
    }

    /// The ideal weights for `beam` at the array's frequency, with a largest size of 1.
    pub fn weights(&self, beam: &Beam) -> Result<Vec<Complex64>> {
        let mut weights = self.base_weights().to_vec();
        if !beam.unsteered {
            weights
                .iter_mut()
                .zip(self.pointing(beam)?)
                .for_each(|(weight, factor)| *weight *= factor);
        }
        if let Some(axis) = beam.monopulse {
            self.split(&mut weights, axis, beam)?;
        }
        if let Some(network) =
            self.radiation.network.as_ref().filter(|_| self.steering.compensates && !beam.unsteered)
        {
            let live: Vec<_> =
                weights.iter().map(|&weight| f64::from(weight != Complex64::ZERO)).collect();
            weights = self.controllable(network.waves_for(&weights)?.into_iter(), &live);
        }
        if !beam.nulls.is_empty() {
            self.place_nulls(beam, &mut weights)?;
        }
        if weights.iter().all(|weight| weight.norm_sqr() < 1e-18) {
            return Err(Error::input("the beams cancel each other, so nothing radiates"));
        }
        normalise(&mut weights)?;
        Ok(weights)
    }

    /// For each element, the sum over every beam of the factor that points it there.
    fn pointing(&self, beam: &Beam) -> Result<Vec<Complex64>> {
        let mut sums = vec![Complex64::ZERO; self.positions().len()];
        for (direction, level) in beam.aims() {
            let amplitudes = self.amplitudes_towards(direction)?;
            let mut factors: Vec<_> = self
                .path_phasors(beam, direction)
                .zip(&amplitudes)
                .map(|(phasor, amplitude)| phasor * (level * amplitude))
                .collect();
            if let Alignment::By(phasors) = self.alignment(direction, &amplitudes) {
                factors.iter_mut().zip(phasors).for_each(|(factor, phasor)| *factor *= phasor);
            }
            sums.iter_mut().zip(factors).for_each(|(sum, factor)| *sum += factor);
        }
        Ok(sums)
    }

    /// The phasors that make up for each element's path towards `direction`, or to the focus there.
    pub(super) fn path_phasors(
        &self,
        beam: &Beam,
        direction: Direction,
    ) -> impl Iterator<Item = Complex64> + use<'_> {
        let (focus, unsteered) = (beam.focus, beam.unsteered);
        self.steering_positions().iter().map(move |&position| match focus {
            _ if unsteered => Complex64::ONE,
            Some(range) => focusing(position, self.frequency, direction.vector() * range.metres()),
            None => steering(position, self.frequency, direction),
        })
    }

    /// The amplitudes that depend on the beam's `direction`: zero for elements that face away, and
    /// the taper of an array that faces all round.
    pub(super) fn amplitudes_towards(&self, direction: Direction) -> Result<Vec<f64>> {
        let mut amplitudes = vec![1.0; self.positions().len()];
        if let Some(limit) = self.steering.active_within {
            let least = limit.sin_cos().1 - 1e-9;
            let faces = |n| self.orientation(n).z().dot(direction.vector()) >= least;
            amplitudes
                .iter_mut()
                .enumerate()
                .for_each(|(n, amplitude)| *amplitude = faces(n).into());
            if !amplitudes
                .iter()
                .zip(self.base_weights())
                .any(|(&a, &weight)| weight * a != Complex64::ZERO)
            {
                let [theta, phi] = Beam::towards(direction).degrees();
                return Err(Error::input(format!(
                    "no live element faces within {:.1}° of θ {theta:.1}°, φ {phi:.1}°, so `active_within` switches all off",
                    limit.degrees()
                )));
            }
        }
        if let Some(taper) = self.facing_taper {
            amplitudes =
                facing_amplitudes(&self.layout, direction, &amplitudes, taper, self.difference)?;
        }
        Ok(self.phase_groups().map(|subarrays| subarrays.means(&amplitudes)).unwrap_or(amplitudes))
    }

    /// The axis of a difference beam that `name` means: `x`, `y`, `z`, or `az` or `el`.
    pub fn monopulse_axis(&self, name: &str) -> Result<Axis> {
        let axis = Beam::monopulse_axis(name).map_err(|error| error.about("monopulse"))?;
        // On a wall, elevation is along z.
        let stands_upright = self.layout.axes.z().dot(self.layout.turn.z()).abs() < 1e-3;
        Ok(if stands_upright && name.to_lowercase().starts_with("el") { Axis::Z } else { axis })
    }

    fn split(&self, weights: &mut [Complex64], axis: Axis, beam: &Beam) -> Result<()> {
        let name = format!("{axis:?}").to_lowercase();
        let along = self.layout.named_axis(axis, beam.direction());
        let is_same =
            |other| self.layout.named_axis(other, beam.direction()).cross(along).norm() < 1e-6;
        if self.difference.is_some_and(is_same) {
            let cause = format!("the Bayliss taper already makes a difference beam along {name}");
            return Err(Error::input(cause));
        }
        let places =
            self.steering_positions().iter().map(|position| Axis::X.unit() * position.dot(along));
        let bounds = Bounds::of(places.clone());
        if !self.layout.extends_along(along)
            || bounds.size().x < 1e-9 * self.frequency.wavelength().metres()
        {
            let cause =
                format!("a difference beam along {name} needs an array that extends along {name}");
            return Err(Error::input(cause));
        }
        for (weight, place) in weights.iter_mut().zip(places) {
            *weight *= f64::from(difference_sign(place, &bounds, Axis::X));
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
