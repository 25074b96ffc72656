//! What the controller needs from the hardware that it runs on.

use crate::protocol::{Clock, Fault, Restart};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::spi::SpiBus;
use embedded_storage::nor_flash::NorFlash;

/// The size of [`Board::keepsake`].
pub const KEEPSAKE_BYTES: usize = 128;

/// An output to the array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pin {
    /// One of eight lines, 0 to 7: a chip select or latch enable, or a bit of a decoder's address.
    Select(u8),
    /// Enables the decoder while low.
    Decoder,
    /// A high pulse latches every ADAR1000.
    Load,
    /// High while the transmitter is on.
    Transmit,
}

/// The hardware under a [`Controller`](crate::Controller).
pub trait Board {
    /// The bus to the chips: mode 0, most significant bit first. A write may return while its
    /// last bytes are still going out; a flush must wait for the last clock.
    fn spi(&mut self) -> &mut impl SpiBus;

    /// Sets the bus to its fastest clock that does not exceed `hz`.
    fn limit_spi_clock(&mut self, hz: u32);

    /// An output. It should float until first set, since its idle level depends on the chips.
    fn pin(&mut self, pin: Pin) -> impl OutputPin;

    /// Short waits.
    fn delay(&mut self) -> impl DelayNs;

    /// Flash for the stored set-up: two halves of at least 64 KiB that can be erased separately,
    /// read and written in units that divide 8 bytes.
    fn flash(&mut self) -> &mut impl NorFlash;

    /// Memory that keeps its contents through a reset. It may hold anything at power-up.
    fn keepsake(&mut self) -> &mut [u8; KEEPSAKE_BYTES];

    /// Sends bytes to the host.
    fn send(&mut self, bytes: &[u8]);

    /// Restarts the processor in the given way, now or as soon as the current call returns.
    fn restart(&mut self, how: Restart);

    /// Feeds the watchdog during a long computation.
    fn keep_alive(&mut self) {}

    /// The most stack used so far, in bytes, where the board can measure it.
    fn stack_used(&self) -> Option<u32> {
        None
    }

    /// The processor's clock, where the board knows it.
    fn clock(&self) -> Option<Clock> {
        None
    }

    /// The replies that [`send`](Self::send) has cut short because the host did not read them.
    fn lost_replies(&self) -> u32 {
        0
    }

    /// The rising edges on the trigger pin since the last call, on a board that counts them.
    fn take_triggers(&mut self) -> u32 {
        0
    }

    /// Changes an output that has been set through [`pin`](Self::pin) before. This and the next
    /// two methods run for every chip in every beam, so a board gains by making them quick.
    fn toggle(&mut self, pin: Pin, high: bool) -> Result<(), Fault> {
        self.pin(pin).set_state(high.into()).map_err(|_| Fault::Bus)
    }

    /// Puts the number of a decoder's `line` on the lowest `bits` select pins, which have been
    /// set through [`pin`](Self::pin) before.
    fn address(&mut self, line: u8, bits: u8) -> Result<(), Fault> {
        (0..bits).try_for_each(|bit| self.toggle(Pin::Select(bit), line >> bit & 1 == 1))
    }

    /// Waits 50 ns: longer than the chips' set-up, hold and pulse times, and a decoder's delay.
    fn settle(&mut self) {
        self.delay().delay_ns(50);
    }
}
