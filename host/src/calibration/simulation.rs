//! Calibration from powers, carried out on the simulated controller with hidden errors.

use super::rotation::{LEAST_ELEMENTS, Shares, Sinusoid};
use super::{CalibrationReport, Responses};
use crate::array::Array;
use crate::link::{Link, Target};
use crate::{Error, Result, progress};
use beamwright_core::{Angle, Complex64};
use beamwright_firmware::protocol::{Code, Request};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use serde::Serialize;

/// The phases at which each element is read, if its chip has as many.
const STATES: u32 = 8;
const MAX_PASSES: usize = 8;
/// A pass is trusted if it starts with Σ|eₙ| / |Σeₙ| below this.
const COHERENT: f64 = 1.5;

/// Hidden errors for a simulated array, and the noise of the power meter that has to find them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Experiment {
    /// Phase errors are uniform within ± this, at most 180°.
    pub phase_error: Angle,
    /// Gain errors are uniform within ± this many dB, at most 9.
    pub gain_error_db: f64,
    /// The power of one element over that of the noise in one reading, from 0 to 300 dB.
    pub snr_db: f64,
    /// The seed of the errors and the noise.
    pub seed: u64,
    /// The element whose phase the others are given; by default the first that works.
    pub reference: Option<usize>,
}

impl Default for Experiment {
    fn default() -> Self {
        let phase_error = Angle::from_degrees(180.0);
        Self { phase_error, gain_error_db: 2.0, snr_db: 50.0, seed: 1, reference: None }
    }
}

/// How well a calibration from powers undoes the hidden errors.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExperimentReport {
    /// The calibration that was found.
    #[serde(flatten)]
    pub found: CalibrationReport,
    /// How often every element was turned.
    pub passes: usize,
    /// The number of power readings.
    pub readings: usize,
    /// The step of the phase shifter.
    pub phase_step_deg: f64,
    /// The largest error in a recovered phase, relative to the reference element.
    pub max_phase_error_deg: f64,
    /// The largest error in a recovered gain.
    pub max_gain_error_db: f64,
    /// The power on the boresight without the corrections, against all elements in phase.
    pub before_db: f64,
    /// The same with the corrections of phase.
    pub after_db: f64,
    /// Whether every phase was recovered within one step.
    pub passed: bool,
}

/// A simulated array with a power meter on its boresight. Only the meter sees the errors.
struct TestRange<'a> {
    array: &'a Array,
    link: Link,
    channels: Vec<u16>,
    hidden: Vec<Complex64>,
    noise: f64,
    rng: Pcg64,
    readings: usize,
    passes: usize,
}

impl Experiment {
    /// Loads `array` into a simulated controller, gives it errors, and finds them from powers
    /// alone. The array's own calibration is not used.
    pub fn run(self, array: &Array) -> Result<ExperimentReport> {
        for (name, value, most) in [
            ("phase_error", self.phase_error.degrees(), 180.0),
            ("gain_error", self.gain_error_db, 9.0),
            ("snr", self.snr_db, 300.0),
        ] {
            if !(0.0..=most + 1e-9).contains(&value) {
                return Err(Error::argument(name, format!("it must be from 0 to {most}")));
            }
        }
        let mut range = self.set_up(array)?;
        let found = range.measure()?.correct(self.reference, false)?;
        range.judge(found)
    }

    fn set_up(self, array: &Array) -> Result<TestRange<'_>> {
        if array.dead().iter().filter(|&&dead| !dead).count() < LEAST_ELEMENTS {
            return Err(Error::input("calibration from powers needs at least 3 working elements"));
        }
        if array.hardware().phase_steps().count() < 4 {
            return Err(Error::input(
                "calibration from powers needs a phase shifter of 2 bits or more",
            ));
        }
        let mut link = Link::open(&Target::Sim)?;
        link.load(array)?;
        let mut rng = Pcg64::seed_from_u64(self.seed);
        let hidden = array.dead().iter().map(|&dead| {
            let [gain, phase] = [self.gain_error_db, self.phase_error.radians()]
                .map(|most| most * rng.random_range(-1.0..=1.0));
            Complex64::from_polar(if dead { 0.0 } else { 10f64.powf(gain / 20.0) }, phase)
        });
        let hidden: Vec<_> = hidden.collect();
        let (channels, noise) =
            (array.hardware().channels(hidden.len()), 10f64.powf(-self.snr_db / 20.0));
        Ok(TestRange { array, link, channels, hidden, noise, rng, readings: 0, passes: 0 })
    }
}

