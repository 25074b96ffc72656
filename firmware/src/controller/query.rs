//! The queries: what the controller holds, and the pattern that it gives.

use super::{Controller, Memory, Parts, pattern};
use crate::Board;
use crate::chips::Codes;
use crate::protocol::{
    BeamState, CODES_PER_MESSAGE, Code, Cut, Fault, Fields, Figures, Heading, Status,
};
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
    pub(crate) fn codes(&self) -> Result<(Codes<'_>, usize), Fault> {
        let count = self.loaded.as_ref().ok_or(Fault::NoArray)?.header.elements.into();
        Fault::BeamUnknown.unless(self.beam != BeamState::Unknown)?;
        Ok((self.memory.codes.live().view(), count))
    }

    #[inline(never)]
    pub(super) fn codes_from(&self, first: usize) -> Result<Vec<Code, CODES_PER_MESSAGE>, Fault> {
        let (codes, count) = self.codes()?;
        Fault::OutOfRange.unless(first < count)?;
        Ok((first..count).take(CODES_PER_MESSAGE).map(|n| codes.of(n)).collect())
    }

    /// Where the beam points; the boresight for codes that were set directly.
    fn aim(&self) -> Result<Heading, Fault> {
        self.codes()?;
        Ok(self.beam.beam().map(|beam| beam.heading).unwrap_or_default())
    }

    pub(super) fn pattern(&mut self, cut: Cut) -> Result<Fields, Fault> {
        let aim = self.aim()?;
        let Parts { array, live, mut bank, .. } = self.parts()?;
        pattern::pattern::<Memory>(array, live, aim, cut, &mut || bank.keep_alive())
    }

    pub(super) fn figures(&mut self, phi: i32) -> Result<Figures, Fault> {
        let aim = self.aim()?;
        let Parts { array, live, mut bank, .. } = self.parts()?;
        pattern::figures::<Memory>(array, live, aim, phi, &mut || bank.keep_alive())
    }

    pub(crate) fn temperature(&mut self, chip: u16) -> Result<u8, Fault> {
        let Parts { mut bank, .. } = self.parts()?;
        bank.temperature(chip.into())
    }
}
