//! From wanted weights to the codes of the chips.

use super::single::to_f32;
use super::{Corrections, GainLaw, PhaseSteps, Turn};
use crate::{Complex32, Error, Result};

/// The common phases tried within a step. The best of them misses the best of all by no more
/// than the cosine of half their spacing, which is 0.01 dB for one bit.
const TRIAL_BITS: u32 = 5;
const TRIALS: usize = 1 << TRIAL_BITS;

/// The phase and gain code of every element, for a kernel to fill.
#[derive(Debug)]
pub struct Codes<'a> {
    /// The phase codes.
    pub phases: &'a mut [u16],
    /// The gain codes.
    pub gains: &'a mut [u16],
}

/// The chips behind an array's elements, with their calibration at one frequency.
#[derive(Clone, Copy, Debug)]
pub struct Quantiser<'a> {
    pub(super) steps: PhaseSteps,
    pub(super) law: GainLaw,
    pub(super) corrections: Corrections<'a>,
}

impl<'a> Quantiser<'a> {
    /// Chips with these phase steps and this gain law.
    pub const fn new(steps: PhaseSteps, law: GainLaw, corrections: Corrections<'a>) -> Self {
        Self { steps, law, corrections }
    }

    /// The amplitude and phase that element `n` radiates with these codes.
    #[inline]
    pub fn radiated(&self, n: usize, phase_code: u16, gain_code: u16) -> (f32, Turn) {
        let (gain, offset) = self.corrections.at(n);
        (self.law.amplitude(gain_code) / gain, self.steps.phase(phase_code) - offset)
    }

    /// Fills `codes` with those nearest to each element's `weight`, an amplitude of at most 1 and
    /// a phase, and returns the common phase that it added to them all.
    ///
    /// A phase common to all elements does not change the wanted pattern, but it decides which
    /// way each element is rounded. With [coarse](PhaseSteps::is_coarse) shifters, it is the one whose
    /// codes match the weights best, to within 0.02 dB of the level where the beam is aimed.
    /// With finer ones it is zero.
    pub fn quantise(&self, weight: impl Fn(usize) -> (f32, Turn), codes: Codes) -> Result<Turn> {
        let (expected, actual) = (codes.phases.len(), codes.gains.len());
        if actual != expected {
            return Err(Error::Count { what: "gain codes", expected, actual });
        }
        for (n, code) in codes.gains.iter_mut().enumerate() {
            *code = self.gain_code(n, weight(n).0);
        }
        Ok(self.round_phases(codes, |n| self.chip_phase(n, weight(n).1)))
    }

    #[inline(always)]
    pub(super) fn gain_code(&self, n: usize, amplitude: f32) -> u16 {
        self.law.code(amplitude * self.corrections.at(n).0)
    }

    /// The phase that element `n`'s chip should have, counted the way that its codes run.
    #[inline(always)]
    pub(super) fn chip_phase(&self, n: usize, phase: Turn) -> Turn {
        self.steps.orient(phase + self.corrections.at(n).1)
    }

    /// Fills in the phase codes, given the gain codes. Returns the weights' common phase.
    #[inline(always)]
    pub(super) fn round_phases(&self, codes: Codes, chip_phase: impl Fn(usize) -> Turn) -> Turn {
        let common = match self.steps.is_coarse() {
            true => self.best_common_phase(codes.gains, &chip_phase),
            false => Turn::ZERO,
        };
        self.round_with(common, codes.phases, chip_phase)
    }

    /// The same for coarse shifters in a tile, whose common phase cannot depend on the elements.
    /// It is no simple fraction of a step, so that round angles give no ties.
    #[inline(never)]
    pub(super) fn round_phases_of_tile(
        &self,
        codes: &mut [u16],
        chip_phase: &dyn Fn(usize) -> Turn,
    ) -> Turn {
        self.round_with(Turn(self.steps.half_step().0 / 1000 * 382), codes, chip_phase)
    }

    #[inline(always)]
    fn round_with(
        &self,
        common: Turn,
        codes: &mut [u16],
        chip_phase: impl Fn(usize) -> Turn,
    ) -> Turn {
        let rounding = common + self.steps.half_step();
        for (n, code) in codes.iter_mut().enumerate() {
            *code = ((chip_phase(n) + rounding).0 >> self.steps.spare_bits) as u16;
        }
        self.steps.orient(common)
    }

    /// As the common phase rises through a step, each element rounds up once, those nearest to
    /// their boundary first. So the elements' fields are gathered by that distance, and then
    /// moved up a step bin by bin. The sums are integers, so the elements' order has no effect.
    #[inline(never)]
    fn best_common_phase(&self, gains: &[u16], chip_phase: &dyn Fn(usize) -> Turn) -> Turn {
        const UNIT: f32 = (1 << 20) as f32;
        let (half_step, bin_bits) = (self.steps.half_step(), self.steps.spare_bits - TRIAL_BITS);
        let step = half_step + half_step;
        let mut bins = [[0i64; 2]; TRIALS];
        for (n, &gain_code) in gains.iter().enumerate() {
            let past_boundary = Turn((chip_phase(n) + half_step).0 & (step.0 - 1));
            let amplitude = self.law.amplitude(gain_code) / self.corrections.at(n).0;
            let field = (half_step - past_boundary).phasor() * (amplitude * UNIT);
            let bin = &mut bins[(past_boundary.0 >> bin_bits) as usize % TRIALS];
            *bin = [bin[0] + i64::from(field.re as i32), bin[1] + i64::from(field.im as i32)];
        }

        let bins = bins.map(|[re, im]| Complex32::new(to_f32(re), to_f32(im)));
        let mut field: Complex32 = bins.iter().sum();
        // Zero is kept unless another phase is better by more than rounding.
        let (mut best, mut best_power) = (0, field.norm_sqr() * 1.000_1);
        let change = step.phasor() - 1.0;
        for trial in 1..TRIALS {
            field += bins[TRIALS - trial] * change;
            if field.norm_sqr() > best_power {
                (best, best_power) = (trial as u32, field.norm_sqr());
            }
        }
        Turn(best << bin_bits)
    }
}
