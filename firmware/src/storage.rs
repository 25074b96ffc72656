//! The set-up in flash: the requests that rebuild it, in two slots.
//!
//! A slot is a label (magic, format, generation, length and CRC-32, each 32 bits little-endian,
//! and four zeros) and then records: a 16-bit length and a postcard request, padded to 8 bytes.
//! A save goes to the slot that is not in use and writes the label last. Wherever power fails,
//! the newest slot whose CRC is right is a whole set-up, old or new.

use crate::protocol::frame::{CRC, MAX_MESSAGE, decode};
use crate::protocol::{Fault, Request};
use embedded_storage::nor_flash::NorFlash;

const MAGIC: u32 = u32::from_le_bytes(*b"BWRT");
const FORMAT: u32 = 1;
const UNIT: usize = 8;
const LABEL: u32 = 24;
const MAX_RECORD: usize = (2 + MAX_MESSAGE).next_multiple_of(UNIT);

/// A slot whose CRC is right.
#[derive(Clone, Copy, Debug)]
struct Slot {
    start: u32,
    format: u32,
    generation: u32,
    length: u32,
}

fn slot_size(flash: &impl NorFlash) -> u32 {
    (flash.capacity() / 2) as u32
}

fn read(flash: &mut impl NorFlash, offset: u32, bytes: &mut [u8]) -> Result<(), Fault> {
    flash.read(offset, bytes).map_err(|_| Fault::Flash)
}

impl Slot {
    fn at(flash: &mut impl NorFlash, start: u32) -> Option<Self> {
        let mut label = [[0; 4]; 6];
        read(flash, start, label.as_flattened_mut()).ok()?;
        let [magic, format, generation, length, crc, _] = label.map(u32::from_le_bytes);
        if magic != MAGIC || length > slot_size(flash).checked_sub(LABEL)? {
            return None;
        }
        let slot = Self { start, format, generation, length };
        let mut digest = CRC.digest();
        for offset in (0..length).step_by(64) {
            let bytes = &mut [0; 64][..(length - offset).min(64) as usize];
            read(flash, start + LABEL + offset, bytes).ok()?;
            digest.update(bytes);
        }
        (slot.seal(digest) == crc).then_some(slot)
    }

    /// Ends the CRC of the records with the label's own fields.
    fn seal(&self, mut records: crc::Digest<u32>) -> u32 {
        records.update(
            [self.format, self.generation, self.length].map(u32::to_le_bytes).as_flattened(),
        );
        records.finalize()
    }

    fn newest(flash: &mut impl NorFlash) -> Option<Self> {
        let slots = [0, slot_size(flash)].map(|start| Self::at(flash, start));
        slots.into_iter().flatten().max_by_key(|slot| slot.generation)
    }
}

/// Replaces the stored set-up with `requests`, and reads it back.
pub(crate) fn save(
    flash: &mut impl NorFlash,
    requests: impl Iterator<Item = Request>,
) -> Result<(), Fault> {
    let size = slot_size(flash);
    let (start, generation) = Slot::newest(flash)
        .map_or((0, 0), |old| (size - old.start, old.generation.saturating_add(1)));
    let mut slot = Slot { start, format: FORMAT, generation, length: 0 };
    flash.erase(start, start + size).map_err(|_| Fault::Flash)?;

    let mut digest = CRC.digest();
    for request in requests {
        let mut record = [0; MAX_RECORD];
        let length =
            postcard::to_slice(&request, &mut record[2..]).map_err(|_| Fault::Malformed)?.len();
        record[..2].copy_from_slice(&(length as u16).to_le_bytes());
        let record = &record[..(2 + length).next_multiple_of(UNIT)];
        let offset = LABEL + slot.length;
        slot.length += record.len() as u32;
        Fault::Flash.unless(LABEL + slot.length <= size)?;
        flash.write(start + offset, record).map_err(|_| Fault::Flash)?;
        digest.update(record);
    }

    let label =
        [MAGIC, FORMAT, generation, slot.length, slot.seal(digest), 0].map(u32::to_le_bytes);
    flash.write(start, label.as_flattened()).map_err(|_| Fault::Flash)?;
    Fault::Flash.unless(Slot::newest(flash).is_some_and(|newest| newest.start == start))
}

/// Reads the stored requests one by one, without keeping hold of the flash between them.
pub(crate) struct Reader {
    next: u32,
    end: u32,
}

impl Reader {
    pub(crate) fn open(flash: &mut impl NorFlash) -> Result<Self, Fault> {
        let Some(slot) = Slot::newest(flash) else { return Ok(Self { next: 0, end: 0 }) };
        Fault::Version.unless(slot.format == FORMAT)?;
        Ok(Self { next: slot.start + LABEL, end: slot.start + LABEL + slot.length })
    }

    pub(crate) fn next(&mut self, flash: &mut impl NorFlash) -> Result<Option<Request>, Fault> {
        if self.next >= self.end {
            return Ok(None);
        }
        let mut record = [0; MAX_RECORD];
        read(flash, self.next, &mut record[..UNIT])?;
        let end = 2 + usize::from(u16::from_le_bytes([record[0], record[1]]));
        let record = record.get_mut(..end.next_multiple_of(UNIT)).ok_or(Fault::Malformed)?;
        read(flash, self.next, record)?;
        self.next += record.len() as u32;
        decode(&record[2..end]).map(Some)
    }
}
