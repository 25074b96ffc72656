//! What survives a reset: the stored set-up, and the duty to turn the transmitter off.

use super::array::Array;
use super::{Controller, Memory, table};
use crate::chips::{self, Known};
use crate::protocol::frame::CRC;
use crate::protocol::{BeamState, Chips, Fault, MAX_ELEMENTS, ResetCause, Stored, TABLE_SIZE};
use crate::{Board, Pin, storage};
use core::ops::DerefMut;
use embedded_hal::digital::OutputPin;

impl<B: Board, M: DerefMut<Target = Memory>> Controller<B, M> {
    /// Turns the transmitter off, then puts the stored set-up in force, if there is one.
    #[inline(never)]
    pub fn new(board: B, memory: M, reset_cause: ResetCause) -> Self {
        let mut controller = Self {
            board,
            memory,
            loaded: None,
            loading: None,
            known: Known::default(),
            beam: BeamState::Unknown,
            transmitting: false,
            table: [None; TABLE_SIZE],
            scanner: Default::default(),
            stored: Stored::Nothing,
            reset_cause,
            port: Default::default(),
            errors: Default::default(),
        };
        controller.transmitting = controller.silence_transmitter().is_err();
        controller.stored = controller.restore().unwrap_or_else(Stored::Unusable);
        controller
    }

    /// Notes how to reach the chips. They go on transmitting through a reset of the processor,
    /// and the array may not have been saved.
    pub(super) fn remember_transmitter(&mut self) -> Result<(), Fault> {
        let loaded = self.loaded.as_ref().ok_or(Fault::NoArray)?;
        let (note, crc) = self.board.keepsake().split_last_chunk_mut().ok_or(Fault::Malformed)?;
        postcard::to_slice(&(&loaded.header.chips, loaded.channels), note)
            .map_err(|_| Fault::Malformed)?;
        *crc = CRC.checksum(note).to_le_bytes();
        Ok(())
    }

    fn silence_transmitter(&mut self) -> Result<(), Fault> {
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

    fn restore(&mut self) -> Result<Stored, Fault> {
        let mut reader = storage::Reader::open(self.board.flash())?;
        while let Some(request) = reader.next(self.board.flash())? {
            self.execute(&request)?;
        }
        Ok(if self.loaded.is_some() { Stored::Current } else { Stored::Nothing })
    }

    pub(crate) fn save(&mut self) -> Result<(), Fault> {
        let array = Array {
            loaded: self.loaded.as_ref().ok_or(Fault::NoArray)?,
            tables: self.memory.tables.live().view(),
        };
        storage::save(self.board.flash(), array.requests().chain(table::requests(&self.table)))?;
        self.stored = Stored::Current;
        Ok(())
    }

    pub(super) fn forget(&mut self) -> Result<(), Fault> {
        storage::save(self.board.flash(), core::iter::empty())?;
        self.stored = Stored::Nothing;
        Ok(())
    }
}
