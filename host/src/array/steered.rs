//! What the chips and delay lines are set to for a beam, and what then radiates.

use super::beam::Beam;
use super::description::Array;
use super::pattern::ArrayPattern;
use crate::Result;
use crate::hardware::Realised;
use beamwright_core::{Complex64, Frequency};
use serde::Serialize;
use std::f64::consts::TAU;

/// A size that no chip tells from zero, but which still carries a phase.
const FAINT: f64 = 1e-100;

/// An array set up for one beam.
#[derive(Clone, Debug)]
pub struct SteeredBeam {
    array: Array,
    beam: Beam,
    weights: Vec<Complex64>,
    settings: Vec<Complex64>,
    delays: Vec<f64>,
    pub(crate) realised: Realised,
    /// Those that hold with ideal weights too.
    beam_warnings: Vec<String>,
}

/// How one element is set.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ElementSetting {
    /// Its number, counted from 0.
    pub element: usize,
    /// Its position.
    pub x_m: f64,
    /// Its position.
    pub y_m: f64,
    /// Its position.
    pub z_m: f64,
    /// The size of its ideal weight; the largest is 1.
    pub amplitude: f64,
    /// The phase of its ideal weight, from −180 to 180, less any that a delay line gives.
    pub phase_deg: f64,
    /// The setting of its phase shifter, after calibration and quantisation.
    pub phase_code: u16,
    /// The setting of its gain control, after calibration and quantisation.
    pub gain_code: u16,
    /// The chip that it is wired to, counted from 0, unless the chips are generic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chip: Option<usize>,
    /// Its channel on that chip, counted from 1 as on the data sheet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channel: Option<usize>,
    /// Its subarray, counted from 0, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subarray: Option<usize>,
    /// Its delay, with the shortest as zero, if delay lines point the beam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delay_ps: Option<f64>,
}

impl Array {
    /// The weights and the chip codes that form `beam`.
    pub fn steer(&self, beam: &Beam) -> Result<SteeredBeam> {
        beam.check()?;
        let (weights, delays) = (self.weights(beam)?, self.delays(beam));
        let beam_warnings = self.beam_warnings(beam, &weights)?;
        let mut phased = weights.clone();
        if weights.contains(&Complex64::ZERO) {
            let off = phased
                .iter_mut()
                .zip(self.path_phasors(beam, beam.direction()))
                .filter(|pair| *pair.0 == Complex64::ZERO);
            off.for_each(|(weight, pointing)| *weight = pointing * FAINT);
        }
        let settings = delayed(phased, &delays, -self.frequency.hz());
        let (hardware, frequency) = (&self.hardware, self.frequency);
        let mut realised = match self.controller_beam(beam) {
            Ok(request) => hardware.realise_beam(
                self.positions(),
                self.base_weights(),
                frequency,
                &request,
                &settings,
            ),
            Err(_) => hardware.realise(&settings, frequency),
        };
        self.silence_dead(&mut realised.radiated);
        let (array, beam) = (self.clone(), beam.clone());
        Ok(SteeredBeam { array, beam, weights, settings, delays, realised, beam_warnings })
    }
}

impl SteeredBeam {
    /// The array.
    pub fn array(&self) -> &Array {
        &self.array
    }

    /// The beam that was asked for.
    pub fn beam(&self) -> &Beam {
        &self.beam
    }

    /// The ideal weights, with a largest size of 1. A weight is the wave incident on its port.
    pub fn weights(&self) -> &[Complex64] {
        &self.weights
    }

    /// What is asked of each gain and phase control: the weight without the delay line's part.
    /// An element that is off keeps its pointing phase, since not every chip can mute.
    pub fn settings(&self) -> &[Complex64] {
        &self.settings
    }

    /// The setting of each phase shifter, after calibration and quantisation.
    pub fn phase_codes(&self) -> &[u16] {
        &self.realised.phase_codes
    }

