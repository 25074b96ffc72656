//! The queries: what the controller holds, and the pattern that it gives.

use super::{Controller, Memory, Parts};
use crate::Board;
use crate::chips::Codes;
use crate::protocol::{BeamState, CODES_PER_MESSAGE, Code, Fault, Status};
use core::ops::DerefMut;
use heapless::Vec;

impl<B: Board, M: DerefMut<Target = Memory>> Controller<B, M> {
    pub(crate) fn status(&self) -> Status {
        let loaded = self.loaded.as_ref();
        Status {
            firmware: env!("CARGO_PKG_VERSION").try_into().unwrap_or_default(),
            reset_cause: self.reset_cause.clone(),
            stored: self.stored,
            name: loaded.map(|loaded| loaded.header.name.clone()).unwrap_or_default(),
            family: loaded.map(|loaded| loaded.header.chips.family),
            elements: loaded.map_or(0, |loaded| loaded.header.elements),
            frequency_hz: loaded.map_or(0.0, |loaded| loaded.frequency.hz()),
            beyond_calibration: loaded.is_some_and(|loaded| loaded.beyond_calibration()),
            beam: self.beam.clone(),
            transmitting: self.transmitting,
            silent_chips: self.known.silent,
            table_beams: self.table.iter().flatten().count() as u8,
            scan: self.scanner.scan,
            scan_fault: self.scanner.fault,
            damaged_frames: self.port.damaged_frames,
            stack_bytes: self.board.stack_used(),
        }
    }

    /// The codes in force, and the number of elements.
    pub(crate) fn codes(&self) -> Result<(&Codes, usize), Fault> {
        let count = self.loaded.as_ref().ok_or(Fault::NoArray)?.header.elements.into();
        Fault::BeamUnknown.unless(self.beam != BeamState::Unknown)?;
        Ok((self.memory.codes.live(), count))
    }

    #[inline(never)]
    pub(super) fn codes_from(&self, first: usize) -> Result<Vec<Code, CODES_PER_MESSAGE>, Fault> {
        let (codes, count) = self.codes()?;
        Fault::OutOfRange.unless(first < count)?;
        Ok((first..count).take(CODES_PER_MESSAGE).map(|n| codes.of(n)).collect())
    }

    pub(crate) fn temperature(&mut self, chip: u16) -> Result<u8, Fault> {
        let Parts { mut bank, .. } = self.parts()?;
        bank.temperature(chip.into())
    }
}
