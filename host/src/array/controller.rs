//! Which beams the controller can compute by itself.

use super::beam::Beam;
use super::description::Array;
use crate::{Error, Result};
use beamwright_core::Direction;
use beamwright_firmware::protocol::{self, Heading};

impl Array {
    /// Why the controller cannot compute `beam` by itself, or `None` if it can. Such a beam is
    /// computed by [`Array::steer`] and sent as codes.
    pub fn needs_desktop(&self, beam: &Beam) -> Option<&'static str> {
        let reasons = [
            (self.phase_groups().is_some(), "elements share a phase shifter"),
            (!beam.others.is_empty(), "there are several beams"),
            (beam.true_time_delay, "delay lines do the pointing"),
            (beam.unsteered, "the weights are used as given"),
        ];
        reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
    }

    /// `beam` as the controller is asked for it, unless it [needs the desktop](Array::needs_desktop).
    pub(crate) fn controller_beam(&self, beam: &Beam) -> Result<protocol::Beam> {
        match self.needs_desktop(beam) {
            Some(reason) => {
                Err(Error::input(format!("the controller cannot compute this beam: {reason}")))
            }
            None => beam.on_wire(),
        }
    }
}

impl Beam {
    /// The direction, focus, difference axis and nulls, rounded as the protocol holds them.
    pub(crate) fn on_wire(&self) -> Result<protocol::Beam> {
        let heading = |null: &Direction| Heading::nearest(null.theta(), null.phi());
        let nulls: Vec<_> = self.nulls.iter().map(heading).collect();
        Ok(protocol::Beam {
            heading: Heading::nearest(self.theta, self.phi),
            focus_m: self.focus.map(|distance| distance.metres()),
            difference: self.monopulse,
            nulls: nulls[..].try_into().map_err(|_| Error::input("a beam has at most 8 nulls"))?,
        })
    }
}
