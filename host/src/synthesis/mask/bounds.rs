//! Upper and lower bounds on a pattern's level.

use crate::input::{Column, Field, Table};
use crate::quantity::level;
use crate::synthesis::table::{Blame, MOST_ROWS, THETA, rising_order};
use crate::{Error, Result};
use beamwright_core::Angle;
use std::path::Path;

const UPPER: Field = &["upper_db", "max_db", "upper"];
const LOWER: Field = &["lower_db", "min_db", "lower"];
/// An angle this close to a row's, in radians, is on it.
const ON_ROW: f64 = 1e-9;

/// Bounds on the level of a pattern against θ, in decibels.
///
/// Each bound runs straight from one row to the next if both have it. Two rows at one angle make a
/// step, and there is no bound beyond the first and the last row.
#[derive(Clone, Debug)]
pub struct Mask {
    rows: Vec<Row>,
    warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    angle: f64,
    bounds: Bounds,
}

/// The bounds in one direction, in decibels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) upper: Option<f64>,
    pub(crate) lower: Option<f64>,
}

impl Bounds {
    /// The tighter of each bound.
    fn and(self, other: Self) -> Self {
        Self {
            upper: self.upper.into_iter().chain(other.upper).reduce(f64::min),
            lower: self.lower.into_iter().chain(other.lower).reduce(f64::max),
        }
    }
}

impl Mask {
    /// The mask whose `rows` are θ, the upper bound and the lower bound.
    pub fn new(rows: &[(Angle, Option<f64>, Option<f64>)]) -> Result<Self> {
        if !(2..=MOST_ROWS).contains(&rows.len()) {
            return Err(Error::input(format!(
                "a mask has 2 to {MOST_ROWS} rows, not {}",
                rows.len()
            )));
        }
        Self::checked(rows, &|index, cause| Error::input(format!("point {index}: {cause}")))
    }

    /// A table with the columns `theta_deg`, `upper_db` and `lower_db`. An empty cell is no bound,
    /// and a column without any may be left out.
    pub fn read(path: &Path) -> Result<Self> {
        let table = Table::read(path, &[THETA])?;
        if !(2..=MOST_ROWS).contains(&table.len()) {
            let count = table.len();
            return Err(
                table.header_error(format!("a mask has 2 to {MOST_ROWS} rows, not {count}"))
            );
        }
        let thetas = table.require(THETA)?.angles()?;
        let (upper, lower) = (table.column(UPPER)?, table.column(LOWER)?);
        if upper.is_none() && lower.is_none() {
            return Err(table.header_error("a mask needs the column `upper_db` or `lower_db`"));
        }
        let levels =
            |column: Option<Column>| column.map_or(Ok(vec![None; table.len()]), |c| levels(&c));
        let rows = thetas.into_iter().zip(levels(upper)?).zip(levels(lower)?);
        let rows: Vec<_> = rows.map(|((theta, upper), lower)| (theta, upper, lower)).collect();
        let mask = Self::checked(&rows, &|row, cause| table.error(row, cause))?;
        Ok(Self { warnings: table.warnings(), ..mask })
    }

    /// What the user should know about the file that was read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn checked(rows: &[(Angle, Option<f64>, Option<f64>)], blame: Blame) -> Result<Self> {
        for (index, &(_, upper, lower)) in rows.iter().enumerate() {
            if !upper.into_iter().chain(lower).all(|level| level.abs() <= 150.0) {
                return Err(blame(
                    index,
                    "a bound must be from −150 to 150 dB; leave it empty for none",
                ));
            }
            if upper.zip(lower).is_some_and(|(upper, lower)| lower > upper) {
                return Err(blame(index, "the lower bound is above the upper one"));
            }
        }
        if rows.iter().all(|row| row.1.or(row.2).is_none()) {
            return Err(blame(0, "the mask has no bound at any angle"));
        }
        let angles: Vec<f64> = rows.iter().map(|row| row.0.radians()).collect();
        let row = |index: usize| Row {
            angle: angles[index],
            bounds: Bounds { upper: rows[index].1, lower: rows[index].2 },
        };
        Ok(Self {
            rows: rising_order(&angles, blame)?.into_iter().map(row).collect(),
            warnings: Vec::new(),
        })
    }

    /// The mask with `bounds` at these angles in radians, which must be in rising order.
    pub(super) fn through(points: impl IntoIterator<Item = (f64, Bounds)>) -> Self {
        let rows = points.into_iter().map(|(angle, bounds)| Row { angle, bounds }).collect();
        Self { rows, warnings: Vec::new() }
    }

    /// The same mask with `shift` radians added to every angle.
    pub(super) fn shifted(&self, shift: f64) -> Self {
        Self::through(self.rows().map(|(angle, bounds)| (angle + shift, bounds)))
    }

    /// The angle in radians and the bounds of each row.
    pub(super) fn rows(&self) -> impl DoubleEndedIterator<Item = (f64, Bounds)> + Clone {
        self.rows.iter().map(|row| (row.angle, row.bounds))
    }

    /// The first and the last angle.
    pub(super) fn ends(&self) -> (f64, f64) {
        (self.rows[0].angle, self.rows[self.rows.len() - 1].angle)
    }

    /// Whether negative angles have the bounds of positive ones.
    pub(super) fn is_symmetric(&self) -> bool {
        let is_alike =
            |a: Option<f64>, b: Option<f64>| a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() < 1e-6);
        let mut angles =
            self.rows.iter().flat_map(|row| [-1e-6, 0.0, 1e-6].map(|step| row.angle + step));
        angles.all(|angle| {
            let (a, b) = (self.at(angle), self.at(-angle));
            is_alike(a.upper, b.upper) && is_alike(a.lower, b.lower)
        })
    }

    /// The bounds at `angle`, in radians. Those of both sides hold on a step.
    pub(super) fn at(&self, angle: f64) -> Bounds {
        let next = self.rows.partition_point(|row| row.angle < angle - ON_ROW);
        let on = self.rows[next..].iter().take_while(|row| row.angle <= angle + ON_ROW);
        if let Some(bounds) = on.map(|row| row.bounds).reduce(Bounds::and) {
            return bounds;
        }
        let Some([a, b]) = self.rows.get(next.wrapping_sub(1)..next + 1) else {
            return Bounds::default();
        };
        let fraction = (angle - a.angle) / (b.angle - a.angle);
        let between = |a: Option<f64>, b: Option<f64>| Some(a? + fraction * (b? - a?));
        Bounds {
            upper: between(a.bounds.upper, b.bounds.upper),
            lower: between(a.bounds.lower, b.bounds.lower),
        }
    }
}

/// The levels of a column whose cells may be empty, or say NaN or infinity as NumPy's do.
fn levels(column: &Column) -> Result<Vec<Option<f64>>> {
    let cell = |(row, text): (usize, &str)| {
        let text = text.trim().replace(',', ".").replace('−', "-");
        match text.trim_start_matches(['-', '+']).to_lowercase().as_str() {
            "" | "nan" | "inf" | "none" => Ok(None),
            _ => level(&text).map(Some).map_err(|cause| column.error(row, cause)),
        }
    };
    column.texts().enumerate().map(cell).collect()
}
