//! Random trials of an array.

use super::means::ArrayErrors;
use super::plane::BeamPlane;
use crate::quantity::decibels;
use crate::synthesis::{Lags, in_plane};
use crate::tolerance::MonteCarlo;
use crate::tolerance::estimate::{Estimate, Tally};
use crate::tolerance::random::{RandomStream, correlation_root};
use crate::{Error, Result};
use beamwright_core::math::cis;
use beamwright_core::{Angle, Complex64, Vec3};
use nalgebra::DMatrix;
use std::collections::HashMap;
use std::f64::consts::TAU;

/// The most pairs of a direction and a group of elements; each takes 16 bytes.
const MOST_PAIRS: usize = 50_000_000;
/// The most multiplications in one run, which then takes several minutes.
const MOST_WORK: f64 = 1e13;

/// What trials of an array found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulation {
    /// The mean intensity where the ideal beam peaks.
    pub mean_intensity: Estimate,
    /// The mean intensity at each angle of the cut.
    pub mean_pattern: Vec<Estimate>,
    /// The rms movement of the peak in the plane of the cut, in degrees.
    pub pointing_rms_deg: Estimate,
    /// Each trial's highest side lobe in the cut, relative to its own peak, in rising order.
    /// There are none if the main lobe fills the cut.
    pub sidelobes_db: Vec<f64>,
}

impl Simulation {
    /// The probability that no side lobe in the cut is above `limit_db`.
    pub fn probability_within(&self, limit_db: f64) -> Option<Estimate> {
        let within = self.sidelobes_db.partition_point(|&level| level <= limit_db);
        (!self.sidelobes_db.is_empty())
            .then(|| Estimate::proportion(within, self.sidelobes_db.len()))
    }

    /// The side-lobe level that this fraction of the trials meet.
    pub(crate) fn sidelobe_quantile(&self, fraction: f64) -> Option<f64> {
        let count = (fraction * self.sidelobes_db.len() as f64).ceil() as usize;
        self.sidelobes_db.get(count.saturating_sub(1)).copied()
    }
}

/// Trials of one cut, ready to run with errors of any size.
///
/// A batch of patterns is one matrix product. Elements that have the same place in the plane of
/// the cut are added up first, so a lattice seen along its rows costs little more than a line.
#[derive(Debug)]
pub struct Experiment<'a> {
    cut: &'a BeamPlane<'a>,
    errors: ArrayErrors,
    /// The group of each element.
    groups: Vec<usize>,
    /// The field of each group at the cut's angles and then at its aim, in one polarisation or
    /// two: real parts above imaginary ones.
    steering: DMatrix<f64>,
    /// Turns independent normal numbers into correlated ones. It has no columns without them.
    root: DMatrix<f64>,
}

/// What one batch of trials found.
struct Batch {
    /// At the cut's angles and then at its aim.
    intensities: Vec<Tally>,
    squared_pointing: Tally,
    sidelobes_db: Vec<f64>,
}

impl<'a> Experiment<'a> {
    /// Prepares trials of `cut` with these `errors`.
    pub fn new(cut: &'a BeamPlane<'a>, errors: ArrayErrors) -> Result<Self> {
        errors.independent.moments()?;
        let (groups, places) = grouped(cut);
        let mut directions = cut.directions();
        directions.push(in_plane(cut.aim));
        if directions.len() * places.len() > MOST_PAIRS {
            return Err(Error::input(format!(
                "Monte Carlo takes up to {MOST_PAIRS} directions times distinct places in the \
                 plane of the cut; this one has {} times {}",
                directions.len(),
                places.len()
            )));
        }
        let polarisations = if cut.array.is_separable() { 1 } else { 2 };
        let rows = polarisations * directions.len();
        let mut steering = DMatrix::zeros(2 * rows, places.len());
        for (index, &direction) in directions.iter().enumerate() {
            let fields: Vec<[Complex64; 2]> = if cut.array.is_separable() {
                let gain = cut.layout.gain(direction);
                places
                    .iter()
                    .map(|place| [cis(place.dot(direction)) * gain, Complex64::ZERO])
                    .collect()
            } else {
                cut.layout.polarised(direction)
            };
            for (group, parts) in fields.iter().enumerate() {
                for (row, field) in (polarisations * index..).zip(&parts[..polarisations]) {
                    (steering[(row, group)], steering[(rows + row, group)]) = (field.re, field.im);
                }
            }
        }
        let mut root = DMatrix::zeros(groups.len(), 0);
        if let Some(correlated) = errors.correlated {
            cut.lags()?;
            let points: Vec<Vec3> = cut.layout.positions.iter().map(|&p| p * TAU.recip()).collect();
            root = correlation_root(&points, correlated);
        }
        Ok(Self { cut, errors, groups, steering, root })
    }