    /// The setting of each gain control, after calibration and quantisation.
    pub fn gain_codes(&self) -> &[u16] {
        &self.realised.gain_codes
    }

    /// The weights that the chips give with these codes, if the calibration is right.
    pub fn radiated(&self) -> &[Complex64] {
        &self.realised.radiated
    }

    /// Each element's delay in seconds, relative to the origin. It is empty unless the beam asks
    /// for true time delay.
    pub fn delays(&self) -> &[f64] {
        &self.delays
    }

    /// What the user should know about the beam and about the chips that form it.
    pub fn warnings(&self) -> Vec<String> {
        [&self.beam_warnings[..], &self.realised.warnings].concat()
    }

    /// The part of [`SteeredBeam::warnings`] that holds with ideal weights too.
    pub fn ideal_warnings(&self) -> &[String] {
        &self.beam_warnings
    }

    /// How each element is set.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = ElementSetting> + Clone {
        let shortest = self.shortest_delay();
        (0..self.weights.len()).map(move |n| self.element(n, shortest))
    }

    /// [`SteeredBeam::elements`], for as long as the caller likes.
    pub fn into_elements(self) -> impl ExactSizeIterator<Item = ElementSetting> {
        let shortest = self.shortest_delay();
        (0..self.weights.len()).map(move |n| self.element(n, shortest))
    }

    fn shortest_delay(&self) -> f64 {
        self.delays.iter().copied().fold(f64::INFINITY, f64::min)
    }

    fn element(&self, n: usize, shortest_delay: f64) -> ElementSetting {
        let (position, wired) = (self.array.positions()[n], self.array.hardware.channel(n));
        ElementSetting {
            element: n,
            x_m: position.x + 0.0,
            y_m: position.y + 0.0,
            z_m: position.z + 0.0,
            amplitude: self.weights[n].norm(),
            phase_deg: self.settings[n].arg().to_degrees() + 0.0,
            phase_code: self.phase_codes()[n],
            gain_code: self.gain_codes()[n],
            chip: wired.map(|wired| wired.chip),
            channel: wired.map(|wired| wired.channel),
            subarray: self.array.subarrays().map(|subarrays| subarrays.numbers[n]),
            delay_ps: self.delays.get(n).map(|delay| (delay - shortest_delay) * 1e12),
        }
    }

    /// The pattern that the chips radiate.
    pub fn pattern(&self) -> Result<ArrayPattern> {
        self.pattern_at(self.array.frequency, false)
    }

    /// The pattern of the ideal weights.
    pub fn ideal_pattern(&self) -> Result<ArrayPattern> {
        self.pattern_at(self.array.frequency, true)
    }

    /// The pattern at another `frequency`, with the controls left as they are, so that the beam
    /// squints. Phase shifters are taken to be flat, and delay lines to be exact.
    pub fn pattern_at(&self, frequency: Frequency, ideal: bool) -> Result<ArrayPattern> {
        let array = self.array.clone().retuned(frequency)?;
        ArrayPattern::of_chips(
            array,
            &self.beam,
            [self.ideal(frequency), self.quantised(frequency)],
            ideal,
        )
    }

    /// The weights that exact controls would radiate at `frequency`.
    pub(crate) fn ideal(&self, frequency: Frequency) -> Vec<Complex64> {
        delayed(self.weights.clone(), &self.delays, frequency.hz() - self.array.frequency.hz())
    }

    /// The weights that the chips radiate at `frequency`.
    pub(crate) fn quantised(&self, frequency: Frequency) -> Vec<Complex64> {
        delayed(self.radiated().to_vec(), &self.delays, frequency.hz())
    }
}

fn delayed(mut weights: Vec<Complex64>, delays: &[f64], hz: f64) -> Vec<Complex64> {
    weights
        .iter_mut()
        .zip(delays)
        .for_each(|(weight, delay)| *weight *= Complex64::cis(-TAU * hz * delay));
    weights
}
