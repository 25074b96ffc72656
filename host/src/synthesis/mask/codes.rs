//! A search among the chips' real codes, which wins back some of what rounding loses.

use super::levels::Ratios;
use super::request::Demand;
use super::samples::{Sample, Thinning};
use crate::progress;
use beamwright_core::Complex64;
use beamwright_core::math::cis;
use beamwright_firmware::protocol::Code;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
use std::f64::consts::TAU;

/// Searches that run side by side, each from another common phase.
const STARTS: usize = 8;
/// The most samples that one of them may visit, summed over the codes that it tries.
const BUDGET: usize = 40_000_000;
/// The most responses that are held; each takes 32 bytes.
const MOST_RESPONSES: usize = 8_000_000;

type Field = [Complex64; 2];

struct CodeSearch<'a> {
    demand: &'a Demand,
    /// The reciprocal of each sample's upper bound, and its lower bound, both over their worst
    /// ratios for the exact weights.
    bounds: Vec<[f64; 2]>,
    /// Each element's field at every sample.
    responses: Vec<Vec<Field>>,
    live: Vec<usize>,
    /// The element with the largest weight. It keeps its gain, since weights are scaled by it.
    largest: usize,
    phase_only: bool,
}

#[derive(Clone)]
struct State {
    codes: Vec<Code>,
    radiated: Vec<Complex64>,
    fields: Vec<Field>,
    cost: f64,
}

/// Weights that round to better codes than the `exact` ones do, the most promising first. The
/// largest of `exact` is 1.
pub(super) fn better_weights(
    demand: &Demand,
    fine: &[Sample],
    exact: &[Complex64],
    phase_only: bool,
) -> Vec<Vec<Complex64>> {
    let Some(search) = CodeSearch::new(demand, fine, exact, phase_only) else { return Vec::new() };
    let bar = progress::bar("Choosing codes", STARTS);
    let run = |index| {
        let state = search.run(exact, index);
        bar.inc(1);
        state
    };
    let mut states: Vec<State> = (0..STARTS).into_par_iter().map(run).collect();
    states.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    states.iter().take(3).map(|state| search.weights(state)).collect()
}

impl<'a> CodeSearch<'a> {
    fn new(
        demand: &'a Demand,
        fine: &[Sample],
        exact: &[Complex64],
        phase_only: bool,
    ) -> Option<Self> {
        let layout = &demand.layout;
        let densities = if layout.is_line { [8.0, 4.0] } else { [4.0, 2.5] };
        let mut choices =
            densities.into_iter().map(|density| Thinning::new(layout, density).spread(fine));
        let chosen = choices.find(|chosen| chosen.len() * exact.len() <= MOST_RESPONSES)?;
        let samples: Vec<Sample> = chosen.into_iter().map(|index| fine[index]).collect();
        let (over, under) = Ratios::of(layout, &samples, exact).worst();
        let by_sample: Vec<_> = samples.par_iter().map(|s| layout.polarised(s.direction)).collect();
        Some(Self {
            demand,
            bounds: samples
                .iter()
                .map(|s| [(s.upper * over.max(1e-100)).recip(), s.lower / under])
                .collect(),
            responses: (0..exact.len())
                .map(|n| by_sample.iter().map(|row| row[n]).collect())
                .collect(),
            live: (0..exact.len()).filter(|&n| !layout.off[n]).collect(),
            largest: (0..exact.len())
                .max_by(|&a, &b| exact[a].norm().total_cmp(&exact[b].norm()))?,
            phase_only,
        })
    }

