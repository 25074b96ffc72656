//! What one set of weights radiates.

use super::bearing::Bearing;
use super::sum::{Sum, alike_on_grid, alike_towards, grid_direction};
use crate::Result;
use crate::array::beam::Beam;
use crate::array::description::Array;
use crate::array::element::Vector;
use crate::array::polarisation::power;
use crate::engine::{Aim, Engine, PatternFigures};
use crate::field::Grid;
use crate::quantity::decibels;
use beamwright_core::array::Polarisation;
use beamwright_core::{Complex64, Direction};
use rayon::prelude::*;
use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};

/// The far field of an array with one set of weights.
///
/// The peak, the lobes and the radiated power are each found once, when they are first needed.
#[derive(Clone, Debug)]
pub struct ArrayPattern {
    array: Array,
    beam: Beam,
    weights: Arc<[Complex64]>,
    /// The quantised weights if these are ideal, and the other way round.
    counterpart: Option<Arc<[Complex64]>>,
    is_ideal: bool,
    engine: Engine,
    sum: Arc<Sum>,
    lobes: OnceLock<PatternFigures>,
    peak: OnceLock<(Direction, f64)>,
    mean_power: OnceLock<f64>,
    /// The polarisation whose phase a scalar field takes.
    phase_reference: OnceLock<Polarisation>,
}

impl Array {
    /// What any `weights` radiate. `beam` only says where they are meant to point, which settles
    /// ties between equal lobes and names the plane of the beamwidth.
    pub fn pattern(&self, beam: &Beam, weights: &[Complex64]) -> Result<ArrayPattern> {
        ArrayPattern::new(self.clone(), beam, weights.into())
    }
}

impl ArrayPattern {
    fn new(array: Array, beam: &Beam, weights: Arc<[Complex64]>) -> Result<Self> {
        Ok(Self {
            sum: Arc::new(Sum::new(&array, &weights)?),
            array,
            beam: beam.clone(),
            weights,
            counterpart: None,
            is_ideal: true,
            engine: Engine::default(),
            lobes: OnceLock::new(),
            peak: OnceLock::new(),
            mean_power: OnceLock::new(),
            phase_reference: OnceLock::new(),
        })
    }

    /// The pattern of the ideal weights or of the chips', which remembers the others.
    pub(in crate::array) fn of_chips(
        array: Array,
        beam: &Beam,
        [ideal, quantised]: [Vec<Complex64>; 2],
        is_ideal: bool,
    ) -> Result<Self> {
        let (own, other) = if is_ideal { (ideal, quantised) } else { (quantised, ideal) };
        Ok(Self {
            counterpart: Some(other.into()),
            is_ideal,
            ..Self::new(array, beam, own.into())?
        })
    }

    /// The same pattern, computed with this engine's tolerance and threads.
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The array, at the frequency of this pattern.
    pub fn array(&self) -> &Array {
        &self.array
    }

    /// The beam that the weights are meant to form.
    pub fn beam(&self) -> &Beam {
        &self.beam
    }

    /// The weights.
    pub fn weights(&self) -> &[Complex64] {
        &self.weights
    }

    /// Whether the weights are exact, and not those of the chips.
    pub fn is_ideal(&self) -> bool {
        self.is_ideal
    }

    /// For the pattern of a steered beam: the ideal one if this is quantised, and the other way
    /// round.
    pub fn counterpart(&self) -> Result<Option<Self>> {
        let Some(weights) = self.counterpart.clone() else { return Ok(None) };
        let other =
            Self::new(self.array.clone(), &self.beam, weights)?.with_engine(self.engine.clone());
        Ok(Some(Self {
            counterpart: Some(self.weights.clone()),
            is_ideal: !self.is_ideal,
            ..other
        }))
    }

    pub(super) fn engine(&self) -> &Engine {
        &self.engine
    }

    /// The complex field in one direction, by the direct sum. Its squared size is the power in
    /// both polarisations together. Where the elements differ, its phase is the co-polar part's.
    pub fn field(&self, direction: Direction) -> Complex64 {
        match &*self.sum {
            Sum::Alike(factor, element) => factor.at(direction) * element.field(direction),
            Sum::Unlike(sum) => self.scalar()(sum.at(direction), direction),
        }
    }

    /// [`ArrayPattern::field`] in many directions, within the engine's tolerance.
    pub fn fields(&self, directions: &[Direction]) -> Result<Vec<Complex64>> {
        if let Sum::Alike(factor, element) = &*self.sum {
            return alike_towards(&self.engine, factor, element, directions);
        }
        let scalar = self.scalar();
        Ok(self
            .vectors(directions)?
            .into_par_iter()
            .zip(directions)
            .map(|(field, &at)| scalar(field, at))
            .collect())
    }

    /// [`ArrayPattern::field`] on `grid`, row by row.
    pub fn on_grid(&self, grid: &Grid) -> Result<Vec<Complex64>> {
        if let Sum::Alike(factor, element) = &*self.sum {
            return alike_on_grid(&self.engine, factor, element, grid);
        }
        let (scalar, vectors) =
            (self.scalar(), self.vectors_on_grid(grid)?.into_par_iter().enumerate());
        Ok(vectors.map(|(n, field)| scalar(field, grid_direction(grid, n))).collect())
    }

