//! The sum over an array's sources, whether or not they share a pattern.

use crate::Result;
use crate::array::description::Array;
use crate::array::element::{Element, Vector};
use crate::engine::{Aim, ArrayFactor, ElementPower, Engine, PatternFigures, VectorSum};
use crate::field::Grid;
use beamwright_core::{Complex64, Direction};
use rayon::prelude::*;

/// The directions that a thread takes at a time.
const TASK: usize = 1024;

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "each pattern has one, behind an `Arc`")]
pub(super) enum Sum {
    /// An array factor times one pattern.
    Alike(ArrayFactor, Element),
    Unlike(VectorSum),
}

impl Sum {
    pub(super) fn new(array: &Array, weights: &[Complex64]) -> Result<Self> {
        let (expected, actual) = (array.positions().len(), weights.len());
        if actual != expected {
            return Err(beamwright_core::Error::Count { what: "weights", expected, actual }.into());
        }
        let excitations = array.radiation.excitations(weights);
        Ok(match &array.radiation.unlike {
            Some(radiators) => Self::Unlike(radiators.excite(&excitations)?),
            None => Self::Alike(
                ArrayFactor::new(array.source_positions(), &excitations, array.frequency())?,
                array.element().clone(),
            ),
        })
    }

    pub(super) fn vector(&self, direction: Direction) -> Vector {
        match self {
            Self::Alike(factor, element) => scaled(element.vector(direction), factor.at(direction)),
            Self::Unlike(sum) => sum.at(direction),
        }
    }

    pub(super) fn vectors(&self, engine: &Engine, directions: &[Direction]) -> Result<Vec<Vector>> {
        match self {
            Self::Alike(factor, element) => {
                let pairs = engine.towards(factor, directions)?.into_par_iter().zip(directions);
                Ok(pairs
                    .with_min_len(TASK)
                    .map(|(factor, &at)| scaled(element.vector(at), factor))
                    .collect())
            }
            Self::Unlike(sum) => engine.vector_towards(sum, directions),
        }
    }

    pub(super) fn vectors_on_grid(&self, engine: &Engine, grid: &Grid) -> Result<Vec<Vector>> {
        match self {
            Self::Alike(factor, element) => {
                let factors = engine.on_grid(factor, grid)?.into_par_iter().enumerate();
                Ok(factors
                    .map(|(n, factor)| scaled(element.vector(grid_direction(grid, n)), factor))
                    .collect())
            }
            Self::Unlike(sum) => engine.vector_on_grid(sum, grid),
        }
    }

    pub(super) fn figures(&self, engine: &Engine, aim: &Aim) -> Result<PatternFigures> {
        match self {
            Self::Alike(factor, element) => engine.figures(factor, element, aim),
            Self::Unlike(sum) => engine.vector_figures(sum, aim),
        }
    }

    pub(super) fn peak(&self, engine: &Engine, aim: &Aim) -> Result<(Direction, f64)> {
        match self {
            Self::Alike(factor, element) => engine.peak(factor, element, aim),
            Self::Unlike(sum) => engine.vector_peak(sum, aim),
        }
    }

    pub(super) fn mean_power(&self, engine: &Engine) -> Result<f64> {
        match self {
            Self::Alike(factor, element) => engine.mean_power(factor, element),
            Self::Unlike(sum) => engine.vector_mean_power(sum),
        }
    }
}

fn scaled(vector: Vector, factor: Complex64) -> Vector {
    vector.map(|part| part * factor)
}

pub(super) fn grid_direction(grid: &Grid, index: usize) -> Direction {
    Direction::from_theta_phi(grid.theta(index / grid.columns()), grid.phi(index % grid.columns()))
}

/// `factor` times the field of `element`, towards each of `directions`.
pub(super) fn alike_towards(
    engine: &Engine,
    factor: &ArrayFactor,
    element: &Element,
    directions: &[Direction],
) -> Result<Vec<Complex64>> {
    let mut fields = engine.towards(factor, directions)?;
    if !element.is_isotropic() {
        let pairs = fields.par_iter_mut().zip(directions).with_min_len(TASK);
        pairs.for_each(|(field, &direction)| *field *= element.field(direction));
    }
    Ok(fields)
}

/// `factor` times the field of `element`, on `grid`.
pub(super) fn alike_on_grid(
    engine: &Engine,
    factor: &ArrayFactor,
    element: &Element,
    grid: &Grid,
) -> Result<Vec<Complex64>> {
    let mut fields = engine.on_grid(factor, grid)?;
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
