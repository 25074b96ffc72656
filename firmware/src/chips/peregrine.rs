//! pSemi's (Peregrine's) PE44820 phase shifter, and the PE43711 and PE4312 attenuators.
//!
//! Every part shifts in whatever is on the bus, and takes it up on a high pulse of its latch
//! enable, which a [`Latched`](super::Latched) device gives. Tie P/S high.
//!
//! ```
//! use beamwright_firmware::chips::{Latched, LatchedError, Pe44820, StepAttenuator};
//! use beamwright_firmware::protocol::Attenuator;
//! use embedded_hal::{delay::DelayNs, digital::OutputPin, spi::SpiBus};
//!
//! /// Sets one element to 45° and −6 dB.
//! fn set<Bus: SpiBus, Pin: OutputPin>(
//!     bus: &mut Bus,
//!     [shifter_enable, attenuator_enable]: &mut [Pin; 2],
//!     delay: &mut impl DelayNs,
//! ) -> Result<(), LatchedError<Bus::Error, Pin::Error>> {
//!     let device = Latched::new(&mut *bus, shifter_enable, &mut *delay);
//!     Pe44820::new(device, 0).set_phase(32)?;
//!     let device = Latched::new(bus, attenuator_enable, delay);
//!     StepAttenuator::new(device, Attenuator::Pe43711).set_attenuation(24)
//! }
//! ```

use super::bus::{Lines, Selection};
use super::chip::{Chip, Harness};
use super::codes::Codes;
use crate::Board;
use crate::protocol::{Attenuator, Family, Fault};
use embedded_hal::spi::SpiDevice;

/// A PE44820 phase shifter, with plain binary weighting.
#[derive(Debug)]
pub struct Pe44820<SPI> {
    spi: SPI,
    address: u8,
}

impl<SPI: SpiDevice> Pe44820<SPI> {
    /// The part whose pins A0 to A3 are strapped to the low four bits of `address`. Up to 16
    /// share a latch enable.
    pub const fn new(spi: SPI, address: u8) -> Self {
        Self { spi, address }
    }

    /// Sets the phase to `code` steps of 1.40625°.
    pub fn set_phase(&mut self, code: u8) -> Result<(), SPI::Error> {
        self.spi.write(&shifter_word(code, self.address))
    }

    /// Gives the device back.
    pub fn release(self) -> SPI {
        self.spi
    }
}

/// A step attenuator, which has no address and so needs a latch enable of its own.
#[derive(Debug)]
pub struct StepAttenuator<SPI> {
    spi: SPI,
    part: Attenuator,
}

impl<SPI: SpiDevice> StepAttenuator<SPI> {
    /// An attenuator of this kind.
    pub const fn new(spi: SPI, part: Attenuator) -> Self {
        Self { spi, part }
    }

    /// Attenuates by `code` steps of the part, or by as much as it can.
    pub fn set_attenuation(&mut self, code: u8) -> Result<(), SPI::Error> {
        self.spi.write(&[attenuator_word(self.part, code)])
    }

    /// Gives the device back.
    pub fn release(self) -> SPI {
        self.spi
    }
}

/// The bytes that set a PE44820. In time order they hold three filler bits, D0 to D7, OPT and A0
/// to A3. OPT follows the 90° bit.
///
/// Unconfirmed: that the part keeps the last 13 bits of a longer word.
pub const fn shifter_word(code: u8, address: u8) -> [u8; 2] {
    let (code, address) = (code as u16, address as u16 % 16);
    let in_time_order = code | (code >> 6 & 1) << 8 | address << 9;
    (in_time_order << 3).reverse_bits().to_be_bytes()
}

/// The byte that sets an attenuator to `code` steps, or to its last step.
pub fn attenuator_word(part: Attenuator, code: u8) -> u8 {
    match part {
        Attenuator::Pe43711 => code.min(127).reverse_bits(),
        // Six bits, the highest first. Unconfirmed: that two leading zeros fall out of the part.
        Attenuator::Pe4312 => code.min(63),
    }
}

/// An array's phase shifters and attenuators. A word must be latched before the next is sent, so
/// the beam changes element by element, and a failure after the first word leaves it unknown.
pub(super) struct SerialParts;

impl<B: Board> Chip<B> for SerialParts {
    fn selection(&self) -> Selection {
        Selection::LatchEnable
    }

    fn apply(
        &self,
        Harness { bus, chips, wires }: &mut Harness<B>,
        new: Codes,
        held: Option<Codes>,
    ) -> Result<(), Fault> {
        let attenuator = if let Family::Pe44820(part) = chips.family { part } else { None };
        let per_select = usize::from(chips.per_select);
        let first_attenuator_line = wires.len().div_ceil(per_select);
        bus.has_latched = false;
        let mut used = wires.iter().enumerate().filter(|(_, wire)| wire.element().is_some());
        let sent = used.try_for_each(|(chip, &wire)| {
            let code = new.on(wire);
            let device = bus.device(Lines::One((chip / per_select) as u8));
            Pe44820::new(device, (chip % per_select) as u8).set_phase(code.phase as u8)?;
            match attenuator {
                Some(part) if held.is_none_or(|held| held.on(wire).gain != code.gain) => {
                    let device = bus.device(Lines::One((first_attenuator_line + chip) as u8));
                    StepAttenuator::new(device, part).set_attenuation(code.gain as u8)
                }
                _ => Ok(()),
            }
        });
        sent.map_err(|_| if bus.has_latched { Fault::BeamUnknown } else { Fault::Bus })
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
