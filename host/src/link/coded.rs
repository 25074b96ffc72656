//! Beams that the desktop computes, and sends to the controller as codes.

use super::mark::{self, desktop_only};
use super::session::{Link, needs_array};
use super::tile::{Held, Tile};
use crate::array::{Array, Beam, SteeredBeam};
use crate::{Error, Result};
use beamwright_core::Frequency;
use beamwright_firmware::protocol::{Code, CodedBeam, Heading, Request};

/// The feature, as a firmware without it is told.
pub(super) const CODED_BEAMS: &str = "room for beams that this computer sends as codes";

/// One controller's codes for a beam.
pub(super) struct Coded {
    codes: Vec<Code>,
    beam: CodedBeam,
    pub(super) warnings: Vec<String>,
}

impl Coded {
    fn new(steered: &SteeredBeam, codes: Vec<Code>) -> Self {
        let heading = Heading::nearest(steered.beam().theta, steered.beam().phi);
        let beam = CodedBeam { heading, frequency_hz: steered.array().frequency().hz() };
        Self { codes, beam, warnings: steered.warnings() }
    }
}

impl Link {
    /// Tells the link which array the controller already holds, whole or as a tile, and leaves the
    /// controller as it is. Beams that the controller cannot compute need this, unless the array
    /// was loaded through this link.
    pub fn assume_loaded(&mut self, array: &Array) -> Result<()> {
        self.require(CODED_BEAMS)?;
        let (status, mark) = (self.status()?, self.details()?.and_then(|details| details.mark));
        let first = mark.map(|mark| mark::first_element(mark, array));
        let tile = first
            .and_then(|first| Tile::new(array, first..first + usize::from(status.elements)).ok());
        self.held = Some(Held::new(tile.ok_or_else(another_array)?));
        Ok(())
    }

    /// The array that was loaded through this link, or that it was told of.
    pub fn array(&self) -> Option<&Array> {
        self.held.as_ref().map(|held| held.tile.array())
    }

    /// Latches the codes of `beam` as they are, retuning the controller to its frequency, or puts
    /// them at a `position` of the table. This serves for weights of one's own.
    pub fn send_codes(&mut self, beam: &SteeredBeam, position: Option<u8>) -> Result<()> {
        self.require(CODED_BEAMS)?;
        let (status, codes) = (self.status()?, beam.realised.codes());
        let held = self.held.as_mut().filter(|held| held.tuned.positions().len() == codes.len());
        let codes = held.map_or_else(
            || codes.clone(),
            |held| {
                held.coded = held.coded.take().filter(|_| position.is_some());
                held.tile.part_of(&codes)
            },
        );
        let is_other = status.family != Some(beam.array().hardware().chips().family)
            || usize::from(status.elements) != codes.len();
        if status.family.is_some() && is_other || beam.beam().true_time_delay {
            let cause = "it must be for the elements and the chips that the controller holds, without delay lines";
            return Err(Error::argument("beam", cause));
        }
        self.send_coded(&Coded::new(beam, codes), position)
    }

    /// Why the controller cannot compute `beam`, as far as this link knows.
    pub(crate) fn needs_desktop(&self, beam: &Beam, is_for_table: bool) -> Option<&'static str> {
        let (held, has_nulls) = (self.held.as_ref(), !beam.nulls.is_empty());
        let reasons = [
            (!beam.others.is_empty(), "there are several beams"),
            (beam.unsteered, "the weights are used as given"),
            (has_nulls && is_for_table, "the table's own beams have no nulls"),
            (
                has_nulls && held.is_some_and(|held| !held.tile.is_whole()),
                "nulls need more than one tile",
            ),
        ];
        let of_array =
            held.and_then(|held| held.tuned.needs_desktop(beam).or(desktop_only(&held.tuned)));
        of_array.or(reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason)))
    }

    /// The codes of `beam` at `frequency`, which the controller cannot compute for this `reason`.
    pub(super) fn code(
        &mut self,
        beam: &Beam,
        frequency: Frequency,
        reason: &str,
    ) -> Result<Coded> {
        self.require(CODED_BEAMS)?;
        // After a restart, the controller may hold its saved array instead.
        let mark = self.details()?.and_then(|details| details.mark);
        let held = self.held.as_mut().ok_or_else(|| needs_array(reason))?;
        if mark != Some(held.mark) {
            return Err(another_array());
        }
        if held.tuned.frequency() != frequency {
            held.tuned = held.tile.array().clone().retuned(frequency)?;
        }
        let steered = held.tuned.steer(beam)?;
        let mut coded = Coded::new(&steered, held.tile.part_of(&steered.realised.codes()));
        coded.warnings.push(format!(
            "this computer made the codes, since {reason}; they hold only at {frequency}"
        ));
        Ok(coded)
    }

    /// Latches `coded` as a whole, or puts it at a `position` of the table.
    pub(super) fn send_coded(&mut self, coded: &Coded, position: Option<u8>) -> Result<()> {
        Request::stage(&coded.codes).try_for_each(|piece| self.command(&piece))?;
        self.command(&match position {
            Some(position) => Request::StoreCodes(position, coded.beam),
            None => Request::ApplyCodes(coded.beam),
        })
    }
}

fn another_array() -> Error {
    Error::input(
        "the controller does not hold this array, with these weights and chips; load it first",
    )
}
