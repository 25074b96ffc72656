//! A demand as numbers: its unknowns, its samples and its limit on power.

use super::levels::{Ratios, power};
use super::objective::{Forms, PowerLimits, dot, dots};
use super::request::{Demand, DesignOptions, Spread};
use super::samples::{Sample, Thinning};
use super::unknowns::Unknowns;
use crate::engine::simd::vectorised;
use crate::{Error, Result};
use beamwright_core::Complex64;
use nalgebra::DMatrix;

/// The most real unknowns, two to a weight, once symmetry has been used.
const MOST_UNKNOWNS: usize = 1024;
const MOST_ELEMENTS: usize = 4096;
/// The most numbers in the rows of the coarse samples; each takes 8 bytes.
const MOST_ENTRIES: f64 = 6e7;
/// The most samples of the finest grid, and the most products of those and unlike elements.
const MOST_SAMPLES: [f64; 2] = [4e6, 3e8];
/// Coarse samples to a lobe.
const COARSE: f64 = 3.0;
/// The level, relative to the beam, below which lower lobes are no longer sought.
const DEEPEST: f64 = 1e-12;
/// The sharpness with which points are compared.
const SHARPEST: u32 = 11;

pub(super) struct Problem<'a> {
    pub(super) demand: &'a Demand,
    pub(super) unknowns: Unknowns,
    pub(super) phase_only: bool,
    /// Every sample that is optimised.
    pub(super) fine: Vec<Sample>,
    /// The rows of a few samples to each lobe.
    pub(super) coarse: Forms,
    pub(super) limits: PowerLimits,
    /// The mean square change of the pattern relative to its upper bounds, with a ridge for what
    /// the limit on power holds, and its inverse. Both are empty for a design by phase alone.
    pub(super) metric: DMatrix<f64>,
    inverse: DMatrix<f64>,
}

/// A point, and how it lies against the fine samples.
pub(super) struct Point {
    pub(super) x: Vec<f64>,
    pub(super) ratios: Ratios,
    pub(super) cost: f64,
}

impl Demand {
    /// Samples to a lobe in the grid that is optimised, and in the one that checks the result.
    pub(super) fn densities(&self) -> [f64; 2] {
        match (self.spread, self.layout.array.is_separable()) {
            (Spread::Plane, _) => [48.0, 128.0],
            (_, true) => [12.0, 19.0],
            (_, false) => [7.0, 11.0],
        }
    }

    /// Refuses a job that would take over a few minutes.
    pub(super) fn check_size(&self, phase_only: bool) -> Result<Unknowns> {
        let (count, samples) =
            (self.layout.positions.len(), self.sample_count(self.densities()[1]));
        let refuse = |cause: String| {
            Err(Error::input(format!("{cause}; a least-squares fit takes larger arrays")))
        };
        if count > MOST_ELEMENTS {
            return refuse(format!(
                "a mask, a pencil beam or a design by phase takes up to {MOST_ELEMENTS} elements, not {count}"
            ));
        }
        let unknowns = Unknowns::new(self, phase_only);
        if unknowns.len() > MOST_UNKNOWNS * if phase_only { 2 } else { 1 } {
            return refuse(format!(
                "this design has {} real unknowns once its symmetry is used, and the limit is \
                 {MOST_UNKNOWNS}, or twice that by phase alone",
                unknowns.len()
            ));
        }
        let entries =
            self.sample_count(COARSE) * unknowns.needed_fraction() * unknowns.len() as f64;
        let is_slow = !self.layout.array.is_separable() && samples * count as f64 > MOST_SAMPLES[1];
        if samples > MOST_SAMPLES[0] || entries > MOST_ENTRIES || is_slow {
            return refuse(format!(
                "this design needs {samples:.0} directions for {count} elements, which is too many"
            ));
        }
        Ok(unknowns)
    }
}

impl<'a> Problem<'a> {
    /// The problem of meeting the bounds of `fine`.
    pub(super) fn new(
        demand: &'a Demand,
        unknowns: Unknowns,
        mut fine: Vec<Sample>,
        options: &DesignOptions,
    ) -> Result<Self> {
        let layout = &demand.layout;
        let mean_upper = mean_upper(&fine);
        fine.retain(|sample| {
            (sample.upper.is_finite() || sample.lower > 0.0) && unknowns.needs(sample)
        });
        let parts = match (unknowns.is_real, layout.array.is_separable()) {
            (true, _) => 1,
            (false, true) => 2,
            (false, false) => {
                if has_cross_polarisation(demand, &fine) {
                    4
                } else {
                    2
                }
            }
        };
        let mut coarse = Forms::new(&unknowns, parts);
        let chosen = Thinning::new(layout, COARSE).spread(&fine);
        coarse.extend(layout, &unknowns, chosen.into_iter().map(|index| fine[index]).collect());

        // The least Σ|w|² that meets the hardest lower bound, with all else ignored.
        let bounded = || coarse.samples.iter().filter(|sample| sample.lower > 0.0);
        let live = layout.off.iter().filter(|&&off| !off).count() as f64;
        let need = |sample: &Sample| sample.lower / layout.greatest_power(sample.direction);
        let least = bounded().map(need).fold(0.0, f64::max);
        let top = bounded().map(|sample| sample.lower).fold(0.0, f64::max);
        if !(least > 0.0 && least * live < 1e8 * top) {
            return Err(Error::input(
                "the elements do not radiate in a direction where a level is wanted",
            ));
        }
        let deepest = fine.iter().map(|sample| sample.upper).fold(f64::INFINITY, f64::min);
        let floor = if deepest.is_finite() { DEEPEST * top / (deepest * least) } else { 1.0 };
        let empty = DMatrix::zeros(0, 0);
        let mut problem = Self {
            demand,
            unknowns,
            phase_only: options.phase_only,
            fine,
            coarse,
            limits: PowerLimits { most: least, floor },
            metric: empty.clone(),
            inverse: empty,
        };
        // By Parseval's theorem, a pattern that fills its upper bounds has about this Σ|w|².
        let filled = mean_upper * least * live / top;
        let level = problem.set_metric(least, filled)?;
        problem.limits.most = match options.max_loss {
            Some(loss) => least * 10f64.powf(0.1 * loss),
            None if options.phase_only && !demand.is_pencil => 1e6 * least * live,
            None => (2.0 * least.sqrt() + (level * filled).sqrt()).powi(2),
        };
        Ok(problem)
    }

