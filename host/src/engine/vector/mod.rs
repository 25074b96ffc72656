//! Arrays whose elements differ, so that their fields are added as vectors.

mod embedded;
mod oriented;
#[cfg(test)]
mod tests;

pub(crate) use oriented::ElementField;

use super::figures::{Elements, PowerPattern};
use super::frame::{Basis, direction};
use super::sampling::check_count;
use super::{Aim, ArrayFactor, Engine, PatternFigures};
use crate::field::{FarField, Grid};
use crate::{Error, Result};
use beamwright_core::array::Orientation;
use beamwright_core::{Complex64, Direction, Frequency, Vec3};
use embedded::{Embedded, EmbeddedSum};
use oriented::{GroupSums, Oriented, OrientedSum};
use rayon::prelude::*;
use std::sync::Arc;

/// The directions that a thread takes at a time.
const TASK: usize = 512;
/// The error allowed in the sums for figures, and the directions that these typically take.
const FIGURES_TOLERANCE: f64 = 1e-10;
const FIGURES_DIRECTIONS: usize = 100_000;

/// The x, y and z of a far field.
type Vector = [Complex64; 3];

/// The elements of an array, each with its own pattern.
#[derive(Debug)]
pub(crate) struct Radiators {
    positions: Vec<Vec3>,
    frequency: Frequency,
    patterns: Patterns,
}

#[derive(Debug)]
enum Patterns {
    Oriented(Oriented),
    Embedded(Embedded),
}

impl Radiators {
    /// Copies of one `element`, each turned its own way. Positions are in metres.
    pub(crate) fn oriented(
        positions: &[Vec3],
        orientations: &[Orientation],
        element: Arc<dyn ElementField>,
        frequency: Frequency,
    ) -> Result<Self> {
        let points = in_wavelengths(positions, frequency, "orientations", orientations.len())?;
        let patterns = Patterns::Oriented(Oriented::new(points, orientations, element));
        Ok(Self { positions: positions.to_vec(), frequency, patterns })
    }

    /// One pattern for each element, all on one grid in the frame `turn`. Their phase refers to
    /// the origin, or to the element itself if `phase_at_element`.
    pub(crate) fn embedded(
        positions: &[Vec3],
        patterns: Vec<FarField>,
        phase_at_element: bool,
        turn: Orientation,
        frequency: Frequency,
    ) -> Result<Self> {
        let points = in_wavelengths(positions, frequency, "patterns", patterns.len())?;
        let patterns =
            Patterns::Embedded(Embedded::new(&points, patterns, phase_at_element, turn)?);
        Ok(Self { positions: positions.to_vec(), frequency, patterns })
    }

    /// The field of each element with a weight of 1, the phase of its position included.
    pub(crate) fn responses(&self, direction: Direction) -> Vec<Vector> {
        match &self.patterns {
            Patterns::Oriented(elements) => elements.responses(direction),
            Patterns::Embedded(elements) => elements.responses(direction),
        }
    }

    /// The field of all the elements with these `weights`.
    pub(crate) fn excite(&self, weights: &[Complex64]) -> Result<VectorSum> {
        let factor = ArrayFactor::new(&self.positions, weights, self.frequency)?;
        let terms = match &self.patterns {
            Patterns::Oriented(elements) => Terms::Oriented(elements.excite(weights)?),
            Patterns::Embedded(elements) => Terms::Embedded(elements.excite(weights)?),
        };
        Ok(VectorSum { factor, terms })
    }
}

/// The positions in wavelengths, if there are `count` of them.
fn in_wavelengths(
    positions: &[Vec3],
    frequency: Frequency,
    what: &str,
    count: usize,
) -> Result<Vec<Vec3>> {
    if count != positions.len() {
        return Err(Error::input(format!(
            "there are {count} {what} for {} elements",
            positions.len()
        )));
    }
    Ok(ArrayFactor::new(positions, &vec![Complex64::ONE; count], frequency)?.points)
}

/// The field of [`Radiators`] with one set of weights.
#[derive(Clone, Debug)]
pub(crate) struct VectorSum {
    /// The positions and weights, which size the search for figures.
    factor: ArrayFactor,
    terms: Terms,
}

#[derive(Clone, Debug)]
enum Terms {
    Oriented(OrientedSum),
    Embedded(EmbeddedSum),
}

impl VectorSum {
    /// The sum of the weighted [`Radiators::responses`].
    pub(crate) fn at(&self, direction: Direction) -> Vector {
        match &self.terms {
            Terms::Oriented(sum) => sum.at(direction),
            Terms::Embedded(sum) => sum.at(direction),
        }
    }

    /// Sets up the sum in that many `directions`.
    fn prepare(&self, directions: usize, tolerance: f64) -> Prepared<'_> {
        match &self.terms {
            Terms::Oriented(sum) => Prepared::Oriented(sum, sum.prepare(directions, tolerance)),
            Terms::Embedded(sum) => Prepared::Embedded(sum),
        }
    }
}

enum Prepared<'a> {
    Oriented(&'a OrientedSum, GroupSums<'a>),
    Embedded(&'a EmbeddedSum),
}

