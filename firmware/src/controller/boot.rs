//! Starting, and the set-up that is kept in flash for the next start.

use super::array::Array;
use super::entry::{Entry, InForce};
use super::memory::Slices;
use super::{Capacity, Controller, Memory, coded};
use crate::chips::BankState;
use crate::protocol::{CodedBeam, Fault, Request, ResetCause, Stored};
use crate::{Board, storage};
use core::ops::DerefMut;

impl<B: Board, M: DerefMut<Target = Memory>> Controller<B, M> {
    /// Turns the transmitter off, then puts the stored set-up in force, if there is one.
    pub fn new(board: B, memory: M, reset_cause: ResetCause) -> Self {
        Self::with_memory(board, memory, reset_cause)
    }
}

impl<B: Board, M: DerefMut<Target: Capacity>> Controller<B, M> {
    /// Like [`new`](Self::new), with memory of any size.
    #[inline(never)]
    pub fn with_memory(board: B, memory: M, reset_cause: ResetCause) -> Self {
        let mut controller = Self {
            board,
            memory,
            loaded: None,
            mark: None,
            loading: None,
            staged: None,
            known: BankState::default(),
            beam: InForce::Unknown,
            // The chips go on transmitting through a reset of the processor.
            transmitting: true,
            backlog: 0,
            scanner: Default::default(),
            missed_steps: 0,
            stored: Stored::Nothing,
            reset_cause,
            port: Default::default(),
            outbox: Default::default(),
            damaged_frames: 0,
            input_losses: 0,
            registers: Default::default(),
        };
        // A failure shows in the status, as a transmitter that is on.
        let _ = controller.transmitter_off();
        controller.clear_table();
        controller.stored = controller.restore().unwrap_or_else(Stored::Unusable);
        controller.observe();
        controller
    }

    /// The table's beams were checked when they were stored, so the controller can answer before
    /// it has computed them again.
    #[inline(never)]
    fn restore(&mut self) -> Result<Stored, Fault> {
        let mut reader = storage::Reader::open(self.board.flash())?;
        while let Some(request) = &reader.next(self.board.flash())? {
            self.board.keep_alive();
            let (position, entry) = match request {
                Request::Store(position, beam) => (position, self.computed_entry(*position, beam)?),
                Request::StoreCodes(position, beam) => {
                    (position, self.staged_entry(*position, beam)?)
                }
                _ => {
                    self.execute(request)?;
                    continue;
                }
            };
            self.enter(*position, entry);
            self.backlog |= 1 << position;
        }
        Ok(if self.loaded.is_some() { Stored::Current } else { Stored::Nothing })
    }

    #[inline(never)]
    pub(super) fn save(&mut self) -> Result<(), Fault> {
        let loaded = self.loaded.as_ref().ok_or(Fault::NoArray)?;
        let array = Array { loaded, tables: self.memory.tables() };
        let (table, frequency_hz) = (self.memory.table(), loaded.frequency.hz());
        let mut writer = storage::Writer::open(self.board.flash())?;

        for request in array.requests() {
            if let (Request::Commit, Some(mark)) = (&request, self.mark) {
                writer.push(&Request::Mark(mark))?;
            }
            writer.push(&request)?;
        }
        if table.iter().any(Entry::is_coded) {
            writer.push(&Request::Tune(frequency_hz))?;
        }
        for (position, entry) in (0..).zip(table) {
            match *entry {
                Entry::Empty => {}
                Entry::Computed(recipe) => writer.push(&Request::Store(position, recipe.beam()))?,
                Entry::Coded { slot, heading } => {
                    for piece in Request::stage_each(array.count(), coded::codes_in(array, slot)) {
                        writer.push(&piece)?;
                    }
                    let beam = CodedBeam { heading, frequency_hz };
                    writer.push(&Request::StoreCodes(position, beam))?;
                }
            }
        }
        writer.finish()?;
        self.stored = Stored::Current;
        Ok(())
    }

    pub(super) fn forget(&mut self) -> Result<(), Fault> {
        storage::Writer::open(self.board.flash())?.finish()?;
        self.stored = Stored::Nothing;
        Ok(())
    }
}