    /// Returns the ratio to the upper bounds, at most 1, that a least-squares beam has. A design by
    /// phase alone needs no metric, and no allowance for that ratio.
    fn set_metric(&mut self, least: f64, filled: f64) -> Result<f64> {
        if self.phase_only {
            return Ok(0.0);
        }
        let square = self.coarse.mean_square();
        let count = square.nrows();
        let mut level = 1.0;
        // The ridge should match the level that will be reached, which each pass finds better.
        for _ in 0..if self.demand.is_pencil { 4 } else { 1 } {
            let ridge = 0.02 * level / (4.0 * least + level * filled) + self.limits.floor;
            self.metric =
                &square + DMatrix::identity(count, count) * ridge.max(1e-13 * square.trace());
            let factor = self.metric.clone().cholesky();
            let factor = factor.ok_or_else(|| Error::input("the bounds span too many decibels"))?;
            if self.demand.is_pencil {
                let beam = self.coarse.towards(|sample| sample.lower.into());
                let x = factor.solve(&DMatrix::from_column_slice(count, 1, &beam));
                let mean = x.dot(&(&square * &x)) / dot(x.as_slice(), &beam).powi(2);
                let found = (4.0 * mean).min(1.0);
                if found < 0.3 * level {
                    level = found;
                    continue;
                }
                level = found;
            }
            self.inverse = factor.inverse();
            return Ok(level);
        }
        self.inverse = self
            .metric
            .clone()
            .cholesky()
            .map_or_else(|| DMatrix::identity(count, count), |factor| factor.inverse());
        Ok(level)
    }

    /// The inverse of the metric times `vector`.
    pub(super) fn precondition(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vector.to_vec();
        vectorised!(_simd => dots(self.inverse.as_slice(), vector, &mut product));
        product
    }

    pub(super) fn weights(&self, x: &[f64]) -> Vec<Complex64> {
        self.unknowns.weights(x)
    }

    /// `x` against the fine samples.
    pub(super) fn point(&self, x: Vec<f64>) -> Point {
        let weights = self.weights(&x);
        let ratios = Ratios::of(&self.demand.layout, &self.fine, &weights);
        let (over, under) = ratios.worst();
        Point { x, ratios, cost: self.limits.cost(over, under, power(&weights), SHARPEST).0 }
    }

    /// Adds the rows of these fine samples to `forms`.
    pub(super) fn add(&self, forms: &mut Forms, samples: impl IntoIterator<Item = Sample>) {
        forms.extend(&self.demand.layout, &self.unknowns, samples.into_iter().collect());
    }

    /// The worst fine sample of each cell, with `density` cells to a lobe, whose ratio is above
    /// `levels`: for the upper bounds, and for the lower ones.
    pub(super) fn worst_samples(
        &self,
        ratios: &Ratios,
        levels: [f64; 2],
        density: f64,
    ) -> [Vec<usize>; 2] {
        let thinning = Thinning::new(&self.demand.layout, density);
        let above = |ratios: &[f64], level: f64| {
            thinning.highest(&self.fine, |i| (ratios[i] > level).then_some(ratios[i]))
        };
        [above(&ratios.over, levels[0]), above(&ratios.under, levels[1])]
    }
}

/// The mean of the upper bounds over the directions, with the beam's level where there is none.
fn mean_upper(samples: &[Sample]) -> f64 {
    let top = samples.iter().map(|sample| sample.lower).fold(0.0, f64::max);
    // Directions near end-fire crowd together in u and v.
    let measure = |sample: &Sample| sample.direction.z.abs();
    let level = |sample: &Sample| {
        measure(sample) * if sample.upper.is_finite() { sample.upper } else { top }
    };
    samples.iter().map(level).sum::<f64>() / samples.iter().map(measure).sum::<f64>()
}

fn has_cross_polarisation(demand: &Demand, samples: &[Sample]) -> bool {
    let probes = samples.iter().step_by(samples.len() / 50 + 1);
    probes
        .flat_map(|sample| demand.layout.polarised(sample.direction))
        .any(|[_, cross]| cross.norm() > 1e-6)
}
