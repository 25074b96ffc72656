//! What one set of weights radiates.

use super::bearing::Bearing;
use crate::Result;
use crate::array::beam::Beam;
use crate::array::description::Array;
use crate::array::polarisation::Vector;
use crate::coupling::Ports;
use crate::engine::{Aim, ArrayFactor, ElementPower, Engine, Figures};
use crate::field::{FarField, Grid};
use crate::quantity::decibels;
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
    factor: Arc<ArrayFactor>,
    lobes: OnceLock<Figures>,
    peak: OnceLock<(Direction, f64)>,
    mean_power: OnceLock<f64>,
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
            factor: Arc::new(ArrayFactor::new(array.positions(), &weights, array.frequency())?),
            array,
            beam: beam.clone(),
            weights,
            counterpart: None,
            is_ideal: true,
            engine: Engine::default(),
            lobes: OnceLock::new(),
            peak: OnceLock::new(),
            mean_power: OnceLock::new(),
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
    /// both polarisations together.
    pub fn field(&self, direction: Direction) -> Complex64 {
        self.factor.at(direction) * self.array.element().field(direction)
    }

    /// [`ArrayPattern::field`] in many directions, within the engine's tolerance.
    pub fn fields(&self, directions: &[Direction]) -> Result<Vec<Complex64>> {
        let (mut fields, element) =
            (self.engine.towards(&self.factor, directions)?, self.array.element());
        if !element.is_isotropic() {
            let pairs = fields.par_iter_mut().zip(directions).with_min_len(1024);
            pairs.for_each(|(field, &direction)| *field *= element.field(direction));
        }
        Ok(fields)
    }

    /// The field in one direction as a Cartesian vector.
    pub(super) fn vector(&self, direction: Direction) -> Vector {
        let factor = self.factor.at(direction);
        self.array.element().vector(direction).map(|part| part * factor)
    }

    /// [`ArrayPattern::vector`] in many directions.
    pub(super) fn vectors(&self, directions: &[Direction]) -> Result<Vec<Vector>> {
        let (factors, element) =
            (self.engine.towards(&self.factor, directions)?, self.array.element());
        let pairs = factors.par_iter().zip(directions).with_min_len(1024);
        Ok(pairs.map(|(factor, &at)| element.vector(at).map(|part| part * factor)).collect())
    }

    /// [`ArrayPattern::field`] on `grid`, row by row.
    pub fn on_grid(&self, grid: &Grid) -> Result<Vec<Complex64>> {
        let (mut fields, element) =
            (self.engine.on_grid(&self.factor, grid)?, self.array.element());
        if !element.is_isotropic() {
            fields.par_chunks_mut(grid.columns()).enumerate().for_each(|(row, fields)| {
                let at = |column| {
                    element.field(Direction::from_theta_phi(grid.theta(row), grid.phi(column)))
                };
                let common = element.is_round().then(|| at(0));
                for (column, field) in fields.iter_mut().enumerate() {
                    *field *= common.unwrap_or_else(|| at(column));
                }
            });
        }
        Ok(fields)
    }

    /// The field on `grid` with its polarisation, scaled so that its power is the directivity.
    pub fn far_field(&self, grid: &Grid) -> Result<FarField> {
        let (shape, element) = ((grid.rows(), grid.columns()), self.array.element());
        grid.polarised()?;
        let scale = self.mean_power()?.sqrt().recip();
        let factors = self.engine.on_grid(&self.factor, grid)?;
        let samples = factors.par_iter().enumerate().map(|(n, factor)| {
            let parts = element.components(grid.theta(n / shape.1), grid.phi(n % shape.1));
            parts.map(|part| part * factor * scale)
        });
        let field = FarField::from_samples(shape, grid.theta(shape.0 - 1), samples.collect())?;
        Ok(field.with_frequency(self.array.frequency()).with_radiated_power(4.0 * PI))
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
    pub(super) fn bearing(&self) -> Bearing {
        Bearing::of(&self.array, &self.beam)
    }

    fn aim(&self) -> Aim {
        let others: Vec<_> = self.beam.others.iter().map(|other| other.0).collect();
        let aim = Aim::new(self.beam.theta, self.beam.phi).with_beams(&others);
        if self.array.is_difference(&self.beam) { aim.difference() } else { aim }
    }

    /// The peak, the widths, the lobes and the directivity, from one search of the sphere.
    /// [`ArrayPattern::figures`] adds the rest of what the command reports.
    pub fn lobes(&self) -> Result<&Figures> {
        cached(&self.lobes, || self.engine.figures(&self.factor, self.array.element(), &self.aim()))
    }

    /// The direction of greatest power, and the squared size of the field there.
    pub fn peak(&self) -> Result<(Direction, f64)> {
        if let Some(lobes) = self.lobes.get() {
            return Ok((lobes.peak, lobes.peak_power));
        }
        cached(&self.peak, || self.engine.peak(&self.factor, self.array.element(), &self.aim()))
            .copied()
    }

    /// The mean over the sphere of the field's squared size.
    fn mean_power(&self) -> Result<f64> {
        if let Some(lobes) = self.lobes.get() {
            return Ok(lobes.peak_power / lobes.directivity);
        }
        cached(&self.mean_power, || self.engine.mean_power(&self.factor, self.array.element()))
            .copied()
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

    /// The directivity in one direction.
    pub fn directivity_dbi(&self, direction: Direction) -> Result<f64> {
        Ok(decibels(self.field(direction).norm_sqr() / self.mean_power()?))
    }

    /// The realised gain in one direction, if the array has coupling or embedded patterns.
    pub fn realised_gain_dbi(&self, _direction: Direction) -> Result<Option<f64>> {
        Ok(None)
    }

    /// The realised gain in one direction where it is known, and otherwise the directivity.
    pub fn gain_dbi(&self, direction: Direction) -> Result<f64> {
        self.realised_gain_dbi(direction)?.map_or_else(|| self.directivity_dbi(direction), Ok)
    }

    /// [`ArrayPattern::gain_dbi`] in many directions.
    pub fn gains_dbi(&self, directions: &[Direction]) -> Result<Vec<f64>> {
        let peak = self.peak_dbi()?;
        Ok(self.levels_db(directions)?.into_iter().map(|level| level + peak).collect())
    }

    /// [`ArrayPattern::gain_dbi`] at the peak. Adding it to a level gives dBi.
    pub fn peak_dbi(&self) -> Result<f64> {
        self.gain_dbi(self.peak()?.0)
    }

    /// What each port reflects, if the array has a scattering matrix or is made of wires.
    pub fn ports(&self) -> Option<Ports> {
        None
    }
}

fn cached<T>(cell: &OnceLock<T>, find: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => find().map(|value| cell.get_or_init(|| value)),
    }
}
