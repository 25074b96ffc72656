//! A wanted pattern from the user's table.

use super::wanted::Wanted;
use crate::input::{self, Field};
use crate::{Error, Result};
use beamwright_core::{Angle, Complex64};
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::path::Path;

pub(super) const THETA: Field = &["theta_deg", "angle"];
const AMPLITUDE: Field = &["amplitude", "magnitude", "level_db"];
const PHASE: Field = &["phase_deg"];
const WEIGHT: Field = &["weight"];

pub(super) const MOST_ROWS: usize = 20_001;
/// An angle this close to the first or last row, in radians, is on it.
const ON_EDGE: f64 = 1e-12;

#[derive(Clone, Copy, Debug)]
struct Row {
    theta: f64,
    amplitude: f64,
    /// Within half a turn of the row before.
    phase: f64,
    weight: f64,
}

impl Row {
    fn wanted(self) -> Wanted {
        Wanted { field: Complex64::from_polar(self.amplitude, self.phase), weight: self.weight }
    }
}

/// Rows in rising order of θ. Two rows at one angle make a step.
#[derive(Clone, Debug)]
pub(super) struct WantedTable {
    rows: Vec<Row>,
    /// Where the first and the last row were given, as the start of a message.
    end_places: [String; 2],
    pub(super) warnings: Vec<String>,
}

impl WantedTable {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let table = input::Table::read(path, &[THETA, AMPLITUDE])?;
        if !(2..=MOST_ROWS).contains(&table.len()) {
            let count = table.len();
            return Err(table
                .header_error(format!("a wanted pattern has 2 to {MOST_ROWS} rows, not {count}")));
        }
        let rows = read_rows(&table)?;
        let looks_like_db = rows.iter().all(|row| row.amplitude <= 0.0)
            && rows.iter().any(|row| row.amplitude < -1.0);
        if looks_like_db {
            let cause =
                "no amplitude is above zero; if these are decibels, name the column level_db";
            return Err(table.header_error(cause));
        }
        let read = Self::new(rows, &|row, cause| table.error(row, cause))?;
        Ok(Self { warnings: table.warnings(), ..read })
    }

    pub(super) fn from_points(
        thetas: &[Angle],
        fields: &[Complex64],
        weights: Option<&[f64]>,
    ) -> Result<Self> {
        if !(2..=MOST_ROWS).contains(&thetas.len()) {
            return Err(Error::argument("theta", format!("it must have 2 to {MOST_ROWS} angles")));
        }
        for (name, count) in [("field", Some(fields.len())), ("weight", weights.map(<[_]>::len))] {
            if count.is_some_and(|count| count != thetas.len()) {
                return Err(Error::argument(name, "it must have one value for each angle"));
            }
        }
        let row = |index: usize| {
            let (amplitude, phase) = fields[index].to_polar();
            let weight = weights.map_or(1.0, |weights| weights[index]);
            Row { theta: thetas[index].radians(), amplitude, phase, weight }
        };
        let blame = |index, cause: &str| Error::input(format!("point {index}: {cause}"));
        Self::new((0..thetas.len()).map(row).collect(), &blame)
    }

    fn new(rows: Vec<Row>, blame: Blame) -> Result<Self> {
        for (index, row) in rows.iter().enumerate() {
            if !(0.0..=1e12).contains(&row.amplitude.abs()) {
                return Err(blame(index, "the amplitude must be 1e12 or less"));
            } else if !(0.0..=1e6).contains(&row.weight) {
                return Err(blame(index, "the weight must be from 0 to 1e6"));
            }
        }
        let order = rising_order(&rows.iter().map(|row| row.theta).collect::<Vec<_>>(), blame)?;
        let mut rows: Vec<Row> = order.iter().map(|&index| rows[index]).collect();
        for index in 1..rows.len() {
            let step = rows[index].phase - rows[index - 1].phase;
            rows[index].phase -= TAU * ((step + PI) / TAU).floor();
        }
        let counts = |pair: &[Row]| {
            pair[1].theta > pair[0].theta
                && pair.iter().any(|r| r.amplitude.abs() * r.weight > 1e-12)
        };
        if !rows.windows(2).any(counts) {
            let cause = "nothing is wanted: no range of angles has both an amplitude and a weight";
            return Err(blame(0, cause));
        }
        let end_places = [order[0], order[order.len() - 1]].map(|row| blame(row, "").to_string());
        Ok(Self { rows, end_places, warnings: Vec::new() })
    }

    /// The same rows moved by `shift`, which must bring them within ±90°. `range` says where that is.
    pub(super) fn shifted(&self, shift: f64, range: &str) -> Result<Self> {
        let (start, end) = self.ends();
        for (theta, place) in [start, end].into_iter().zip(&self.end_places) {
            // The margin lets in a right angle that was written in radians and rounded up.
            if (theta + shift).abs() > FRAC_PI_2 + 1e-4 {
                return Err(Error::input(format!("{place}theta_deg must be {range}")));
            }
        }
        let mut table = self.clone();
        for row in &mut table.rows {
            row.theta = (row.theta + shift).clamp(-FRAC_PI_2, FRAC_PI_2);
        }
        Ok(table)
    }

    pub(super) fn ends(&self) -> (f64, f64) {
        (self.rows[0].theta, self.rows[self.rows.len() - 1].theta)
    }

    pub(super) fn knots(&self) -> impl Iterator<Item = (f64, Wanted)> {
        self.rows.iter().map(|row| (row.theta, row.wanted()))
    }

    /// The most that the phase turns from one row to the next.
    pub(super) fn largest_turn(&self) -> f64 {
        self.rows.windows(2).map(|pair| (pair[1].phase - pair[0].phase).abs()).fold(0.0, f64::max)
    }

    pub(super) fn at(&self, theta: f64) -> Wanted {
        let (start, end) = self.ends();
        if theta < start - ON_EDGE || theta > end + ON_EDGE {
            return Wanted { field: Complex64::ZERO, weight: 1.0 };
        }
        let next = self.rows.partition_point(|row| row.theta < theta).clamp(1, self.rows.len() - 1);
        let (a, b) = (self.rows[next - 1], self.rows[next]);
        let run = b.theta - a.theta;
        let fraction = if run > 0.0 { ((theta - a.theta) / run).clamp(0.0, 1.0) } else { 0.5 };
        let mix = |part: fn(Row) -> f64| part(a) + fraction * (part(b) - part(a));
        Row {
            theta,
            amplitude: mix(|r| r.amplitude),
            phase: mix(|r| r.phase),
            weight: mix(|r| r.weight),
        }
        .wanted()
    }
}

