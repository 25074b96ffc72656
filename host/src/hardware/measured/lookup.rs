//! Measured states at one frequency, arranged for finding the nearest to a weight.

use super::table::{CodeSweep, MeasuredStates, key};
use crate::hardware::band;
use beamwright_core::{Complex64, Frequency};
use beamwright_firmware::protocol::Code;
use std::sync::{Arc, Mutex, PoisonError};

/// An element this far below the median (12 dB) is broken, and the rest are not turned down to it.
const BROKEN: f64 = 0.25;

/// A table, with the last frequency that was asked of it.
#[derive(Debug)]
pub(in crate::hardware) struct Lookup {
    table: MeasuredStates,
    last: Mutex<Option<Arc<StatesAtFrequency>>>,
}

#[derive(Debug)]
pub(in crate::hardware) struct StatesAtFrequency {
    frequency: Frequency,
    sets: Vec<StateSet>,
    pub(in crate::hardware) warnings: Vec<String>,
}

/// The states of one channel, on the scale of the weights.
#[derive(Debug)]
pub(in crate::hardware) struct StateSet {
    /// In rising order of their codes' [`key`].
    pub(in crate::hardware) states: Vec<(Code, Complex64)>,
    /// The same in rising order of the real part.
    by_real_part: Vec<(Code, Complex64)>,
}

impl Lookup {
    pub(in crate::hardware) fn new(table: MeasuredStates) -> Self {
        Self { table, last: Mutex::new(None) }
    }

    pub(in crate::hardware) fn at(&self, frequency: Frequency) -> Arc<StatesAtFrequency> {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|last| last.frequency != frequency);
        last.get_or_insert_with(|| Arc::new(StatesAtFrequency::new(&self.table, frequency))).clone()
    }
}

impl StatesAtFrequency {
    /// A weight of 1 stands for the gain that every working element reaches at every phase, so
    /// that the strongest elements have room to be evened out too.
    fn new(table: &MeasuredStates, frequency: Frequency) -> Self {
        let lists: Vec<_> =
            table.sweeps.iter().map(|s| interpolate(s, &table.hz, frequency)).collect();
        let full_gains: Vec<_> = lists.iter().map(|states| full_gain(states)).collect();
        let mut rising = full_gains.clone();
        rising.sort_by(f64::total_cmp);
        let least = BROKEN * rising[rising.len() / 2];
        let scale = rising[rising.partition_point(|&gain| gain < least)];

        let mut warnings = table.warnings.clone();
        let mut broken = (0..lists.len()).filter(|&n| full_gains[n] < least);
        warnings.extend(broken.next().map(|first| {
            format!(
                "the measured states of {} elements, first of them element {first}, are over 12 dB \
                 weaker than the others'; list broken elements under `dead`",
                1 + broken.count()
            )
        }));
        warnings.extend(band::outside("the measured states", &table.hz, frequency));
        let sets = lists.into_iter().map(|states| StateSet::new(states, scale)).collect();
        Self { frequency, sets, warnings }
    }

    /// The states of element `n`.
    pub(in crate::hardware) fn of(&self, n: usize) -> &StateSet {
        &self.sets[n.min(self.sets.len() - 1)]
    }
}

/// Gain and phase run straight between frequencies, the phase by the shorter way round. Outside
/// them, the nearest holds.
fn interpolate(sweep: &CodeSweep, hz: &[f64], frequency: Frequency) -> Vec<(Code, Complex64)> {
    let passed = hz.partition_point(|&measured| measured <= frequency.hz());
    let (below, above) = (passed.saturating_sub(1), passed.min(hz.len() - 1));
    let between = |(&low, &high): (&Complex64, &Complex64)| match below == above {
        true => low,
        false => {
            let fraction = (frequency.hz() - hz[below]) / (hz[above] - hz[below]);
            let size = low.norm() + fraction * (high.norm() - low.norm());
            Complex64::from_polar(size, low.arg() + fraction * (high * low.conj()).arg())
        }
    };
    let gains = sweep.gains[below].iter().zip(&sweep.gains[above]).map(between);
    sweep.codes.iter().copied().zip(gains).collect()
}

/// The least gain over the phases at the strongest gain code, apart from any that fail outright.
fn full_gain(states: &[(Code, Complex64)]) -> f64 {
    let sizes = || states.iter().map(|(code, gain)| (code.gain, gain.norm()));
    let (top_code, top) = sizes().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let working = sizes().filter(|&(code, size)| code == top_code && size >= BROKEN * top);
    working.map(|(_, size)| size).fold(top, f64::min)
}

impl StateSet {
    fn new(mut states: Vec<(Code, Complex64)>, scale: f64) -> Self {
        states.iter_mut().for_each(|state| state.1 /= scale);
        let mut by_real_part = states.clone();
        by_real_part.sort_by(|a, b| a.1.re.total_cmp(&b.1.re));
        Self { states, by_real_part }
    }

    /// The gain of `code`, if it was measured.
    pub(in crate::hardware) fn gain(&self, code: Code) -> Option<Complex64> {
        let index = self.states.binary_search_by_key(&key(&code), |state| key(&state.0));
        Some(self.states[index.ok()?].1)
    }

    /// Up to `count` states that are nearest to `target`, the nearest first, with the squares of
    /// their distances. The search runs outwards until the real parts alone are too far.
    pub(in crate::hardware) fn nearest(&self, target: Complex64, count: usize) -> Vec<(Code, f64)> {
        let middle = self.by_real_part.partition_point(|state| state.1.re < target.re);
        let (before, after) = self.by_real_part.split_at(middle);
        let mut found: Vec<(Code, f64)> = Vec::with_capacity(count + 1);
        let mut visit = |&(code, gain): &(Code, Complex64)| {
            let limit = found.get(count - 1).map_or(f64::INFINITY, |last| last.1);
            let distance = (gain - target).norm_sqr();
            if distance < limit || found.is_empty() {
                found.insert(found.partition_point(|other| other.1 <= distance), (code, distance));
                found.truncate(count);
            }
            (gain.re - target.re).powi(2) < limit
        };
        let (mut downwards, mut upwards) = (before.iter().rev(), after.iter());
        while downwards.next().is_some_and(&mut visit) | upwards.next().is_some_and(&mut visit) {}
        found
    }
}
