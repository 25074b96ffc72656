//! SPI1 and USART1 of an STM32F100, on its internal 8 MHz clock.
//!
//! PA4 is the chip select, PA5 the clock, PA6 MISO and PA7 MOSI. PA9 sends and PA10 receives, at
//! 115200 baud.

use core::convert::Infallible;
use embedded_hal::spi::{ErrorType, Operation, SpiDevice};

#[derive(Clone, Copy)]
struct Register(usize);

const RCC_APB2ENR: Register = Register(0x4002_1018);
const GPIOA_CRL: Register = Register(0x4001_0800);
const GPIOA_CRH: Register = Register(0x4001_0804);
const GPIOA_BSRR: Register = Register(0x4001_0810);
const SPI_CR1: Register = Register(0x4001_3000);
const SPI_SR: Register = Register(0x4001_3008);
const SPI_DR: Register = Register(0x4001_300C);
const USART_SR: Register = Register(0x4001_3800);
const USART_DR: Register = Register(0x4001_3804);
const USART_BRR: Register = Register(0x4001_3808);
const USART_CR1: Register = Register(0x4001_380C);

const CHIP_SELECT: u32 = 1 << 4;
const SPI_RXNE: u32 = 1 << 0;
const SPI_BSY: u32 = 1 << 7;
const USART_RXNE: u32 = 1 << 5;
const USART_TXE: u32 = 1 << 7;

impl Register {
    fn read(self) -> u32 {
        // SAFETY: every `Register` is one of the peripherals' addresses above.
        unsafe { (self.0 as *const u32).read_volatile() }
    }

    fn write(self, value: u32) {
        // SAFETY: as for `read`.
        unsafe { (self.0 as *mut u32).write_volatile(value) }
    }

    fn wait_for(self, flag: u32, is_set: bool) {
        while (self.read() & flag != 0) != is_set {}
    }
}

/// The bus with its one chip select.
pub struct Spi(());

pub struct Uart(());

pub fn take() -> (Spi, Uart) {
    // The clocks of USART1, SPI1 and port A.
    RCC_APB2ENR.write(1 << 14 | 1 << 12 | 1 << 2);
    GPIOA_BSRR.write(CHIP_SELECT);
    // A digit for each pin: 3 is an output, B a peripheral's output and 4 an input.
    GPIOA_CRL.write(0xB4B3_4444);
    GPIOA_CRH.write(0x8884_44B4);
    // Master in mode 0, at 2 MHz, with the chip select left to software.
    SPI_CR1.write(1 << 9 | 1 << 8 | 1 << 6 | 1 << 3 | 1 << 2);
    USART_BRR.write(8_000_000 / 115_200);
    // On, with its transmitter and its receiver.
    USART_CR1.write(1 << 13 | 1 << 3 | 1 << 2);
    (Spi(()), Uart(()))
}

impl Uart {
    pub fn read(&mut self) -> u8 {
        USART_SR.wait_for(USART_RXNE, true);
        USART_DR.read() as u8
    }

    pub fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            USART_SR.wait_for(USART_TXE, true);
            USART_DR.write(byte.into());
        }
    }
}

fn exchange(byte: u8) -> u8 {
    SPI_DR.write(byte.into());
    SPI_SR.wait_for(SPI_RXNE, true);
    SPI_DR.read() as u8
}

fn transfer(read: &mut [u8], write: &[u8]) {
    for n in 0..read.len().max(write.len()) {
        let answer = exchange(write.get(n).copied().unwrap_or(0));
        read.get_mut(n).into_iter().for_each(|byte| *byte = answer);
    }
}

impl ErrorType for Spi {
    type Error = Infallible;
}

impl SpiDevice for Spi {
    fn transaction(&mut self, operations: &mut [Operation<u8>]) -> Result<(), Infallible> {
        GPIOA_BSRR.write(CHIP_SELECT << 16);
        for operation in operations {
            match operation {
                Operation::Read(bytes) => transfer(bytes, &[]),
                Operation::Write(bytes) => transfer(&mut [], bytes),
                Operation::Transfer(read, write) => transfer(read, write),
                Operation::TransferInPlace(bytes) => {
                    bytes.iter_mut().for_each(|byte| *byte = exchange(*byte))
                }
                // A read of a register takes at least a cycle of 125 ns.
                Operation::DelayNs(time) => (0..=*time / 125).for_each(|_| _ = SPI_SR.read()),
            }
        }
        SPI_SR.wait_for(SPI_BSY, false);
        GPIOA_BSRR.write(CHIP_SELECT);
        Ok(())
    }
}
