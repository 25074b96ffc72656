//! From the elements' responses to the corrections that undo them.

use super::expected::expected_responses;
use super::{Calibration, Responses};
use crate::array::Array;
use crate::hardware::corrections::values::{ElementValues, at};
use crate::{Error, Result};
use beamwright_core::{Complex64, Frequency, Vec3};
use serde::Serialize;

/// An element this far below the median, 20 dB, is broken; the rest are not brought down to it.
const BROKEN: f64 = 0.1;
/// A correction deeper than this, 6 dB, is worth a warning.
const DEEP: f64 = 0.5;

/// How the responses were measured, and what to correct.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CalibrateOptions<'a> {
    /// Keeps only the frequencies from the first to the second.
    pub band: Option<(Frequency, Frequency)>,
    /// The element whose phase the others are given; by default the first that works.
    pub reference: Option<usize>,
    /// Corrects the phases and leaves the gains.
    pub phase_only: bool,
    /// The array that was measured. Its dead elements are left uncorrected, and its embedded
    /// patterns, coupling or turned elements are divided out, so that they are not taken for errors.
    pub array: Option<&'a Array>,
    /// Where the probe antenna was, in metres, so that its unequal paths are not taken for
    /// errors. It needs `array`.
    pub probe: Option<Vec3>,
    /// Whether the calibration of `array` was in force while measuring. The result replaces it.
    pub applied: bool,
}

/// A calibration, with what is known about it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CalibrationReport {
    /// The Touchstone files, in the order of the elements.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<String>,
    /// The number of elements.
    pub elements: usize,
    /// The element that keeps its phase.
    pub reference: usize,
    /// Whether the differences that the array's own model predicts were divided out.
    pub divided_by_model: bool,
    /// Every element's correction at the lowest frequency, then at the next, and so on.
    pub corrections: Vec<ElementCorrection>,
    /// The same corrections, to be written to a file.
    #[serde(skip)]
    pub calibration: Calibration,
    /// What was assumed, and reasons to doubt the corrections.
    pub warnings: Vec<String>,
}

/// The correction of one element at one frequency. It has one of the two phases.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ElementCorrection {
    /// The element, counted from 0.
    pub element: usize,
    /// The frequency, if the measurements name one.
    pub frequency_hz: Option<f64>,
    /// The change of gain.
    pub gain_db: f64,
    /// The phase that is added to the weight's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phase_deg: Option<f64>,
    /// The phase that is added to the chip's setting, if that is what was turned.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chip_phase_deg: Option<f64>,
}

impl Responses {
    /// The corrections that give every element the phase of the reference and the gain of the
    /// weakest, since the chips can only turn a channel down.
    pub fn calibrate(mut self, options: &CalibrateOptions) -> Result<CalibrationReport> {
        if self.elements() < 2 {
            return Err(Error::input("a calibration compares elements, so it needs at least 2"));
        }
        if let Some((low, high)) = options.band {
            self.keep_band(low, high).map_err(|error| error.about("band"))?;
        }
        match options.array {
            Some(array) => self.refer_to(array, options)?,
            None if options.probe.is_some() => {
                return Err(Error::argument("probe", "it needs `array`"));
            }
            None if options.applied => return Err(Error::argument("applied", "it needs `array`")),
            None => {}
        }
        self.correct(options.reference, options.phase_only)
    }

    fn keep_band(&mut self, low: Frequency, high: Frequency) -> Result<()> {
        let ElementValues { frequencies, values } = &self.measured;
        let kept =
            frequencies.partition_point(|&f| f < low)..frequencies.partition_point(|&f| f <= high);
        if kept.is_empty() {
            let present = super::describe_sweep(frequencies);
            let cause = format!("nothing lies from {low} to {high}; the data have {present}");
            return Err(Error::input(cause));
        }
        self.measured = ElementValues {
            frequencies: frequencies[kept.clone()].into(),
            values: values[kept].into(),
        };
        Ok(())
    }

    /// Takes out what was no error of the elements' channels.
    fn refer_to(&mut self, array: &Array, options: &CalibrateOptions) -> Result<()> {
        let (count, measured) = (array.positions().len(), self.elements());
        if count != measured {
            let cause = format!("the array has {count} elements, but {measured} were measured");
            return Err(Error::argument("array", cause));
        }
        let hardware = array.hardware();
        if options.applied && hardware.calibration.rows.is_empty() {
            return Err(Error::argument("applied", "the array names no calibration"));
        }
        let is_mirrored = std::mem::take(&mut self.is_chip_phase) && hardware.chips.reversed;
        let ElementValues { frequencies, values } = &mut self.measured;
        let mut unseen = std::collections::BTreeSet::new();
        for (index, values) in values.iter_mut().enumerate() {
            let frequency = frequencies.get(index).copied().unwrap_or(array.frequency());
            let expected = expected_responses(array, frequency, options.probe)?;
            for (n, value) in values.iter_mut().enumerate() {
                *value = if is_mirrored { value.conj() } else { *value };
                match expected[n] {
                    Some(expected) => *value /= expected,
                    None => {
                        *value = Complex64::ZERO;
                        unseen.insert(n);
                    }
                }
                if options.applied {
                    let (gain, phase) = hardware.demand(n, Complex64::ONE, frequency);
                    *value /= Complex64::from_polar(gain, phase.radians());
                }
                *value *= if array.dead()[n] { 0.0 } else { 1.0 };
            }
        }
        self.divided_by_model = !array.is_separable();
        if !unseen.is_empty() {
            let count = unseen.len();
            self.warnings.push(format!("{count} elements hardly radiate towards the probe, and cannot be calibrated from there"));
        }
        Ok(())
    }

