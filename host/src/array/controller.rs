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
        let is_askew =
            |axis| (self.layout.named_axis(axis, beam.direction()) - axis.unit()).norm() > 1e-9;
        let reasons = [
            (self.hardware.has_measured_states(), "the chips' states are measured"),
            (self.steering.active_within.is_some(), "elements that face away are switched off"),
            (self.facing_taper.is_some(), "the taper follows the beam"),
            (self.aligns(), "the elements' own phases are corrected"),
            (self.steering.compensates, "the weights are compensated for coupling"),
            (
                !beam.nulls.is_empty() && !self.is_separable(),
                "the nulls allow for each element's own pattern",
            ),
            (
                beam.monopulse.is_some_and(is_askew),
                "the difference beam follows the array's own axes",
            ),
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
