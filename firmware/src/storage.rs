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

/// What a slot's label says.
#[derive(Clone, Copy, Debug)]
struct Slot {
    start: u32,
    format: u32,
    generation: u32,
    length: u32,
    crc: u32,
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
        let fits = length <= slot_size(flash).checked_sub(LABEL)?;
        (magic == MAGIC && fits).then_some(Self { start, format, generation, length, crc })
    }

    fn is_whole(&self, flash: &mut impl NorFlash) -> bool {
        let (mut digest, mut buffer) = (CRC.digest(), [0; 256]);
        for offset in (0..self.length).step_by(buffer.len()) {
            let length = buffer.len().min((self.length - offset) as usize);
            if read(flash, self.start + LABEL + offset, &mut buffer[..length]).is_err() {
                return false;
            }
            digest.update(&buffer[..length]);
        }
        self.seal(digest) == self.crc
    }

    /// Ends the CRC of the records with the label's own fields.
    fn seal(&self, mut records: crc::Digest<u32>) -> u32 {
        records.update(
            [self.format, self.generation, self.length].map(u32::to_le_bytes).as_flattened(),
        );
        records.finalize()
    }

    /// The newest slot whose CRC is right.
    #[inline(never)]
    fn newest(flash: &mut impl NorFlash) -> Option<Self> {
        let [first, second] = [0, slot_size(flash)].map(|start| Self::at(flash, start));
        let generation = |slot: Option<Self>| slot.map(|slot| slot.generation);
        let by_age =
            if generation(first) > generation(second) { [first, second] } else { [second, first] };
        by_age.into_iter().flatten().find(|slot| slot.is_whole(flash))
    }
}

/// Writes a new set-up, which replaces the stored one only when it is finished.
pub(crate) struct Writer<'a, F> {
    flash: &'a mut F,
    slot: Slot,
    digest: crc::Digest<'static, u32>,
}

impl<'a, F: NorFlash> Writer<'a, F> {
    pub(crate) fn open(flash: &'a mut F) -> Result<Self, Fault> {
        let size = slot_size(flash);
        let (start, generation) = Slot::newest(flash)
            .map_or((0, 0), |old| (size - old.start, old.generation.saturating_add(1)));
        flash.erase(start, start + size).map_err(|_| Fault::Flash)?;
        let slot = Slot { start, format: FORMAT, generation, length: 0, crc: 0 };
        Ok(Self { flash, slot, digest: CRC.digest() })
    }

    #[inline(never)]
    pub(crate) fn push(&mut self, request: &Request) -> Result<(), Fault> {
        let mut record = [0; MAX_RECORD];
        let length =
            postcard::to_slice(request, &mut record[2..]).map_err(|_| Fault::Malformed)?.len();
        record[..2].copy_from_slice(&(length as u16).to_le_bytes());
        let record = &record[..(2 + length).next_multiple_of(UNIT)];
        let offset = LABEL + self.slot.length;
        self.slot.length += record.len() as u32;
        Fault::Flash.unless(LABEL + self.slot.length <= slot_size(self.flash))?;
        self.flash.write(self.slot.start + offset, record).map_err(|_| Fault::Flash)?;
        self.digest.update(record);
        Ok(())
    }

    /// Writes the label, and reads the set-up back.
    pub(crate) fn finish(self) -> Result<(), Fault> {
        let Self { flash, slot, digest } = self;
        let label = [MAGIC, FORMAT, slot.generation, slot.length, slot.seal(digest), 0];
        let label = label.map(u32::to_le_bytes);
        flash.write(slot.start, label.as_flattened()).map_err(|_| Fault::Flash)?;
        Fault::Flash.unless(Slot::newest(flash).is_some_and(|newest| newest.start == slot.start))
    }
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
