//! The SPI bus with its select lines, direct or through a decoder.

use super::latched::run;
use crate::protocol::{Chips, Fault, Selects};
use crate::{Board, Pin};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::spi::{self, ErrorKind, Operation, SpiBus, SpiDevice};

/// How a select line makes a chip listen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Selection {
    /// It is low for the length of a frame.
    ChipSelect,
    /// It idles low, and pulses high after a word.
    LatchEnable,
}

/// The select lines to make active.
#[derive(Clone, Copy)]
pub(super) enum Lines {
    One(u8),
    /// Together if they are direct pins, and in turn through a decoder.
    All,
}

/// A frame is left running when its last byte has been handed over, so that the next one can be
/// made meanwhile. Whatever uses the bus must end with [`finish`](Self::finish).
pub(super) struct Bus<'a, B> {
    board: &'a mut B,
    chips: &'a Chips,
    channels: usize,
    selection: Selection,
    has_decoder: bool,
    /// The lines of the frame that is running.
    running: Option<Lines>,
    /// The line that the decoder's pins name, once they have been set.
    decoded: Option<u8>,
    /// Whether a latch enable has been raised.
    pub(super) has_latched: bool,
}

impl<'a, B: Board> Bus<'a, B> {
    pub(super) fn new(
        board: &'a mut B,
        chips: &'a Chips,
        channels: usize,
        selection: Selection,
    ) -> Self {
        let has_decoder = chips.selects == Selects::Decoder;
        let (running, decoded, has_latched) = (None, None, false);
        Self { board, chips, channels, selection, has_decoder, running, decoded, has_latched }
    }

    /// Sets the clock and drives every line that is used to its idle level.
    pub(super) fn open(&mut self) -> Result<(), Fault> {
        self.board.limit_spi_clock(self.chips.spi_hz);
        self.set(Pin::Load, false)?;
        let (pins, level) = match self.has_decoder {
            true => self.set(Pin::Decoder, true).map(|()| (self.address_bits(), false))?,
            false => (self.line_count() as u8, self.selection == Selection::ChipSelect),
        };
        (0..pins).try_for_each(|pin| self.set(Pin::Select(pin), level))?;
        self.board.settle();
        Ok(())
    }

    /// The chips on these lines, as a driver takes them.
    #[inline(always)]
    pub(super) fn device(&mut self, lines: Lines) -> Device<'_, 'a, B> {
        Device { bus: self, lines }
    }

    /// The chips under one chip select, with each write compiled into the caller's loop.
    #[inline(always)]
    pub(super) fn stream(&mut self, line: u8) -> Stream<'_, 'a, B> {
        Stream { bus: self, line }
    }

    /// Drives a pin, which may have been floating.
    pub(super) fn set(&mut self, pin: Pin, high: bool) -> Result<(), Fault> {
        self.board.pin(pin).set_state(high.into()).map_err(|_| Fault::Bus)
    }

    pub(super) fn keep_alive(&mut self) {
        self.board.keep_alive();
    }

    pub(super) fn pause_us(&mut self, microseconds: u32) -> Result<(), Fault> {
        self.finish()?;
        self.board.delay().delay_us(microseconds);
        Ok(())
    }

    pub(super) fn pulse_load(&mut self) -> Result<(), Fault> {
        let raised = self.board.toggle(Pin::Load, true);
        self.board.settle();
        self.board.toggle(Pin::Load, false).and(raised)
    }

    /// Waits for the running frame, and releases its lines even if it failed.
    pub(super) fn finish(&mut self) -> Result<(), Fault> {
        self.end_frame()
    }

    #[inline(always)]
    fn end_frame(&mut self) -> Result<(), Fault> {
        let Some(lines) = self.running.take() else { return Ok(()) };
        let flushed = self.board.spi().flush().map_err(|_| Fault::Bus);
        self.release(lines).and(flushed)
    }

    /// Starts a frame under chip selects, which one selection must reach.
    #[inline(always)]
    fn start_frame(&mut self, lines: Lines, bytes: &[u8]) -> Result<(), Fault> {
        self.end_frame()?;
        self.running = Some(lines);
        self.select(lines)?;
        self.board.spi().write(bytes).map_err(|_| Fault::Bus)
    }

    #[inline(never)]
    fn write_to_line(&mut self, line: u8, bytes: &[u8]) -> Result<(), Fault> {
        self.start_frame(Lines::One(line), bytes)
    }

    #[inline(never)]
    fn write_to_all(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        match self.has_decoder {
            true => {
                (0..self.line_count()).try_for_each(|line| self.write_to_line(line as u8, bytes))
            }
            false => self.start_frame(Lines::All, bytes),
        }
    }

