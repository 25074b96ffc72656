//! The far field of a dish and its feed.

use super::Reflector;
use super::currents::RING_OVERHEAD;
use crate::field::Grid;
use crate::waves::{Azimuths, Expansion};
use crate::{Error, Result, progress};
use beamwright_core::math::cis;
use beamwright_core::waves::ring_current::{RingCurrent, radiating_order};
use beamwright_core::waves::spherical::{MAX_DEGREE, degree_for};
use beamwright_core::waves::{ComplexVec3, Polarised, Triad};
use beamwright_core::{Angle, Direction};
use rayon::prelude::*;
use std::f64::consts::PI;

/// The most Fourier terms of the current times values of θ: about a minute's work.
const MAX_WORK: f64 = 2e10;
/// The same for what was not asked for in so many words, such as the wide cuts of a picture.
const QUICK_WORK: f64 = 4e8;

/// The way from the dish's current to its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RadiationMethod {
    /// Integrate the current towards each direction
    PhysicalOptics,
    /// Match the current to spherical waves about the vertex, and sum those
    SourceMatching,
}

enum Sources {
    Rings(Vec<RingCurrent<Vec<ComplexVec3>>>),
    Waves(Expansion),
}

/// A reflector's current, ready to give its far field within a cone about the axis.
pub struct Radiation<'a> {
    pub(crate) antenna: &'a Reflector,
    sources: Sources,
    pub(crate) cone: Angle,
    /// The fraction of the feed's power that falls on the dish.
    pub(super) captured: f64,
}

impl Reflector {
    /// Prepares the far field up to `theta_max` from the axis. Physical optics is quicker for a
    /// narrow cone; source matching always gives the whole sphere.
    pub fn radiation(&self, method: RadiationMethod, theta_max: Angle) -> Result<Radiation<'_>> {
        let k = self.frequency.wavenumber();
        let cone = match method {
            RadiationMethod::PhysicalOptics => {
                theta_max.radians().min(PI).max(2.0 * self.beam_cone())
            }
            RadiationMethod::SourceMatching => PI,
        };
        let extent = k * self.dish.far_rim().norm();
        if method == RadiationMethod::SourceMatching && degree_for(extent, 8.0) > MAX_DEGREE {
            return Err(Error::input(
                "source matching takes a dish within about 220 wavelengths of its vertex; use \
                 physical optics, the method po",
            ));
        }
        let cone = Angle::from_radians(cone.min(PI));
        let currents = self.currents(cone)?;
        let sources = match method {
            RadiationMethod::PhysicalOptics => Sources::Rings(currents.rings),
            RadiationMethod::SourceMatching => {
                Sources::Waves(Expansion::from_ring_currents(k, &currents.rings, None)?)
            }
        };
        Ok(Radiation { antenna: self, sources, cone, captured: currents.captured })
    }

    /// Prepares the narrowest cone that holds each (θ, φ) of `at`, and all of `grid`.
    pub fn radiation_for(
        &self,
        method: RadiationMethod,
        at: &[(Angle, Angle)],
        grid: Option<&Grid>,
    ) -> Result<Radiation<'_>> {
        let thetas = at.iter().map(|&(theta, phi)| Direction::from_theta_phi(theta, phi).theta());
        let cone = thetas.chain(grid.map(Grid::theta_max)).map(Angle::radians).fold(0.0, f64::max);
        let cone = Angle::from_radians(cone);
        grid.into_iter().try_for_each(|grid| self.check_grid(method, grid))?;
        self.radiation(method, cone)
    }

    /// Refuses a grid that would take too long, before any current is found.
    pub(crate) fn check_grid(&self, method: RadiationMethod, grid: &Grid) -> Result<()> {
        let terms = self.terms(grid.theta_max());
        if method == RadiationMethod::SourceMatching || terms * grid.rows() as f64 <= MAX_WORK {
            return Ok(());
        }
        let most = (MAX_WORK / terms).floor();
        let cause = format!(
            "this dish takes up to {most} values of θ over this range; use fewer, or a smaller \
             `theta_max`"
        );
        Err(Error::argument("grid", cause))
    }

    /// The widest cone in which a cut, with [`Self::cut_samples`], takes only a few seconds.
    pub(crate) fn quick_cone(&self) -> Angle {
        let cones = [180.0, 90.0, 60.0, 45.0, 30.0, 20.0, 15.0, 10.0, 5.0, 2.0, 1.0, 0.5, 0.2];
        let least = Angle::from_radians(2.0 * self.beam_cone());
        let is_quick =
            |&cone: &Angle| self.terms(cone) * self.cut_samples(cone) as f64 <= QUICK_WORK;
        let quick = cones.map(Angle::from_degrees).into_iter().find(is_quick);
        quick.filter(|&cone| cone > least).unwrap_or(least)
    }

    /// The values of θ that show the lobes of a cut out to `cone`.
    pub(crate) fn cut_samples(&self, cone: Angle) -> usize {
        (6.0 * self.wavelengths_across() * cone.radians()).clamp(400.0, 3000.0) as usize
    }

    /// Prepares only as much as [`Radiation::figures`] needs.
    pub fn main_beam(&self, method: RadiationMethod) -> Result<Radiation<'_>> {
        self.radiation(method, Angle::ZERO)
    }

    /// The radians from the axis that hold the main beam and its first half-dozen side lobes.
    pub(crate) fn beam_cone(&self) -> f64 {
        (8.0 / self.wavelengths_across()).min(PI / 3.0)
    }
}

