//! The controller's state, against the commands that it has accepted.

use super::cases::Case;
use super::verification::{Check, Verification};
use crate::Result;
use crate::array::{Array, Beam};
use crate::link::{Link, desktop_only};
use beamwright_firmware::protocol::{Code, Fault, Pace, Reply, Request};
use std::fmt::Debug;

/// Compares the state after one step.
struct After<'a> {
    step: String,
    found: &'a mut Verification,
}

impl After<'_> {
    fn expect<T: PartialEq + Debug>(&mut self, what: &str, given: T, expected: T) {
        if given != expected {
            let step = &self.step;
            self.found.fail(Check::State, || {
                format!("after {step}, the controller gives {what} as {given:?}, not {expected:?}")
            });
        }
    }
}

fn after(step: impl ToString, found: &mut Verification) -> After<'_> {
    After { step: step.to_string(), found }
}

pub(super) fn after_load(link: &mut Link, array: &Array, found: &mut Verification) -> Result<()> {
    let (status, mut after) = (link.status()?, after("loading", found));
    after.expect("its elements", status.elements.into(), array.positions().len());
    after.expect("its chips", status.family, Some(array.hardware().chips.family));
    after.expect("the frequency", status.frequency_hz, array.frequency().hz());
    after.expect("the beams in the table", status.table_beams, 0);
    after.expect("transmitting", status.transmitting, false);
    Ok(())
}

pub(super) fn after_beam(
    link: &mut Link,
    array: &Array,
    case: &Case,
    found: &mut Verification,
) -> Result<()> {
    let (state, mut after) = (link.state()?, after(case, found));
    after.expect("the frequency", state.beam.frequency_hz, Some(array.frequency().hz()));
    let angles = state.beam.theta_deg.zip(state.beam.phi_deg).map(<[f64; 2]>::from);
    after.expect("θ and φ", angles, Some(case.heading().degrees()));
    after.expect("the position", state.beam.position, case.position);
    after.expect("transmitting", state.transmitting, false);
    Ok(())
}

/// Goes to the frequency of `array`, which codes from the desktop must first stand in the way of.
pub(super) fn retune(link: &mut Link, array: &Array, found: &mut Verification) -> Result<()> {
    let (state, tune) = (link.state()?, Request::Tune(array.frequency().hz()));
    let has_codes = state.coded_beams > 0 || state.beam.origin == "coded";
    if has_codes && state.beam.frequency_hz != Some(array.frequency().hz()) {
        let refusal = Reply::Refused(Fault::StaleCodes);
        after("codes from this computer", found).expect("a retune", link.exchange(&tune)?, refusal);
        link.set_table(&[])?;
        // Codes that are set directly belong to no frequency.
        let first = link.codes(1)?.into_iter().collect();
        link.command(&Request::SetCodes(0, first))?;
    }
    link.command(&tune)
}

/// Replaces the table with three `beams`, and scans them at the array's own frequency.
pub(super) fn through_table(
    link: &mut Link,
    array: &Array,
    beams: &[Beam],
    found: &mut Verification,
) -> Result<()> {
    if desktop_only(array).is_some() {
        retune(link, array, found)?;
    }
    link.set_table(beams)?;
    let stored = link.status()?.table_beams;
    after("replacing the table", found).expect("its beams", stored.into(), beams.len());
    // The controller's own beams have to follow a change of frequency.
    retune(link, array, found)?;
    scan(link, array, beams, found)
}

pub(super) fn clear_table(link: &mut Link, found: &mut Verification) -> Result<()> {
    link.set_table(&[])?;
    let mut after = after("emptying the table", found);
    after.expect("its beams", link.status()?.table_beams, 0);
    after.expect("a recall", link.exchange(&Request::Recall(0))?, Reply::Refused(Fault::NotStored));
    Ok(())
}

fn scan(link: &mut Link, array: &Array, beams: &[Beam], found: &mut Verification) -> Result<()> {
    let count = array.positions().len();
    let mut steered = |beam| link.steer(beam).and_then(|_| link.codes(count));
    let steered: Vec<_> = beams.iter().map(&mut steered).collect::<Result<_>>()?;
    link.scan(1, Some(2), Pace::Command)?;
    for position in [1, 2, 1] {
        let mut after = after(format!("scanning to position {position}"), found);
        after.expect("the position", link.state()?.beam.position, Some(position));
        let is_same = link.codes(count)? == steered[usize::from(position)];
        after.expect("the match of its codes with the steered beam's", is_same, true);
        link.step()?;
    }
    link.stop_scan()?;
    after("stopping the scan", found).expect("the scan", link.status()?.scan, None);
    Ok(())
}

pub(super) fn set_code(link: &mut Link, array: &Array, found: &mut Verification) -> Result<()> {
    let last = array.positions().len() - 1;
    let old = link.codes(last + 1)?[last];
    let new = Code { phase: old.phase ^ 1, ..old };
    link.command(&Request::SetCodes(last as u16, [new].into_iter().collect()))?;
    after("setting a code directly", found).expect("it", link.codes(last + 1)?[last], new);
    Ok(())
}
