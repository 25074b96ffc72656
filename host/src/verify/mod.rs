//! The proof that a controller computes what the desktop computes.
//!
//! Every command goes to the controller and to a twin, the same firmware running in this
//! process. The controller's codes must equal the twin's bit for bit, and agree with the
//! desktop's `f64` formulas. Steering and the array factor are separate code on the two sides;
//! focusing, nulls, element patterns, calibration and the gain laws are the same core kernels.

mod codes;
mod horn;
mod pattern;
mod sweep;
#[cfg(test)]
mod tests;

use crate::array::Array;
use crate::link::{Link, Target, wire_beam};
use crate::{Error, Result, progress};
use beamwright_firmware::protocol::{Reply, Request};
use sweep::Case;

/// The most by which a pattern may differ from the `f64` one, relative to its peak.
pub(crate) const PATTERN_LIMIT: f64 = 2e-5;

/// What was compared, and how it came out.
#[derive(Debug, Default)]
pub(crate) struct Verdict {
    /// The number of beams of each kind.
    pub(crate) kinds: Vec<(&'static str, usize)>,
    pub(crate) codes: usize,
    /// Codes that fail any comparison.
    pub(crate) code_mismatches: usize,
    /// Codes that differ from the `f64` ones, but lie at a rounding boundary.
    pub(crate) boundary_codes: usize,
    pub(crate) pattern_error: f64,
    pub(crate) figure_mismatches: usize,
    pub(crate) horn_error: f64,
    /// The traffic of a change of phases alone, if chip models counted it.
    pub(crate) spi_bytes: Option<usize>,
    /// The first failure of each kind.
    pub(crate) failures: Vec<(&'static str, String)>,
}

impl Verdict {
    pub(crate) fn beams(&self) -> usize {
        self.kinds.iter().map(|kind| kind.1).sum()
    }

    fn fail(&mut self, kind: &'static str, describe: impl FnOnce() -> String) {
        if self.failures.iter().all(|failure| failure.0 != kind) {
            self.failures.push((kind, describe()));
        }
    }
}

/// The controller under test and its twin.
struct Pair<'a> {
    link: &'a mut Link,
    twin: Link,
}

impl Pair<'_> {
    /// What the twin accepts is good input, so any refusal after it is the controller's failure.
    fn both(&mut self, act: impl Fn(&mut Link) -> Result<()>) -> Result<()> {
        act(&mut self.twin)?;
        act(self.link).map_err(Error::failed)
    }

    fn command(&mut self, request: Request) -> Result<()> {
        self.both(|link| link.command(&request))
    }

    /// The controller's reply and the twin's.
    fn replies(&mut self, request: &Request) -> Result<[Reply; 2]> {
        Ok([self.link.exchange(request)?, self.twin.exchange(request)?])
    }

    fn form(&mut self, case: &Case) -> Result<()> {
        let beam = wire_beam(&case.beam)?;
        match case.position {
            Some(position) => {
                self.command(Request::Store(position, beam))?;
                self.command(Request::Recall(position))
            }
            None => self.command(Request::Steer(beam)),
        }
    }

    fn spi_bytes_of_steering(&mut self) -> Result<Option<usize>> {
        let mut count_after = |case: &Case| {
            self.form(case)?;
            Ok::<_, Error>(self.link.sim().map(|sim| sim.rig().spi_bytes()))
        };
        let (before, after) =
            (count_after(&Case::plain(10.0, 20.0))?, count_after(&Case::plain(0.0, 0.0))?);
        Ok(after.zip(before).map(|(after, before)| after - before).filter(|&bytes| bytes > 0))
    }
}

/// Loads `array` and sweeps `directions` plain beams and a few of every other kind. It leaves
/// the array in force at boresight, and never turns the transmitter on.
pub(crate) fn verify(array: &Array, link: &mut Link, directions: usize) -> Result<Verdict> {
    let mut pair = Pair { link, twin: Link::open(&Target::Sim)? };
    pair.both(|link| link.load(array))?;
    let (mut verdict, passes) = (Verdict::default(), sweep::passes(array, directions));
    let bar = progress::bar("Verifying", passes.iter().map(|pass| pass.1.len()).sum());
    for (tuned, cases) in &passes {
        pair.command(Request::Tune(tuned.frequency().hz()))?;
        for (index, case) in cases.iter().enumerate() {
            pair.form(case)?;
            let codes = codes::compare(&mut pair, tuned, case, &mut verdict)?;
            pattern::compare(&mut pair, tuned, case, &codes, index % 8 == 0, &mut verdict)?;
            match verdict.kinds.iter_mut().find(|kind| kind.0 == case.kind) {
                Some(kind) => kind.1 += 1,
                None => verdict.kinds.push((case.kind, 1)),
            }
            bar.inc(1);
        }
    }
    horn::compare(pair.link, &mut verdict)?;
    pair.command(Request::ClearTable)?;
    pair.command(Request::Tune(array.frequency().hz()))?;
    verdict.spi_bytes = pair.spi_bytes_of_steering()?;
    Ok(verdict)
}
