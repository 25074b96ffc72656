//! The controller's state, against the commands that it has accepted.

use super::cases::Case;
use super::verification::{Check, Verification};
use crate::Result;
use crate::array::{Array, Beam};
use crate::link::Link;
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

/// Tries the commands that the beams have not. It leaves the table empty, at the array's frequency.
pub(super) fn through_table(
    link: &mut Link,
    array: &Array,
    found: &mut Verification,
) -> Result<()> {
    let beams =
        [(7.0, 15.0), (-21.0, 40.0), (38.0, 0.0)].map(|(theta, phi)| Case::plain(theta, phi).beam);
    link.set_table(&beams)?;
    let stored = link.status()?.table_beams;
    after("replacing the table", found).expect("its beams", stored.into(), beams.len());
    // The table has to follow a change of frequency.
    link.tune(array.frequency())?;
    scan(link, array, &beams, found)?;
    set_codes(link, array, found)?;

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

fn set_codes(link: &mut Link, array: &Array, found: &mut Verification) -> Result<()> {
    let last = array.positions().len() - 1;
    let old = link.codes(last + 1)?[last];
    let new = Code { phase: old.phase ^ 1, ..old };
    link.command(&Request::SetCodes(last as u16, [new].into_iter().collect()))?;
    after("setting a code directly", found).expect("it", link.codes(last + 1)?[last], new);
    Ok(())
}
