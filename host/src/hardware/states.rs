//! The states that each element can take.

use super::Hardware;
use super::realise::polar;
use beamwright_core::control::GainLaw;
use beamwright_core::{Complex64, Frequency};
use beamwright_firmware::protocol::Code;

/// The step of a generic chip's gain code that counts as one state: 0.07 dB at full gain.
const LINEAR_STRIDE: u16 = 512;

impl Hardware {
    /// Whether the codes are chosen from a table of measured states. The controller does not hold
    /// that table, so every beam then has to reach it as codes.
    pub fn has_measured_states(&self) -> bool {
        self.measured.is_some()
    }

    /// Every code of element `n`, with the weight that it radiates. A generic chip's gain is as
    /// good as continuous, so only its phases at full gain are listed.
    pub fn states(&self, n: usize, frequency: Frequency) -> Vec<(Code, Complex64)> {
        if let Some(table) = &self.measured {
            let correction = self.calibration.at(n, frequency);
            let radiated = |&(code, gain): &(Code, Complex64)| (code, gain / correction);
            return table.at(frequency).of(n).states.iter().map(radiated).collect();
        }
        let law = self.gain_law();
        let gains = if law == GainLaw::Linear { u16::MAX } else { 0 }..=law.top_code();
        let phases = || (0..self.steps.count()).map(|phase| phase as u16);
        let codes = gains.flat_map(|gain| phases().map(move |phase| Code { phase, gain }));
        codes.map(|code| (code, self.radiated(n, code, frequency))).collect()
    }

    /// The code whose gain and phase are nearest to `weight` for element `n`.
    pub fn nearest(&self, n: usize, weight: Complex64, frequency: Frequency) -> Code {
        if let Some(table) = &self.measured {
            let demand = weight * self.calibration.at(n, frequency);
            return table.at(frequency).of(n).nearest(demand, 1)[0].0;
        }
        let (amplitude, phase) = polar(weight);
        let (gain, offset) = self.calibration.corrections(frequency).at(n);
        Code {
            phase: self.steps.code(phase + offset),
            gain: self.gain_law().code(amplitude * gain),
        }
    }

    /// The codes of element `n` that are one step from `code` in phase or in gain, for a search.
    /// Of measured states, they are the eight nearest.
    pub fn neighbours(&self, n: usize, code: Code, frequency: Frequency) -> Vec<Code> {
        if let Some(table) = &self.measured {
            let gain = self.radiated(n, code, frequency) * self.calibration.at(n, frequency);
            let nearest = table.at(frequency).of(n).nearest(gain, 9).into_iter();
            return nearest.map(|state| state.0).filter(|&other| other != code).take(8).collect();
        }
        let (count, law) = (self.steps.count(), self.gain_law());
        let phases = [1, count - 1].map(|turn| ((u32::from(code.phase) + turn) % count) as u16);
        let gains = match law {
            GainLaw::Linear => {
                [code.gain.saturating_add(LINEAR_STRIDE), code.gain.saturating_sub(LINEAR_STRIDE)]
            }
            // An ADAR1000's codes do not run in the order of their gains.
            _ => [1.0, -1.0].map(|sense: f32| {
                let rise = |gain: &u16| sense * (law.amplitude(*gain) - law.amplitude(code.gain));
                let beyond = (0..=law.top_code()).filter(|gain| rise(gain) > 0.0);
                beyond.min_by(|a, b| rise(a).total_cmp(&rise(b))).unwrap_or(code.gain)
            }),
        };
        let mut codes: Vec<_> = phases.map(|phase| Code { phase, ..code }).into();
        codes.extend(gains.map(|gain| Code { gain, ..code }));
        codes.retain(|&other| other != code);
        codes.dedup();
        codes
    }
}