fn read_rows(table: &input::Table) -> Result<Vec<Row>> {
    let (thetas, amplitudes) =
        (table.require(THETA)?.angles()?, table.require(AMPLITUDE)?.amplitudes()?);
    let phases = table.column(PHASE)?.map(|column| column.angles()).transpose()?;
    let weights = table.column(WEIGHT)?.map(|column| column.numbers()).transpose()?;
    let row = |index: usize| Row {
        theta: thetas[index].radians(),
        amplitude: amplitudes[index],
        phase: phases.as_ref().map_or(0.0, |phases| phases[index].radians()),
        weight: weights.as_ref().map_or(1.0, |weights| weights[index]),
    };
    Ok((0..table.len()).map(row).collect())
}

/// Makes the error for a row and a cause.
pub(super) type Blame<'a> = &'a dyn Fn(usize, &str) -> Error;

/// The rows in rising order of their angles. Falling rows are turned round, and shuffled ones are
/// sorted unless an angle is repeated among them.
pub(super) fn rising_order(thetas: &[f64], blame: Blame) -> Result<Vec<usize>> {
    if let Some(row) = thetas.iter().position(|theta| !(0.0..=PI + 1e-4).contains(&theta.abs())) {
        return Err(blame(row, "theta_deg must be from −180 to 180"));
    }
    let falls = thetas.is_sorted_by_key(|theta| -theta);
    let mut order: Vec<usize> = (0..thetas.len()).collect();
    if falls {
        order.reverse();
    }
    order.sort_by(|&a, &b| thetas[a].total_cmp(&thetas[b]));
    let most = if falls || thetas.is_sorted() { 2 } else { 1 };
    if let Some(run) = order.windows(most + 1).find(|run| thetas[run[0]] == thetas[run[most]]) {
        let cause =
            "this angle is repeated; a step is two neighbouring rows in a table ordered by angle";
        return Err(blame(run[0].max(run[most]), cause));
    }
    Ok(order)
}
