//! An aperture as point sources on rings about the origin, and their spherical waves.
//!
//! The sources of one ring share the costly part of source matching, and the series then gives a
//! whole sphere for little more than the price of one point.

use super::sources::{ORDER, Ruler};
use crate::Result;
use crate::field::Grid;
use crate::waves::Expansion;
use beamwright_core::aperture::{Aperture, Detail, lagrange_weights};
use beamwright_core::waves::optics::Current;
use beamwright_core::waves::{Field, Hand, Triad};
use beamwright_core::{Angle, Complex64, Frequency, Length, SPEED_OF_LIGHT, Vec3};
use std::f64::consts::TAU;

/// Eight sources to a wavelength keep the interpolation within 1e-5.
const PER_WAVELENGTH: f64 = 8.0;
/// The largest radius in wavelengths. The sources of such an aperture take 350 MB.
const MAX_RADIUS: f64 = 100.0;
/// The series is taken if its last terms are below this fraction of the field.
const CONVERGED: f64 = 1e-6;

/// Rings that hold an aperture, each with the same number of sources.
pub(super) struct PolarGrid {
    radii: Ruler,
    spokes: usize,
    wavelength: f64,
}

impl PolarGrid {
    /// The grid for an aperture that lies within `radius` of the origin.
    pub(super) fn new(aperture: &Aperture, radius: f64) -> Self {
        let wavelength = aperture.wavelength().metres();
        let radii = Ruler::over(0.0, radius, wavelength / PER_WAVELENGTH);
        let spokes = (TAU * (radius + wavelength) / radii.pitch) as usize;
        Self { radii, spokes, wavelength }
    }

    fn outermost(&self) -> f64 {
        self.radii.at(self.radii.count - 1)
    }

    /// Whether the series is likely to converge on a sphere of this radius.
    pub(super) fn suits(&self, radius: f64) -> bool {
        self.outermost() < MAX_RADIUS * self.wavelength
            && radius > 1.02 * self.outermost() + 0.5 * self.wavelength
    }

    /// Rough nanoseconds on one core.
    pub(super) fn cost(&self, aperture: &Aperture, grid: &Grid) -> f64 {
        let degree = TAU * self.outermost() / self.wavelength + 40.0;
        let matching = (self.radii.count * self.spokes) as f64 * degree * 10.0;
        250.0 * aperture.node_count(ANY_WAVE)
            + matching
            + 10.0 * grid.rows() as f64 * degree * degree
    }

    /// The field on a sphere, if the series converges there.
    pub(super) fn on_sphere(
        &self,
        aperture: &Aperture,
        radius: f64,
        grid: &Grid,
    ) -> Result<Option<Vec<Field>>> {
        let frequency = Frequency::from_hz(SPEED_OF_LIGHT / self.wavelength)?;
        let (currents, radius) = (self.currents(aperture)?, Length::from_metres(radius));
        let series = Expansion::from_currents(frequency, [&currents, &[]], Some(radius))?;
        let sum = series.on_sphere(frequency, radius, &grid.thetas(), &grid.phis())?;
        Ok(sum.filter(|sum| sum.error < CONVERGED).map(|sum| sum.value))
    }

    /// The currents of the right-hand wave on the aperture. Each node of its quadrature is spread
    /// over its neighbours with the weights that would interpolate back to it.
    fn currents(&self, aperture: &Aperture) -> Result<Vec<Current>> {
        let mut sources = vec![Complex64::ZERO; self.radii.count * self.spokes];
        aperture.visit_nodes(ANY_WAVE, |[x, y], field| {
            let (ring, outwards) = self.radii.stencil(x.hypot(y));
            let (spoke, round) =
                lagrange_weights::<ORDER>((y.atan2(x) / TAU + 1.0) * self.spokes as f64);
            let columns: [_; ORDER] = std::array::from_fn(|n| (spoke as usize + n) % self.spokes);
            for (ring, weight) in
                sources[ring * self.spokes..].chunks_exact_mut(self.spokes).zip(outwards)
            {
                columns.iter().zip(round).for_each(|(&n, part)| ring[n] += field * (weight * part));
            }
        })?;
        let front = Triad::new(Angle::ZERO, Angle::ZERO);
        let wave = Field::plane_wave(front.helical(Hand::Right), front.radial).hand(Hand::Right);
        let current = |(index, &source): (usize, &Complex64)| {
            let (sin, cos) = (TAU * (index % self.spokes) as f64 / self.spokes as f64).sin_cos();
            let position = Vec3::new(cos, sin, 0.0) * self.radii.at(index / self.spokes);
            Current::equivalent(position, front.radial, wave * source)
        };
        Ok(sources
            .iter()
            .enumerate()
            .filter(|cell| *cell.1 != Complex64::ZERO)
            .map(current)
            .collect())
    }
}

/// A kernel that may vary as fast as any wave that travels.
const ANY_WAVE: Detail = Detail { ray: [0.0; 2], spread: [1.0; 2], near: None };