    /// A function from a vector and its direction to its size, with its co-polar part's phase.
    fn scalar(&self) -> impl Fn(Vector, Direction) -> Complex64 + Sync + use<> {
        let aim = self.beam.direction();
        let polarisation =
            *self.phase_reference.get_or_init(|| self.array.co_polarisation(self.vector(aim), aim));
        let split = self.array.splitter(polarisation, aim);
        move |field, at| match split(field, at)[0] {
            co if co.norm_sqr().is_normal() => co * (power(field) / co.norm_sqr()).sqrt(),
            _ => power(field).sqrt().into(),
        }
    }

    pub(super) fn vector(&self, direction: Direction) -> Vector {
        self.sum.vector(direction)
    }

    pub(super) fn vectors(&self, directions: &[Direction]) -> Result<Vec<Vector>> {
        self.sum.vectors(&self.engine, directions)
    }

    pub(super) fn vectors_on_grid(&self, grid: &Grid) -> Result<Vec<Vector>> {
        self.sum.vectors_on_grid(&self.engine, &grid.polarised()?)
    }

    /// Says so if `grid` is too coarse to hold the array's lobes in a pattern file.
    pub fn grid_warning(&self, grid: &Grid) -> Option<String> {
        let needed = self.array.lobe_width() / 2.0;
        let count = |span: f64| (span / needed / 90.0).ceil() * 90.0 + 1.0;
        let (rows, columns) = (count(grid.theta(grid.rows() - 1).radians()), count(2.0 * PI));
        (grid.theta(1).radians().max(grid.phi(1).radians()) > needed).then(|| {
            format!(
                "the grid is too coarse to hold this array's lobes; use a grid of {rows}x{columns}"
            )
        })
    }

    /// The beam's direction in the frame whose meridians are the planes of its cut and its width.
    /// Weights that are not steered point at their peak.
    pub(super) fn bearing(&self) -> Result<Bearing> {
        let peak = if self.beam.unsteered { self.peak()?.0 } else { self.beam.direction() };
        let is_aimed = (peak.vector() - self.beam.direction().vector()).norm() < 1e-5;
        Ok(Bearing::of(
            &self.array,
            &if is_aimed { self.beam.clone() } else { Beam::towards(peak) },
        ))
    }

    fn aim(&self, Bearing { frame, theta, phi }: Bearing) -> Aim {
        let others: Vec<_> = self.beam.others.iter().map(|other| other.0).collect();
        let aim =
            Aim::new(theta, phi).turned([frame.x(), frame.y(), frame.z()]).with_beams(&others);
        if self.array.is_difference(&self.beam) { aim.difference() } else { aim }
    }

    /// Whether the top of a sum beam lies well off the plane of `bearing`.
    pub(super) fn is_astray(&self, top: Direction, bearing: &Bearing) -> bool {
        !self.array.is_difference(&self.beam)
            && bearing.normal().dot(top.vector()).abs() > self.array.lobe_width() / 4.0
            && self.field(self.beam.direction()).norm_sqr() < 0.5 * self.field(top).norm_sqr()
    }

    /// The peak, the widths, the lobes and the directivity, from a search of the sphere.
    /// [`ArrayPattern::figures`] adds the rest of what the command reports.
    pub fn lobes(&self) -> Result<&PatternFigures> {
        cached(&self.lobes, || {
            let bearing = self.bearing()?;
            let figures = self.sum.figures(&self.engine, &self.aim(bearing))?;
            if !self.is_astray(figures.beam.direction, &bearing) {
                return Ok(figures);
            }
            let own = Bearing::of(&self.array, &Beam::towards(figures.beam.direction));
            self.sum.figures(&self.engine, &self.aim(own))
        })
    }

    /// The direction of greatest power, and the squared size of the field there.
    pub fn peak(&self) -> Result<(Direction, f64)> {
        if let Some(lobes) = self.lobes.get() {
            return Ok((lobes.peak, lobes.peak_power));
        }
        let aim = || self.aim(Bearing::of(&self.array, &self.beam));
        cached(&self.peak, || self.sum.peak(&self.engine, &aim())).copied()
    }

    /// The mean over the sphere of the field's squared size.
    pub(super) fn mean_power(&self) -> Result<f64> {
        if let Some(lobes) = self.lobes.get() {
            return Ok(lobes.peak_power / lobes.directivity);
        }
        cached(&self.mean_power, || self.sum.mean_power(&self.engine)).copied()
    }

    /// A function from a field to its level in decibels relative to the peak.
    pub fn level_scale(&self) -> Result<impl Fn(Complex64) -> f64 + use<>> {
        let peak = self.peak()?.1;
        Ok(move |field: Complex64| decibels(field.norm_sqr() / peak))
    }

    /// The level in one direction, in decibels relative to the peak.
    pub fn level_db(&self, direction: Direction) -> Result<f64> {
        Ok(self.level_scale()?(self.field(direction)))
    }

    /// [`ArrayPattern::level_db`] in many directions.
    pub fn levels_db(&self, directions: &[Direction]) -> Result<Vec<f64>> {
        Ok(self.fields(directions)?.into_iter().map(self.level_scale()?).collect())
    }
}

fn cached<T>(cell: &OnceLock<T>, find: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => find().map(|value| cell.get_or_init(|| value)),
    }
}
