//! A flat aperture with its illumination, and its far field.

use super::ApertureShape;
use super::beam::ApertureBeam;
use super::far::{CopolarField, PatternValue, fitting_grid, level_db};
use super::planes::{far_integrals, far_layout};
use crate::field::Grid;
use crate::output::write_csv;
use crate::{Error, Result};
use beamwright_core::aperture::{Aperture, Zones};
use beamwright_core::taper::Taper;
use beamwright_core::{Angle, Complex64, Direction, Frequency, Length};
use std::path::Path;
use std::sync::OnceLock;

pub(super) const TOO_WIDE: &str =
    "the far-field beam is too many lobes wide to search, so it has no figures";

/// How an aperture is lit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ApertureSpec {
    /// The amplitude.
    pub taper: Taper,
    /// Where a linear phase steers the beam.
    pub beam: Direction,
    /// How far a quadratic phase lags at the edge.
    pub quadratic_phase: Angle,
    /// The distance from the origin, along `beam`, on which the aperture is focused.
    pub focus: Option<Length>,
    /// The phase error that bounds the zones; 22.5° by default.
    pub phase_limit: Angle,
}

impl Default for ApertureSpec {
    fn default() -> Self {
        Self {
            taper: Taper::Uniform,
            beam: Direction::BORESIGHT,
            quadratic_phase: Angle::ZERO,
            focus: None,
            phase_limit: Angle::from_degrees(22.5),
        }
    }
}

/// An aperture in z = 0 that looks along +z. Its fields are relative to its own.
#[derive(Clone, Debug)]
pub struct FlatAperture {
    pub(crate) shape: ApertureShape,
    pub(crate) frequency: Frequency,
    pub(crate) spec: ApertureSpec,
    pub(crate) zones: Zones,
    beam: OnceLock<Option<ApertureBeam>>,
}

impl FlatAperture {
    /// The aperture of this `shape`, lit as `spec` says.
    pub fn new(shape: ApertureShape, frequency: Frequency, spec: &ApertureSpec) -> Result<Self> {
        let extent = lit(&shape, frequency, spec)?.outline().extent();
        let zones = Zones::new(extent, frequency, spec.phase_limit);
        let zones = zones.map_err(|cause| Error::from(cause).about("phase_limit"))?;
        Ok(Self { shape, frequency, spec: *spec, zones, beam: OnceLock::new() })
    }

    /// The frequency.
    pub fn frequency(&self) -> Frequency {
        self.frequency
    }

