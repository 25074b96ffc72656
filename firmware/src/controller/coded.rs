//! Beams that the host computes and sends as codes.
//!
//! They lie in the part of the table of corrections that the calibration leaves free, which is
//! divided into slots of one beam each. One slot is always kept for the beam that is being
//! staged, so storing a beam only hands that slot to a position.

use super::array::Array;
use super::entry::{Entry, InForce};
use super::load::corrections_of;
use super::memory::Slices;
use super::{Capacity, Controller, Parts};
use crate::Board;
use crate::protocol::{Code, CodedBeam, Family, Fault, TABLE_SIZE};
use beamwright_core::control::Correction;
use core::ops::{DerefMut, Range};

/// How far the staging of a beam has come.
#[derive(Clone, Copy, Debug)]
pub(super) struct Staged {
    slot: u8,
    elements: usize,
}

/// Where the slots of an array lie. A word is a [`Correction`], used for its two 16-bit halves.
#[derive(Clone, Copy)]
struct Slots {
    first_word: usize,
    words_each: usize,
    count: usize,
    /// A real chip's phase and gain fit in one half; a generic chip's need one each.
    is_packed: bool,
}

impl Slots {
    fn of(array: Array) -> Self {
        let header = &array.loaded.header;
        let is_packed = !matches!(header.chips.family, Family::Generic(_));
        let first_word = corrections_of(header);
        let words_each = if is_packed { array.count().div_ceil(2) } else { array.count() };
        let count = (array.tables.corrections.len() - first_word) / words_each;
        Self { first_word, words_each, count: count.min(TABLE_SIZE + 1), is_packed }
    }

    fn words(self, slot: u8) -> Range<usize> {
        let start = self.first_word + usize::from(slot) * self.words_each;
        start..start + self.words_each
    }

    fn get(self, words: &[Correction], n: usize) -> Code {
        if !self.is_packed {
            return Code { phase: words[n].phase, gain: words[n].gain };
        }
        let half = if n.is_multiple_of(2) { words[n / 2].gain } else { words[n / 2].phase };
        Code { phase: half >> 8, gain: half & 0xFF }
    }

    fn set(self, words: &mut [Correction], n: usize, Code { phase, gain }: Code) {
        match (self.is_packed, n % 2) {
            (false, _) => words[n] = Correction { phase, gain },
            (true, 0) => words[n / 2].gain = phase << 8 | gain,
            (true, _) => words[n / 2].phase = phase << 8 | gain,
        }
    }
}

/// The code of each element in a slot.
pub(super) fn codes_in(array: Array, slot: u8) -> impl Fn(usize) -> Code {
    let slots = Slots::of(array);
    let words = &array.tables.corrections[slots.words(slot)];
    move |n| slots.get(words, n)
}

impl<B: Board, M: DerefMut<Target: Capacity>> Controller<B, M> {
    fn slots(&self) -> Result<Slots, Fault> {
        Ok(Slots::of(Array { loaded: self.loaded()?, tables: self.memory.tables() }))
    }

    /// How many positions can hold codes.
    pub(super) fn code_capacity(&self) -> usize {
        let slots = self.slots().map_or(0, |slots| slots.count);
        slots.saturating_sub(1).min(self.memory.table().len())
    }

    fn free_slot(&self) -> u8 {
        let taken = self.memory.table().iter().fold(0u128, |taken, entry| match entry {
            Entry::Coded { slot, .. } => taken | 1 << slot,
            _ => taken,
        });
        taken.trailing_ones() as u8
    }

    /// A refused piece ends the staging.
    #[inline(never)]
    pub(super) fn stage(&mut self, first: usize, codes: &[Code]) -> Result<(), Fault> {
        let earlier = self.staged.take().filter(|staged| staged.elements == first);
        let (slots, loaded, end) = (self.slots()?, self.loaded()?, first + codes.len());
        Fault::Capacity.unless(slots.count > 0)?;
        Fault::OutOfRange.unless(end <= loaded.elements.into() && loaded.takes(codes))?;
        let slot = match first {
            0 => self.free_slot(),
            _ => earlier.ok_or(Fault::NotStaged)?.slot,
        };
        let words = &mut self.memory.live_mut().corrections[slots.words(slot)];
        for (n, &code) in (first..).zip(codes) {
            slots.set(words, n, code);
        }
        self.staged = Some(Staged { slot, elements: end });
        Ok(())
    }

    /// Stages the codes in force.
    pub(super) fn stage_in_force(&mut self) -> Result<(), Fault> {
        (0..self.loaded()?.elements.into())
            .try_for_each(|n| self.stage(n, &[self.memory.codes().of(n)]))
    }

    fn staged_slot(&self) -> Result<u8, Fault> {
        let elements = usize::from(self.loaded()?.elements);
        let whole = self.staged.filter(|staged| staged.elements == elements);
        Ok(whole.ok_or(Fault::NotStaged)?.slot)
    }

    /// Makes the codes in a slot the spare ones.
    #[inline(never)]
    pub(super) fn unpack(&mut self, slot: u8) -> Result<(), Fault> {
        let Parts { array, mut spare, .. } = self.parts()?;
        let code = codes_in(array, slot);
        (0..array.count()).for_each(|n| spare.set(n, code(n)));
        Ok(())
    }

    pub(super) fn apply_staged(&mut self, beam: &CodedBeam) -> Result<(), Fault> {
        let slot = self.staged_slot()?;
        self.at_frequency(beam.frequency_hz, &mut |this| {
            this.unpack(slot)?;
            this.put(|| InForce::Coded(beam.heading, None))
        })?;
        self.scanner.stop();
        Ok(())
    }

    /// The entry that gives the staged codes to a position.
    pub(super) fn staged_entry(&self, position: u8, beam: &CodedBeam) -> Result<Entry, Fault> {
        let table = self.memory.table();
        let replaced = table.get(usize::from(position)).ok_or(Fault::OutOfRange)?;
        let slot = self.staged_slot()?;
        Fault::StaleCodes.unless(beam.frequency_hz == self.loaded()?.frequency.hz())?;
        let coded = table.iter().filter(|entry| entry.is_coded()).count();
        Fault::TableFull.unless(replaced.is_coded() || coded < self.code_capacity())?;
        Ok(Entry::Coded { slot, heading: beam.heading })
    }
}
