//! The queries: what the controller holds, and the pattern that it gives.

use super::entry::{Entry, InForce};
use super::memory::Slices;
use super::{Capacity, Controller, Parts, pattern};
use crate::Board;
use crate::chips::{ChipState, Codes};
use crate::protocol::{
    CODES_PER_MESSAGE, Code, Cut, Details, Fault, Features, Fields, Figures, Heading,
    MAX_CORRECTIONS, REGISTERS_PER_MESSAGE, REVISION, Reply, Request, ResetCause, SelfTest, Status,
    Stored,
};
use core::ops::DerefMut;
use heapless::Vec;

/// The worst that can be said of a controller, for a board to show on a lamp.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// Nothing is known to be wrong.
    Well,
    /// A chip has failed its read-back, or the beam is unknown.
    ChipFault,
    /// The last start was after a crash, or the saved set-up could not be put in force.
    BadStart,
}

impl<B: Board, M: DerefMut<Target: Capacity>> Controller<B, M> {
    /// How the controller is faring.
    pub fn condition(&self) -> Condition {
        use ResetCause::{Commanded, External, PowerOn};
        let has_crashed = !matches!(self.reset_cause, PowerOn | External | Commanded);
        if has_crashed || matches!(self.stored, Stored::Unusable(_)) {
            Condition::BadStart
        } else if self.known.silent.is_some() || (self.loaded.is_some() && !self.beam.is_known()) {
            Condition::ChipFault
        } else {
            Condition::Well
        }
    }

    /// Answers a query that does not depend on the port.
    #[inline(never)]
    pub(super) fn query(&mut self, request: &Request) -> Result<Reply, Fault> {
        match *request {
            Request::Status => Ok(Reply::Status(self.status())),
            Request::Attach => Ok(Reply::Features(self.features())),
            Request::Details => Ok(Reply::Details(self.details())),
            Request::Codes(first) => self.codes_from(first.into()).map(Reply::Codes),
            Request::Pattern(cut) => self.pattern(cut).map(Reply::Pattern),
            Request::Figures(phi) => self.figures(phi).map(Reply::Figures),
            Request::Temperature(chip) => {
                self.parts()?.bank.temperature(chip.into()).map(Reply::Temperature)
            }
            Request::SelfTest => self.self_test().map(Reply::SelfTest),
            Request::Registers { chip, first, count } => {
                self.read_registers(chip, first, count).map(Reply::Registers)
            }
            Request::Horn(ref query) => pattern::horn(query),
            _ => Err(Fault::Malformed),
        }
    }

    #[inline(never)]
    fn status(&self) -> Status {
        let loaded = self.loaded.as_ref();
        Status {
            firmware: env!("CARGO_PKG_VERSION").try_into().unwrap_or_default(),
            reset_cause: self.reset_cause.clone(),
            stored: self.stored,
            name: loaded.map(|loaded| loaded.header.name.clone()).unwrap_or_default(),
            family: loaded.map(|loaded| loaded.header.chips.family),
            elements: loaded.map_or(0, |loaded| loaded.elements),
            frequency_hz: loaded.map_or(0.0, |loaded| loaded.frequency.hz()),
            beyond_calibration: loaded.is_some_and(|loaded| loaded.beyond_calibration()),
            beam: self.beam.state(),
            transmitting: self.transmitting,
            silent_chips: self.known.silent,
            table_beams: self.positions(Entry::is_occupied).count_ones() as u8,
            scan: self.scanner.scan,
            scan_fault: self.scanner.fault,
            damaged_frames: self.damaged_frames,
            stack_bytes: self.board.stack_used(),
        }
    }

    fn features(&self) -> Features {
        let tables = self.memory.tables();
        Features {
            revision: REVISION,
            max_elements: tables.sites.len() as u16,
            max_corrections: tables.corrections.len().min(MAX_CORRECTIONS) as u16,
            table_size: self.memory.table().len() as u8,
            code_bytes: size_of_val(tables.corrections) as u32,
        }
    }

    #[inline(never)]
    fn details(&self) -> Details {
        let is_coded = matches!(self.beam, InForce::Coded(..));
        Details {
            clock: self.board.clock(),
            input_losses: self.input_losses,
            lost_replies: self.board.lost_replies(),
            missed_steps: self.missed_steps,
            occupied: self.positions(Entry::is_occupied),
            coded: self.positions(Entry::is_coded),
            code_capacity: self.code_capacity() as u8,
            coded_beam: self.beam.heading().filter(|_| is_coded),
            coded_position: self.beam.position().filter(|_| is_coded),
            mark: self.mark,
        }
    }

    /// The codes in force, and the number of elements.
    pub(super) fn codes(&self) -> Result<(Codes<'_>, usize), Fault> {
        let count = self.loaded()?.elements.into();
        Fault::BeamUnknown.unless(self.beam.is_known())?;
        Ok((self.memory.codes(), count))
    }

    #[inline(never)]
    fn codes_from(&self, first: usize) -> Result<Vec<Code, CODES_PER_MESSAGE>, Fault> {
        let (codes, count) = self.codes()?;
        Fault::OutOfRange.unless(first < count)?;
        Ok((first..count).take(CODES_PER_MESSAGE).map(|n| codes.of(n)).collect())
    }

    /// Where the beam points; the boresight for codes that were set directly.
    fn aim(&self) -> Result<Heading, Fault> {
        self.codes()?;
        Ok(self.beam.heading().unwrap_or_default())
    }

    #[inline(never)]
    fn pattern(&mut self, cut: Cut) -> Result<Fields, Fault> {
        let aim = self.aim()?;
        let Parts { array, live, mut bank, .. } = self.parts()?;
        pattern::pattern::<M::Target>(array, live, aim, cut, &mut || bank.keep_alive())
    }

    #[inline(never)]
    fn figures(&mut self, phi: i32) -> Result<Figures, Fault> {
        let aim = self.aim()?;
        let Parts { array, live, mut bank, .. } = self.parts()?;
        pattern::figures::<M::Target>(array, live, aim, phi, &mut || bank.keep_alive())
    }

    #[inline(never)]
    pub(super) fn self_test(&mut self) -> Result<SelfTest, Fault> {
        let mut test = SelfTest::default();
        self.parts()?.bank.check(|chip, state| {
            test.chips += 1;
            // Each list has room for every chip.
            let _ = match state {
                ChipState::Ready => Ok(()),
                ChipState::Unstarted => test.unstarted.push(chip as u8),
                ChipState::Silent => test.silent.push(chip as u8),
            };
        })?;
        Ok(test)
    }

    fn read_registers(
        &mut self,
        chip: u16,
        first: u16,
        count: u8,
    ) -> Result<Vec<u8, REGISTERS_PER_MESSAGE>, Fault> {
        let mut bank = self.parts()?.bank;
        Fault::OutOfRange.unless(usize::from(count) <= REGISTERS_PER_MESSAGE)?;
        let end = first.checked_add(count.into()).ok_or(Fault::OutOfRange)?;
        (first..end).map(|register| bank.read_register(chip.into(), register)).collect()
    }
}