impl Prepared<'_> {
    /// Adds the field towards each of `directions` to the matching one of `fields`.
    fn add(&self, directions: &[Direction], fields: &mut [Vector]) {
        match self {
            Self::Oriented(_, groups) => groups.add(directions, fields),
            Self::Embedded(sum) => {
                fields.iter_mut().zip(directions).for_each(|(field, &at)| *field = sum.at(at));
            }
        }
    }
}

fn intensity(field: &Vector) -> f64 {
    field.iter().map(Complex64::norm_sqr).sum()
}

impl PowerPattern for Prepared<'_> {
    fn power(&self, direction: Direction) -> f64 {
        intensity(&match self {
            Self::Oriented(sum, _) => sum.at(direction),
            Self::Embedded(sum) => sum.at(direction),
        })
    }

    fn powers(&self, directions: &[Direction], powers: &mut [f64]) {
        let mut fields = vec![Vector::default(); directions.len()];
        self.add(directions, &mut fields);
        powers.iter_mut().zip(&fields).for_each(|(power, field)| *power = intensity(field));
    }

    fn cost(&self) -> f64 {
        match self {
            Self::Oriented(_, groups) => groups.cost,
            Self::Embedded(sum) => sum.cost(),
        }
    }

    fn element_extent(&self) -> f64 {
        match self {
            Self::Oriented(sum, _) => sum.element_extent(),
            Self::Embedded(_) => 0.0,
        }
    }

    fn own_axes(&self) -> Option<Basis> {
        let Self::Embedded(sum) = self else { return None };
        Some(Basis([sum.turn.x(), sum.turn.y(), sum.turn.z()]))
    }

    fn powers_on_own_grid(&self, grid: &Grid) -> Option<Vec<f64>> {
        let Self::Embedded(sum) = self else { return None };
        Some(sum.on_own_grid(grid).iter().map(|[a, b]| a.norm_sqr() + b.norm_sqr()).collect())
    }
}

impl Engine {
    /// The field towards each of `directions`, within the tolerance.
    pub(crate) fn vector_towards(
        &self,
        sum: &VectorSum,
        directions: &[Direction],
    ) -> Result<Vec<Vector>> {
        check_count(directions.len())?;
        self.vectors(sum, directions.len(), |n| directions[n])
    }

    /// The field on `grid`, row by row.
    pub(crate) fn vector_on_grid(&self, sum: &VectorSum, grid: &Grid) -> Result<Vec<Vector>> {
        let (grid, columns) = (grid.polarised()?, grid.columns());
        let [thetas, phis]: [Vec<_>; 2] = [grid.thetas(), grid.phis()]
            .map(|all| all.iter().map(|angle| angle.sin_cos()).collect());
        match &sum.terms {
            Terms::Embedded(sum) if sum.turn == Orientation::IDENTITY => self.install(|| {
                let (fields, at) =
                    (sum.on_own_grid(&grid), |n| (thetas[n / columns], phis[n % columns]));
                let fields = fields.par_iter().enumerate().with_min_len(TASK);
                Ok(fields.map(|(n, &field)| embedded::cartesian(field, at(n))).collect())
            }),
            _ => self.vectors(sum, grid.len(), |n| {
                direction(Basis::GLOBAL.polar(thetas[n / columns], phis[n % columns]))
            }),
        }
    }

    fn vectors(
        &self,
        sum: &VectorSum,
        count: usize,
        direction: impl Fn(usize) -> Direction + Sync,
    ) -> Result<Vec<Vector>> {
        self.install(|| {
            let prepared = sum.prepare(count, self.tolerance);
            let progress = self.admit(prepared.cost() * count as f64, count)?;
            let mut fields = bytemuck::zeroed_vec::<Vector>(count);
            fields.par_chunks_mut(TASK).enumerate().for_each(|(task, fields)| {
                let directions: Vec<_> =
                    (task * TASK..).take(fields.len()).map(&direction).collect();
                prepared.add(&directions, fields);
                progress.advance(fields.len());
            });
            Ok(fields)
        })
    }

    /// The figures of the power in both polarisations together.
    pub(crate) fn vector_figures(&self, sum: &VectorSum, aim: &Aim) -> Result<PatternFigures> {
        self.with_elements(sum, |elements| self.measure(&sum.factor, elements, aim))
    }

    /// [`PatternFigures::peak`] and [`PatternFigures::peak_power`] alone.
    pub(crate) fn vector_peak(&self, sum: &VectorSum, aim: &Aim) -> Result<(Direction, f64)> {
        self.with_elements(sum, |elements| self.find_peak(&sum.factor, elements, aim))
    }

    /// The mean power over the sphere.
    pub(crate) fn vector_mean_power(&self, sum: &VectorSum) -> Result<f64> {
        self.with_elements(sum, |elements| self.find_mean(&sum.factor, elements))
    }

    fn with_elements<T: Send>(&self, sum: &VectorSum, job: impl FnOnce(Elements) -> T + Send) -> T {
        self.install(|| {
            job(Elements::Different(&sum.prepare(FIGURES_DIRECTIONS, FIGURES_TOLERANCE)))
        })
    }
}