    /// Descends from the rounded weights, and then again after each of many seeded kicks.
    fn run(&self, exact: &[Complex64], index: usize) -> State {
        let array = &self.demand.layout.array;
        let step = TAU / f64::from(array.hardware().phase_steps().count());
        let common = cis(step * index as f64 / STARTS as f64);
        let nearest = |(n, weight)| array.hardware().nearest(n, weight * common, array.frequency());
        let mut best = State {
            codes: exact.iter().enumerate().map(nearest).collect(),
            radiated: vec![Complex64::ZERO; exact.len()],
            fields: vec![[Complex64::ZERO; 2]; self.bounds.len()],
            cost: 0.0,
        };
        for &n in &self.live {
            let code = best.codes[n];
            self.set(&mut best, n, code);
        }
        let mut visits = self.descend(&mut best);
        let mut random = Pcg64Mcg::seed_from_u64(index as u64);
        for _ in 0..8 * self.live.len() {
            if visits > BUDGET.min(100_000 * self.live.len()) {
                break;
            }
            let mut state = best.clone();
            for _ in 0..3 {
                let n = self.live[random.random_range(0..self.live.len())];
                let moves = self.moves(&state, n);
                if !moves.is_empty() {
                    self.set(&mut state, n, moves[random.random_range(0..moves.len())]);
                }
            }
            visits += self.descend(&mut state);
            if state.cost < best.cost {
                best = state;
            }
        }
        best
    }

    /// Changes one code at a time for as long as that helps. Returns the samples visited.
    fn descend(&self, state: &mut State) -> usize {
        let mut visits = 0;
        while visits < 4 * BUDGET {
            let before = state.cost;
            for &n in &self.live {
                for code in self.moves(state, n) {
                    visits += self.bounds.len();
                    if self.cost(state, n, self.radiated(n, code)) < state.cost * (1.0 - 1e-9) {
                        self.set(state, n, code);
                    }
                }
            }
            if state.cost >= before {
                break;
            }
        }
        visits
    }

    fn radiated(&self, n: usize, code: Code) -> Complex64 {
        let array = &self.demand.layout.array;
        array.hardware().radiated(n, code, array.frequency())
    }

    /// The codes next to element `n`'s that a weight of size 1 or less can ask for.
    fn moves(&self, state: &State, n: usize) -> Vec<Code> {
        let (array, own) = (&self.demand.layout.array, state.codes[n]);
        let keeps_gain = self.phase_only || n == self.largest;
        let mut codes = array.hardware().neighbours(n, own, array.frequency());
        codes.retain(|&code| {
            code.gain == own.gain || (!keeps_gain && self.radiated(n, code).norm() <= 1.0)
        });
        codes
    }

    fn set(&self, state: &mut State, n: usize, code: Code) {
        let weight = self.radiated(n, code);
        state.cost = self.cost(state, n, weight);
        let change = weight - std::mem::replace(&mut state.radiated[n], weight);
        for (field, response) in state.fields.iter_mut().zip(&self.responses[n]) {
            *field = [field[0] + response[0] * change, field[1] + response[1] * change];
        }
        state.codes[n] = code;
    }

    /// The product of the sums of the 16th powers of both kinds of ratio, if element `n` radiated
    /// `weight`.
    fn cost(&self, state: &State, n: usize, weight: Complex64) -> f64 {
        let change = weight - state.radiated[n];
        let (mut over, mut under) = (0.0, 0.0);
        for ((field, response), bounds) in
            state.fields.iter().zip(&self.responses[n]).zip(&self.bounds)
        {
            let co = (field[0] + response[0] * change).norm_sqr();
            over += ((co + (field[1] + response[1] * change).norm_sqr()) * bounds[0]).powi(16);
            if bounds[1] > 0.0 {
                under += (bounds[1] / co).powi(16);
            }
        }
        if over > 0.0 { over * under } else { under }
    }

    /// Weights, with a largest size of 1, that round to the codes of `state`.
    fn weights(&self, state: &State) -> Vec<Complex64> {
        let weight = |(n, &weight): (usize, &Complex64)| {
            let is_full = self.phase_only || n == self.largest || weight.norm() > 1.0;
            if is_full && weight != Complex64::ZERO { weight / weight.norm() } else { weight }
        };
        state.radiated.iter().enumerate().map(weight).collect()
    }
}
