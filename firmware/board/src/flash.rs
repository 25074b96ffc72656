//! The last two sectors of flash, which flashing a new image leaves alone.
//!
//! Nothing can be fetched from the flash while it is busy, so the two functions that start an
//! operation and wait for it lie in RAM. The interrupts go on meanwhile.

use crate::{clock, interrupts, watchdog};
use embedded_storage::nor_flash::{self, ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use stm32f4xx_hal::pac::FLASH;

const FIRST_SECTOR: usize = 10;
const SECTOR: usize = 128 * 1024;
const START: usize = 0x080C_0000;
/// An erase of 32 bits at a time, which needs 2.7 V, takes at most 2 s. After twice that, the
/// watchdog is left to end it.
const ERASE_TICKS: u32 = 4_000_000 / clock::TICK_US;
/// The flags of the status register, which are cleared by writing ones.
const ERRORS: u32 = 0xF2;

pub struct Store(pub FLASH);

impl Store {
    /// Runs `work` with the flash unlocked, and tells whether the flash found fault with it.
    fn unlocked(&mut self, work: impl FnOnce(&FLASH)) -> Result<(), NorFlashErrorKind> {
        let flash = &self.0;
        if flash.cr().read().lock().bit() {
            for key in [0x4567_0123, 0xCDEF_89AB] {
                flash.keyr().write(|w| w.key().set(key));
            }
        }
        // SAFETY: these bits are all flags.
        flash.sr().write(|w| unsafe { w.bits(ERRORS) });
        work(flash);
        flash.cr().write(|w| w.lock().set_bit());

        // The data cache would go on showing what the flash held before.
        let acr = flash.acr();
        acr.modify(|_, w| w.dcen().clear_bit());
        acr.modify(|_, w| w.dcrst().set_bit());
        acr.modify(|_, w| w.dcrst().clear_bit());
        acr.modify(|_, w| w.dcen().set_bit());
        (flash.sr().read().bits() & ERRORS == 0).then_some(()).ok_or(NorFlashErrorKind::Other)
    }
}

#[inline(never)]
#[unsafe(link_section = ".data.erase")]
fn erase_selected(flash: &FLASH) {
    let first_tick = clock::uncounted_ticks();
    flash.cr().modify(|_, w| w.strt().set_bit());
    while is_busy(flash) {
        if clock::uncounted_ticks().wrapping_sub(first_tick) < ERASE_TICKS {
            watchdog::feed();
        }
        interrupts::sleep();
    }
}

/// # Safety
/// `place` must lie in the two sectors, with the flash set to be programmed.
#[inline(never)]
#[unsafe(link_section = ".data.program")]
unsafe fn program(flash: &FLASH, place: *mut u32, word: u32) {
    // SAFETY: the caller's promise.
    unsafe { place.write_volatile(word) };
    while is_busy(flash) {}
}

#[inline(always)]
fn is_busy(flash: &FLASH) -> bool {
    // SAFETY: the barrier only waits, for the write that starts the operation.
    unsafe { core::arch::asm!("dsb", options(nostack, preserves_flags)) };
    flash.sr().read().bsy().bit()
}

impl ErrorType for Store {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Store {
    const READ_SIZE: usize = 4;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, offset, bytes.len())?;
        let start = (START + offset as usize) as *const u32;
        for (index, word) in bytes.as_chunks_mut().0.iter_mut().enumerate() {
            // SAFETY: the range lies within the two sectors, which are always mapped.
            *word = unsafe { start.add(index).read_volatile() }.to_le_bytes();
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        2 * SECTOR
    }
}

impl NorFlash for Store {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = SECTOR;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to)?;
        (from as usize / SECTOR..to as usize / SECTOR).try_for_each(|sector| {
            self.unlocked(|flash| {
                flash.cr().write(|w| {
                    w.lock().clear_bit().psize().psize32().ser().set_bit();
                    // SAFETY: the sector exists, and holds no code.
                    unsafe { w.snb().bits((FIRST_SECTOR + sector) as u8) }
                });
                erase_selected(flash);
            })
        })
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len())?;
        watchdog::feed();
        let start = (START + offset as usize) as *mut u32;
        self.unlocked(|flash| {
            flash.cr().write(|w| w.lock().clear_bit().psize().psize32().pg().set_bit());
            for (index, &word) in bytes.as_chunks().0.iter().enumerate() {
                // SAFETY: the range has been checked.
                unsafe { program(flash, start.add(index), u32::from_le_bytes(word)) };
            }
        })
    }
}
