//! The last two sectors of flash, which flashing a new image leaves alone.

use crate::reset::Watchdog;
use embedded_storage::nor_flash::{self, ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use stm32f4xx_hal::flash::FlashExt;
use stm32f4xx_hal::pac::FLASH;

const FIRST_SECTOR: usize = 10;
const SECTOR: usize = 128 * 1024;
/// From the start of flash.
const OFFSET: usize = 6 * SECTOR;

pub struct Store {
    pub flash: FLASH,
    pub watchdog: Watchdog,
}

impl Store {
    /// The data cache would go on showing what the flash held before.
    fn empty_cache(&mut self) {
        let acr = self.flash.acr();
        acr.modify(|_, w| w.dcen().clear_bit());
        acr.modify(|_, w| w.dcrst().set_bit());
        acr.modify(|_, w| w.dcrst().clear_bit());
        acr.modify(|_, w| w.dcen().set_bit());
    }
}

impl ErrorType for Store {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Store {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, offset, bytes.len())?;
        let start = (self.flash.address() + OFFSET + offset as usize) as *const u8;
        for (index, byte) in bytes.iter_mut().enumerate() {
            // SAFETY: the range lies within the two sectors, which are always mapped.
            *byte = unsafe { start.add(index).read_volatile() };
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        2 * SECTOR
    }
}

impl NorFlash for Store {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = SECTOR;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to)?;
        let erased = (from as usize / SECTOR..to as usize / SECTOR).try_for_each(|sector| {
            self.watchdog.patiently(|| self.flash.unlocked().erase((FIRST_SECTOR + sector) as u8))
        });
        self.empty_cache();
        erased.map_err(|_| NorFlashErrorKind::Other)
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len())?;
        self.watchdog.feed();
        let written = self.flash.unlocked().program(OFFSET + offset as usize, bytes.iter());
        self.empty_cache();
        written.map_err(|_| NorFlashErrorKind::Other)
    }
}
