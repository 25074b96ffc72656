//! The SPI bus with its select lines, direct or through a decoder.

use crate::protocol::{Chips, Family, Fault, Selects};
use crate::{Board, Pin};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::spi::SpiBus;

/// Longer than every set-up, hold and pulse time of the chips, and than a decoder's delay.
const SETTLE_NS: u32 = 50;

/// The select lines to make active.
#[derive(Clone, Copy)]
pub(super) enum Lines {
    One(usize),
    /// Together if they are direct pins, and in turn through a decoder.
    All,
}

pub(super) struct Bus<'a, B> {
    pub(super) board: &'a mut B,
    chips: &'a Chips,
    lines: usize,
}

impl<'a, B: Board> Bus<'a, B> {
    pub(super) fn new(board: &'a mut B, chips: &'a Chips, channels: usize) -> Self {
        Self { board, chips, lines: chips.lines(channels) }
    }

    /// Sets the clock and drives every line that is used to its idle level.
    pub(super) fn open(&mut self) -> Result<(), Fault> {
        self.board.limit_spi_clock(self.chips.spi_hz);
        self.set(Pin::Load, false)?;
        self.select(Lines::All, false)
    }

    pub(super) fn set(&mut self, pin: Pin, high: bool) -> Result<(), Fault> {
        self.board.pin(pin).set_state(high.into()).map_err(|_| Fault::Bus)
    }

    pub(super) fn pause_us(&mut self, microseconds: u32) {
        self.board.keep_alive();
        self.board.delay().delay_us(microseconds);
    }

    /// Clocks `bytes` out, whatever is selected.
    pub(super) fn shift(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.board.keep_alive();
        let spi = self.board.spi();
        spi.write(bytes).and_then(|()| spi.flush()).map_err(|_| Fault::Bus)
    }

    /// Writes one frame.
    pub(super) fn write(&mut self, lines: Lines, bytes: &[u8]) -> Result<(), Fault> {
        match (lines, self.chips.selects) {
            (Lines::All, Selects::Decoder) => {
                (0..self.lines).try_for_each(|line| self.write(Lines::One(line), bytes))
            }
            _ => self.while_selected(lines, |bus| bus.shift(bytes)),
        }
    }

    /// Writes one frame and replaces it with what came back.
    pub(super) fn exchange(&mut self, line: usize, bytes: &mut [u8]) -> Result<(), Fault> {
        self.while_selected(Lines::One(line), |bus| {
            let spi = bus.board.spi();
            spi.transfer_in_place(bytes).and_then(|()| spi.flush()).map_err(|_| Fault::Bus)
        })
    }

    /// Makes a line active for a moment, with no clock.
    pub(super) fn strobe(&mut self, line: usize) -> Result<(), Fault> {
        self.while_selected(Lines::One(line), |_| Ok(()))
    }

    pub(super) fn pulse_load(&mut self) -> Result<(), Fault> {
        let raised = self.set(Pin::Load, true);
        self.board.delay().delay_ns(SETTLE_NS);
        self.set(Pin::Load, false).and(raised)
    }

    /// The lines are released even if `action` fails.
    fn while_selected(
        &mut self,
        lines: Lines,
        action: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let outcome = self.select(lines, true).and_then(|()| action(self));
        self.select(lines, false).and(outcome)
    }

    fn select(&mut self, lines: Lines, active: bool) -> Result<(), Fault> {
        // An ADAR1000's chip select is active low. The others' latch enable must idle low.
        let level = active != (self.chips.family == Family::Adar1000);
        match (self.chips.selects, lines) {
            (Selects::Direct, Lines::One(line)) => self.set(Pin::Select(line as u8), level)?,
            (Selects::Direct, Lines::All) => {
                (0..self.lines as u8).try_for_each(|line| self.set(Pin::Select(line), level))?
            }
            (Selects::Decoder, Lines::One(line)) if active => {
                let bits = self.lines.next_power_of_two().ilog2() as u8;
                (0..bits).try_for_each(|bit| self.set(Pin::Select(bit), line >> bit & 1 == 1))?;
                self.board.delay().delay_ns(SETTLE_NS);
                self.set(Pin::Decoder, false)?;
            }
            (Selects::Decoder, _) => self.set(Pin::Decoder, true)?,
        }
        self.board.delay().delay_ns(SETTLE_NS);
        Ok(())
    }
}
