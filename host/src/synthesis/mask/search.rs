//! Descent from many starts, which finds the pattern's phase and comes near the optimum.

use super::descent::descend;
use super::objective::{Forms, smooth_cost};
use super::problem::{Point, Problem};
use super::samples::Sample;
use crate::progress;
use beamwright_core::math::cis;
use beamwright_core::{Complex64, Vec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

/// The sharpness of the cost, and the most steps, for trying a start.
const TRIAL: [(u32, usize); 2] = [(1, 60), (3, 60)];
/// The same for the best few starts.
const FINAL: [(u32, usize); 2] = [(4, 200), (5, 200)];
/// The same for the best one, whose worst fine samples are added before each stage.
const REFINING: [(u32, usize); 4] = [(5, 200), (6, 200), (7, 300), (8, 300)];
/// Further stages where no cone program follows.
const BY_PHASE: [(u32, usize); 3] = [(9, 400), (10, 400), (11, 400)];

impl Problem<'_> {
    /// The best point that descent finds. A `known` one is tried among the starts.
    pub(super) fn search(&self, known: Option<Vec<f64>>) -> Point {
        let count = match (self.phase_only, self.demand.is_pencil) {
            (false, true) => 1,
            (false, false) => ((2.5e6 / self.coarse.cost()) as usize).clamp(6, 48),
            (true, _) => ((8e6 / self.coarse.cost()) as usize).clamp(6, 128),
        };
        let finalists = count.div_ceil(8).max(count.min(2));
        let stages = REFINING.iter().chain(BY_PHASE.iter().filter(|_| self.phase_only));
        let bar = progress::bar("Searching", count + 3 * (finalists + stages.clone().count()));
        let run = |starts: Vec<Vec<f64>>, stages: &[(u32, usize)], steps: u64| {
            let finish = |x| {
                let end = stages
                    .iter()
                    .fold((x, 0.0), |last, &stage| self.descend(&self.coarse, last.0, stage));
                bar.inc(steps);
                end
            };
            let mut ends: Vec<_> = starts.into_par_iter().map(finish).collect();
            ends.sort_by(|a, b| a.1.total_cmp(&b.1));
            ends.into_iter().map(|end| end.0)
        };
        let starts = (0..count).map(|index| self.start(index)).collect();
        let tried = known.into_iter().chain(run(starts, &TRIAL, 1).take(finalists)).collect();
        let mut x = run(tried, &FINAL, 3).next().unwrap_or_default();

        let mut forms = self.coarse.clone();
        let mut best = self.point(x.clone());
        self.add_worst(&mut forms, &best);
        for &stage in stages {
            x = self.descend(&forms, x, stage).0;
            let point = self.point(x.clone());
            self.add_worst(&mut forms, &point);
            if point.cost < best.cost {
                best = point;
            }
            bar.inc(3);
        }
        best
    }

    /// Adds the fine samples at which `point` is worse than at any sample of `forms`.
    fn add_worst(&self, forms: &mut Forms, point: &Point) {
        let fields = forms.apply(&point.x);
        let mut levels = [0.0f64; 2];
        for (sample, field) in forms.samples.iter().zip(fields.chunks_exact(forms.parts)) {
            let power =
                |parts: usize| field.iter().take(parts).map(|part| part * part).sum::<f64>();
            levels =
                [levels[0].max(power(4) / sample.upper), levels[1].max(sample.lower / power(2))];
        }
        let worst = self.worst_samples(&point.ratios, levels.map(|level| 1.002 * level), 2.0);
        self.add(forms, worst.concat().into_iter().map(|index| self.fine[index]));
    }

    fn descend(
        &self,
        forms: &Forms,
        x: Vec<f64>,
        (sharpness, steps): (u32, usize),
    ) -> (Vec<f64>, f64) {
        let cost = |x: &[f64]| smooth_cost(forms, self.limits, sharpness, x);
        if !self.phase_only {
            return descend(x, steps, cost, |vector| self.precondition(vector));
        }
        let sizes = self.unknowns.unit_sizes();
        let placed = |phases: &[f64]| -> Vec<f64> {
            let weights = phases.iter().zip(&sizes).map(|(&phase, size)| cis(phase) * size);
            weights.flat_map(|weight| [weight.re, weight.im]).collect()
        };
        let by_phase = |phases: &[f64]| {
            let x = placed(phases);
            let (value, gradient) = cost(&x);
            let pairs = x.chunks_exact(2).zip(gradient.chunks_exact(2));
            (value, pairs.map(|(x, slope)| x[0] * slope[1] - x[1] * slope[0]).collect())
        };
        let phases = x.chunks_exact(2).map(|pair| pair[1].atan2(pair[0])).collect();
        let (phases, value) = descend(phases, steps, by_phase, <[f64]>::to_vec);
        (placed(&phases), value)
    }

    /// The least-squares fit to the lower bounds, with the phase of a source that is defocused and
    /// off centre by amounts that `index` seeds. The first is in focus.
    fn start(&self, index: usize) -> Vec<f64> {
        let mut random = Pcg64Mcg::seed_from_u64(index as u64);
        let mut uniform = || 2.0 * random.random::<f64>() - 1.0;
        let bounded = || self.coarse.samples.iter().filter(|s| s.lower > 0.0).map(|s| s.direction);
        let middle =
            bounded().fold(Vec3::ZERO, |sum, d| sum + d) * (bounded().count() as f64).recip();
        let positions = &self.demand.layout.positions;
        // Rays from the whole length fill the beam when the defocus is 1.
        let mut phase_along = |part: fn(Vec3) -> f64, defocus: f64| {
            let length = positions.iter().map(|&p| part(p).abs()).fold(0.0, f64::max);
            let width = bounded().map(|d| part(d - middle).abs()).fold(1e-9, f64::max);
            let shift =
                if index.is_multiple_of(2) { 0.0 } else { (1.0 - defocus.abs()) * uniform() };
            move |d: Vec3| {
                length * part(d - middle) * (shift + 0.5 * defocus * part(d - middle) / width)
            }
        };
        let defocus = match index {
            0 => 0.0,
            _ if self.phase_only => 1.3 - (0.618 * index as f64).fract(),
            _ => 2.0 * (0.618 * index as f64 + 0.3).fract() - 1.0,
        };
        let (along, across) = (phase_along(|v| v.x, defocus), phase_along(|v| v.y, defocus));
        let wanted = |sample: &Sample| {
            let weight =
                if self.phase_only || sample.upper.is_infinite() { 1.0 } else { sample.upper };
            cis(along(sample.direction) + across(sample.direction)) * sample.lower.sqrt() / weight
        };
        let fit = self.coarse.towards(wanted);
        if !self.phase_only {
            return self.precondition(&fit);
        }
        // Symmetric phases are a saddle, so every start is shaken, some hard.
        let shake = [0.1, 0.4, 0.8, 1.5][index / 2 % 4];
        let turned = fit
            .chunks_exact(2)
            .map(|pair| Complex64::new(pair[0], pair[1]) * cis(shake * uniform()));
        turned.flat_map(|weight| [weight.re, weight.im]).collect()
    }
}
