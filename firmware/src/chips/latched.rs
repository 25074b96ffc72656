//! An SPI device for parts that take up a word on a pulse of their latch enable.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::spi::{self, ErrorKind, Operation, SpiBus, SpiDevice};

/// Longer than every set-up, hold and pulse time of the parts.
const SETTLE_NS: u32 = 50;

/// An [`SpiDevice`] whose select line idles low, and pulses high after each transaction.
///
/// pSemi's parts shift in whatever is on the bus, and their latch is open while its enable is
/// high. Under an ordinary chip select, which idles high, they would follow the words meant for
/// other parts. To share a bus, lend it as `&mut bus` for each word.
#[derive(Debug)]
pub struct Latched<Bus, Enable, Delay> {
    bus: Bus,
    enable: Enable,
    delay: Delay,
}

impl<Bus, Enable, Delay> Latched<Bus, Enable, Delay> {
    /// The part whose latch enable is on the pin `enable`, which must start low.
    pub const fn new(bus: Bus, enable: Enable, delay: Delay) -> Self {
        Self { bus, enable, delay }
    }

    /// Gives back the bus, the pin and the delay.
    pub fn release(self) -> (Bus, Enable, Delay) {
        (self.bus, self.enable, self.delay)
    }
}

/// A failure of a [`Latched`] device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum LatchedError<Bus, Enable> {
    /// The bus failed, so nothing was latched.
    Bus(Bus),
    /// The latch enable's pin failed.
    Enable(Enable),
}

impl<Bus: spi::Error, Enable: core::fmt::Debug> spi::Error for LatchedError<Bus, Enable> {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Bus(error) => error.kind(),
            Self::Enable(_) => ErrorKind::ChipSelectFault,
        }
    }
}

impl<Bus: SpiBus, Enable: OutputPin, Delay> spi::ErrorType for Latched<Bus, Enable, Delay> {
    type Error = LatchedError<Bus::Error, Enable::Error>;
}

impl<Bus: SpiBus, Enable: OutputPin, Delay: DelayNs> SpiDevice for Latched<Bus, Enable, Delay> {
    fn transaction(&mut self, operations: &mut [Operation<u8>]) -> Result<(), Self::Error> {
        for operation in operations {
            if let Some(nanoseconds) = run(&mut self.bus, operation).map_err(LatchedError::Bus)? {
                self.delay.delay_ns(nanoseconds);
            }
        }
        self.bus.flush().map_err(LatchedError::Bus)?;
        self.delay.delay_ns(SETTLE_NS);
        let raised = self.enable.set_high();
        self.delay.delay_ns(SETTLE_NS);
        let lowered = self.enable.set_low();
        self.delay.delay_ns(SETTLE_NS);
        raised.and(lowered).map_err(LatchedError::Enable)
    }
}

/// Carries out one operation. For a delay, it empties the bus and returns the time to wait.
pub(super) fn run<Bus: SpiBus>(
    bus: &mut Bus,
    operation: &mut Operation<u8>,
) -> Result<Option<u32>, Bus::Error> {
    match operation {
        Operation::Read(words) => bus.read(words)?,
        Operation::Write(words) => bus.write(words)?,
        Operation::Transfer(read, write) => bus.transfer(read, write)?,
        Operation::TransferInPlace(words) => bus.transfer_in_place(words)?,
        Operation::DelayNs(nanoseconds) => return bus.flush().map(|()| Some(*nanoseconds)),
    }
    Ok(None)
}
