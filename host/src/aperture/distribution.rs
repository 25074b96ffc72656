//! Tables that describe an aperture: a sampled field, or a polygon's corners.

use crate::input::{Column, Field, Table};
use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::aperture::Samples;
use beamwright_core::{Complex64, Frequency};
use std::path::Path;

const X: Field = &["x"];
const Y: Field = &["y"];
const RADIUS: Field = &["radius", "r", "rho"];
const AMPLITUDE: Field = &["amplitude", "magnitude", "mag"];
const PHASE: Field = &["phase_deg"];

/// A field sampled along a line (`x`), a radius (`radius`) or over a grid (`x` and `y`).
#[derive(Clone, Debug)]
pub(crate) struct Distribution {
    is_radial: bool,
    /// The second is empty unless there is a grid.
    knots: [Vec<f64>; 2],
    values: Vec<Complex64>,
    pub(crate) warnings: Vec<String>,
}

impl Distribution {
    /// The rows may come in any order. `unit` is that of positions which carry none.
    pub(crate) fn read(path: &Path, unit: Option<&str>, frequency: Frequency) -> Result<Self> {
        let table = Table::read(path, &[AMPLITUDE])?;
        let (first, second, is_radial) =
            match (table.column(X)?, table.column(Y)?, table.column(RADIUS)?) {
                (Some(x), y, None) => (x, y, false),
                (None, None, Some(radius)) => (radius, None, true),
                _ => {
                    return Err(table.header_error(
                        "the positions must be in columns `x`, or `x` and `y`, or `radius`",
                    ));
                }
            };
        let positions = |column: Column| {
            column.distances(unit).map(|d| Levels::new(d.iter().map(|d| d.at(frequency).metres())))
        };
        let x = positions(first)?;
        let y = second.map(positions).transpose()?.filter(|y| y.knots.len() > 1);
        let cells = x.knots.len() * y.as_ref().map_or(1, |y| y.knots.len());
        if cells > 2 * table.len() {
            return Err(table.header_error(
                "the points must lie on a grid of rows and columns, and fill at least half of it",
            ));
        }
        let phases = table.column(PHASE)?.map(|column| column.angles()).transpose()?;
        let mut values = vec![None; cells];
        for (row, amplitude) in table.require(AMPLITUDE)?.amplitudes()?.into_iter().enumerate() {
            let cell = x.indices[row] + y.as_ref().map_or(0, |y| y.indices[row] * x.knots.len());
            let phase = phases.as_ref().map_or(0.0, |phases| phases[row].radians());
            if values[cell].replace(Complex64::from_polar(amplitude, phase)).is_some() {
                return Err(table.error(row, "an earlier row has the same position"));
            }
        }
        let mut distribution = Self {
            is_radial,
            knots: [x.knots, y.map_or(Vec::new(), |y| y.knots)],
            values: values.into_iter().map(Option::unwrap_or_default).collect(),
            warnings: table.ignored().into_iter().collect(),
        };
        distribution.samples().map_err(|error| error.at(path.display()))?;
        distribution.note_gaps(cells - table.len());
        Ok(distribution)
    }

    pub(crate) fn samples(&self) -> Result<Samples<'_>> {
        let [x, y] = &self.knots;
        Ok(match (self.is_radial, y.is_empty()) {
            (true, _) => Samples::disc(x, &self.values),
            (false, true) => Samples::line(x, &self.values),
            (false, false) => Samples::grid(x, y, &self.values),
        }?)
    }

    /// The shape that the samples span, by its name on the command line.
    pub(crate) fn shape(&self) -> &'static str {
        match (self.is_radial, self.knots[1].is_empty()) {
            (true, _) => "disc",
            (false, true) => "line",
            (false, false) => "rectangle",
        }
    }

    fn note_gaps(&mut self, missing: usize) {
        if missing > 0 {
            self.warnings
                .push(format!("{missing} points of the grid have no row, and are taken as zero"));
        }
        // The phase step that is typical of the field, weighted by its power.
        let width = self.knots[0].len();
        let along = self.values.chunks(width).flat_map(|row| row.iter().zip(&row[1..]));
        let across = self.values.iter().zip(&self.values[width..]);
        let step = mean_step(along).max(mean_step(across));
        if step > 20.0 {
            self.warnings.push(format!(
                "the phase turns by about {step:.0}° between samples; the field is taken as linear between them, \
                 which weakens such a beam, so sample it more finely"
            ));
        }
    }
}

fn mean_step<'a>(pairs: impl Iterator<Item = (&'a Complex64, &'a Complex64)>) -> f64 {
    let products = pairs.map(|(a, b)| a * b.conj());
    let (turn, weight) =
        products.fold((0.0, 1e-300), |sum, p| (sum.0 + p.norm() * p.arg().abs(), sum.1 + p.norm()));
    (turn / weight).to_degrees()
}

/// The distinct positions along one axis, and which of them each row has.
struct Levels {
    knots: Vec<f64>,
    indices: Vec<usize>,
}

impl Levels {
    /// Positions within a millionth of the whole span count as one, which forgives rounding.
    fn new(positions: impl Iterator<Item = f64> + Clone) -> Self {
        let mut knots: Vec<_> = positions.clone().collect();
        knots.sort_by(f64::total_cmp);
        let slack = 1e-6 * (knots[knots.len() - 1] - knots[0]);
        knots.dedup_by(|next, kept| *next - *kept <= slack);
        let indices = positions
            .map(|place| knots.partition_point(|&knot| knot <= place).max(1) - 1)
            .collect();
        Self { knots, indices }
    }
}

/// The corners in a table with the columns `x` and `y`, and any warning about it.
pub(crate) fn read_corners(
    path: &Path,
    unit: Option<&str>,
) -> Result<(Vec<[Distance; 2]>, Option<String>)> {
    let table = Table::read(path, &[X, Y])?;
    let (x, y) = (table.require(X)?.distances(unit)?, table.require(Y)?.distances(unit)?);
    if table.len() < 3 {
        return Err(Error::input("a polygon needs at least three corners").at(path.display()));
    }
    Ok((x.into_iter().zip(y).map(<[Distance; 2]>::from).collect(), table.ignored()))
}
