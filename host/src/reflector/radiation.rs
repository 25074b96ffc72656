//! The far field of a dish and its feed.

use super::Reflector;
use crate::waves::{Azimuths, Expansion};
use crate::{Error, Result, progress};
use beamwright_core::Angle;
use beamwright_core::math::cis;
use beamwright_core::waves::hoop::{Hoop, radiating_order};
use beamwright_core::waves::spherical::{MAX_DEGREE, degree_for};
use beamwright_core::waves::{ComplexVec3, Polarised, Triad};
use rayon::prelude::*;
use std::f64::consts::PI;

/// The most Fourier terms of the current times values of θ: about a minute's work.
const MAX_WORK: f64 = 2e10;

/// The way from the dish's current to its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// Integrate the current towards each direction
    #[value(name = "po")]
    PhysicalOptics,
    /// Match the current to spherical waves about the vertex, and sum those
    SourceMatching,
}

enum Sources {
    Hoops(Vec<Hoop<Vec<ComplexVec3>>>),
    Waves(Expansion),
}

/// A reflector's current, ready to give its far field within a cone about the axis.
pub struct Radiation<'a> {
    pub(super) antenna: &'a Reflector,
    sources: Sources,
    pub(super) cone: Angle,
    /// The share of the feed's power that falls on the dish.
    pub(super) captured: f64,
}

impl Reflector {
    /// Prepares the far field up to `theta_max` from the axis. Physical optics is quicker for a
    /// narrow cone; source matching always gives the whole sphere.
    pub fn radiation(&self, method: Method, theta_max: Angle) -> Result<Radiation<'_>> {
        let k = self.frequency.wavenumber();
        let cone = match method {
            Method::PhysicalOptics => theta_max.radians().min(PI).max(2.0 * self.beam_cone()),
            Method::SourceMatching => PI,
        };
        let reach = k * self.dish.far_rim().norm();
        if method == Method::SourceMatching && degree_for(reach, 8.0) > MAX_DEGREE {
            return Err(Error::input(
                "source matching takes a dish within about 220 wavelengths of its vertex; use \
                 --method po",
            ));
        }
        let cone = Angle::from_radians(cone.min(PI));
        let currents = self.currents(cone)?;
        let sources = match method {
            Method::PhysicalOptics => Sources::Hoops(currents.hoops),
            Method::SourceMatching => Sources::Waves(Expansion::from_hoops(k, &currents.hoops)?),
        };
        Ok(Radiation { antenna: self, sources, cone, captured: currents.captured })
    }

    /// Prepares only as much as [`Radiation::figures`] needs.
    pub fn main_beam(&self, method: Method) -> Result<Radiation<'_>> {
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
            Sources::Hoops(_) => None,
        }
    }

    /// The same field prepared for the main beam alone, where that is quicker to sum.
    pub(super) fn narrowed(&self) -> Result<Option<Self>> {
        let is_wide =
            self.waves().is_none() && self.cone.radians() > 2.0 * self.antenna.beam_cone();
        is_wide.then(|| self.antenna.main_beam(Method::PhysicalOptics)).transpose()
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
            Sources::Hoops(hoops) => self.integrate(hoops, thetas, phis)?,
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
        hoops: &[Hoop<Vec<ComplexVec3>>],
        thetas: &[Angle],
        phis: &[Angle],
    ) -> Result<Vec<Polarised>> {
        let (k, azimuths) = (self.antenna.frequency.wavenumber(), Azimuths::new(phis));
        let highest = hoops.iter().map(Hoop::order).max().unwrap_or(0);
        let terms: usize = hoops.iter().map(|hoop| hoop.terms.len() + 20).sum();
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
            let mut ring = vec![Polarised::default(); 2 * order + 1];
            let mut scratch = vec![0.0; order + 2];
            hoops.iter().try_for_each(|hoop| hoop.radiate(k, theta, &mut ring, &mut scratch))?;
            bar.iter().for_each(|bar| bar.inc(1));
            let thetas = azimuths.sum(ring.iter().map(|term| term.theta));
            let both = thetas.into_iter().zip(azimuths.sum(ring.iter().map(|term| term.phi)));
            Ok(both.map(|(theta, phi)| Polarised { theta, phi }).collect::<Vec<_>>())
        };
        Ok(thetas.par_iter().map(row).collect::<Result<Vec<_>>>()?.concat())
    }
}
