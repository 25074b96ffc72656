//! What the chips and delay lines are set to for a beam, and what then radiates.

use super::{Array, Beam};
use crate::Result;
use crate::hardware::Realised;
use beamwright_core::{Complex64, Frequency};
use std::f64::consts::TAU;

/// A size that no chip tells from zero, but which still carries a phase.
const FAINT: f64 = 1e-100;

/// An array set up for one beam.
#[derive(Clone, Debug)]
pub(crate) struct Drive {
    frequency: Frequency,
    /// The ideal weights at the array's frequency.
    pub(crate) weights: Vec<Complex64>,
    /// What is asked of each gain and phase control: the weight without the delay line's part.
    /// An element that is off keeps its pointing phase, since not every chip can mute.
    pub(crate) settings: Vec<Complex64>,
    /// In seconds, relative to the origin.
    pub(crate) delays: Vec<f64>,
    pub(crate) realised: Realised,
}

impl Array {
    pub(crate) fn drive(&self, beam: &Beam) -> Result<Drive> {
        let (frequency, weights, delays) = (self.frequency, self.weights(beam)?, self.delays(beam));
        let pointing = beam.pointing(frequency);
        let phased = weights.iter().zip(self.steering_positions()).map(|(&weight, &position)| {
            if weight == Complex64::ZERO { pointing(position) * FAINT } else { weight }
        });
        let settings = delayed(phased, &delays, -frequency.hz());
        let mut realised = self.hardware.realise(&settings, frequency);
        self.silence_dead(&mut realised.radiated);
        Ok(Drive { frequency, weights, settings, delays, realised })
    }
}

impl Drive {
    /// The weights that exact controls would radiate at `frequency`.
    pub(crate) fn ideal(&self, frequency: Frequency) -> Vec<Complex64> {
        delayed(self.weights.iter().copied(), &self.delays, frequency.hz() - self.frequency.hz())
    }

    /// The weights that the chips radiate at `frequency`. Delay lines are taken to be exact.
    pub(crate) fn quantised(&self, frequency: Frequency) -> Vec<Complex64> {
        delayed(self.realised.radiated.iter().copied(), &self.delays, frequency.hz())
    }
}

fn delayed(weights: impl Iterator<Item = Complex64>, delays: &[f64], hz: f64) -> Vec<Complex64> {
    weights.zip(delays).map(|(weight, delay)| weight * Complex64::cis(-TAU * hz * delay)).collect()
}
