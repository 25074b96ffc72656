//! The commands that change what is radiated.

use super::array::Loaded;
use super::{Controller, Memory, Parts};
use crate::Board;
use crate::protocol::{Beam, BeamState, Code, Fault, Role};
use core::ops::DerefMut;

impl<B: Board, M: DerefMut<Target = Memory>> Controller<B, M> {
    pub(crate) fn steer(&mut self, beam: &Beam) -> Result<(), Fault> {
        self.form(beam)?;
        self.scanner.stop();
        Ok(())
    }

    pub(super) fn form(&mut self, beam: &Beam) -> Result<(), Fault> {
        self.compute(beam)?;
        self.put(BeamState::Steered(beam.clone()))
    }

    /// Computes the spare codes.
    pub(super) fn compute(&mut self, beam: &Beam) -> Result<(), Fault> {
        self.board.keep_alive();
        let Parts { array, prepared, spare, mut bank, .. } = self.parts()?;
        array.form::<Memory>(prepared, beam, spare, &mut || bank.keep_alive())
    }

    /// Writes and latches the spare codes, starting the chips first if they need it.
    pub(super) fn put(&mut self, state: BeamState) -> Result<(), Fault> {
        let outcome = self.start_chips().and_then(|()| {
            let Parts { mut bank, live, spare, .. } = self.parts()?;
            bank.apply(spare.view(), live)
        });
        self.conclude(outcome, state)
    }

    fn start_chips(&mut self) -> Result<(), Fault> {
        if !self.known.started {
            self.beam = BeamState::Unknown;
            self.parts()?.bank.start()?;
        }
        Ok(())
    }

    /// Takes the spare codes as the ones in force if the latch went through.
    pub(super) fn conclude(
        &mut self,
        latched: Result<(), Fault>,
        state: BeamState,
    ) -> Result<(), Fault> {
        match latched {
            Ok(()) => {
                self.memory.codes.swap();
                self.beam = state;
                Ok(())
            }
            Err(Fault::Bus) if self.beam != BeamState::Unknown => Err(Fault::Bus),
            Err(_) => {
                self.beam = BeamState::Unknown;
                Err(Fault::BeamUnknown)
            }
        }
    }

    /// Writes the codes in force again.
    pub(super) fn rewrite(&mut self, state: BeamState) -> Result<(), Fault> {
        let Parts { live, mut spare, .. } = self.parts()?;
        spare.copy_from(live);
        self.put(state)
    }

    pub(super) fn set_codes(&mut self, first: usize, codes: &[Code]) -> Result<(), Fault> {
        let Parts { array, live, mut spare, .. } = self.parts()?;
        let Loaded { steps, law, .. } = array.loaded;
        let valid =
            |code: &Code| u32::from(code.phase) < steps.count() && code.gain <= law.top_code();
        Fault::OutOfRange
            .unless(first + codes.len() <= array.count() && codes.iter().all(valid))?;
        spare.copy_from(live);
        for (n, &code) in (first..).zip(codes) {
            spare.set(n, code);
        }
        self.put(BeamState::Manual)?;
        self.scanner.stop();
        Ok(())
    }

    pub(crate) fn tune(&mut self, hz: f64) -> Result<(), Fault> {
        let new = self.parts()?.array.loaded.retuned(hz)?;
        let old = self.set_loaded(Some(new));
        let state = self.beam.clone();
        if let Some(beam) = state.beam()
            && let Err(fault) = self.compute(beam).and_then(|()| self.put(state.clone()))
        {
            self.set_loaded(old);
            return Err(fault);
        }
        self.rewrite_table();
        Ok(())
    }

    pub(crate) fn transmit(&mut self, on: bool) -> Result<(), Fault> {
        if on {
            let role = self.parts()?.array.loaded.header.chips.role;
            Fault::NotTransmitter.unless(role == Role::Transmit)?;
            Fault::BeamUnknown.unless(self.beam != BeamState::Unknown)?;
            self.remember_transmitter()?;
            // A failure can leave some chips on, so it counts as on until it is surely off.
            self.transmitting = true;
            let switched = self.parts()?.bank.transmit(true);
            return switched.or_else(|fault| self.transmit(false).and(Err(fault)));
        }
        if self.loaded.is_some() {
            self.parts()?.bank.transmit(false)?;
        }
        self.transmitting = false;
        Ok(())
    }

    /// Returns to the state after a load, but keeps the beam table.
    pub(crate) fn preset(&mut self) -> Result<(), Fault> {
        self.transmit(false)?;
        let Some(hz) = self.loaded.as_ref().map(|loaded| loaded.header.frequency_hz) else {
            return Ok(());
        };
        self.steer(&Beam::default())?;
        self.tune(hz)
    }
}
