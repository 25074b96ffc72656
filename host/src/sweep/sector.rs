//! Chooses the beams that cover a scan volume.
//!
//! Distance is measured as the array sees it: by the r.m.s. change of phase over its elements
//! between two directions. Every beam is then round and of one size, so the beams are laid in even
//! rows. A sweep of the real patterns checks each layout, and the spacing is corrected.

use super::beam::SweptBeam;
use super::list::{BeamList, MAX_BEAMS, too_many};
use super::run::{Sweep, SweepOptions, at_highest, check_size, sweep};
use super::volume::ScanVolume;
use crate::array::Array;
use crate::engine::PhaseSpread;
use crate::{Error, Result};
use rayon::prelude::*;

/// The directions along each angle at which the array's weights are looked at, and the steps of a
/// path.
const NODES: usize = 13;
const STEPS: usize = 128;
/// The most layouts that are tried.
const TRIES: usize = 8;
/// The loss in decibels at an r.m.s. phase of one radian, near the top of a beam.
const DB_PER_SQUARE_RADIAN: f64 = 4.343;

/// Chooses beams such that no direction of `volume` loses more than `crossover_db` against the top
/// of its best beam, and sweeps them. The sign of `crossover_db` does not matter.
///
/// If no layout gets there, as when the elements' own pattern falls away within the volume, the
/// result is the best that was found and has not [`passed`](Sweep::passed).
pub fn cover(
    array: &Array,
    volume: &ScanVolume,
    crossover_db: f64,
    options: &SweepOptions,
) -> Result<Sweep> {
    let wanted = crossover_db.abs();
    if !(0.01..=20.0).contains(&wanted) {
        return Err(Error::argument("crossover", "it must be from 0.01 to 20 dB"));
    }
    let mut options = options.clone();
    options.limits.crossover_db.get_or_insert(wanted);
    if volume.dimensions() == 0 {
        return Err(Error::argument("crossover", "it needs a range of angles to cover"));
    }
    check_size(array, 1, &options.frequencies)?;
    let metric = Metric::new(&at_highest(array, &options.frequencies)?, volume)?;
    // Past a few decibels a beam falls faster than the square law says.
    let mut radius = (wanted / DB_PER_SQUARE_RADIAN / (1.0 + 0.02 * wanted)).sqrt();
    let mut list = metric.layout(radius)?;
    let mut best = try_layout(array, &list, wanted, &options)?;
    let mut last_loss = loss(&best);
    for _ in 1..TRIES {
        if loss(&best) <= wanted {
            break;
        }
        radius *= (wanted / last_loss).sqrt().clamp(0.8, 0.99);
        let mut layouts = (0..40).map(|n| radius * 0.98f64.powi(n)).map(|r| (r, metric.layout(r)));
        let Some((smaller, Ok(next))) = layouts.find(|(_, next)| next.as_ref() != Ok(&list)) else {
            break;
        };
        // A layout that is past the limits on size ends the search.
        let Ok(result) = try_layout(array, &next, wanted, &options) else { break };
        (radius, list, last_loss) = (smaller, next, loss(&result));
        if last_loss <= wanted || last_loss < 0.97 * loss(&best) {
            best = result;
        } else if result.beams.len() > 2 * best.beams.len() {
            break;
        }
    }
    Ok(best)
}

fn loss(result: &Sweep) -> f64 {
    result.coverage.as_ref().map_or(0.0, |coverage| coverage.crossover_db)
}

/// Sweeps a layout. If it loses too much, each beam is aimed off by as much as the element's
/// pattern pulled it the other way, and the better of the two results stands.
fn try_layout(
    array: &Array,
    list: &BeamList,
    wanted: f64,
    options: &SweepOptions,
) -> Result<Sweep> {
    let plain = sweep(array, list, options)?;
    if loss(&plain) <= wanted || plain.worst.pointing_error_deg < Some(1e-3) {
        return Ok(plain);
    }
    let volume = list.volume();
    let aim_off = |(&angles, beam): (&[f64; 2], &SweptBeam)| {
        let planned = volume.pair.direction(angles).vector();
        [0, 1].map(|n| {
            let mut nudged = angles;
            nudged[n] += 1e-3;
            let per_degree = (volume.pair.direction(nudged).vector() - planned) * 1e3;
            let pull = (beam.top.vector() - planned).dot(per_degree)
                / per_degree.dot(per_degree).max(1e-9);
            rounded((angles[n] - pull).clamp(volume.ranges[n][0], volume.ranges[n][1]))
        })
    };
    let angles = list.angles().iter().zip(&plain.beams).map(aim_off).collect();
    let corrected = sweep(array, &BeamList::within(volume.clone(), angles), options)?;
    Ok(if loss(&corrected) < loss(&plain) { corrected } else { plain })
}

/// An angle as one would write it in a table.
fn rounded(degrees: f64) -> f64 {
    (degrees * 1e3).round() / 1e3 + 0.0
}