    /// Runs the trials.
    pub fn run(&self, monte_carlo: MonteCarlo) -> Result<Simulation> {
        self.run_with(&self.errors, monte_carlo)
    }

    /// Runs them with `errors` that differ from the experiment's own in size alone.
    pub(super) fn run_with(
        &self,
        errors: &ArrayErrors,
        monte_carlo: MonteCarlo,
    ) -> Result<Simulation> {
        let work = 2 * self.steering.len() + self.root.len() + 500 * self.groups.len();
        if work as f64 * monte_carlo.trials as f64 > MOST_WORK {
            let most = (MOST_WORK / work as f64) as usize;
            return Err(Error::input(format!("this array can have up to {most} trials")));
        }
        let mut intensities = vec![Tally::default(); self.cut.thetas.len() + 1];
        let (mut pointing, mut sidelobes_db) = (Tally::default(), Vec::new());
        // Wide batches make the products fast, as far as memory allows.
        monte_carlo.in_batches(
            (4_000_000 / self.groups.len().max(self.steering.nrows())).clamp(4, 250),
            |random, trials| self.measure(&(&self.steering * self.draw(errors, random, trials))),
            |batch| {
                intensities
                    .iter_mut()
                    .zip(batch.intensities)
                    .for_each(|(sum, part)| *sum = sum.merged(part));
                pointing = pointing.merged(batch.squared_pointing);
                sidelobes_db.extend(batch.sidelobes_db);
            },
        );
        sidelobes_db.sort_by(f64::total_cmp);
        let (at_aim, along_cut) =
            (intensities[self.cut.thetas.len()], &intensities[..self.cut.thetas.len()]);
        Ok(Simulation {
            mean_intensity: at_aim.estimate(),
            mean_pattern: along_cut.iter().map(|tally| tally.estimate()).collect(),
            pointing_rms_deg: pointing
                .estimate()
                .map(|square| Angle::from_radians(square.max(0.0).sqrt()).degrees()),
            sidelobes_db,
        })
    }

    /// The weight of each group: for each trial a column of real parts, then one of imaginary.
    fn draw(&self, errors: &ArrayErrors, random: &mut RandomStream, trials: usize) -> DMatrix<f64> {
        let rms = errors.correlated.map_or(0.0, |correlated| correlated.variance().sqrt());
        let phases = random.phases(&self.root, trials);
        let mut weights = DMatrix::zeros(self.steering.ncols(), 2 * trials);
        for (trial, phases) in phases.column_iter().enumerate() {
            for ((&group, weight), phase) in self.groups.iter().zip(&self.cut.weights).zip(&phases)
            {
                let weight = weight * random.factor(&errors.independent, rms * phase);
                weights[(group, 2 * trial)] += weight.re;
                weights[(group, 2 * trial + 1)] += weight.im;
            }
        }
        weights
    }

    /// The figures of the trials, from the products of their real and imaginary parts.
    fn measure(&self, products: &DMatrix<f64>) -> Batch {
        let (rows, count) = (products.nrows() / 2, self.cut.thetas.len() + 1);
        let polarisations = rows / count;
        let mut batch = Batch {
            intensities: vec![Tally::default(); count],
            squared_pointing: Tally::default(),
            sidelobes_db: Vec::new(),
        };
        for trial in products.as_slice().chunks_exact(4 * rows) {
            let part = |which: usize, row: usize| trial[which * rows + row];
            let intensity =
                |row| (part(0, row) - part(3, row)).powi(2) + (part(1, row) + part(2, row)).powi(2);
            let pattern: Vec<f64> = (0..count)
                .map(|at| (polarisations * at..polarisations * (at + 1)).map(intensity).sum())
                .collect();
            batch
                .intensities
                .iter_mut()
                .zip(&pattern)
                .for_each(|(tally, &level)| *tally = tally.with(level));
            let along_cut = &pattern[..count - 1];
            let movement = self.cut.main_peak(along_cut) - self.cut.peak;
            batch.squared_pointing = batch.squared_pointing.with(movement * movement);
            batch.sidelobes_db.extend(self.cut.sidelobe(along_cut).map(decibels));
        }
        batch
    }
}

/// The group of each element, and the place of each group in the plane of the cut.
fn grouped(cut: &BeamPlane) -> (Vec<usize>, Vec<Vec3>) {
    if !cut.array.is_separable() {
        return ((0..cut.weights.len()).collect(), cut.layout.positions.clone());
    }
    let (mut known, mut places) = (HashMap::new(), Vec::new());
    let groups = cut.layout.positions.iter().map(|&position| {
        let place = Vec3::new(position.x, 0.0, position.z);
        *known.entry(Lags::key(place)).or_insert_with(|| {
            places.push(place);
            places.len() - 1
        })
    });
    (groups.collect(), places)
}
