//! The controller as SCPI sees it.

use super::entry::InForce;
use super::memory::Slices;
use super::{Capacity, Controller};
use crate::Board;
use crate::chips::Codes;
use crate::protocol::{ClockSource, CodedBeam, Fault, Heading, Pace, Request, SelfTest};
use crate::scpi::{Conditions, Instrument, Limits, Registers};
use beamwright_core::control::Tuning;
use beamwright_core::{Frequency, Length};
use core::ops::DerefMut;

impl<B: Board, M: DerefMut<Target: Capacity>> Controller<B, M> {
    /// Brings SCPI's condition registers up to date, so that they catch each change as an event.
    #[inline(never)]
    pub(super) fn observe(&mut self) {
        let pace = self.scanner.scan.map(|scan| scan.pace);
        let loaded = self.loaded.as_ref();
        self.registers.observe(Conditions {
            scanning: pace.is_some(),
            waiting_for_trigger: matches!(pace, Some(Pace::Trigger | Pace::Command)),
            transmitting: self.transmitting,
            internal_clock: self.board.clock().is_some_and(|c| c.source == ClockSource::Internal),
            beam_unknown: loaded.is_some() && !self.beam.is_known(),
            beyond_calibration: loaded.is_some_and(|loaded| loaded.beyond_calibration()),
            chip_fault: self.known.silent.is_some(),
            missed_steps: self.scanner.has_missed,
        });
    }
}

impl<B: Board, M: DerefMut<Target: Capacity>> Instrument for Controller<B, M> {
    fn command(&mut self, request: &Request) -> Result<(), Fault> {
        let outcome = self.execute(request);
        self.observe();
        outcome
    }

    fn store_in_force(&mut self, position: u8) -> Result<(), Fault> {
        let frequency_hz = self.frequency_hz()?;
        let entry = match self.beam {
            InForce::Computed(ref beam, _) => self.computed_entry(position, beam)?,
            InForce::Coded(heading, _) => {
                self.stage_in_force()?;
                self.staged_entry(position, &CodedBeam { heading, frequency_hz })?
            }
            InForce::Unknown | InForce::Manual => return Err(Fault::NoBeam),
        };
        self.store(position, entry)
    }

    fn table_size(&self) -> usize {
        self.memory.table().len()
    }

    fn frequency_hz(&self) -> Result<f64, Fault> {
        Ok(self.loaded()?.frequency.hz())
    }

    fn frequency_limits(&self) -> Result<Limits, Fault> {
        let header = &self.loaded()?.header;
        let reach = Length::from_metres(header.step_m * f64::from(1 << 30));
        let one_hertz = Frequency::from_hz(1.0).map_err(|_| Fault::Frequency)?;
        // A hair under the limit, so that rounding cannot put it outside.
        let highest = Tuning::MAX_REACH / reach.wavelengths(one_hertz) * (1.0 - 1e-12);
        Ok(Limits { min: 1.0, max: libm::floor(highest).min(1e15), default: header.frequency_hz })
    }

    fn is_transmitting(&self) -> bool {
        self.transmitting
    }

    fn heading(&self) -> Result<Heading, Fault> {
        self.loaded()?;
        self.beam.heading().ok_or(Fault::NoBeam)
    }

    fn position(&self) -> Option<u8> {
        self.beam.position()
    }

    fn codes_in_force(&self) -> Result<(Codes<'_>, usize), Fault> {
        self.codes()
    }

    fn missed_steps(&self) -> u32 {
        self.missed_steps
    }

    fn temperature(&mut self, chip: u16) -> Result<u8, Fault> {
        self.parts()?.bank.temperature(chip.into())
    }

    fn test_chips(&mut self) -> Result<SelfTest, Fault> {
        self.self_test()
    }

    fn registers(&mut self) -> &mut Registers {
        self.observe();
        &mut self.registers
    }

    fn send(&mut self, bytes: &[u8]) {
        self.board.send(bytes);
    }

    fn lost_replies(&self) -> u32 {
        self.board.lost_replies()
    }
}
