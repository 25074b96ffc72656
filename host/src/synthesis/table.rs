//! A wanted pattern from the user's table.

use super::wanted::Wanted;
use crate::input::{self, Field};
use crate::{Error, Result};
use beamwright_core::Complex64;
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::path::Path;

const THETA: Field = &["theta_deg", "angle"];
const AMPLITUDE: Field = &["amplitude", "magnitude", "level_db"];
const PHASE: Field = &["phase_deg"];
const WEIGHT: Field = &["weight"];

const MOST_ROWS: usize = 20_001;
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
pub(super) struct Table {
    rows: Vec<Row>,
    pub(super) warnings: Vec<String>,
}

impl Table {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let table = input::Table::read(path, &[THETA, AMPLITUDE])?;
        if !(2..=MOST_ROWS).contains(&table.len()) {
            let count = table.len();
            return Err(table
                .header_error(format!("a wanted pattern has 2 to {MOST_ROWS} rows, not {count}")));
        }
        let mut rows = read_rows(&table)?;
        put_in_order(&table, &mut rows)?;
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
            return Err(Error::input(cause).at(path.display()));
        }
        let looks_like_db = rows.iter().all(|row| row.amplitude <= 0.0)
            && rows.iter().any(|row| row.amplitude < -1.0);
        if looks_like_db {
            let cause =
                "no amplitude is above zero; if these are decibels, name the column level_db";
            return Err(table.header_error(cause));
        }
        Ok(Self { rows, warnings: table.ignored().into_iter().collect() })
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
    let row = |index: usize| {
        let (theta, amplitude) = (thetas[index].radians(), amplitudes[index]);
        let weight = weights.as_ref().map_or(1.0, |weights| weights[index]);
        // The margin lets in a right angle that was written in radians and rounded up.
        let cause = if theta.abs() > FRAC_PI_2 + 1e-4 {
            "theta_deg must be from −90 to 90, with 0 at broadside"
        } else if amplitude.abs() > 1e12 {
            "the amplitude must be 1e12 or less"
        } else if !(0.0..=1e6).contains(&weight) {
            "the weight must be from 0 to 1e6"
        } else {
            let phase = phases.as_ref().map_or(0.0, |phases| phases[index].radians());
            return Ok(Row { theta: theta.clamp(-FRAC_PI_2, FRAC_PI_2), amplitude, phase, weight });
        };
        Err(table.error(index, cause))
    };
    (0..table.len()).map(row).collect()
}

/// Turns falling rows round, and sorts shuffled ones unless an angle is repeated among them.
fn put_in_order(table: &input::Table, rows: &mut [Row]) -> Result<()> {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by(|&a, &b| rows[a].theta.total_cmp(&rows[b].theta));
    let repeat =
        |count| order.windows(count).find(|run| rows[run[0]].theta == rows[run[count - 1]].theta);
    let falls = rows.is_sorted_by_key(|row| -row.theta);
    let is_ordered = falls || rows.is_sorted_by_key(|row| row.theta);
    if let Some(run) = repeat(if is_ordered { 3 } else { 2 }) {
        let cause =
            "this angle is repeated; a step is two neighbouring rows in a table ordered by angle";
        return Err(table.error(run[run.len() - 1], cause));
    }
    if falls {
        rows.reverse();
    }
    rows.sort_by(|a, b| a.theta.total_cmp(&b.theta));
    Ok(())
}
