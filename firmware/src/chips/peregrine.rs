//! pSemi's (Peregrine's) PE44820 phase shifter, and the PE43711 and PE4312 attenuators.
//!
//! Every part shifts in whatever is on the bus, and takes it up on a high pulse of its latch
//! enable. A word must therefore be latched before the next is sent: the beam changes element by
//! element, and a failure after the first word leaves it unknown.

use super::{Bank, Codes};
use crate::Board;
use crate::protocol::{Attenuator, Fault};

/// In time order: three filler bits, D0 to D7, OPT and A0 to A3. OPT follows the 90° bit.
///
/// Unconfirmed: that the part keeps the last 13 bits of a longer word.
fn shifter_word(state: u8, address: u8) -> [u8; 2] {
    let in_time_order = u16::from(state) | u16::from(state >> 6 & 1) << 8 | u16::from(address) << 9;
    (in_time_order << 3).reverse_bits().to_be_bytes()
}

fn attenuator_word(attenuator: Attenuator, code: u8) -> u8 {
    match attenuator {
        Attenuator::Pe43711 => code.reverse_bits(),
        // Six bits, the highest first. Unconfirmed: that two leading zeros fall out of the part.
        Attenuator::Pe4312 => code,
    }
}

impl<B: Board> Bank<'_, B> {
    /// `latched` are the codes that the parts hold, if that is known.
    pub(super) fn apply_peregrine(
        &mut self,
        attenuator: Option<Attenuator>,
        new: &Codes,
        latched: Option<&Codes>,
    ) -> Result<(), Fault> {
        let per_select = usize::from(self.chips.per_select);
        let first_attenuator_line = self.wires.len().div_ceil(per_select);
        let mut fault = Fault::Bus;
        let mut send = |word: &[u8], line: usize| {
            self.bus.shift(word).map_err(|_| fault)?;
            fault = Fault::BeamUnknown;
            self.bus.strobe(line).map_err(|_| fault)
        };
        for (chip, wire) in self.wires.iter().enumerate() {
            let Some(n) = wire.element() else { continue };
            send(&shifter_word(new.phases[n] as u8, (chip % per_select) as u8), chip / per_select)?;
            if let Some(attenuator) =
                attenuator.filter(|_| latched.is_none_or(|old| old.gains[n] != new.gains[n]))
            {
                send(
                    &[attenuator_word(attenuator, new.gains[n] as u8)],
                    first_attenuator_line + chip,
                )?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_match_known_bytes() {
        let words = [(1, 0), (64, 0), (146, 3), (255, 15)]
            .map(|(state, address)| shifter_word(state, address));
        assert_eq!(words, [[0x10, 0x00], [0x00, 0x50], [0x09, 0x2C], [0x1F, 0xFF]]);
        assert_eq!(
            [1, 65, 127].map(|code| attenuator_word(Attenuator::Pe43711, code)),
            [0x80, 0x82, 0xFE]
        );
    }
}
