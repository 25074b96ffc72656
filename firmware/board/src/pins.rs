//! The outputs to the array. Each floats until first set, since whether a select line idles
//! high or low is known only once an array is loaded.

use beamwright_firmware::Pin;
use core::convert::Infallible;
use embedded_hal::digital::{ErrorType, OutputPin};
use stm32f4xx_hal::pac::{GPIOA, GPIOB, GPIOC, gpioa::RegisterBlock};

// The ports differ only in their reset values.
const A: *const RegisterBlock = GPIOA::ptr();
const B: *const RegisterBlock = GPIOB::ptr().cast();
const C: *const RegisterBlock = GPIOC::ptr().cast();

/// A0 to A5, D12 and D11.
const SELECTS: [(*const RegisterBlock, u32); 8] =
    [(A, 4), (A, 5), (A, 6), (A, 7), (C, 4), (C, 5), (C, 2), (C, 3)];

/// The words for the set/reset registers of ports A and C that put each number on the select pins.
static ADDRESSES: [[u32; 2]; 256] = {
    let mut words = [[0; 2]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (line, place) = (index / 8, index % 8);
        words[line][place / 4] |= set_or_reset(SELECTS[place].1, line >> place & 1 == 1);
        index += 1;
    }
    words
};

const fn set_or_reset(bit: u32, high: bool) -> u32 {
    (if high { 1 } else { 1 << 16 }) << bit
}

/// Puts a decoder's address on the select pins. Those that have never been driven go on floating.
#[inline(always)]
pub fn address(line: u8) {
    for (port, word) in [A, C].into_iter().zip(ADDRESSES[usize::from(line)]) {
        // SAFETY: the write is atomic, and touches only the select pins.
        unsafe { (*port).bsrr().write(|w| w.bits(word)) };
    }
}

pub struct Output {
    port: *const RegisterBlock,
    bit: u32,
}

impl Output {
    pub const LED: Self = Self { port: C, bit: 1 };

    /// The ports' clocks must be running for a write to take effect.
    #[inline(always)]
    pub fn of(pin: Pin) -> Self {
        let (port, bit) = match pin {
            Pin::Select(line) => SELECTS[usize::from(line) % SELECTS.len()],
            Pin::Decoder => (B, 8),  // D9
            Pin::Load => (B, 9),     // D10
            Pin::Transmit => (C, 6), // D6
            _ => panic!("no such pin"),
        };
        Self { port, bit }
    }

    /// Sets the level of a pin that is an output already.
    #[inline(always)]
    pub fn toggle(&self, high: bool) {
        // SAFETY: the write is atomic, and nothing else uses this pin.
        unsafe { (*self.port).bsrr().write(|w| w.bits(set_or_reset(self.bit, high))) };
    }

    /// Sets the level, and then makes the pin an output if it was not.
    pub fn drive(&self, high: bool) {
        const OUTPUT: u32 = 0b01;
        const FAST: u32 = 0b10;
        let field = 2 * self.bit;
        self.toggle(high);
        // SAFETY: nothing else uses these pins, and no interrupt handler changes a port's modes.
        unsafe {
            let port = &*self.port;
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
