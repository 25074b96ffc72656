//! What the controller needs from the hardware that it runs on.

use crate::protocol::Restart;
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
    /// The bus to the chips: mode 0, most significant bit first.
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
}
