//! What the controller asks of a family of chips.

use super::bus::{Bus, Selection};
use super::codes::{Codes, Wire};
use crate::Board;
use crate::protocol::{Chips, Fault};

/// What is known to be in the chips. The default is nothing, so everything gets written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BankState {
    /// The start-up sequence has run.
    pub(crate) started: bool,
    /// The number of chips that failed their last read-back, and the first.
    pub(crate) silent: Option<(u16, u16)>,
    /// A bit for each position of the beam RAM that holds its beam.
    pub(crate) positions: u128,
    /// Where the next load takes its beam from.
    pub(super) source: Option<LoadSource>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LoadSource {
    /// The working registers, which also hold the gains in force.
    Registers,
    Ram,
}

/// What a read-back shows of a chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ChipState {
    Ready,
    /// It answers, but has lost its set-up or was powered after the start-up.
    Unstarted,
    Silent,
}

/// The bus, and how the chips and the elements hang on it.
pub(super) struct Harness<'a, B> {
    pub(super) bus: Bus<'a, B>,
    pub(super) chips: &'a Chips,
    pub(super) wires: &'a [Wire],
}

/// All the chips of one family in an array. A write-only part needs only `selection` and `apply`.
///
/// A failure is [`Fault::Bus`] while the old beam is sure to stand, and [`Fault::BeamUnknown`]
/// once it may have changed.
pub(super) trait Chip<B: Board> {
    /// How a select line makes a chip listen.
    fn selection(&self) -> Selection;

    /// Writes `new` to every chip and latches it. `held` is what they hold, if that is known.
    fn apply(&self, harness: &mut Harness<B>, new: Codes, held: Option<Codes>)
    -> Result<(), Fault>;

    /// Prepares the chips for a first beam, with the transmitter off.
    fn start(&self, _: &mut Harness<B>) -> Result<(), Fault> {
        Ok(())
    }

    /// Gives `each` the number and the state of every chip that can be read.
    fn check(
        &self,
        _: &mut Harness<B>,
        _each: &mut dyn FnMut(usize, ChipState),
    ) -> Result<(), Fault> {
        Ok(())
    }

    /// Turns the chips' own transmit path on or off. It must work with no wires.
    fn transmit(&self, _: &mut Harness<B>, _on: bool) -> Result<(), Fault> {
        Ok(())
    }

    /// Whether the chips can hold the beam table, so that `store` and `recall` work.
    fn has_ram(&self) -> bool {
        false
    }

    /// Writes a beam to a position of every chip's RAM.
    fn store(&self, _: &mut Harness<B>, _position: u8, _: Codes) -> Result<(), Fault> {
        Err(Fault::OutOfRange)
    }

    /// Latches a position of the RAM. `from_ram` says that the beam in force came from there too.
    fn recall(&self, _: &mut Harness<B>, _position: u8, _from_ram: bool) -> Result<(), Fault> {
        Err(Fault::NotStored)
    }

    /// The value of one of a chip's registers.
    fn read_register(&self, _: &mut Harness<B>, _chip: usize, _register: u16) -> Result<u8, Fault> {
        Err(Fault::NoSensor)
    }

    /// The raw code of a chip's temperature sensor.
    fn temperature(&self, _: &mut Harness<B>, _chip: usize) -> Result<u8, Fault> {
        Err(Fault::NoSensor)
    }
}
