//! The outputs to the array. Each floats until first set, since whether a select line idles
//! high or low is known only once an array is loaded.

use beamwright_firmware::Pin;
use core::convert::Infallible;
use embedded_hal::digital::{ErrorType, OutputPin};
use stm32f4xx_hal::pac::{GPIOA, GPIOB, GPIOC, gpioa::RegisterBlock};

pub struct Output {
    port: *const RegisterBlock,
    bit: u32,
}

impl Output {
    /// The ports' clocks must be running for a write to take effect.
    pub fn of(pin: Pin) -> Self {
        // The ports differ only in their reset values.
        let (a, b, c) = (GPIOA::ptr(), GPIOB::ptr().cast(), GPIOC::ptr().cast());
        let (port, bit) = match pin {
            Pin::Select(line @ 0..4) => (a, 4 + line), // A0 to A3
            Pin::Select(line @ 4..6) => (c, line),     // A4, A5
            Pin::Select(6) => (c, 2),                  // D12
            Pin::Select(7) => (c, 3),                  // D11
            Pin::Decoder => (b, 8),                    // D9
            Pin::Load => (b, 9),                       // D10
            Pin::Transmit => (c, 6),                   // D6
            _ => panic!("no such pin"),
        };
        Self { port, bit: bit.into() }
    }

    pub fn drive(&self, high: bool) {
        const OUTPUT: u32 = 0b01;
        const FAST: u32 = 0b10;
        let field = 2 * self.bit;
        // SAFETY: nothing else uses these pins, and no interrupt handler changes a port's modes.
        unsafe {
            let port = &*self.port;
            port.bsrr().write(|w| w.bits(1 << (self.bit + if high { 0 } else { 16 })));
            if port.moder().read().bits() >> field & 0b11 != OUTPUT {
                port.ospeedr().modify(|r, w| w.bits(r.bits() | FAST << field));
                port.moder().modify(|r, w| w.bits(r.bits() | OUTPUT << field));
            }
        }
    }
}

impl ErrorType for Output {
    type Error = Infallible;
}

impl OutputPin for Output {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.drive(false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.drive(true);
        Ok(())
    }
}
