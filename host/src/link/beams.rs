//! Beams for a controller: one now, or a table of them.

use super::coded::Coded;
use super::mark;
use super::session::{Link, needs_array};
use super::state::BeamInForce;
use crate::array::Beam;
use crate::hardware::band_warning;
use crate::{Error, Result};
use beamwright_core::{Direction, Frequency};
use beamwright_firmware::protocol::{self, Request, TABLE_SIZE};
use serde::Serialize;
use std::collections::HashSet;

/// A beam that a controller has formed, with the codes that it reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FormedBeam {
    /// The frequency and the beam.
    #[serde(flatten)]
    pub beam: BeamInForce,
    /// Each element's codes.
    pub elements: Vec<ElementCodes>,
    /// What needs attention.
    pub warnings: Vec<String>,
}

/// The settings of one element's chips.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ElementCodes {
    /// The phase shifter's state.
    pub phase_code: u16,
    /// The gain control's state.
    pub gain_code: u16,
}

/// How a beam reaches the controller.
enum Route {
    Request(protocol::Beam),
    Codes(Coded),
}

impl Link {
    /// Forms `beam`. Returns what the user should know about it.
    ///
    /// A beam that the controller cannot compute is computed here and sent as codes, here and below.
    pub fn steer(&mut self, beam: &Beam) -> Result<Vec<String>> {
        let route = self.route(beam, false)?;
        let coded = matches!(route, Route::Codes(_)).then(|| beam.clone());
        let warnings = self.send(route, None)?;
        if let Some(held) = &mut self.held {
            held.coded = coded;
        }
        Ok(warnings)
    }

    /// The beam in force, with every element's codes.
    pub fn formed_beam(&mut self) -> Result<FormedBeam> {
        let state = self.state()?;
        let codes = self.codes(usize::from(state.elements).max(1))?.into_iter();
        let elements =
            codes.map(|code| ElementCodes { phase_code: code.phase, gain_code: code.gain });
        Ok(FormedBeam { beam: state.beam, elements: elements.collect(), warnings: state.warnings })
    }

    /// Changes the frequency, keeping the direction of the beam and of those in the table. Returns
    /// what the user should know about it.
    ///
    /// A beam that [`Link::steer`] sent as codes is computed again. Any other codes, in force or in
    /// the table, would go stale, so the change is refused.
    pub fn tune(&mut self, frequency: Frequency) -> Result<Vec<String>> {
        let beam = self.held.as_ref().and_then(|held| held.coded.clone());
        if let Some(beam) = beam
            && let Some(reason) = self.needs_desktop(&beam, false)
            && let Some(details) = self.details()?
            && details.coded_beam == Some(beam.on_wire()?.heading)
            && details.coded_position.is_none()
        {
            let coded = self.code(&beam, frequency, reason)?;
            return self.send(Route::Codes(coded), None);
        }
        self.command(&Request::Tune(frequency.hz()))?;
        let family = self.status()?.family;
        Ok(family.and_then(|family| band_warning(family, frequency)).into_iter().collect())
    }

    /// Puts `beam` at a position of the table, from 0 to 120. Returns what the user should know
    /// about it.
    pub fn store(&mut self, position: u8, beam: &Beam) -> Result<Vec<String>> {
        let route = self.route(beam, true)?;
        self.send(route, Some(position))
    }

    /// Replaces the table with `beams`, from position 0 on. Returns what the user should know
    /// about them.
    pub fn set_table(&mut self, beams: &[Beam]) -> Result<Vec<String>> {
        check_table_size(beams.len())?;
        // The old table stays until all that can be known against the new one is.
        let routes: Vec<_> =
            beams.iter().map(|beam| self.route(beam, true)).collect::<Result<_>>()?;
        let coded = routes.iter().filter(|route| matches!(route, Route::Codes(_))).count();
        let capacity = self.details()?.map_or(0, |details| details.code_capacity);
        if coded > capacity.into() {
            return Err(Error::input(format!(
                "for this array, the table holds only {capacity} beams that are sent as codes, not {coded}"
            )));
        }
        self.command(&Request::ClearTable)?;
        let mut warnings = Vec::new();
        for (position, route) in (0..).zip(routes) {
            let sent = self.send(route, Some(position));
            warnings.extend(sent.map_err(|error| match position {
                0 => error,
                _ => error.at(format!("the table ends before position {position}")),
            })?);
        }
        let mut seen = HashSet::new();
        warnings.retain(|warning: &String| seen.insert(warning.clone()));
        Ok(warnings)
    }

    fn route(&mut self, beam: &Beam, is_for_table: bool) -> Result<Route> {
        beam.check()?;
        if beam.true_time_delay {
            return Err(Error::input("the controller drives phase shifters, and no delay lines"));
        }
        if let Some(reason) = self.needs_desktop(beam, is_for_table) {
            let frequency = self.frequency()?;
            return self.code(beam, frequency, reason).map(Route::Codes);
        }
        // The controller itself refuses a plain beam that it would get wrong, but not before the
        // table has been cleared for it.
        if (is_for_table || !beam.nulls.is_empty() || beam.monopulse.is_some())
            && let Some(mark) = self.details()?.and_then(|details| details.mark)
            && self.held.as_ref().is_none_or(|held| held.mark != mark)
            && mark::forbids(mark, beam)
        {
            return Err(needs_array("the controller's own would be wrong for it"));
        }
        let is_on_beam =
            |null: &Direction| (null.vector() - beam.direction().vector()).norm() < 1e-9;
        if beam.monopulse.is_none() && beam.focus.is_none() && beam.nulls.iter().any(is_on_beam) {
            return Err(Error::input("a null lies where the beam points"));
        }
        beam.on_wire().map(Route::Request)
    }

    fn send(&mut self, route: Route, position: Option<u8>) -> Result<Vec<String>> {
        let request = match (route, position) {
            (Route::Codes(coded), _) => {
                return self.send_coded(&coded, position).map(|()| coded.warnings);
            }
            (Route::Request(beam), Some(position)) => Request::Store(position, beam),
            (Route::Request(beam), None) => Request::Steer(beam),
        };
        self.command(&request).map(|()| Vec::new())
    }
}

/// Refuses more beams than the table holds.
pub(crate) fn check_table_size(beams: usize) -> Result<()> {
    match beams {
        ..=TABLE_SIZE => Ok(()),
        _ => Err(Error::input(format!("the table holds only {TABLE_SIZE} beams, not {beams}"))),
    }
}
