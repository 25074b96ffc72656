//! An array in the numbers that the controller holds, and the controller's kernel run on them.

use super::realise::paired;
use super::{Hardware, Realised};
use crate::{Error, Result};
use beamwright_core::control::{
    BeamRequest, Beamformer, Codes, Correction, Prepared, Site, Term, Tuning, Turn,
};
use beamwright_core::{Complex64, Frequency, Length, Vec3};
use beamwright_firmware::protocol::{Beam, Code, Fault};

/// An array as a controller holds it, though of any size. It gives the controller's codes, bit
/// for bit, because it runs the same kernel on the same numbers.
#[derive(Clone, Debug)]
pub struct LoadedArray<'a> {
    pub(super) hardware: &'a Hardware,
    pub(super) frequency: Frequency,
    pub(super) step: Length,
    pub(super) sites: Vec<Site>,
    pub(super) excitations: Vec<Correction>,
    tuning: Tuning,
    offsets: Vec<Turn>,
    gains: Vec<u16>,
}

impl Hardware {
    /// Rounds an array to the controller's numbers. The `weights` are those before steering, with
    /// a largest size of 1. No coordinate may exceed 500 wavelengths.
    pub fn load(
        &self,
        positions: &[Vec3],
        weights: &[Complex64],
        frequency: Frequency,
    ) -> Result<LoadedArray<'_>> {
        self.check_count(positions.len())?;
        let step = Site::step_for(positions);
        let sites: Vec<_> = positions.iter().map(|&at| Site::nearest(at, step)).collect();
        let excitations: Vec<_> = weights.iter().copied().map(excitation).collect();
        let tuning = Tuning::for_steering(&sites, step, frequency)
            .map_err(|_| Error::input(Fault::Reach))?;
        let (mut offsets, mut gains) = (vec![Turn::ZERO; sites.len()], vec![0; sites.len()]);
        Beamformer::new(&tuning, &sites, &excitations, self.quantiser(frequency))?
            .prepare(&mut offsets, &mut gains)?;
        Ok(LoadedArray {
            hardware: self,
            frequency,
            step,
            sites,
            excitations,
            tuning,
            offsets,
            gains,
        })
    }

    /// The codes that a controller gives `beam`, whose ideal weights are `settings`. Where no
    /// controller could form it, they are those nearest to the settings.
    pub(crate) fn realise_beam(
        &self,
        positions: &[Vec3],
        base_weights: &[Complex64],
        frequency: Frequency,
        beam: &Beam,
        settings: &[Complex64],
    ) -> Realised {
        let loaded =
            (!self.has_measured_states()).then(|| self.load(positions, base_weights, frequency));
        match loaded.map(|loaded| loaded?.form(beam)) {
            Some(Ok((codes, common))) => {
                let amplitudes = settings.iter().map(|setting| setting.norm_sqr().sqrt());
                self.complete(self.realised(&codes, frequency), common, amplitudes, frequency)
            }
            _ => self.realise(settings, frequency),
        }
    }
}

/// Only a weight of zero becomes zero, since nulls leave exactly those elements off.
fn excitation(weight: Complex64) -> Correction {
    if weight == Complex64::ZERO {
        return Correction::default();
    }
    let nearest = Correction::nearest(weight);
    Correction { gain: nearest.gain.max(1), ..nearest }
}

impl LoadedArray<'_> {
    /// The positions in metres, as rounded.
    pub fn positions(&self) -> Vec<Vec3> {
        self.sites.iter().map(|site| site.position(self.step)).collect()
    }

    /// The controller's codes for `beam`. They take no account of measured states.
    pub fn codes(&self, beam: &Beam) -> Result<Vec<Code>> {
        Ok(self.form(beam)?.0)
    }

    /// The same, with what they radiate.
    pub fn realise(&self, beam: &Beam) -> Result<Realised> {
        let (codes, common) = self.form(beam)?;
        let realised = self.hardware.realised(&codes, self.frequency);
        let amplitudes = self.excitations.iter().map(|excitation| excitation.polar().0.into());
        Ok(self.hardware.complete(realised, common, amplitudes, self.frequency))
    }

    /// The codes, and the common phase in them.
    fn form(&self, beam: &Beam) -> Result<(Vec<Code>, Turn)> {
        let nulls: Vec<_> = beam.nulls.iter().map(|null| null.cosines()).collect();
        let mut shape = BeamRequest::towards(beam.heading.cosines());
        shape.focus = beam.focus_m.map(Length::from_metres);
        (shape.difference, shape.nulls) = (beam.difference, &nulls);

        let count = self.sites.len();
        let (mut phases, mut gains) = (vec![0; count], vec![0; count]);
        let mut terms = vec![Term::default(); if nulls.is_empty() { 0 } else { count }];
        let prepared = Prepared { offsets: &self.offsets, gains: &self.gains };
        let codes = Codes { phases: &mut phases, gains: &mut gains };
        let quantiser = self.hardware.quantiser(self.frequency);
        let common = Beamformer::new(&self.tuning, &self.sites, &self.excitations, quantiser)?
            .form(prepared, &shape, codes, &mut terms, &mut || ())
            .map_err(Error::input)?;
        Ok((paired(&phases, &gains), common))
    }
}
