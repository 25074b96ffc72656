//! The chip drivers, behind one interface for the controller.

mod adar1000;
mod bus;
mod peregrine;
mod phase_table;

pub(crate) use adar1000::is_free_register;
pub use phase_table::ADAR1000_PHASE_TABLE;

use crate::Board;
use crate::protocol::{Chips, Code, Family, Fault, MAX_ELEMENTS, Role};
use bus::Bus;

/// The codes of every element.
#[derive(Clone, Debug)]
pub(crate) struct Codes {
    pub(crate) phases: [u16; MAX_ELEMENTS],
    pub(crate) gains: [u16; MAX_ELEMENTS],
}

impl Codes {
    pub(crate) const ZERO: Self = Self { phases: [0; MAX_ELEMENTS], gains: [0; MAX_ELEMENTS] };

    pub(crate) fn of(&self, element: usize) -> Code {
        Code { phase: self.phases[element], gain: self.gains[element] }
    }

    pub(crate) fn set(&mut self, element: usize, code: Code) {
        (self.phases[element], self.gains[element]) = (code.phase, code.gain);
    }
}

/// The element that a channel feeds, if any. No element is all zeros, so that a table of these
/// takes no room in the image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wire(u16);

impl Wire {
    pub(crate) const UNUSED: Self = Self(0);

    pub(crate) fn to(element: usize) -> Self {
        Self(element as u16 + 1)
    }

    pub(crate) fn element(self) -> Option<usize> {
        usize::from(self.0).checked_sub(1)
    }
}

/// What is known to be in the chips. The default is nothing, so everything gets written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Known {
    /// The start-up sequence has run.
    pub(crate) started: bool,
    /// The number of chips that failed their read-back then, and the first.
    pub(crate) silent: Option<(u16, u16)>,
    /// A bit for each position of the beam RAM that holds its beam.
    pub(crate) positions: u128,
    /// Where the next load takes its beam from.
    source: Option<Source>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Source {
    /// The working registers, which also hold the gains in force.
    Registers,
    Ram,
}

/// All the chips of one array.
pub(crate) struct Bank<'a, B> {
    bus: Bus<'a, B>,
    chips: &'a Chips,
    wires: &'a [Wire],
    known: &'a mut Known,
}

impl<'a, B: Board> Bank<'a, B> {
    pub(crate) fn new(
        board: &'a mut B,
        chips: &'a Chips,
        wires: &'a [Wire],
        known: &'a mut Known,
    ) -> Self {
        Self { bus: Bus::new(board, chips, wires.len()), chips, wires, known }
    }

    /// Resets the chips and prepares them for a first beam, with the transmitter off.
    pub(crate) fn start(&mut self) -> Result<(), Fault> {
        *self.known = Known::default();
        self.bus.open()?;
        if self.chips.family == Family::Adar1000 {
            self.start_adar1000()?;
        }
        self.known.started = true;
        Ok(())
    }

    /// Writes `new` to every chip and latches it. `old` is what was last latched.
    pub(crate) fn apply(&mut self, new: &Codes, old: &Codes) -> Result<(), Fault> {
        // Until the latch is through, a failure leaves the working registers in doubt.
        let unchanged = (self.known.source.take() == Some(Source::Registers)).then_some(old);
        match self.chips.family {
            Family::Generic(_) => {}
            Family::Adar1000 => self.apply_adar1000(new, unchanged)?,
            Family::Pe44820(attenuator) => self.apply_peregrine(attenuator, new, unchanged)?,
        }
        self.known.source = Some(Source::Registers);
        Ok(())
    }

    /// Feeds the watchdog while the board is lent to the chips.
    pub(crate) fn keep_alive(&mut self) {
        self.bus.board.keep_alive();
    }

    /// Whether the chips are ready to hold the beam table themselves.
    pub(crate) fn has_ram(&self) -> bool {
        self.chips.family == Family::Adar1000 && self.known.started
    }

    /// Whether the beam RAM holds the beam of this position.
    pub(crate) fn holds(&self, position: u8) -> bool {
        self.known.positions >> position & 1 == 1
    }

    /// Turns the transmitter on or off.
    pub(crate) fn transmit(&mut self, on: bool) -> Result<(), Fault> {
        // The amplifiers go off first and come on last. The chips go off even if the pin fails.
        let pin_off = self.bus.set(crate::Pin::Transmit, false);
        if self.chips.family == Family::Adar1000 && self.chips.role == Role::Transmit {
            adar1000::switch(&mut self.bus, self.chips, on)?;
        }
        pin_off?;
        self.bus.set(crate::Pin::Transmit, on)
    }
}

/// Turns off chips that were left transmitting through a reset of the processor.
pub(crate) fn silence(board: &mut impl Board, chips: &Chips, channels: usize) -> Result<(), Fault> {
    let mut bus = Bus::new(board, chips, channels);
    bus.open()?;
    match chips.family {
        Family::Adar1000 => adar1000::switch(&mut bus, chips, false),
        _ => Ok(()),
    }
}