    pub(super) fn correct(
        self,
        reference: Option<usize>,
        phase_only: bool,
    ) -> Result<CalibrationReport> {
        let ElementValues { frequencies, values } = self.measured;
        let working: Vec<_> = values.iter().map(|values| working(values)).collect();
        let reference = choose_reference(&working, reference)?;
        let factors = values.iter().zip(&working).map(|(values, working)| {
            let pairs = || values.iter().zip(working);
            let weakest =
                pairs().filter(|pair| *pair.1).map(|pair| pair.0.norm()).fold(f64::MAX, f64::min);
            let factor = |(value, &works): (&Complex64, &bool)| match works {
                true => {
                    let gain = if phase_only { 1.0 } else { weakest / value.norm() };
                    Complex64::from_polar(gain, values[reference].arg() - value.arg())
                }
                false => Complex64::ONE,
            };
            pairs().map(factor).collect()
        });
        let factors = ElementValues { frequencies, values: factors.collect() };
        let mut warnings = self.warnings;
        warnings.extend(broken_warning(&working).into_iter().chain(factor_warnings(&factors)));
        let calibration = Calibration::new(factors, self.is_chip_phase);
        Ok(CalibrationReport {
            files: self.files,
            elements: working[0].len(),
            reference,
            divided_by_model: self.divided_by_model,
            corrections: list(&calibration),
            calibration,
            warnings,
        })
    }
}

/// Whether each element works, at one frequency.
fn working(values: &[Complex64]) -> Vec<bool> {
    let mut sizes: Vec<_> = values.iter().map(|v| v.norm()).filter(|&size| size > 1e-100).collect();
    sizes.sort_by(f64::total_cmp);
    let median = sizes.get(sizes.len() / 2).copied().unwrap_or(1.0);
    values.iter().map(|value| value.norm() >= BROKEN * median).collect()
}

/// The element that keeps its phase: `wanted`, or the first that works throughout.
fn choose_reference(working: &[Vec<bool>], wanted: Option<usize>) -> Result<usize> {
    let count = working[0].len();
    let works = |&n: &usize| working.iter().all(|all| all.get(n) == Some(&true));
    match wanted {
        Some(n) if works(&n) => Ok(n),
        Some(n) => Err(Error::argument(
            "reference",
            format!("it must be a working element from 0 to {}, and {n} is not", count - 1),
        )),
        None => (0..count).find(works).ok_or_else(|| {
            Error::input("no element responds at every frequency; check the band and the ports")
        }),
    }
}

fn list(calibration: &Calibration) -> Vec<ElementCorrection> {
    let is_chip_phase = calibration.is_chip_phase();
    let at_index = |index: usize| {
        let frequency_hz = calibration.frequencies().get(index).map(|frequency| frequency.hz());
        calibration.corrections(index).iter().enumerate().map(move |(element, factor)| {
            let degrees = factor.arg().to_degrees();
            ElementCorrection {
                element,
                frequency_hz,
                gain_db: 20.0 * factor.norm().log10(),
                phase_deg: (!is_chip_phase).then_some(degrees),
                chip_phase_deg: is_chip_phase.then_some(degrees),
            }
        })
    };
    (0..calibration.frequencies().len().max(1)).flat_map(at_index).collect()
}

fn broken_warning(working: &[Vec<bool>]) -> Option<String> {
    let broken = (0..working[0].len()).filter(|&n| working.iter().any(|all| !all[n]));
    let broken: Vec<_> = broken.map(|n| n.to_string()).collect();
    (!broken.is_empty()).then(|| {
        format!(
            "left uncorrected where dead or more than 20 dB below the median: element {}",
            broken.join(", ")
        )
    })
}

fn factor_warnings(factors: &ElementValues) -> impl Iterator<Item = String> {
    let all = factors
        .values
        .iter()
        .enumerate()
        .flat_map(|(index, all)| all.iter().map(move |f| (f.norm(), index)));
    let deepest = all.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|deepest| deepest.0 < DEEP);
    let deep = deepest.map(|(gain, index)| {
        format!(
            "matching the weakest element costs up to {:.1} dB{}; correcting only the phases leaves the gains",
            -20.0 * gain.log10(),
            at(factors.frequencies.get(index).copied())
        )
    });
    let jump = factors.values.windows(2).zip(&factors.frequencies).find_map(|(pair, from)| {
        let element = pair[0].iter().zip(&pair[1]).position(|(a, b)| (a * b.conj()).re < 0.0)?;
        Some(format!(
            "the phase of element {element} moves by more than 90° from {from} to the next \
             frequency, too far to interpolate safely; measure in finer steps"
        ))
    });
    deep.into_iter().chain(jump)
}
