//! From wanted weights to codes, and from codes to what is radiated.

use super::Hardware;
use super::measured::Lookup;
use beamwright_core::control::{Codes, GainLaw, Quantiser, Turn};
use beamwright_core::{Angle, Complex64, Frequency};
use beamwright_firmware::protocol::Code;
use std::f64::consts::TAU;

/// The common phases tried within a step of a coarse shifter whose states were measured.
const COMMON_PHASES: u32 = 32;
/// A miss beyond half a phase step and this fraction of the largest weight is worth a warning.
const FAR: f64 = 0.2;

/// A set of weights as the chips carry it out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Realised {
    /// Each element's phase code.
    pub phase_codes: Vec<u16>,
    /// Each element's gain code.
    pub gain_codes: Vec<u16>,
    /// The weights that leave the elements, if the calibration is right.
    pub radiated: Vec<Complex64>,
    /// The phase that was added to every weight before rounding. It is chosen for shifters of 1
    /// to 4 bits, and is zero for others.
    pub common_phase: Angle,
    /// What the user should know before trusting the codes.
    pub warnings: Vec<String>,
}

impl Realised {
    /// Both codes of each element.
    pub fn codes(&self) -> Vec<Code> {
        paired(&self.phase_codes, &self.gain_codes)
    }
}

pub(super) fn paired(phases: &[u16], gains: &[u16]) -> Vec<Code> {
    phases.iter().zip(gains).map(|(&phase, &gain)| Code { phase, gain }).collect()
}

pub(super) fn polar(weight: Complex64) -> (f32, Turn) {
    let (amplitude, phase) = weight.to_polar();
    (amplitude as f32, Turn::from_angle(Angle::from_radians(phase)))
}

