//! The controller: its state, and what each request does to it.

mod array;
mod boot;
mod load;
mod pattern;
mod port;
mod query;
mod steer;
mod table;

use crate::chips::{Bank, CodeStore, Codes, CodesMut, Known, Wire};
use crate::protocol::{
    BeamState, Fault, MAX_CORRECTIONS, MAX_ELEMENTS, Reply, Request, ResetCause, Stored, TABLE_SIZE,
};
use crate::{Board, scpi};
use array::{Array, Loaded, Prepared, PreparedStore, Scratch, Tables};
use beamwright_core::control::{Correction, Site};
use core::ops::DerefMut;

/// The controller's large tables, about 74 KiB. They are all zeros at first, so a `static` of
/// them takes no room in the image.
#[derive(Debug)]
pub struct Memory {
    /// The array in force and the one being loaded.
    tables: Pair<TableStore>,
    /// The codes in force and the ones being computed.
    codes: Pair<CodeStore<MAX_ELEMENTS>>,
    prepared: PreparedStore<MAX_ELEMENTS>,
}

impl Memory {
    /// Memory that holds nothing yet.
    pub const fn new() -> Self {
        Self {
            tables: Pair { both: [TableStore::EMPTY; 2], second_is_live: false },
            codes: Pair { both: [CodeStore::ZERO; 2], second_is_live: false },
            prepared: PreparedStore::EMPTY,
        }
    }
}

impl Default for Memory {
    fn default() -> Self {
        Self::new()
    }
}

impl Scratch for Memory {
    #[inline(never)]
    fn lend<T: Copy + Default, R>(count: usize, work: impl FnOnce(&mut [T]) -> R) -> R {
        work(&mut [T::default(); MAX_ELEMENTS][..count])
    }
}

/// What the host sent about each element.
#[derive(Debug)]
struct TableStore {
    sites: [Site; MAX_ELEMENTS],
    excitations: [Correction; MAX_ELEMENTS],
    wires: [Wire; MAX_ELEMENTS],
    corrections: [Correction; MAX_CORRECTIONS],
}

impl TableStore {
    const EMPTY: Self = {
        let zero = Correction { gain: 0, phase: 0 };
        Self {
            sites: [Site::ORIGIN; MAX_ELEMENTS],
            excitations: [zero; MAX_ELEMENTS],
            wires: [Wire::UNUSED; MAX_ELEMENTS],
            corrections: [zero; MAX_CORRECTIONS],
        }
    };

    fn view(&self) -> Tables<'_> {
        let Self { sites, excitations, wires, corrections } = self;
        Tables { sites, excitations, wires, corrections }
    }
}

/// One value in force and one in the making, so that a change is whole or not at all.
#[derive(Debug)]
struct Pair<T> {
    both: [T; 2],
    second_is_live: bool,
}

impl<T> Pair<T> {
    fn live(&self) -> &T {
        &self.both[usize::from(self.second_is_live)]
    }

    /// The live value and the spare one.
    fn split(&mut self) -> (&T, &mut T) {
        let [first, second] = &mut self.both;
        if self.second_is_live { (second, first) } else { (first, second) }
    }

    fn swap(&mut self) {
        self.second_is_live = !self.second_is_live;
    }
}

/// Steers an array of up to 1024 elements on a [`Board`], as told through its serial port.
///
/// Give it each received byte with [`receive`](Self::receive), and call [`poll`](Self::poll)
/// whenever there is none. `M` is a reference to, or a box of, its [`Memory`].
pub struct Controller<B, M> {
    board: B,
    memory: M,
    loaded: Option<Loaded>,
    loading: Option<load::Loading>,
    known: Known,
    beam: BeamState,
    transmitting: bool,
    table: [Option<table::Entry>; TABLE_SIZE],
    scanner: table::Scanner,
    stored: Stored,
    reset_cause: ResetCause,
    port: port::Port,
    errors: scpi::Errors,
}

/// The parts of a controller with an array loaded, borrowed side by side.
struct Parts<'a, B> {
    array: Array<'a>,
    prepared: Prepared<'a>,
    bank: Bank<'a, B>,
    live: Codes<'a>,
    spare: CodesMut<'a>,
}

impl<B: Board, M: DerefMut<Target = Memory>> Controller<B, M> {
    /// The board.
    pub fn board(&mut self) -> &mut B {
        &mut self.board
    }

    fn parts(&mut self) -> Result<Parts<'_, B>, Fault> {
        let Memory { tables, codes, prepared } = &mut *self.memory;
        let array = Array {
            loaded: self.loaded.as_ref().ok_or(Fault::NoArray)?,
            tables: tables.live().view(),
        };
        let bank =
            Bank::new(&mut self.board, &array.loaded.header.chips, array.wires(), &mut self.known);
        let (live, spare) = codes.split();
        Ok(Parts {
            array,
            prepared: prepared.view(),
            bank,
            live: live.view(),
            spare: spare.view_mut(),
        })
    }

    /// Answers a query, or gives `None` for a command. The stack is small, so the large frames
    /// of queries and of commands are kept apart.
    #[inline(never)]
    fn query(&mut self, request: &Request) -> Option<Reply> {
        let reply = match request {
            Request::Hello => Ok(Reply::Hello(self.port.next_sequence())),
            Request::Status => Ok(Reply::Status(self.status())),
            Request::Codes(first) => self.codes_from(usize::from(*first)).map(Reply::Codes),
            Request::Pattern(cut) => self.pattern(*cut).map(Reply::Pattern),
            Request::Figures(phi) => self.figures(*phi).map(Reply::Figures),
            Request::Temperature(chip) => self.temperature(*chip).map(Reply::Temperature),
            Request::Horn(query) => pattern::horn(query),
            _ => return None,
        };
        Some(reply.unwrap_or_else(Reply::Refused))
    }

    /// Carries out a command.
    fn execute(&mut self, request: &Request) -> Result<(), Fault> {
        match request {
            Request::Begin(header) => self.begin(header),
            Request::Elements(first, elements) => self.add_elements(usize::from(*first), elements),
            Request::Corrections(first, corrections) => {
                self.add_corrections(usize::from(*first), corrections)
            }
            Request::Commit => self.commit(),
            Request::Steer(beam) => self.steer(beam),
            Request::Tune(hz) => self.tune(*hz),
            Request::Transmit(on) => self.transmit(*on),
            Request::SetCodes(first, codes) => self.set_codes(usize::from(*first), codes),
            Request::Store(position, beam) => self.store(*position, beam),
            Request::ClearTable => {
                self.clear_table();
                Ok(())
            }
            Request::Recall(position) => self.recall(*position),
            Request::Scan(scan) => self.scan(*scan),
            Request::Step => self.step(),
            Request::Save => self.save(),
            Request::Forget => self.forget(),
            // The port restarts the board once the reply is out.
            Request::Restart(_) => Ok(()),
            _ => Err(Fault::Malformed),
        }
    }
}