impl TestRange<'_> {
    /// Rotates every element, and again from the phases found, until a pass starts from a beam.
    fn measure(&mut self) -> Result<Responses> {
        let mut responses = vec![Complex64::ONE; self.hidden.len()];
        loop {
            let start = self.set_phases(responses.iter().map(|response| -response.arg()))?;
            let bar = progress::bar("Rotating elements", start.len());
            let sinusoids =
                bar.wrap_iter(start.iter().enumerate()).map(|(n, &code)| self.rotate(n, code));
            let shares = Shares::of(&sinusoids.collect::<Result<Vec<_>>>()?)?;
            let is_coherent =
                shares.values.iter().map(|share| share.norm()).sum::<f64>() < COHERENT;
            responses = shares
                .values
                .iter()
                .zip(start)
                .map(|(share, code)| share / self.weight(code))
                .collect();
            self.passes += 1;
            if (shares.is_sure && is_coherent) || self.passes == MAX_PASSES {
                let dead = responses.iter_mut().zip(self.array.dead()).filter(|pair| *pair.1);
                dead.for_each(|(response, _)| *response = Complex64::ZERO);
                return Responses::new(responses);
            }
        }
    }

    /// Compares what was `found` with the hidden errors, and tries its phases on the chips.
    fn judge(&mut self, found: CalibrationReport) -> Result<ExperimentReport> {
        let (factors, reference) = (found.calibration.corrections(0), found.reference);
        let corrected = |n: usize| self.hidden[n] * factors[n];
        let working = (0..factors.len()).filter(|&n| !self.array.dead()[n]);
        let left: Vec<_> = working.map(|n| corrected(n) / corrected(reference)).collect();
        let worst = |size: fn(&Complex64) -> f64| left.iter().map(size).fold(0.0, f64::max);
        let in_phase: f64 = self.hidden.iter().map(|error| error.norm()).sum();
        let mut level = |share: f64| {
            self.set_phases(factors.iter().map(|factor| share * factor.arg()))?;
            Ok::<_, Error>(20.0 * (self.field()?.norm() / in_phase).log10())
        };
        let (before_db, after_db) = (level(0.0)?, level(1.0)?);
        let phase_step_deg = 360.0 / f64::from(self.array.hardware().phase_steps().count());
        let max_phase_error_deg = worst(|left| left.arg().abs()).to_degrees();
        Ok(ExperimentReport {
            passes: self.passes,
            readings: self.readings,
            phase_step_deg,
            max_phase_error_deg,
            max_gain_error_db: worst(|left| (20.0 * left.norm().log10()).abs()),
            before_db,
            after_db,
            passed: max_phase_error_deg <= phase_step_deg,
            found,
        })
    }

    /// Reads the power at phases round the turn from `start`, and puts the element back.
    fn rotate(&mut self, n: usize, start: Code) -> Result<Sinusoid> {
        let count = self.array.hardware().phase_steps().count();
        let states = STATES.min(count);
        let mut readings = Vec::new();
        for state in 1..=states {
            let phase = ((u32::from(start.phase) + state * count / states) % count) as u16;
            let code = Code { phase, ..start };
            self.set(n, code)?;
            let noise =
                Complex64::new(self.rng.sample(StandardNormal), self.rng.sample(StandardNormal));
            let power = (self.field()? + noise * (self.noise / 2f64.sqrt())).norm_sqr();
            readings.push(((self.weight(code) / self.weight(start)).arg(), power));
            self.readings += 1;
        }
        Sinusoid::fit(&readings)
    }

    /// Gives every element full gain and a phase in radians.
    fn set_phases(&mut self, phases: impl Iterator<Item = f64>) -> Result<Vec<Code>> {
        let hardware = self.array.hardware();
        let gain = hardware.chips.gain_law().code(1.0);
        let code = |phase| Code {
            phase: hardware.phase_steps().reference_code(Angle::from_radians(phase)).0,
            gain,
        };
        let codes: Vec<_> = phases.map(code).collect();
        codes.iter().enumerate().try_for_each(|(n, &code)| self.set(n, code))?;
        Ok(codes)
    }

    fn set(&mut self, n: usize, code: Code) -> Result<()> {
        self.link.command(&Request::SetCodes(n as u16, [code].into_iter().collect()))
    }

    /// The weight that a code stands for, without any calibration.
    fn weight(&self, code: Code) -> Complex64 {
        let hardware = self.array.hardware();
        let phase = hardware.phase_steps().phase(code.phase).angle();
        Complex64::from_polar(
            hardware.chips.gain_law().amplitude(code.gain).into(),
            phase.radians(),
        )
    }

    /// The field at the probe, from what the chip models have latched.
    fn field(&mut self) -> Result<Complex64> {
        let codes = match self.link.sim().and_then(|sim| sim.rig().codes(&self.channels)) {
            Some(codes) => codes,
            None => self.link.codes(self.hidden.len())?.into_iter().map(Some).collect(),
        };
        let fields = codes
            .iter()
            .zip(&self.hidden)
            .filter_map(|(&code, error)| Some(self.weight(code?) * error));
        Ok(fields.sum())
    }
}
