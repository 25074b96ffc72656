//! The beam table, and its copy in the chips' RAM.

use super::entry::{Entry, InForce, Recipe};
use super::memory::Slices;
use super::{Capacity, Controller, Parts};
use crate::Board;
use crate::protocol::{Beam, Fault, Stored};
use core::ops::{DerefMut, RangeInclusive};

impl<B: Board, M: DerefMut<Target: Capacity>> Controller<B, M> {
    /// What a position holds, which is not nothing.
    pub(super) fn entry(&self, position: u8) -> Result<Entry, Fault> {
        let entry = *self.memory.table().get(usize::from(position)).ok_or(Fault::OutOfRange)?;
        Fault::NotStored.unless(entry.is_occupied()).map(|()| entry)
    }

    /// A bit for each position that holds such an entry.
    #[inline(never)]
    pub(super) fn positions(&self, is_such: fn(&Entry) -> bool) -> u128 {
        let table = self.memory.table().iter().rev();
        table.fold(0, |bits, entry| bits << 1 | u128::from(is_such(entry)))
    }

    /// The entry that gives `beam` to a position.
    pub(super) fn computed_entry(&self, position: u8, beam: &Beam) -> Result<Entry, Fault> {
        Fault::OutOfRange.unless(usize::from(position) < self.memory.table().len())?;
        Fault::NullsInTable.unless(beam.nulls.is_empty())?;
        Fault::DesktopOnly.unless(!self.is_desktop_only())?;
        Ok(Entry::Computed(Recipe::of(beam)))
    }

    pub(super) fn store(&mut self, position: u8, entry: Entry) -> Result<(), Fault> {
        self.write_position(position, entry)?;
        self.enter(position, entry);
        Ok(())
    }

    /// Changes the controller's own table.
    pub(super) fn enter(&mut self, position: u8, entry: Entry) {
        self.memory.table_mut()[usize::from(position)] = entry;
        self.staged.take_if(|_| entry.is_coded());
        self.mark_unsaved();
    }

    /// Makes the codes of an entry the spare ones.
    fn fetch(&mut self, entry: Entry) -> Result<(), Fault> {
        match entry {
            Entry::Empty => Err(Fault::NotStored),
            Entry::Computed(recipe) => self.compute(&recipe.beam()),
            Entry::Coded { slot, .. } => self.unpack(slot),
        }
    }

    /// Checks a beam by computing it, and writes it to the chips' RAM if they have any.
    #[inline(never)]
    fn write_position(&mut self, position: u8, entry: Entry) -> Result<(), Fault> {
        self.fetch(entry)?;
        let Parts { mut bank, spare, .. } = self.parts()?;
        if bank.has_ram() { bank.store(position, spare.view()) } else { Ok(()) }
    }

    /// Writes those of these positions that the chips' RAM lacks.
    pub(super) fn write_positions(&mut self, positions: RangeInclusive<u8>) -> Result<(), Fault> {
        for position in positions {
            let bank = self.parts()?.bank;
            if bank.has_ram() && !bank.holds(position) {
                self.write_position(position, self.entry(position)?)?;
            }
        }
        Ok(())
    }

    /// Writes one position of the backlog. A whole table can take seconds, and a command to turn
    /// the transmitter off must not wait for that.
    #[inline(never)]
    pub(super) fn catch_up(&mut self) {
        let position = self.backlog.trailing_zeros() as u8;
        self.backlog &= self.backlog - 1;
        // A position that fails here is written, or fails aloud, when it is recalled.
        let _ = self.write_positions(position..=position);
    }

    pub(super) fn clear_table(&mut self) {
        self.memory.table_mut().fill(Entry::Empty);
        self.backlog = 0;
        self.scanner.stop();
        self.mark_unsaved();
    }

    fn mark_unsaved(&mut self) {
        if self.stored == Stored::Current {
            self.stored = Stored::Older;
        }
    }

    pub(super) fn recall(&mut self, position: u8) -> Result<(), Fault> {
        self.visit(position)?;
        self.scanner.stop();
        Ok(())
    }

    /// Puts the beam at a position in force.
    #[inline(never)]
    pub(super) fn visit(&mut self, position: u8) -> Result<(), Fault> {
        let has_ram = self.parts()?.bank.has_ram();
        let entry = self.entry(position)?;
        let beam = || match entry {
            Entry::Empty => InForce::Unknown,
            Entry::Computed(recipe) => InForce::Computed(recipe.beam(), Some(position)),
            Entry::Coded { heading, .. } => InForce::Coded(heading, Some(position)),
        };
        if !has_ram {
            self.fetch(entry)?;
            return self.put(beam);
        }
        self.write_positions(position..=position)?;
        // The chips need no codes, so the beam changes first and the record of it follows.
        let latched = self.parts()?.bank.recall(position).and_then(|()| self.fetch(entry));
        self.conclude(latched, beam)
    }
}
