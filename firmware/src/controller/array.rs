//! A loaded array at one frequency, and the codes of its beams.

use crate::chips::{Codes, Wire};
use crate::protocol::{Beam, Code, Fault, Header, MAX_CORRECTIONS, MAX_ELEMENTS};
use beamwright_core::control::{Blend, Correction, GainLaw, PhaseSteps, Site, Tuning, Turn};
use beamwright_core::{Frequency, Length};

/// What the host sent about each element.
#[derive(Debug)]
pub(super) struct Tables {
    pub(super) sites: [Site; MAX_ELEMENTS],
    pub(super) excitations: [Correction; MAX_ELEMENTS],
    pub(super) wires: [Wire; MAX_ELEMENTS],
    pub(super) corrections: [Correction; MAX_CORRECTIONS],
}

impl Tables {
    pub(super) const EMPTY: Self = {
        let zero = Correction { gain: 0, phase: 0 };
        Self {
            sites: [Site::ORIGIN; MAX_ELEMENTS],
            excitations: [zero; MAX_ELEMENTS],
            wires: [Wire::UNUSED; MAX_ELEMENTS],
            corrections: [zero; MAX_CORRECTIONS],
        }
    };
}

/// What every plain beam shares: excitation and calibration, worked out once per frequency.
#[derive(Debug)]
pub(super) struct Prepared {
    offsets: [Turn; MAX_ELEMENTS],
    gains: [u16; MAX_ELEMENTS],
}

impl Prepared {
    pub(super) const EMPTY: Self =
        Self { offsets: [Turn::ZERO; MAX_ELEMENTS], gains: [0; MAX_ELEMENTS] };
}

/// A checked header, and what follows from it at one frequency.
#[derive(Debug)]
pub(super) struct Loaded {
    pub(super) header: Header,
    /// The highest channel plus one.
    pub(super) channels: usize,
    pub(super) frequency: Frequency,
    pub(super) tuning: Tuning,
    pub(super) steps: PhaseSteps,
    pub(super) law: GainLaw,
    blend: Blend,
}

impl Loaded {
    pub(super) fn new(
        header: &Header,
        channels: usize,
        tables: &Tables,
        hz: f64,
    ) -> Result<Self, Fault> {
        header.chips.check(channels)?;
        let frequency = Frequency::from_hz(hz).map_err(|_| Fault::Frequency)?;
        let sites = &tables.sites[..header.elements.into()];
        Ok(Self {
            header: header.clone(),
            channels,
            frequency,
            tuning: Tuning::new(sites, Length::from_metres(header.step_m), frequency)
                .map_err(|_| Fault::Reach)?,
            steps: header.chips.phase_steps()?,
            law: header.chips.gain_law(),
            blend: Blend::new(&header.calibrated_hz, hz),
        })
    }

    pub(super) fn beyond_calibration(&self) -> bool {
        matches!(self.header.calibrated_hz[..], [low, .., high] if !(low..=high).contains(&self.frequency.hz()))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Array<'a> {
    pub(super) loaded: &'a Loaded,
    pub(super) tables: &'a Tables,
}

impl<'a> Array<'a> {
    pub(super) fn count(self) -> usize {
        self.loaded.header.elements.into()
    }

    pub(super) fn sites(self) -> &'a [Site] {
        &self.tables.sites[..self.count()]
    }

    pub(super) fn wires(self) -> &'a [Wire] {
        &self.tables.wires[..self.loaded.channels]
    }

    pub(super) fn step(self) -> Length {
        Length::from_metres(self.loaded.header.step_m)
    }

    fn correction(self, n: usize) -> (f32, Turn) {
        match self.loaded.header.calibrated_hz.is_empty() {
            true => Correction::NONE.polar(),
            false => self
                .loaded
                .blend
                .of(|frequency| self.tables.corrections[frequency * self.count() + n]),
        }
    }

    /// The codes that make element `n` radiate this weight.
    pub(super) fn code(self, n: usize, (amplitude, phase): (f32, Turn)) -> Code {
        let (gain, offset) = self.correction(n);
        Code {
            phase: self.loaded.steps.code(phase + offset),
            gain: self.loaded.law.code(amplitude * gain),
        }
    }

    /// The weight that element `n` radiates with these codes.
    pub(super) fn radiated(self, n: usize, code: Code) -> (f32, Turn) {
        let (gain, offset) = self.correction(n);
        (self.loaded.law.amplitude(code.gain) / gain, self.loaded.steps.phase(code.phase) - offset)
    }

    pub(super) fn prepare(self, prepared: &mut Prepared) {
        for n in 0..self.count() {
            let excitation = self.tables.excitations[n].polar();
            prepared.offsets[n] = self.loaded.steps.orient(excitation.1 + self.correction(n).1);
            prepared.gains[n] = self.code(n, excitation).gain;
        }
    }

    /// Fills `codes` with those of `beam`.
    pub(super) fn form(
        self,
        prepared: &Prepared,
        beam: &Beam,
        codes: &mut Codes,
        keep_alive: &mut dyn FnMut(),
    ) -> Result<(), Fault> {
        if *beam != Beam::from(beam.heading) {
            return self.shape(beam, codes, keep_alive);
        }
        let (count, Loaded { tuning, steps, .. }) = (self.count(), self.loaded);
        codes.gains[..count].copy_from_slice(&prepared.gains[..count]);
        tuning
            .steer(
                self.sites(),
                &prepared.offsets[..count],
                beam.heading.cosines(),
                *steps,
                &mut codes.phases[..count],
            )
            .map_err(|_| Fault::OutOfRange)
    }
}