    /// The same aperture for the kernels of core, and for [`fields`](super::fields).
    pub fn source(&self) -> Result<Aperture<'_>> {
        lit(&self.shape, self.frequency, &self.spec)
    }

    pub(super) fn is_difference(&self) -> bool {
        matches!(self.spec.taper, Taper::Bayliss { .. })
    }

    /// `None` if the beam is too wide to search.
    pub(crate) fn main_beam(&self) -> Result<Option<&ApertureBeam>> {
        if let Some(beam) = self.beam.get() {
            return Ok(beam.as_ref());
        }
        let beam = ApertureBeam::new(&self.source()?, self.is_difference())?;
        Ok(self.beam.get_or_init(|| beam).as_ref())
    }

    fn searched_beam(&self) -> Result<&ApertureBeam> {
        self.main_beam()?.ok_or_else(|| Error::input(TOO_WIDE))
    }

    /// The Fraunhofer integral in directions in front of the aperture, over its size at the peak.
    pub fn pattern(&self, directions: &[Direction]) -> Result<Vec<Complex64>> {
        directions.iter().copied().try_for_each(check_in_front)?;
        let integrals = self.integrals(directions.iter().copied())?;
        let peak = self.searched_beam()?.peak_integral;
        Ok(integrals.into_iter().map(|integral| integral / peak).collect())
    }

    /// The [`pattern`](Self::pattern) `at` each (θ, φ), with its level and phase.
    pub fn pattern_at(&self, at: &[(Angle, Angle)]) -> Result<Vec<PatternValue>> {
        let directions = Self::directions(at)?;
        let fields = self.pattern(&directions).map_err(|error| error.about("at"))?;
        Ok(at.iter().zip(fields).map(|(&angles, field)| PatternValue::new(angles, field)).collect())
    }

    /// The directions `at` each (θ, φ), if the pattern has them all.
    pub(crate) fn directions(at: &[(Angle, Angle)]) -> Result<Vec<Direction>> {
        let directions = at.iter().map(|&(theta, phi)| Direction::from_theta_phi(theta, phi));
        directions.clone().try_for_each(check_in_front).map_err(|error| error.about("at"))?;
        Ok(directions.collect())
    }

    fn integrals(&self, directions: impl Iterator<Item = Direction>) -> Result<Vec<Complex64>> {
        far_integrals(&self.source()?, &rays(directions))
    }

    /// Refuses a grid that would take too long, without visiting all of it.
    pub(crate) fn check_grid(&self, grid: &Grid) -> Result<()> {
        let coarse = rays(Grid::new(33, 33, grid.theta_max())?.directions());
        far_layout(&self.source()?, &coarse, grid.len())
            .map(drop)
            .map_err(|error| error.about("grid"))
    }

    /// A grid in steps of 1°, or finer for a narrow beam.
    pub fn fitting_grid(&self, theta_max: Angle) -> Result<Grid> {
        fitting_grid(self.source()?.outline().extent().wavelengths(self.frequency), theta_max)
    }

    /// The far field of a surface of Huygens sources, or of a line of isotropic ones.
    pub fn on_grid(&self, grid: &Grid) -> Result<CopolarField> {
        self.check_grid(grid)?;
        let mut co = self.integrals(grid.directions())?;
        let (beam, outline) = (self.searched_beam()?, *self.source()?.outline());
        let element = |at: Direction| if outline.is_line() { 1.0 } else { 1.0 + at.vector().z };
        let scale = beam.directivity.sqrt() / (beam.peak_integral * element(beam.peak));
        co.iter_mut().zip(grid.directions()).for_each(|(co, at)| *co *= scale * element(at));
        let extent = outline.extent().wavelengths(self.frequency);
        Ok(CopolarField::new(*grid, self.frequency, extent, co))
    }

    /// Writes the two cuts through the peak as a table.
    pub fn write_cuts(&self, path: &Path) -> Result<()> {
        let rows = self.searched_beam()?.cuts.iter().zip([0.0, 90.0]).flat_map(|(cut, plane)| {
            cut.trace.iter().map(move |&(angle, field)| {
                [plane, angle, level_db(field), field.arg().to_degrees(), field.re, field.im]
            })
        });
        write_csv(path, &["plane_deg", "angle_deg", "level_db", "phase_deg", "re", "im"], rows)
    }
}

fn check_in_front(direction: Direction) -> Result<()> {
    if direction.vector().z < -1e-12 {
        return Err(Error::input("θ must be within 90° of the axis"));
    }
    Ok(())
}

fn rays(directions: impl Iterator<Item = Direction>) -> Vec<[f64; 2]> {
    directions.map(Direction::vector).map(|at| [at.x, at.y]).collect()
}

fn lit<'a>(
    shape: &'a ApertureShape,
    frequency: Frequency,
    spec: &ApertureSpec,
) -> Result<Aperture<'a>> {
    let blame = |name| move |cause| Error::from(cause).about(name);
    let aperture = shape.at(frequency)?.tapered(spec.taper).map_err(blame("taper"))?;
    let aperture = aperture.with_quadratic_phase(spec.quadratic_phase);
    let aperture = aperture.map_err(blame("quadratic_phase"))?;
    match spec.focus.map(|distance| spec.beam.vector() * distance.metres().max(0.0)) {
        Some(point) => aperture.focused(point).map_err(blame("focus")),
        None => aperture.steered(spec.beam).map_err(blame("theta")),
    }
}
