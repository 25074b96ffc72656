//! The chips behind the elements: how they are wired, calibrated and quantised.

mod calibration;
pub(crate) mod corrections;
mod section;

pub(crate) use section::Section;

use beamwright_core::control::{GainLaw, PhaseSteps};
use beamwright_core::{Angle, Complex64, Frequency};
use beamwright_firmware::protocol::{Chips, Code};
use calibration::Table;

/// The `[hardware]` of an array file.
#[derive(Clone, Debug)]
pub(crate) struct Hardware {
    pub(crate) chips: Chips,
    steps: PhaseSteps,
    /// Each element's channel, if the file gives a wiring map.
    wiring: Option<Vec<u16>>,
    pub(crate) calibration: Table,
}

/// A set of weights as the chips carry it out.
#[derive(Clone, Debug)]
pub(crate) struct Realised {
    pub(crate) phase_codes: Vec<u16>,
    pub(crate) gain_codes: Vec<u16>,
    /// The weights that leave the elements, if the calibration is right.
    pub(crate) radiated: Vec<Complex64>,
    pub(crate) warnings: Vec<String>,
}

impl Hardware {
    /// The steps of the phase shifter.
    pub(crate) fn phase_steps(&self) -> PhaseSteps {
        self.steps
    }

    /// The channel of each of `count` elements.
    pub(crate) fn channels(&self, count: usize) -> Vec<u16> {
        self.wiring.clone().unwrap_or_else(|| (0..count as u16).collect())
    }

    /// The channels of one controller's share of the elements. Unless the file gives a wiring
    /// map, each controller counts from its own first chip.
    pub(crate) fn tile_channels(&self, tile: std::ops::Range<usize>) -> Vec<u16> {
        self.wiring
            .as_ref()
            .map_or_else(|| self.channels(tile.len()), |wiring| wiring[tile.clone()].to_vec())
    }

    /// The amplitude and phase that element `n`'s chip should have, for the element to radiate
    /// `weight`.
    pub(crate) fn demand(&self, n: usize, weight: Complex64, frequency: Frequency) -> (f64, Angle) {
        let (amplitude, phase) = (weight * self.calibration.at(n, frequency)).to_polar();
        (amplitude, Angle::from_radians(phase))
    }

    /// The weight that element `n` radiates with these codes.
    pub(crate) fn radiated(&self, n: usize, code: Code, frequency: Frequency) -> Complex64 {
        let amplitude = self.chips.gain_law().amplitude(code.gain).into();
        Complex64::from_polar(amplitude, self.steps.phase(code.phase).angle().radians())
            / self.calibration.at(n, frequency)
    }

    /// Calibrates and quantises `weights`, whose largest size is 1.
    pub(crate) fn realise(&self, weights: &[Complex64], frequency: Frequency) -> Realised {
        let law = self.chips.gain_law();
        let demands: Vec<_> = weights
            .iter()
            .enumerate()
            .map(|(n, &weight)| self.demand(n, weight, frequency))
            .collect();
        let code = |&(amplitude, phase): &(f64, Angle)| Code {
            phase: self.steps.reference_code(phase).0,
            gain: law.code(amplitude as f32),
        };
        let codes: Vec<_> = demands.iter().map(code).collect();
        Realised {
            phase_codes: codes.iter().map(|code| code.phase).collect(),
            gain_codes: codes.iter().map(|code| code.gain).collect(),
            radiated: codes
                .iter()
                .enumerate()
                .map(|(n, &code)| self.radiated(n, code, frequency))
                .collect(),
            warnings: self
                .calibration
                .warnings(frequency)
                .chain(range_warning(law, &demands))
                .collect(),
        }
    }
}

/// Says so if the gain control cannot reach the wanted amplitudes.
fn range_warning(law: GainLaw, demands: &[(f64, Angle)]) -> Option<String> {
    // Any chip that cannot mute has its least gain at the code for zero.
    let floor = [law.code(0.0), 1]
        .map(|code| f64::from(law.amplitude(code)))
        .into_iter()
        .find(|&floor| floor > 0.0)?;
    let can_mute = law.amplitude(law.code(0.0)) == 0.0;
    let out_of_range = |&&(amplitude, _): &&(f64, Angle)| {
        amplitude < 0.89 * floor && !(can_mute && amplitude < 1e-4)
    };
    let count = demands.iter().filter(out_of_range).count();
    (count > 0).then(|| match law {
        GainLaw::Fixed => "a PE44820 has no gain control, so the amplitudes are not applied; name an `attenuator` in [hardware]".into(),
        _ => format!("{count} elements need less gain than the chip's lowest, {:.1} dB", 20.0 * floor.log10()),
    })
}
