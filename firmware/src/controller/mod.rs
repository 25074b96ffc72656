//! The controller: its state, and what each request does to it.

mod array;
mod boot;
mod coded;
mod entry;
mod instrument;
mod load;
mod memory;
mod pattern;
mod port;
mod query;
mod scan;
mod steer;
mod table;
mod transmit;

pub use memory::{Capacity, FullMemory, Memory, SizedMemory};
pub use port::Port;
pub use query::Condition;

use crate::chips::{Bank, BankState, Codes, CodesMut};
use crate::protocol::{Fault, Mark, Request, ResetCause, Stored};
use crate::{Board, scpi};
use array::{Array, Loaded, Prepared};
use core::ops::DerefMut;
use entry::InForce;
use memory::{Forming, Slices};

/// Steers an array of up to 1024 elements on a [`Board`], as told through its serial port.
///
/// Give it each received byte with [`receive`](Self::receive), and call [`poll`](Self::poll)
/// whenever there is none. A board that has several ports, or that can tell when input was lost,
/// uses [`receive_on`](Self::receive_on) instead. `M` is a reference to, or a box of, its
/// [`Memory`] or [`SizedMemory`].
pub struct Controller<B, M> {
    board: B,
    memory: M,
    loaded: Option<Loaded>,
    mark: Option<Mark>,
    loading: Option<load::Loading>,
    staged: Option<coded::Staged>,
    known: BankState,
    beam: InForce,
    transmitting: bool,
    /// A bit for each position of the table that the chips' RAM has yet to get.
    backlog: u128,
    scanner: scan::Scanner,
    missed_steps: u32,
    stored: Stored,
    reset_cause: ResetCause,
    port: Port,
    outbox: port::Outbox,
    damaged_frames: u32,
    input_losses: u32,
    registers: scpi::Registers,
}

/// The parts of a controller with an array loaded, borrowed side by side.
struct Parts<'a, B> {
    array: Array<'a>,
    prepared: Prepared<'a>,
    bank: Bank<'a, B>,
    live: Codes<'a>,
    spare: CodesMut<'a>,
}

impl<B: Board, M: DerefMut<Target: Capacity>> Controller<B, M> {
    /// The board.
    pub fn board(&mut self) -> &mut B {
        &mut self.board
    }

    /// Lets time pass while no input is waiting. `now_us` counts microseconds from any start, and
    /// `triggered` says that the trigger pin has risen since the last call, on a board that does
    /// not [count its edges](Board::take_triggers).
    pub fn poll(&mut self, now_us: u64, triggered: bool) {
        self.pace_scan(now_us, triggered);
        if self.port.idle(now_us) {
            self.registers.report(scpi::Error::Overrun);
        }
        if self.is_scanning() {
            self.outbox.forget();
        } else if self.backlog != 0 {
            self.catch_up();
        }
    }

    /// Whether [`poll`](Self::poll) has work that no interrupt will announce, so that the board
    /// should not sleep: a scan on the timer, or positions to be written to the chips' RAM.
    pub fn is_busy(&self) -> bool {
        self.scanner.is_timed() || (self.backlog != 0 && !self.is_scanning())
    }

    fn loaded(&self) -> Result<&Loaded, Fault> {
        self.loaded.as_ref().ok_or(Fault::NoArray)
    }

    #[inline(always)]
    fn parts(&mut self) -> Result<Parts<'_, B>, Fault> {
        let Forming { tables, prepared, live, spare } = self.memory.for_forming();
        let array = Array { loaded: self.loaded.as_ref().ok_or(Fault::NoArray)?, tables };
        let bank =
            Bank::new(&mut self.board, &array.loaded.header.chips, array.wires(), &mut self.known);
        Ok(Parts { array, prepared, bank, live, spare })
    }

    /// Carries out a command.
    #[inline(never)]
    fn execute(&mut self, request: &Request) -> Result<(), Fault> {
        match request {
            Request::Begin(header) => self.begin(header),
            Request::Elements(first, elements) => self.add_elements(usize::from(*first), elements),
            Request::Corrections(first, corrections) => {
                self.add_corrections(usize::from(*first), corrections)
            }
            Request::Mark(mark) => self.add_mark(*mark),
            Request::Commit => self.commit(),
            Request::Steer(beam) => self.steer(beam),
            Request::Tune(hz) => self.tune(*hz),
            Request::Transmit(true) => self.transmitter_on(),
            Request::Transmit(false) => self.transmitter_off(),
            Request::Preset => self.preset(),
            Request::SetCodes(first, codes) => self.set_codes(usize::from(*first), codes),
            Request::StageCodes(first, codes) => self.stage(usize::from(*first), codes),
            Request::ApplyCodes(beam) => self.apply_staged(beam),
            Request::StoreCodes(position, beam) => {
                self.staged_entry(*position, beam).and_then(|entry| self.store(*position, entry))
            }
            Request::Store(position, beam) => {
                self.computed_entry(*position, beam).and_then(|entry| self.store(*position, entry))
            }
            Request::ClearTable => {
                self.clear_table();
                Ok(())
            }
            Request::Recall(position) => self.recall(*position),
            Request::Scan(scan) => self.scan(*scan),
            Request::Step => self.step(1),
            Request::Save => self.save(),
            Request::Forget => self.forget(),
            // The port restarts the board once the reply is out.
            Request::Restart(_) => Ok(()),
            _ => Err(Fault::Malformed),
        }
    }
}
