//! An aperture's field as samples.

use crate::Result;
use crate::input::{Column, Field, Table};
use beamwright_core::aperture::Samples;
use beamwright_core::{Complex64, Frequency};
use std::path::Path;

pub(super) const X: Field = &["x"];
pub(super) const Y: Field = &["y"];
const RADIUS: Field = &["radius", "r", "rho"];
const AMPLITUDE: Field = &["amplitude", "magnitude", "mag"];
const PHASE: Field = &["phase_deg"];

/// A field sampled along a line, along a radius or over a grid, and linear between the samples.
#[derive(Clone, Debug)]
pub struct Distribution {
    is_radial: bool,
    /// The second is empty unless there is a grid.
    knots: [Vec<f64>; 2],
    values: Vec<Complex64>,
    pub(super) warnings: Vec<String>,
}

impl Distribution {
    /// A line from the first `x` to the last. Positions are in metres, and must rise.
    pub fn line(x: Vec<f64>, values: Vec<Complex64>) -> Result<Self> {
        Self::new(false, [x, Vec::new()], values)
    }

    /// A disc out to the last of the `radii`, which start at 0.
    pub fn disc(radii: Vec<f64>, values: Vec<Complex64>) -> Result<Self> {
        Self::new(true, [radii, Vec::new()], values)
    }

    /// The rectangle that a grid spans. The `values` run along `x` first.
    pub fn grid(x: Vec<f64>, y: Vec<f64>, values: Vec<Complex64>) -> Result<Self> {
        Self::new(false, [x, y], values)
    }

    fn new(is_radial: bool, knots: [Vec<f64>; 2], values: Vec<Complex64>) -> Result<Self> {
        let mut distribution = Self { is_radial, knots, values, warnings: Vec::new() };
        distribution.samples()?;
        distribution.warnings.extend(distribution.undersampling());
        Ok(distribution)
    }

    /// Reads a table with `amplitude`, perhaps `phase_deg`, and `x`, `radius`, or `x` and `y`. The
    /// rows may come in any order. `unit` is that of positions which carry none.
    pub fn read(path: &Path, unit: Option<&str>, frequency: Frequency) -> Result<Self> {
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
        let knots = [x.knots, y.map_or(Vec::new(), |y| y.knots)];
        let values = values.into_iter().map(Option::unwrap_or_default).collect();
        let mut distribution =
            Self::new(is_radial, knots, values).map_err(|error| error.at(path.display()))?;
        distribution.warnings.extend(table.warnings());
        if let missing @ 1.. = cells - table.len() {
            let warning =
                format!("{missing} points of the grid have no row, and are taken as zero");
            distribution.warnings.push(warning);
        }
        Ok(distribution)
    }

    pub(super) fn samples(&self) -> Result<Samples<'_>> {
        let [x, y] = &self.knots;
        Ok(match (self.is_radial, y.is_empty()) {
            (true, _) => Samples::disc(x, &self.values),
            (false, true) => Samples::line(x, &self.values),
            (false, false) => Samples::grid(x, y, &self.values),
        }?)
    }

    /// The shape that the samples span, as a word.
    pub(super) fn shape(&self) -> &'static str {
        match (self.is_radial, self.knots[1].is_empty()) {
            (true, _) => "disc",
            (false, true) => "line",
            (false, false) => "rectangle",
        }
    }

    fn undersampling(&self) -> Option<String> {
        // The phase step that is typical of the field, weighted by its power.
        let width = self.knots[0].len();
        let along = self.values.chunks(width).flat_map(|row| row.iter().zip(&row[1..]));
        let across = self.values.iter().zip(&self.values[width..]);
        let step = mean_step(along).max(mean_step(across));
        (step > 20.0).then(|| {
            format!(
                "the phase turns by about {step:.0}° between samples; the field is taken as linear \
                 between them, which weakens such a beam, so sample it more finely"
            )
        })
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
