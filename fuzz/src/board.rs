//! A board with a small flash and a transmit pin. Its other pins and its bus lead nowhere.

use beamwright_firmware::protocol::Restart;
use beamwright_firmware::{Board, KEEPSAKE_BYTES, Pin};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, OutputPin};
use embedded_hal::spi::{self, SpiBus};
use embedded_storage::nor_flash::{self, NorFlash, NorFlashErrorKind, ReadNorFlash};
use std::convert::Infallible;

pub(crate) const SLOT_BYTES: usize = 8192;

pub(crate) struct Bench {
    nowhere: Nowhere,
    flash: Flash,
    keepsake: [u8; KEEPSAKE_BYTES],
    pub(crate) is_transmitting: bool,
}

impl Bench {
    /// A board whose flash begins with `stored`.
    pub(crate) fn new(stored: &[u8]) -> Self {
        let mut bytes = stored.to_vec();
        bytes.resize(2 * SLOT_BYTES, 0xFF);
        Self {
            nowhere: Nowhere,
            flash: Flash(bytes),
            keepsake: [0; KEEPSAKE_BYTES],
            is_transmitting: false,
        }
    }
}

impl Board for Bench {
    fn spi(&mut self) -> &mut impl SpiBus {
        &mut self.nowhere
    }

    fn limit_spi_clock(&mut self, _hz: u32) {}

    fn pin(&mut self, pin: Pin) -> impl OutputPin {
        Wire((pin == Pin::Transmit).then_some(&mut self.is_transmitting))
    }

    fn delay(&mut self) -> impl DelayNs {
        Nowhere
    }

    fn flash(&mut self) -> &mut impl NorFlash {
        &mut self.flash
    }

    fn keepsake(&mut self) -> &mut [u8; KEEPSAKE_BYTES] {
        &mut self.keepsake
    }

    fn send(&mut self, _bytes: &[u8]) {}

    fn restart(&mut self, _how: Restart) {}
}

/// A pin, and where its level is kept.
struct Wire<'a>(Option<&'a mut bool>);

impl digital::ErrorType for Wire<'_> {
    type Error = Infallible;
}

impl OutputPin for Wire<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.iter_mut().for_each(|level| **level = false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.iter_mut().for_each(|level| **level = true);
        Ok(())
    }
}

struct Nowhere;

impl DelayNs for Nowhere {
    fn delay_ns(&mut self, _ns: u32) {}
}

impl spi::ErrorType for Nowhere {
    type Error = Infallible;
}

impl SpiBus for Nowhere {
    fn read(&mut self, _words: &mut [u8]) -> Result<(), Infallible> {
        Ok(())
    }

    fn write(&mut self, _words: &[u8]) -> Result<(), Infallible> {
        Ok(())
    }

    fn transfer(&mut self, _read: &mut [u8], _write: &[u8]) -> Result<(), Infallible> {
        Ok(())
    }

    fn transfer_in_place(&mut self, _words: &mut [u8]) -> Result<(), Infallible> {
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

struct Flash(Vec<u8>);

impl nor_flash::ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.0[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.0.len()
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 8;
    const ERASE_SIZE: usize = SLOT_BYTES;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to)?;
        self.0[from as usize..to as usize].fill(0xFF);
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len())?;
        self.0[offset as usize..].iter_mut().zip(bytes).for_each(|(cell, byte)| *cell &= byte);
        Ok(())
    }
}
