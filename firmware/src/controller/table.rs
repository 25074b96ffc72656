//! The beam table, and scans through it.

use super::{Controller, Memory, Parts};
use crate::Board;
use crate::protocol::{Beam, BeamState, Fault, Heading, Pace, Request, Scan, Stored, TABLE_SIZE};
use beamwright_core::array::Axis;
use core::ops::DerefMut;

/// A beam without nulls, which would make the table four times as large.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed)]
pub(super) struct Entry {
    heading: Heading,
    /// Infinite for a beam that is not focused.
    focus_m: f64,
    difference: Option<Axis>,
}

impl Entry {
    fn beam(self) -> Beam {
        let focus_m = self.focus_m.is_finite().then_some(self.focus_m);
        Beam { focus_m, difference: self.difference, ..self.heading.into() }
    }
}

/// The requests that fill a table like this one.
pub(super) fn requests(table: &[Option<Entry>]) -> impl Iterator<Item = Request> {
    (0..)
        .zip(table)
        .filter_map(|(position, entry)| Some(Request::Store(position, entry.as_ref()?.beam())))
}

#[derive(Debug, Default)]
pub(super) struct Scanner {
    pub(super) scan: Option<Scan>,
    /// Why the last scan stopped by itself.
    pub(super) fault: Option<Fault>,
    position: u8,
    /// When a timed scan steps next, in microseconds; unknown until the first poll.
    due: Option<u64>,
}

impl Scanner {
    pub(super) fn stop(&mut self) {
        self.scan = None;
    }

    fn is_due(&mut self, now_us: u64, triggered: bool) -> bool {
        match self.scan.map(|scan| scan.pace) {
            Some(Pace::Trigger) => triggered,
            Some(Pace::Timer(period)) => {
                let period = u64::from(period);
                let due = *self.due.get_or_insert(now_us + period);
                if now_us >= due {
                    // A small delay is made up, so the scan does not drift. Lost periods are not.
                    self.due = Some(if now_us - due < period { due } else { now_us } + period);
                }
                now_us >= due
            }
            Some(Pace::Command) | None => false,
        }
    }
}

impl<B: Board, M: DerefMut<Target = Memory>> Controller<B, M> {
    fn entry(&self, position: u8) -> Result<Entry, Fault> {
        self.table.get(usize::from(position)).ok_or(Fault::OutOfRange)?.ok_or(Fault::NotStored)
    }

    pub(crate) fn store(&mut self, position: u8, beam: &Beam) -> Result<(), Fault> {
        Fault::OutOfRange.unless(usize::from(position) < TABLE_SIZE)?;
        Fault::NullsInTable.unless(beam.nulls.is_empty())?;
        self.write_position(position, beam)?;
        let focus_m = beam.focus_m.unwrap_or(f64::INFINITY);
        self.table[usize::from(position)] =
            Some(Entry { heading: beam.heading, focus_m, difference: beam.difference });
        self.mark_unsaved();
        Ok(())
    }

    /// Checks a beam by computing it, and writes it to the chips' RAM if they have any.
    fn write_position(&mut self, position: u8, beam: &Beam) -> Result<(), Fault> {
        self.compute(beam)?;
        let Parts { mut bank, spare, .. } = self.parts()?;
        if bank.has_ram() { bank.store(position, spare.view()) } else { Ok(()) }
    }

    /// Brings the chips' RAM up to date after a change of frequency.
    pub(super) fn rewrite_table(&mut self) {
        self.known.positions = 0;
        for position in 0..TABLE_SIZE as u8 {
            // A position that fails here is written, or fails aloud, when it is recalled.
            let _ =
                self.entry(position).and_then(|entry| self.write_position(position, &entry.beam()));
        }
    }

    pub(super) fn clear_table(&mut self) {
        self.table.fill(None);
        self.scanner.stop();
        self.mark_unsaved();
    }

    fn mark_unsaved(&mut self) {
        if self.stored == Stored::Current {
            self.stored = Stored::Older;
        }
    }

    pub(crate) fn recall(&mut self, position: u8) -> Result<(), Fault> {
        self.visit(position)?;
        self.scanner.stop();
        Ok(())
    }

    fn visit(&mut self, position: u8) -> Result<(), Fault> {
        self.parts()?;
        let beam = self.entry(position)?.beam();
        let state = BeamState::Recalled(position, beam.clone());
        if !self.parts()?.bank.has_ram() {
            self.compute(&beam)?;
            return self.put(state);
        }
        if !self.parts()?.bank.holds(position) {
            self.write_position(position, &beam)?;
        }
        // The chips need no codes, so the beam changes first and the record of it follows.
        let latched = self.parts()?.bank.recall(position).and_then(|()| self.compute(&beam));
        self.conclude(latched, state)
    }

    pub(super) fn scan(&mut self, scan: Option<Scan>) -> Result<(), Fault> {
        if let Some(Scan { first, last, pace }) = scan {
            Fault::OutOfRange.unless(first <= last && pace != Pace::Timer(0))?;
            (first..=last).try_for_each(|position| self.entry(position).map(drop))?;
            self.visit(first)?;
        }
        self.scanner =
            Scanner { scan, position: scan.map_or(0, |scan| scan.first), ..Scanner::default() };
        Ok(())
    }

    pub(crate) fn step(&mut self) -> Result<(), Fault> {
        let scan = self.scanner.scan.ok_or(Fault::NoScan)?;
        let next =
            if self.scanner.position < scan.last { self.scanner.position + 1 } else { scan.first };
        self.visit(next)?;
        self.scanner.position = next;
        Ok(())
    }

    pub(super) fn pace_scan(&mut self, now_us: u64, triggered: bool) {
        if self.scanner.is_due(now_us, triggered)
            && let Err(fault) = self.step()
        {
            self.scanner = Scanner { fault: Some(fault), ..Scanner::default() };
        }
    }

    /// Whether a scan waits for the timer or the trigger, so that the board should not sleep.
    pub fn is_scanning(&self) -> bool {
        self.scanner.scan.is_some_and(|scan| scan.pace != Pace::Command)
    }
}