impl Radiation<'_> {
    /// The spherical waves of the dish's current about the vertex, if the method found them.
    pub fn waves(&self) -> Option<&Expansion> {
        match &self.sources {
            Sources::Waves(waves) => Some(waves),
            Sources::Rings(_) => None,
        }
    }

    /// The same field prepared for the main beam alone, where that is quicker to sum.
    pub(crate) fn narrowed(&self) -> Result<Option<Self>> {
        let is_wide =
            self.waves().is_none() && self.cone.radians() > 2.0 * self.antenna.beam_cone();
        is_wide.then(|| self.antenna.main_beam(RadiationMethod::PhysicalOptics)).transpose()
    }

    /// r·E in volts of dish and feed together, at every θ and φ; φ runs fastest. θ runs from 0
    /// to the cone that was prepared. The phase is referred to [the dish's
    /// centre](beamwright_core::waves::Paraboloid::centre).
    pub fn far_field(&self, thetas: &[Angle], phis: &[Angle]) -> Result<Vec<Polarised>> {
        if !thetas.iter().all(|t| (0.0..=self.cone.radians() + 1e-9).contains(&t.radians())) {
            return Err(Error::input("θ must be from 0 to the edge of the cone that was prepared"));
        }
        let mut field = match &self.sources {
            Sources::Waves(waves) => waves.far_field(thetas, phis)?,
            Sources::Rings(rings) => self.integrate(rings, thetas, phis)?,
        };
        let (k, centre) = (self.antenna.frequency.wavenumber(), self.antenna.dish.centre());
        field.par_chunks_mut(phis.len().max(1)).zip(thetas).for_each(|(row, &theta)| {
            for (value, &phi) in row.iter_mut().zip(phis) {
                let towards = Triad::new(theta, phi);
                let total = *value + self.antenna.feed_far_field(&towards);
                *value = total * cis(-k * towards.radial.dot(centre));
            }
        });
        Ok(field)
    }

    fn integrate(
        &self,
        rings: &[RingCurrent<Vec<ComplexVec3>>],
        thetas: &[Angle],
        phis: &[Angle],
    ) -> Result<Vec<Polarised>> {
        let (k, azimuths) = (self.antenna.frequency.wavenumber(), Azimuths::new(phis));
        let highest = rings.iter().map(RingCurrent::order).max().unwrap_or(0);
        let terms: usize = rings.iter().map(|ring| ring.terms.len() + RING_OVERHEAD).sum();
        if terms as f64 * thetas.len() as f64 > MAX_WORK {
            let most = (MAX_WORK / terms as f64).floor();
            return Err(Error::input(format!(
                "this dish takes up to {most} values of θ at a time"
            )));
        }
        let bar = (thetas.len() > 100).then(|| progress::bar("Integrating", thetas.len()));
        let row = |&theta: &Angle| {
            let across = k * self.antenna.dish.far_rim().x * theta.radians().sin().abs();
            let order = highest.min(radiating_order(across));
            let mut harmonics = vec![Polarised::default(); 2 * order + 1];
            let mut scratch = vec![0.0; order + 2];
            rings
                .iter()
                .try_for_each(|ring| ring.radiate(k, theta, &mut harmonics, &mut scratch))?;
            bar.iter().for_each(|bar| bar.inc(1));
            let thetas = azimuths.sum(harmonics.iter().map(|term| term.theta));
            let both = thetas.into_iter().zip(azimuths.sum(harmonics.iter().map(|term| term.phi)));
            Ok(both.map(|(theta, phi)| Polarised { theta, phi }).collect::<Vec<_>>())
        };
        Ok(thetas.par_iter().map(row).collect::<Result<Vec<_>>>()?.concat())
    }
}
