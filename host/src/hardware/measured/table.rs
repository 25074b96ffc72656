//! A table of measured states, sorted by element, frequency and code.

use crate::{Error, Result};
use beamwright_core::{Complex64, Frequency};
use beamwright_firmware::protocol::Code;
use std::collections::BTreeMap;

/// One measurement of a channel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeasuredState {
    /// The codes that were set.
    pub code: Code,
    /// The channel's transmission S21, to any scale that all states share.
    pub gain: Complex64,
    /// The element, unless the table serves them all.
    pub element: Option<usize>,
    /// The frequency, unless the table holds at all.
    pub frequency: Option<Frequency>,
}

impl MeasuredState {
    /// A state of every element at every frequency.
    pub fn new(code: Code, gain: Complex64) -> Self {
        Self { code, gain, element: None, frequency: None }
    }
}

/// The real gain and phase of the chips' codes. Only codes that it lists are ever chosen.
#[derive(Clone, Debug, PartialEq)]
pub struct MeasuredStates {
    /// In rising order; 0 alone if the states name no frequency.
    pub(super) hz: Vec<f64>,
    /// One for each element, or one for all.
    pub(super) sweeps: Vec<CodeSweep>,
    pub(super) is_shared: bool,
    pub(super) warnings: Vec<String>,
}

/// The states of one channel.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct CodeSweep {
    /// In rising order of [`key`].
    pub(super) codes: Vec<Code>,
    /// For each frequency, the gain of each code.
    pub(super) gains: Vec<Vec<Complex64>>,
}

pub(super) fn key(code: &Code) -> (u16, u16) {
    (code.gain, code.phase)
}

/// What is wrong with a list of states, and the index of the state at fault if there is one.
pub(super) type Flaw = (Option<usize>, String);

impl MeasuredStates {
    /// Sorts `states`. If they name elements or frequencies, every element from 0 on needs the
    /// same codes at every frequency.
    pub fn new(states: &[MeasuredState]) -> Result<Self> {
        Self::sort(states).map_err(|(index, cause)| match index {
            Some(index) => Error::argument("states", format!("state {index}: {cause}")),
            None => Error::argument("states", cause),
        })
    }

    pub(super) fn sort(states: &[MeasuredState]) -> std::result::Result<Self, Flaw> {
        let first = states.first().ok_or((None, "there are no states".to_owned()))?;
        let mut sorted = BTreeMap::<_, BTreeMap<_, BTreeMap<_, _>>>::new();
        for (index, state) in states.iter().enumerate() {
            let flaw = |cause: &str| Err((Some(index), cause.to_owned()));
            let named = |s: &MeasuredState| (s.element.is_some(), s.frequency.is_some());
            if named(state) != named(first) {
                return flaw("all states or none must name an element, and likewise a frequency");
            }
            if !state.gain.norm_sqr().is_finite() {
                return flaw("the gain is not a finite number");
            }
            let hertz = state.frequency.map_or(0, |frequency| frequency.hz().round() as u64);
            let codes = sorted.entry(state.element.unwrap_or(0)).or_default().entry(hertz);
            if codes.or_default().insert(key(&state.code), state.gain).is_some() {
                return flaw(
                    "these codes are listed twice; states of several elements or frequencies need \
                     an `element` or a `frequency` each",
                );
            }
        }

        let hertz: Vec<u64> = sorted.values().take(1).flat_map(BTreeMap::keys).copied().collect();
        let sweep =
            |(n, (&element, by_frequency)): (usize, (&usize, &BTreeMap<_, BTreeMap<_, _>>))| {
                let flaw = |cause: &str| Err((None, format!("element {n} {cause}")));
                let mut lists = by_frequency.values();
                let codes: Vec<_> = lists.next().into_iter().flat_map(BTreeMap::keys).collect();
                if element != n {
                    return flaw("has no states; the elements are numbered from 0");
                }
                if !by_frequency.keys().eq(&hertz) {
                    return flaw("is measured at other frequencies than element 0");
                }
                if !lists.all(|list| list.keys().eq(codes.iter().copied())) {
                    return flaw("does not have the same codes at every frequency");
                }
                if by_frequency
                    .values()
                    .any(|list| list.values().all(|gain: &Complex64| gain.norm() < 1e-100))
                {
                    return flaw("has no gain in any state");
                }
                Ok(CodeSweep {
                    codes: codes.into_iter().map(|&(gain, phase)| Code { phase, gain }).collect(),
                    gains: by_frequency
                        .values()
                        .map(|list| list.values().copied().collect())
                        .collect(),
                })
            };
        Ok(Self {
            sweeps: sorted.iter().enumerate().map(sweep).collect::<std::result::Result<_, _>>()?,
            hz: hertz.iter().map(|&hertz| hertz as f64).collect(),
            is_shared: first.element.is_none(),
            warnings: Vec::new(),
        })
    }

    /// Refuses states that are for another array, or for chips with other codes than up to `top`.
    pub(in crate::hardware) fn check(&self, elements: usize, top: Code) -> Result<()> {
        let count = self.sweeps.len();
        if !self.is_shared && count != elements {
            let cause =
                format!("there are states for {count} elements, but the array has {elements}");
            return Err(Error::argument("states", cause));
        }
        let mut codes = self.sweeps.iter().flat_map(|sweep| &sweep.codes);
        match codes.find(|code| code.phase > top.phase || code.gain > top.gain) {
            None => Ok(()),
            Some(Code { phase, gain }) => Err(Error::argument(
                "states",
                format!(
                    "a state has phase code {phase} and gain code {gain}, but this chip's go up \
                     to {} and {}",
                    top.phase, top.gain
                ),
            )),
        }
    }

    /// Whether one list of states serves every element.
    pub fn is_shared(&self) -> bool {
        self.is_shared
    }
}
