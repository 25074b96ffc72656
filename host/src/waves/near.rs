//! The field of a series at a finite distance.

use super::Expansion;
use super::azimuth::Azimuths;
use crate::Result;
use beamwright_core::waves::spherical::{Basis, Pair, Radial, Step, Wave, best_degree};
use beamwright_core::waves::{Field, Hand, Triad};
use beamwright_core::{Angle, Complex64, Frequency, Length, Vec3};
use rayon::prelude::*;

/// What a series gives at some radius, and how well it has converged there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate<T> {
    /// The sum.
    pub value: T,
    /// The size of the last terms, relative to the root mean square field at that radius.
    pub error: f64,
}

impl Expansion {
    /// The radius of the smallest sphere about the origin that holds the sources. Unless the
    /// sources are known, it is estimated as the [significant degree](Self::significant_degree)
    /// over k.
    pub fn minimum_radius(&self, frequency: Frequency) -> Length {
        Length::from_metres(self.least_kr() / frequency.wavenumber())
    }

    /// The same series, for sources that are known to lie within `radius`.
    pub fn with_minimum_radius(mut self, frequency: Frequency, radius: Length) -> Self {
        self.extent = Some(frequency.wavenumber() * radius.metres());
        self
    }

    /// The field at `point`, or `None` inside the minimum sphere, where the series diverges.
    pub fn near_field(&self, frequency: Frequency, point: Vec3) -> Result<Option<Estimate<Field>>> {
        let k = frequency.wavenumber();
        let Some(Estimate { value: radial, error }) = self.radial_terms(k * point.norm())? else {
            return Ok(None);
        };
        let value = sum_at_point(self.basis()?, self.excited(), &radial, k, point)?;
        Ok(Some(Estimate { value, error }))
    }

    /// The field at every θ and φ on a sphere, with φ running fastest; or `None` if that is
    /// inside the minimum sphere.
    pub fn on_sphere(
        &self,
        frequency: Frequency,
        radius: Length,
        thetas: &[Angle],
        phis: &[Angle],
    ) -> Result<Option<Estimate<Vec<Field>>>> {
        let (k, basis, azimuths) = (frequency.wavenumber(), self.basis()?, Azimuths::new(phis));
        let Some(Estimate { value: radial, error }) = self.radial_terms(k * radius.metres())?
        else {
            return Ok(None);
        };
        let row = |&theta: &Angle| sum_on_ring(basis, self.excited(), &radial, k, theta, &azimuths);
        let rows = thetas.par_iter().map(row).collect::<Result<Vec<_>>>()?;
        Ok(Some(Estimate { value: rows.concat(), error }))
    }

    fn least_kr(&self) -> f64 {
        self.extent.unwrap_or_else(|| self.significant_degree() as f64)
    }

    /// The radial terms that are worth summing at `x` = kr.
    fn radial_terms(&self, x: f64) -> Result<Option<Estimate<Vec<Radial>>>> {
        let mut value = vec![Radial::default(); self.degree()];
        let count = Radial::fill(Wave::Outgoing, x, &mut value)?;
        if x < self.least_kr() * (1.0 - 1e-12) || count < self.significant_degree() {
            return Ok(None);
        }
        let (degree, error) = best_degree(self.powers(), &value[..count]);
        value.truncate(degree);
        Ok(Some(Estimate { value, error }))
    }
}

/// The field of each hand's series at `point`, for whose radius `radial` was filled.
pub(super) fn sum_at_point<'a>(
    basis: &Basis<Vec<Step>>,
    hands: impl Iterator<Item = (Hand, &'a [Pair])>,
    radial: &[Radial],
    k: f64,
    point: Vec3,
) -> Result<Field> {
    let (_, theta, phi) = Triad::towards(point);
    Ok(sum_on_ring(basis, hands, radial, k, theta, &Azimuths::new(&[phi]))?[0])
}

fn sum_on_ring<'a>(
    basis: &Basis<Vec<Step>>,
    hands: impl Iterator<Item = (Hand, &'a [Pair])>,
    radial: &[Radial],
    k: f64,
    theta: Angle,
    azimuths: &Azimuths<'_>,
) -> Result<Vec<Field>> {
    let triads: Vec<_> = azimuths.phis.iter().map(|&phi| Triad::new(theta, phi)).collect();
    let mut fields = vec![Field::default(); triads.len()];
    let mut ring = vec![[Complex64::ZERO; 3]; basis.modes().harmonics()];
    for (hand, series) in hands {
        basis.near_ring(hand, series, radial, theta, &mut ring)?;
        let parts = [0, 1, 2].map(|part| azimuths.sum(ring.iter().map(|term| term[part] * k)));
        for (index, (field, triad)) in fields.iter_mut().zip(&triads).enumerate() {
            let own = if hand == Hand::Right { &mut field.right } else { &mut field.left };
            *own = triad.compose(hand, [0, 1, 2].map(|part| parts[part][index]));
        }
    }
    Ok(fields)
}
