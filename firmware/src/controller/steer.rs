//! The commands that change the beam in force.

use super::array::Loaded;
use super::entry::{Entry, InForce};
use super::memory::Slices;
use super::{Capacity, Controller, Parts};
use crate::Board;
use crate::chips::{BankState, ChipState};
use crate::protocol::{Beam, Code, Fault};
use core::ops::DerefMut;

impl Loaded {
    /// Whether the chips have all of these codes.
    pub(super) fn takes(&self, codes: &[Code]) -> bool {
        let (phases, top_gain) = (self.steps.count(), self.law.top_code());
        codes.iter().all(|code| u32::from(code.phase) < phases && code.gain <= top_gain)
    }
}

impl<B: Board, M: DerefMut<Target: Capacity>> Controller<B, M> {
    pub(super) fn steer(&mut self, beam: &Beam) -> Result<(), Fault> {
        Fault::DesktopOnly.unless(!self.is_desktop_only())?;
        self.compute(beam)?;
        self.put(|| InForce::Computed(beam.clone(), None))?;
        self.scanner.stop();
        Ok(())
    }

    pub(super) fn is_desktop_only(&self) -> bool {
        self.mark.is_some_and(|mark| mark.desktop_only)
    }

    /// Gives the chips their first beam. If only the desktop can steer, it counts as no beam.
    pub(super) fn form_boresight(&mut self) -> Result<(), Fault> {
        let beam = Beam::default();
        self.compute(&beam)?;
        match self.is_desktop_only() {
            true => self.put(|| InForce::Manual),
            false => self.put(|| InForce::Computed(beam, None)),
        }
    }

    /// Computes the spare codes.
    #[inline(never)]
    pub(super) fn compute(&mut self, beam: &Beam) -> Result<(), Fault> {
        self.board.keep_alive();
        let Parts { array, prepared, spare, mut bank, .. } = self.parts()?;
        array.form::<M::Target>(prepared, beam, spare, &mut || bank.keep_alive())
    }

    /// Writes and latches the spare codes, which are those of `beam`.
    pub(super) fn put(&mut self, beam: impl FnOnce() -> InForce) -> Result<(), Fault> {
        let latched = self.latch_spare();
        self.conclude(latched, beam)
    }

    #[inline(never)]
    fn latch_spare(&mut self) -> Result<(), Fault> {
        self.start_chips()?;
        let Parts { mut bank, live, spare, .. } = self.parts()?;
        bank.apply(spare.view(), live)
    }

    fn start_chips(&mut self) -> Result<(), Fault> {
        if !self.known.started {
            self.beam = InForce::Unknown;
            self.backlog = self.positions(Entry::is_occupied);
            self.parts()?.bank.start()?;
        }
        Ok(())
    }

    /// Takes the spare codes as the ones in force if the latch went through.
    pub(super) fn conclude(
        &mut self,
        latched: Result<(), Fault>,
        beam: impl FnOnce() -> InForce,
    ) -> Result<(), Fault> {
        match latched {
            Ok(()) => {
                self.memory.swap_codes();
                self.beam = beam();
                Ok(())
            }
            Err(Fault::Bus) if self.beam.is_known() => Err(Fault::Bus),
            Err(_) => {
                self.beam = InForce::Unknown;
                Err(Fault::BeamUnknown)
            }
        }
    }

    /// Writes the codes in force again.
    pub(super) fn rewrite(&mut self, beam: InForce) -> Result<(), Fault> {
        let Parts { live, mut spare, .. } = self.parts()?;
        spare.copy_from(live);
        self.put(|| beam)
    }

    pub(super) fn set_codes(&mut self, first: usize, codes: &[Code]) -> Result<(), Fault> {
        let Parts { array, live, mut spare, .. } = self.parts()?;
        Fault::OutOfRange
            .unless(first + codes.len() <= array.count() && array.loaded.takes(codes))?;
        spare.copy_from(live);
        for (n, &code) in (first..).zip(codes) {
            spare.set(n, code);
        }
        self.put(|| InForce::Manual)?;
        self.scanner.stop();
        Ok(())
    }

    pub(super) fn tune(&mut self, hz: f64) -> Result<(), Fault> {
        let is_change = hz != self.loaded()?.frequency.hz();
        self.at_frequency(hz, &mut |this| match this.beam.clone() {
            InForce::Computed(beam, position) => {
                this.compute(&beam)?;
                this.put(|| InForce::Computed(beam, position))
            }
            InForce::Coded(..) => Fault::StaleCodes.unless(!is_change),
            InForce::Unknown | InForce::Manual => Ok(()),
        })?;
        // A scan that is running must find its next beams ready. A position that fails here is
        // written, or fails aloud, when it is recalled.
        if let Some(scan) = self.scanner.scan {
            let _ = self.write_positions(scan.first..=scan.last);
        }
        Ok(())
    }

    /// Tunes to `hz` and lets `change` put a beam in force there, or does neither.
    #[inline(never)]
    pub(super) fn at_frequency(
        &mut self,
        hz: f64,
        change: &mut dyn FnMut(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if hz == self.loaded()?.frequency.hz() {
            return change(self);
        }
        let new = self.loaded()?.retuned(hz)?;
        Fault::StaleCodes.unless(!self.memory.table().iter().any(Entry::is_coded))?;
        let old = self.set_loaded(Some(new));
        if let Err(fault) = change(self) {
            self.set_loaded(old);
            return Err(fault);
        }
        self.known.positions = 0;
        self.backlog = self.positions(Entry::is_occupied);
        Ok(())
    }

    /// Returns to the state after a load, but keeps the beam table.
    #[inline(never)]
    pub(super) fn preset(&mut self) -> Result<(), Fault> {
        self.transmitter_off()?;
        self.scanner.stop();
        let Ok(hz) = self.loaded().map(|loaded| loaded.header.frequency_hz) else { return Ok(()) };
        // A silent chip may only lack its data line, and then there is no telling what it holds.
        if self.has_chip(|state| state != ChipState::Ready)? {
            self.known = BankState::default();
        }
        match self.at_frequency(hz, &mut Self::form_boresight) {
            Err(Fault::StaleCodes) => self.form_boresight().and(Err(Fault::StaleCodes)),
            outcome => outcome,
        }
    }
}
