//! All the chips of one array, and what is known to be in them.

use super::adar1000::Beamformers;
use super::bus::{Bus, Selection};
use super::chip::{BankState, Chip, ChipState, Harness, LoadSource};
use super::codes::{Codes, Wire};
use super::peregrine::SerialParts;
use crate::protocol::{Chips, Family, Fault, Role};
use crate::{Board, Pin};

/// The one place that names every family.
fn chip_of<'a, B: Board>(family: Family) -> &'a dyn Chip<B> {
    match family {
        Family::Generic(_) => &Absent,
        Family::Adar1000 => &Beamformers,
        Family::Pe44820(_) => &SerialParts,
    }
}

/// Generic chips, whose codes are computed but not sent.
struct Absent;

impl<B: Board> Chip<B> for Absent {
    fn selection(&self) -> Selection {
        Selection::LatchEnable
    }

    fn apply(&self, _: &mut Harness<B>, _: Codes, _: Option<Codes>) -> Result<(), Fault> {
        Ok(())
    }
}

/// All the chips of one array.
pub(crate) struct Bank<'a, B> {
    chip: &'a dyn Chip<B>,
    harness: Harness<'a, B>,
    known: &'a mut BankState,
}

impl<'a, B: Board> Bank<'a, B> {
    pub(crate) fn new(
        board: &'a mut B,
        chips: &'a Chips,
        wires: &'a [Wire],
        known: &'a mut BankState,
    ) -> Self {
        let chip = chip_of(chips.family);
        let bus = Bus::new(board, chips, wires.len(), chip.selection());
        Self { chip, harness: Harness { bus, chips, wires }, known }
    }

    /// Runs `action`, and then waits for its last frame.
    fn drive<T>(
        &mut self,
        action: impl FnOnce(&dyn Chip<B>, &mut Harness<B>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.keep_alive();
        let outcome = action(self.chip, &mut self.harness);
        let finished = self.harness.bus.finish();
        outcome.and_then(|value| finished.map(|()| value))
    }

    /// Prepares the chips for a first beam, with the transmitter off, and reads them back.
    pub(crate) fn start(&mut self) -> Result<(), Fault> {
        *self.known = BankState::default();
        self.harness.bus.open()?;
        self.drive(|chip, harness| chip.start(harness))?;
        self.check(|_, _| ())?;
        self.known.started = true;
        Ok(())
    }

    /// Reads back each chip that can be read, and gives `each` its number and its state. The beam
    /// stays as it is.
    pub(crate) fn check(&mut self, mut each: impl FnMut(usize, ChipState)) -> Result<(), Fault> {
        let mut silent = None;
        let mut note = |chip: usize, state| {
            if state != ChipState::Ready {
                silent.get_or_insert((0, chip as u16)).0 += 1;
            }
            each(chip, state);
        };
        self.drive(|chip, harness| chip.check(harness, &mut note))?;
        self.known.silent = silent;
        Ok(())
    }

    /// Writes `new` to every chip and latches it. `old` is what was last latched.
    pub(crate) fn apply(&mut self, new: Codes, old: Codes) -> Result<(), Fault> {
        // Until the latch is through, a failure leaves the working registers in doubt.
        let held = (self.known.source.take() == Some(LoadSource::Registers)).then_some(old);
        self.drive(|chip, harness| chip.apply(harness, new, held))?;
        self.known.source = Some(LoadSource::Registers);
        Ok(())
    }

    /// Feeds the watchdog while the board is lent to the chips.
    pub(crate) fn keep_alive(&mut self) {
        self.harness.bus.keep_alive();
    }

    /// Whether the chips are ready to hold the beam table themselves.
    pub(crate) fn has_ram(&self) -> bool {
        self.chip.has_ram() && self.known.started
    }

    /// Whether the beam RAM holds the beam of this position.
    pub(crate) fn holds(&self, position: u8) -> bool {
        self.known.positions >> position & 1 == 1
    }

    /// Writes a beam to a position of every chip's RAM.
    pub(crate) fn store(&mut self, position: u8, codes: Codes) -> Result<(), Fault> {
        self.known.positions &= !(1 << position);
        self.drive(|chip, harness| chip.store(harness, position, codes))?;
        self.known.positions |= 1 << position;
        Ok(())
    }

    /// Latches a position of the RAM.
    pub(crate) fn recall(&mut self, position: u8) -> Result<(), Fault> {
        let from_ram = self.known.source.take() == Some(LoadSource::Ram);
        self.drive(|chip, harness| chip.recall(harness, position, from_ram))?;
        self.known.source = Some(LoadSource::Ram);
        Ok(())
    }

    /// The raw code of a chip's temperature sensor.
    pub(crate) fn temperature(&mut self, number: usize) -> Result<u8, Fault> {
        self.drive(|chip, harness| chip.temperature(harness, number))
    }

    /// The value of one of a chip's registers.
    pub(crate) fn read_register(&mut self, number: usize, register: u16) -> Result<u8, Fault> {
        self.drive(|chip, harness| chip.read_register(harness, number, register))
    }

    /// Turns the transmitter on or off.
    pub(crate) fn transmit(&mut self, on: bool) -> Result<(), Fault> {
        // The amplifiers go off first and come on last. The chips go off even if the pin fails.
        let pin_off = self.harness.bus.set(Pin::Transmit, false);
        if self.harness.chips.role == Role::Transmit {
            self.drive(|chip, harness| chip.transmit(harness, on))?;
        }
        pin_off?;
        self.harness.bus.set(Pin::Transmit, on)
    }
}

/// Turns off chips that were left transmitting through a reset of the processor.
pub(crate) fn silence<B: Board>(
    board: &mut B,
    chips: &Chips,
    channels: usize,
) -> Result<(), Fault> {
    let chip = chip_of::<B>(chips.family);
    let mut harness =
        Harness { bus: Bus::new(board, chips, channels, chip.selection()), chips, wires: &[] };
    harness.bus.open()?;
    let outcome = chip.transmit(&mut harness, false);
    harness.bus.finish().and(outcome)
}