/// Distances in a scan volume. Places are fractions of the ranges of its two angles.
struct Metric<'a> {
    volume: &'a ScanVolume,
    /// For the beam at each node, row by row. They differ if elements are switched off by angle.
    spreads: Vec<PhaseSpread>,
    nodes: [usize; 2],
}

impl<'a> Metric<'a> {
    fn new(array: &Array, volume: &'a ScanVolume) -> Result<Self> {
        let varies = |span| span > 0.0 && !array.keeps_its_amplitudes();
        let nodes = volume.spans().map(|span| if varies(span) { NODES } else { 1 });
        let scale = array.frequency().wavelength().metres().recip();
        let spread = |index: usize| {
            let place = [index / nodes[1], index % nodes[1]].map(|n| n as f64 / (NODES - 1) as f64);
            let steered = array.steer(&volume.pair.beam(volume.at(place)))?;
            Ok(PhaseSpread::new(array.positions().iter().map(|&p| p * scale), steered.weights()))
        };
        let spreads =
            (0..nodes[0] * nodes[1]).into_par_iter().map(spread).collect::<Result<_>>()?;
        Ok(Self { volume, spreads, nodes })
    }

    fn between(&self, from: [f64; 2], to: [f64; 2]) -> f64 {
        let node = |n: usize| (from[n] * (self.nodes[n] - 1) as f64).round() as usize;
        let [a, b] = [from, to].map(|place| self.volume.pair.direction(self.volume.at(place)));
        self.spreads[node(0) * self.nodes[1] + node(1)].variance(a, b).max(0.0).sqrt()
    }

    /// The distance so far at each step along one angle. Each step counts at its longest among
    /// the `others`, which are places of the other angle.
    fn ruler(&self, angle: usize, others: &[f64]) -> Ruler {
        let place = |step: usize, other: f64| {
            let along = step as f64 / STEPS as f64;
            if angle == 0 { [along, other] } else { [other, along] }
        };
        let mut marks = vec![0.0];
        for step in 0..STEPS {
            let lengths = others.iter().map(|&o| self.between(place(step, o), place(step + 1, o)));
            marks.push(marks[step] + lengths.fold(1e-12, f64::max));
        }
        Ruler(marks)
    }

    /// The fewest beams in rows that leave no direction farther than `radius` from one of them.
    fn layout(&self, radius: f64) -> Result<BeamList> {
        let across: Vec<_> = (0..NODES).map(|n| n as f64 / (NODES - 1) as f64).collect();
        let down = self.ruler(0, &across);
        let needed = 0.5 * down.length() / radius;
        let estimate = needed.max(1.0) * (0.5 * self.ruler(1, &across).length() / radius).max(1.0);
        if estimate > MAX_BEAMS as f64 {
            return Err(too_many(estimate.round()).about("crossover"));
        }
        let fewest = needed as usize + 1;
        let row_counts = (fewest..=2 * fewest).step_by(1 + fewest / 16);
        let layouts = row_counts.map(|rows| self.rows(&down, rows, radius));
        let total = |rows: &Vec<Row>| rows.iter().fold(0, |sum, row| row.beams.saturating_add(sum));
        let rows = layouts.min_by_key(total).unwrap_or_default();
        if total(&rows) > MAX_BEAMS {
            return Err(too_many(total(&rows) as f64).about("crossover"));
        }
        let offset = if self.volume.is_closed() { 0.0 } else { 0.5 };
        let places = rows.iter().flat_map(|row| {
            (0..row.beams)
                .map(move |n| [row.place, row.along.place((n as f64 + offset) / row.beams as f64)])
        });
        let angles = places.map(|place| self.volume.at(place).map(rounded));
        Ok(BeamList::within(self.volume.clone(), angles.collect()))
    }

    fn rows(&self, down: &Ruler, count: usize, radius: f64) -> Vec<Row> {
        let half_height = 0.5 * down.length() / count as f64;
        let half_width = (radius * radius - half_height * half_height).sqrt();
        let row = |n: usize| {
            let [top, place, bottom] =
                [0.0, 0.5, 1.0].map(|at| down.place((n as f64 + at) / count as f64));
            let along = self.ruler(1, &[top, place, bottom]);
            Row {
                place,
                beams: (0.5 * along.length() / half_width).ceil().max(1.0) as usize,
                along,
            }
        };
        (0..count).map(row).collect()
    }
}

struct Row {
    place: f64,
    along: Ruler,
    beams: usize,
}

/// Rising distances at equal steps of an angle.
struct Ruler(Vec<f64>);

impl Ruler {
    fn length(&self) -> f64 {
        self.0[STEPS]
    }

    /// The place that lies a `fraction` of the whole distance along.
    fn place(&self, fraction: f64) -> f64 {
        let distance = fraction * self.length();
        let after = self.0.partition_point(|&mark| mark <= distance).clamp(1, STEPS);
        let (low, high) = (self.0[after - 1], self.0[after]);
        ((after - 1) as f64 + (distance - low) / (high - low)).min(STEPS as f64) / STEPS as f64
    }
}
