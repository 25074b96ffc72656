//! SPI2, the bus to the chips.
//!
//! The HAL's driver waits for each byte to come back before it sends the next, and its flush does
//! not wait for the last clock. This one keeps the transmit register full and ignores what comes
//! back during a write.

use core::convert::Infallible;
use embedded_hal::spi::{ErrorType, MODE_0, SpiBus};
use stm32f4xx_hal::gpio::{PB13, PB14, PB15, Speed};
use stm32f4xx_hal::pac::SPI2;
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::rcc::Rcc;

pub struct Spi {
    registers: SPI2,
    /// The clock that the divider starts from.
    bus_hz: u32,
}

impl Spi {
    pub fn start(spi: SPI2, (sck, miso, mosi): (PB13, PB14, PB15), rcc: &mut Rcc) -> Self {
        // Pins start at their slowest, which is good for 2 MHz.
        let sck = sck.into_alternate().speed(Speed::High);
        let mosi = mosi.into_alternate().speed(Speed::High);
        let miso = miso.into_alternate().internal_pull_down(true);
        let pins = (Some(sck), Some(miso), Some(mosi));
        let registers = stm32f4xx_hal::spi::Spi::new(spi, pins, MODE_0, 1.MHz(), rcc).release().0;
        Self { registers, bus_hz: rcc.clocks.pclk1().to_Hz() }
    }

    /// Sets the fastest clock that does not exceed `hz`.
    pub fn limit_clock(&mut self, hz: u32) {
        let divider = (0..7).find(|divider| self.bus_hz >> (divider + 1) <= hz).unwrap_or(7);
        let Ok(()) = self.flush();
        self.registers.cr1().modify(|_, w| w.br().set(divider));
    }

    /// Waits at least 50 ns in one instruction: a read across the bridge takes two cycles of a
    /// bus that runs at no more than 42 MHz, and one of the processor's.
    #[inline(always)]
    pub fn settle(&self) {
        self.registers.cr1().read();
    }

    #[inline(always)]
    fn put(&mut self, byte: u8) {
        while !self.registers.sr().read().txe().bit() {}
        self.registers.dr().write(|w| w.dr().set(byte.into()));
    }

    fn exchange(&mut self, byte: u8) -> u8 {
        let Ok(()) = self.flush();
        // Reading the data and then the status clears what a write has left, overrun included.
        if self.registers.sr().read().rxne().bit() {
            self.registers.dr().read();
            self.registers.sr().read();
        }
        self.put(byte);
        while !self.registers.sr().read().rxne().bit() {}
        self.registers.dr().read().dr().bits() as u8
    }
}

impl ErrorType for Spi {
    type Error = Infallible;
}

impl SpiBus for Spi {
    /// Returns with up to two bytes still to go.
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> Result<(), Infallible> {
        bytes.iter().for_each(|&byte| self.put(byte));
        Ok(())
    }

    #[inline(always)]
    fn flush(&mut self) -> Result<(), Infallible> {
        loop {
            let status = self.registers.sr().read();
            if status.txe().bit() & !status.bsy().bit() {
                return Ok(());
            }
        }
    }

    fn read(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.transfer(bytes, &[])
    }

    fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Infallible> {
        for index in 0..read.len().max(write.len()) {
            let answer = self.exchange(write.get(index).copied().unwrap_or(0));
            if let Some(byte) = read.get_mut(index) {
                *byte = answer;
            }
        }
        Ok(())
    }

    fn transfer_in_place(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.iter_mut().for_each(|byte| *byte = self.exchange(*byte));
        Ok(())
    }
}
