//! NOR flash: erasing sets bits, writing can only clear them, and power can fail at any byte.

use embedded_storage::nor_flash::{self, ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};

pub(super) const SECTOR: usize = 128 * 1024;

#[derive(Clone)]
pub(super) struct Flash {
    pub(super) bytes: Vec<u8>,
    /// The bytes that can still be erased or written before the power fails.
    pub(super) power: usize,
}

impl Default for Flash {
    fn default() -> Self {
        Self { bytes: vec![0xFF; 2 * SECTOR], power: usize::MAX }
    }
}

impl Flash {
    /// The part of a range that gets its turn, and whether that is all. If not, its last byte is
    /// the one under way when the power fails.
    fn reach(&mut self, start: u32, length: usize) -> (&mut [u8], bool) {
        let whole = self.power >= length;
        let reached = length.min(self.power.saturating_add(1));
        self.power = self.power.saturating_sub(length);
        (&mut self.bytes[start as usize..][..reached], whole)
    }
}

impl ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.bytes[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.bytes.len()
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 8;
    const ERASE_SIZE: usize = SECTOR;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to)?;
        let (cells, whole) = self.reach(from, (to - from) as usize);
        let (done, torn) = cells.split_at_mut(cells.len() - usize::from(!whole));
        done.fill(0xFF);
        torn.iter_mut().for_each(|cell| *cell |= 0x55);
        whole.then_some(()).ok_or(NorFlashErrorKind::Other)
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len())?;
        let (cells, whole) = self.reach(offset, bytes.len());
        let done = cells.len() - usize::from(!whole);
        for (index, (cell, byte)) in cells.iter_mut().zip(bytes).enumerate() {
            *cell &= if index < done { *byte } else { byte | 0x55 };
        }
        whole.then_some(()).ok_or(NorFlashErrorKind::Other)
    }
}
