//! The transmitter, and the duty to turn it off.

use super::{Capacity, Controller};
use crate::chips::{self, BankState, ChipState};
use crate::protocol::frame::CRC;
use crate::protocol::{Chips, Fault, MAX_ELEMENTS, Role};
use crate::{Board, Pin, scpi};
use core::ops::DerefMut;
use embedded_hal::digital::OutputPin;

/// How often turning off is tried before a failing bus is reported.
const ATTEMPTS: usize = 3;

impl<B: Board, M: DerefMut<Target: Capacity>> Controller<B, M> {
    #[inline(never)]
    pub(super) fn transmitter_on(&mut self) -> Result<(), Fault> {
        Fault::NotTransmitter.unless(self.loaded()?.header.chips.role == Role::Transmit)?;
        Fault::BeamUnknown.unless(self.beam.is_known())?;
        // A chip that was powered late has neither its beam nor its amplifiers' bias.
        if self.has_chip(|state| state == ChipState::Unstarted)? {
            self.transmitter_off()?;
            self.known = BankState::default();
            self.rewrite(self.beam.clone())?;
        }
        self.remember_transmitter()?;
        // A failure can leave some chips on, so it counts as on until it is surely off.
        self.transmitting = true;
        let switched = self.parts()?.bank.transmit(true);
        switched.or_else(|fault| self.transmitter_off().and(Err(fault)))
    }

    #[inline(never)]
    pub(super) fn transmitter_off(&mut self) -> Result<(), Fault> {
        let mut attempt = || match self.loaded {
            Some(_) => self.parts()?.bank.transmit(false),
            None => self.silence_remembered(),
        };
        (1..ATTEMPTS).fold(attempt(), |outcome, _| outcome.or_else(|_| attempt()))?;
        self.transmitting = false;
        Ok(())
    }

    /// Turns the transmitter off on behalf of input that cannot be answered.
    pub(super) fn fail_safe(&mut self) {
        if self.transmitting {
            if let Err(fault) = self.transmitter_off() {
                self.registers.report(scpi::Error::Refused(fault));
            }
            self.observe();
        }
    }

    /// Reads the chips back, and tells whether any is in such a state.
    pub(super) fn has_chip(&mut self, is_such: impl Fn(ChipState) -> bool) -> Result<bool, Fault> {
        let mut found = false;
        self.parts()?.bank.check(|_, state| found |= is_such(state))?;
        Ok(found)
    }

    /// Notes how to reach the chips. They go on transmitting through a reset of the processor,
    /// and the array may not have been saved.
    fn remember_transmitter(&mut self) -> Result<(), Fault> {
        let loaded = self.loaded.as_ref().ok_or(Fault::NoArray)?;
        let (note, crc) = self.board.keepsake().split_last_chunk_mut().ok_or(Fault::Malformed)?;
        postcard::to_slice(&(&loaded.header.chips, loaded.channels), note)
            .map_err(|_| Fault::Malformed)?;
        *crc = CRC.checksum(note).to_le_bytes();
        Ok(())
    }

    fn silence_remembered(&mut self) -> Result<(), Fault> {
        let pin = self.board.pin(Pin::Transmit).set_low().map_err(|_| Fault::Bus);
        let note = self
            .board
            .keepsake()
            .split_last_chunk()
            .filter(|(note, crc)| CRC.checksum(note).to_le_bytes() == **crc);
        if let Some((chips, channels)) =
            note.and_then(|(note, _)| postcard::from_bytes::<(Chips, usize)>(note).ok())
        {
            chips::silence(&mut self.board, &chips, channels.min(MAX_ELEMENTS))?;
            self.board.keepsake().fill(0);
        }
        pin
    }
}