    /// Carries out `operations` on one line, and waits for them.
    fn transact(&mut self, lines: Lines, operations: &mut [Operation<u8>]) -> Result<(), Fault> {
        self.finish()?;
        if self.selection == Selection::ChipSelect {
            self.running = Some(lines);
            self.select(lines)?;
        }
        for operation in operations {
            if let Some(nanoseconds) = run(self.board.spi(), operation).map_err(|_| Fault::Bus)? {
                self.board.delay().delay_ns(nanoseconds);
            }
        }
        if self.selection == Selection::ChipSelect {
            return self.finish();
        }
        self.board.spi().flush().map_err(|_| Fault::Bus)?;
        self.has_latched = true;
        let raised = self.select(lines);
        self.release(lines).and(raised)
    }

    fn line_count(&self) -> usize {
        self.chips.lines(self.channels)
    }

    #[inline(always)]
    fn select(&mut self, lines: Lines) -> Result<(), Fault> {
        match lines {
            Lines::One(line) if self.has_decoder => {
                if self.decoded != Some(line) {
                    self.address_decoder(line)?;
                }
                self.board.toggle(Pin::Decoder, false)?;
            }
            _ => self.set_direct(lines, self.selection == Selection::LatchEnable)?,
        }
        self.board.settle();
        Ok(())
    }

    #[inline(always)]
    fn release(&mut self, lines: Lines) -> Result<(), Fault> {
        match self.has_decoder {
            true => self.board.toggle(Pin::Decoder, true)?,
            false => self.set_direct(lines, self.selection == Selection::ChipSelect)?,
        }
        self.board.settle();
        Ok(())
    }

    #[inline(never)]
    fn set_direct(&mut self, lines: Lines, high: bool) -> Result<(), Fault> {
        match lines {
            Lines::One(line) => self.board.toggle(Pin::Select(line), high),
            Lines::All => self.set_all_direct(high),
        }
    }

    #[inline(never)]
    fn set_all_direct(&mut self, high: bool) -> Result<(), Fault> {
        (0..self.line_count() as u8).try_for_each(|line| self.set_direct(Lines::One(line), high))
    }

    #[inline(never)]
    fn address_decoder(&mut self, line: u8) -> Result<(), Fault> {
        let bits = match self.decoded.take() {
            // Only the low pins change from one line to the next.
            Some(before) => (u8::BITS - (before ^ line).leading_zeros()) as u8,
            None => self.address_bits(),
        };
        self.board.address(line, bits)?;
        self.decoded = Some(line);
        self.board.settle();
        Ok(())
    }

    fn address_bits(&self) -> u8 {
        self.line_count().next_power_of_two().ilog2() as u8
    }
}

/// The chips on some lines of a [`Bus`]. Only writes can go to all lines.
pub(super) struct Device<'b, 'a, B> {
    bus: &'b mut Bus<'a, B>,
    lines: Lines,
}

impl<B> spi::ErrorType for Device<'_, '_, B> {
    type Error = ErrorKind;
}

impl<B: Board> SpiDevice for Device<'_, '_, B> {
    fn transaction(&mut self, operations: &mut [Operation<u8>]) -> Result<(), ErrorKind> {
        self.bus.transact(self.lines, operations).map_err(|_| ErrorKind::Other)
    }

    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> Result<(), ErrorKind> {
        match (self.bus.selection, self.lines) {
            (Selection::ChipSelect, Lines::One(line)) => self.bus.write_to_line(line, bytes),
            (Selection::ChipSelect, Lines::All) => self.bus.write_to_all(bytes),
            _ => self.bus.transact(self.lines, &mut [Operation::Write(bytes)]),
        }
        .map_err(|_| ErrorKind::Other)
    }
}

/// A [`Device`] for the frames of a beam, which are the controller's innermost loop.
pub(super) struct Stream<'b, 'a, B> {
    bus: &'b mut Bus<'a, B>,
    line: u8,
}

impl<B> spi::ErrorType for Stream<'_, '_, B> {
    type Error = ErrorKind;
}

impl<B: Board> SpiDevice for Stream<'_, '_, B> {
    fn transaction(&mut self, operations: &mut [Operation<u8>]) -> Result<(), ErrorKind> {
        self.bus.device(Lines::One(self.line)).transaction(operations)
    }

    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> Result<(), ErrorKind> {
        self.bus.start_frame(Lines::One(self.line), bytes).map_err(|_| ErrorKind::Other)
    }
}