impl Hardware {
    pub(super) fn quantiser(&self, frequency: Frequency) -> Quantiser<'_> {
        Quantiser::new(self.steps, self.gain_law(), self.calibration.corrections(frequency))
    }

    /// The amplitude and phase that element `n`'s chip should have, for the element to radiate
    /// `weight`. This is the plain formula in `f64`.
    pub(crate) fn demand(&self, n: usize, weight: Complex64, frequency: Frequency) -> (f64, Angle) {
        let (amplitude, phase) = (weight * self.calibration.at(n, frequency)).to_polar();
        (amplitude, Angle::from_radians(phase))
    }

    /// The weight that element `n` radiates with these codes: as measured, if they were, and
    /// otherwise by the data sheet.
    pub fn radiated(&self, n: usize, code: Code, frequency: Frequency) -> Complex64 {
        match self.measured.as_ref().and_then(|table| table.at(frequency).of(n).gain(code)) {
            Some(gain) => gain / self.calibration.at(n, frequency),
            None => self.nominal(n, code, frequency),
        }
    }

    /// The same by the data sheet, whatever was measured. The controller's patterns are of these.
    pub(crate) fn nominal(&self, n: usize, code: Code, frequency: Frequency) -> Complex64 {
        let (gain, offset) = self.calibration.corrections(frequency).at(n);
        let amplitude = f64::from(self.gain_law().amplitude(code.gain)) / f64::from(gain);
        Complex64::from_polar(amplitude, (self.steps.phase(code.phase) - offset).angle().radians())
    }

    /// Calibrates and quantises `weights`, whose largest size is 1.
    pub fn realise(&self, weights: &[Complex64], frequency: Frequency) -> Realised {
        if let Some(table) = &self.measured {
            return self.realise_measured(table, weights, frequency);
        }
        let wanted: Vec<_> = weights.iter().copied().map(polar).collect();
        let (mut phases, mut gains) = (vec![0; wanted.len()], vec![0; wanted.len()]);
        let codes = Codes { phases: &mut phases, gains: &mut gains };
        let common = self.quantiser(frequency).quantise(|n| wanted[n], codes).unwrap_or_default();
        let realised = self.realised(&paired(&phases, &gains), frequency);
        self.complete(realised, common, weights.iter().map(|weight| weight.norm()), frequency)
    }

    /// Gives each element its state that is nearest in the complex plane. With coarse shifters,
    /// the common phase is the one that leaves the least error.
    fn realise_measured(
        &self,
        table: &Lookup,
        weights: &[Complex64],
        frequency: Frequency,
    ) -> Realised {
        let (states, step) = (table.at(frequency), TAU / f64::from(self.steps.count()));
        let demand = |(n, weight): (usize, &Complex64)| weight * self.calibration.at(n, frequency);
        let demands: Vec<_> = weights.iter().enumerate().map(demand).collect();
        let choose = |trial: u32| {
            let common = step * f64::from(trial) / f64::from(COMMON_PHASES);
            let turned = demands.iter().map(|demand| demand * Complex64::cis(common));
            let nearest = turned.enumerate().map(|(n, demand)| states.of(n).nearest(demand, 1)[0]);
            let (codes, squares): (Vec<_>, Vec<f64>) = nearest.unzip();
            (squares.iter().sum::<f64>(), common, codes, squares)
        };
        let trials = 1..if self.steps.is_coarse() { COMMON_PHASES } else { 1 };
        let better = |a: (f64, _, _, _), b: (f64, _, _, _)| if b.0 < a.0 { b } else { a };
        let (_, common, codes, squares) = trials.map(choose).fold(choose(0), better);

        let mut realised = self.realised(&codes, frequency);
        let misses = squares.iter().filter(|square| square.sqrt() > FAR + step / 2.0).count();
        realised.warnings.extend((misses > 0).then(|| {
            format!(
                "{misses} elements have no measured state near their weight, and miss it by up to \
                 {:.0} % of the largest; only codes that are listed are used",
                100.0 * squares.iter().copied().fold(0.0, f64::max).sqrt()
            )
        }));
        Realised { common_phase: Angle::from_radians(common), ..realised }
    }

    /// What these `codes`, one for each element, radiate.
    pub fn realised(&self, codes: &[Code], frequency: Frequency) -> Realised {
        let radiated = |(n, &code)| self.radiated(n, code, frequency);
        Realised {
            phase_codes: codes.iter().map(|code| code.phase).collect(),
            gain_codes: codes.iter().map(|code| code.gain).collect(),
            radiated: codes.iter().enumerate().map(radiated).collect(),
            common_phase: Angle::ZERO,
            warnings: self.warnings(frequency),
        }
    }

    /// Adds what depends on the wanted weights, of which these are the `amplitudes`.
    pub(super) fn complete(
        &self,
        mut realised: Realised,
        common: Turn,
        amplitudes: impl Iterator<Item = f64>,
        frequency: Frequency,
    ) -> Realised {
        let corrections = self.calibration.corrections(frequency);
        let demands = amplitudes.enumerate().map(|(n, size)| size * f64::from(corrections.at(n).0));
        realised.warnings.extend(range_warning(self.gain_law(), demands));
        Realised { common_phase: common.angle(), ..realised }
    }
}

/// Says so if the gain control cannot reach the `demands` on it.
fn range_warning(law: GainLaw, demands: impl Iterator<Item = f64>) -> Option<String> {
    // Any chip that cannot mute has its least gain at the code for zero.
    let least = [law.code(0.0), 1].map(|code| f64::from(law.amplitude(code)));
    let (can_mute, floor) = (least[0] == 0.0, least.into_iter().find(|&floor| floor > 0.0)?);
    let count = demands.filter(|&size| size < 0.89 * floor && !(can_mute && size < 1e-4)).count();
    (count > 0).then(|| match law {
        GainLaw::Fixed => "a PE44820 has no gain control, so the amplitudes are not applied; name \
                           an `attenuator` in [hardware]"
            .into(),
        _ => format!(
            "{count} elements need less gain than the chip's lowest, {:.1} dB",
            20.0 * floor.log10()
        ),
    })
}
