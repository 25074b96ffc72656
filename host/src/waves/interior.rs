//! The series inside a sphere that is free of sources.

use super::Estimate;
use super::expansion::basis_of;
use super::matching::{degree, match_currents, radii};
use super::near::sum_at_point;
use crate::{Error, Result};
use beamwright_core::waves::optics::Current;
use beamwright_core::waves::spherical::{Basis, Modes, Pair, Radial, Step, Wave};
use beamwright_core::waves::{Field, Hand};
use beamwright_core::{Frequency, Length, Vec3};

/// A series of regular waves about the origin, from sources that all lie further out.
#[derive(Clone, Debug)]
pub struct Interior {
    k: f64,
    radius: f64,
    basis: Basis<Vec<Step>>,
    hands: [Option<Vec<Pair>>; 2],
}

impl Interior {
    /// The series of `currents`, those of the right and of the left hand, with an error of about
    /// 1e-8 within `radius`. That sphere must be clear of them.
    pub fn from_currents(
        frequency: Frequency,
        currents: [&[Current]; 2],
        radius: Length,
    ) -> Result<Self> {
        let (k, radius) = (frequency.wavenumber(), radius.metres());
        let nearest = radii(currents)?.fold(1e12 / k, f64::min);
        if !(0.0..nearest).contains(&radius) {
            return Err(Error::input("an interior series needs a sphere that is free of sources"));
        }
        let degree = degree(k * radius, Some(k * nearest))?;
        let basis = basis_of(Modes::new(degree, degree)?)?;
        let hands = match_currents(&basis, k, Wave::Incoming, currents)?;
        Ok(Self { k, radius, basis, hands })
    }

    /// The highest degree n.
    pub fn degree(&self) -> usize {
        self.basis.modes().degree()
    }

    /// The field at `point`, or `None` outside the sphere.
    pub fn field(&self, point: Vec3) -> Result<Option<Estimate<Field>>> {
        if point.norm() > self.radius * (1.0 + 1e-12) {
            return Ok(None);
        }
        let mut radial = vec![Radial::default(); self.degree()];
        Radial::fill(Wave::Regular, self.k * point.norm(), &mut radial)?;
        let value = sum_at_point(&self.basis, self.excited(), &radial, self.k, point)?;
        Ok(Some(Estimate { value, error: self.tail(&radial) }))
    }

    fn excited(&self) -> impl Iterator<Item = (Hand, &[Pair])> {
        Hand::BOTH
            .into_iter()
            .filter_map(|hand| Some((hand, self.hands[hand as usize].as_deref()?)))
    }

    /// The last two degrees, relative to the root mean square field at this radius.
    fn tail(&self, radial: &[Radial]) -> f64 {
        let sizes: Vec<_> = radial.iter().map(|term| term.norm_sqr().sqrt()).collect();
        let (mut last, mut whole) = (0.0, f64::MIN_POSITIVE);
        for (_, series) in self.excited() {
            for ((n, _), pair) in self.basis.modes().iter().zip(series) {
                let power: f64 = pair.iter().map(|c| (c * sizes[n - 1]).norm_sqr()).sum();
                whole += power;
                last += if n + 2 > self.degree().max(4) { power } else { 0.0 };
            }
        }
        (last / whole).sqrt()
    }
}
