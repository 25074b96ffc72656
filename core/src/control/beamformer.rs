//! Every kind of beam, from its description to the codes of the chips.

use super::focus::FocalPoint;
use super::nulls::Projection;
use super::site::{Halves, SiteBounds};
use super::{Codes, Correction, Cosines, Quantiser, Site, Term, Tuning, Turn};
use crate::array::{Axis, MAX_NULLS};
use crate::{Length, Result};
use core::fmt;

/// A beam as the [`Beamformer`] takes it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BeamRequest<'a> {
    /// Where it points.
    pub direction: Cosines,
    /// The distance from the origin at which it focuses.
    pub focus: Option<Length>,
    /// Makes it a monopulse difference beam, which changes sign along this axis.
    pub difference: Option<Axis>,
    /// Up to [`MAX_NULLS`] directions in which it has nulls.
    pub nulls: &'a [Cosines],
}

impl BeamRequest<'_> {
    /// A plain beam.
    pub const fn towards(direction: Cosines) -> Self {
        Self { direction, focus: None, difference: None, nulls: &[] }
    }
}

/// Why a [`Beamformer`] refused a beam.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum BeamError {
    /// A slice does not have one entry for each element.
    Count,
    /// The focal distance is not above zero and at most 1e30 m.
    Focus,
    /// No element radiates on either side of the difference axis.
    Difference,
    /// There are too many nulls, or they leave no beam.
    Nulls,
    /// Nulls were asked of a tile.
    NullsInTile,
}

impl fmt::Display for BeamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Count => "every slice needs one entry for each element",
            Self::Focus => "the focal distance must be above zero and at most 1e30 m",
            Self::Difference => "the array has no extent along the difference axis",
            Self::Nulls => "a beam has at most 8 nulls, and they must not cancel it",
            Self::NullsInTile => "nulls need the whole array, not a tile of it",
        })
    }
}

impl core::error::Error for BeamError {}

/// What [`Beamformer::prepare`] wrote.
#[derive(Clone, Copy, Debug)]
pub struct Prepared<'a> {
    /// The phase of each element's excitation and calibration, as its chip sees it.
    pub offsets: &'a [Turn],
    /// The gain codes of a plain beam.
    pub gains: &'a [u16],
}

/// The one source of codes, on the controller and on the desktop. It uses only integers,
/// exactly rounded arithmetic and `libm`, so it gives the same bits on both.
///
/// ```
/// use beamwright_core::array::Axis;
/// use beamwright_core::control::*;
/// use beamwright_core::{Frequency, Length};
///
/// // Four elements 15 mm apart.
/// let sites = [0, 1, 2, 3].map(|n| Site { x: n * 150_000_000, y: 0, z: 0 });
/// let step = Length::from_metres(1e-10);
/// let tuning = Tuning::for_steering(&sites, step, Frequency::from_hz(10e9)?)?;
/// let chips = Quantiser::new(PhaseSteps::new(7)?, GainLaw::Adar1000Receive, Corrections::NONE);
/// let beamformer = Beamformer::new(&tuning, &sites, &[Correction::NONE; 4], chips)?;
/// let (mut offsets, mut full_gains) = ([Turn::ZERO; 4], [0; 4]);
/// let prepared = beamformer.prepare(&mut offsets, &mut full_gains)?;
///
/// let mut beam = BeamRequest::towards(Cosines::new(Turn::ZERO, Turn::ZERO));
/// beam.difference = Some(Axis::X);
/// let (mut phases, mut gains) = ([0; 4], [0; 4]);
/// let codes = Codes { phases: &mut phases, gains: &mut gains };
/// beamformer.form(prepared, &beam, codes, &mut [], &mut || ())?;
/// assert_eq!(phases, [64, 64, 0, 0]);
/// # Ok::<(), Box<dyn core::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Beamformer<'a> {
    tuning: &'a Tuning,
    sites: &'a [Site],
    excitations: &'a [Correction],
    quantiser: Quantiser<'a>,
    /// Opposite corners of the whole array, if this is a tile of it.
    whole_array: Option<&'a [Site; 2]>,
}

impl<'a> Beamformer<'a> {
    /// The `excitations` are the weights before steering, with a largest size of 1.
    #[inline]
    pub fn new(
        tuning: &'a Tuning,
        sites: &'a [Site],
        excitations: &'a [Correction],
        quantiser: Quantiser<'a>,
    ) -> Result<Self> {
        tuning.check_count("sites", sites.len())?;
        tuning.check_count("excitations", excitations.len())?;
        Ok(Self { tuning, sites, excitations, quantiser, whole_array: None })
    }

    /// The same elements as a tile of a larger array, given opposite `corners` of the box around
    /// that. A tile cannot see the others, so its scale and its common phase never change.
    #[must_use]
    pub const fn tile_of(self, corners: &'a [Site; 2]) -> Self {
        Self { whole_array: Some(corners), ..self }
    }

    /// Works out what all beams share at this frequency.
    pub fn prepare<'p>(
        &self,
        offsets: &'p mut [Turn],
        gains: &'p mut [u16],
    ) -> Result<Prepared<'p>> {
        self.tuning.check_count("offsets", offsets.len())?;
        self.tuning.check_count("gains", gains.len())?;
        for (n, excitation) in self.excitations.iter().enumerate() {
            let (amplitude, phase) = excitation.polar();
            offsets[n] = self.quantiser.chip_phase(n, phase);
            gains[n] = self.quantiser.gain_code(n, amplitude);
        }
        Ok(Prepared { offsets, gains })
    }

    /// Fills `codes` with those of `beam`, and returns the common phase in them, as
    /// [`Quantiser::quantise`] does.
    ///
    /// Only nulls need `terms`, one for each element. They are placed in single precision where
    /// that keeps every weight within 5e-5 of the largest, and otherwise in `f64`, which is slower
    /// on a microcontroller and so calls `keep_alive` for each element.
    pub fn form(
        &self,
        prepared: Prepared,
        beam: &BeamRequest,
        codes: Codes,
        terms: &mut [Term],
        keep_alive: &mut dyn FnMut(),
    ) -> core::result::Result<Turn, BeamError> {
        let Codes { phases, gains } = codes;
        let lengths = [prepared.offsets.len(), prepared.gains.len(), phases.len(), gains.len()];
        if lengths.iter().any(|&length| length != self.sites.len()) {
            return Err(BeamError::Count);
        }
        let focus = beam.focus.map(|distance| self.focal_point(beam, distance)).transpose()?;
        let split = beam.difference.map(|axis| self.split(axis)).transpose()?;
        if !beam.nulls.is_empty() {
            return self.nulled(beam, focus, split, Codes { phases, gains }, terms, keep_alive);
        }

        gains.copy_from_slice(prepared.gains);
        if let Some(split) = split {
            self.split_gains(split, gains);
        }
        let codes = Codes { phases, gains };
        let common = self.point(prepared.offsets, beam.direction, focus, codes)?;
        if let Some(split) = split {
            self.split_phases(split.halves, beam.direction, focus, common, phases);
        }
        Ok(common)
    }

    fn focal_point(&self, beam: &BeamRequest, distance: Length) -> Refusable<FocalPoint> {
        let is_valid = distance.metres() > 0.0 && distance.metres() <= 1e30;
        is_valid
            .then(|| FocalPoint::new(self.tuning, beam.direction, distance))
            .ok_or(BeamError::Focus)
    }

    /// Fills in the phase codes of a beam without its difference and its nulls.
    fn point(
        &self,
        offsets: &[Turn],
        direction: Cosines,
        focus: Option<FocalPoint>,
        codes: Codes,
    ) -> Refusable<Turn> {
        let (tuning, sites, steps) = (self.tuning, self.sites, self.quantiser.steps);
        if focus.is_none() && !steps.is_coarse() {
            let steered = tuning.steer(sites, offsets, direction, steps, codes.phases);
            return steered.map(|()| Turn::ZERO).map_err(|_| BeamError::Count);
        }
        if let Some(point) = focus.filter(|_| !steps.is_coarse()) {
            for ((site, &offset), code) in sites.iter().zip(offsets).zip(codes.phases) {
                *code = steps.code(point.phase(tuning, site) + steps.orient(offset));
            }
            return Ok(Turn::ZERO);
        }
        let pointing = self.pointing(direction, focus);
        let chip_phase = |n: usize| offsets[n] + steps.orient(pointing(n));
        Ok(match self.whole_array {
            Some(_) => self.quantiser.round_phases_of_tile(codes.phases, &chip_phase),
            None => self.quantiser.round_phases(codes, chip_phase),
        })
    }

    /// The phase that steers or focuses each element.
    #[inline(always)]
    fn pointing(&self, direction: Cosines, focus: Option<FocalPoint>) -> impl Fn(usize) -> Turn {
        let (tuning, sites, wave) = (self.tuning, self.sites, self.tuning.wide_wave(direction));
        move |n| match &focus {
            Some(point) => point.phase(tuning, &sites[n]),
            None => -wave.phase(&sites[n]),
        }
    }

    fn split(&self, axis: Axis) -> Refusable<Split> {
        let bounds = self.whole_array.map_or(self.tuning.bounds, |ends| SiteBounds::of(ends));
        let halves = bounds.halves(axis).ok_or(BeamError::Difference)?;
        let mut largest = if self.whole_array.is_some() { u16::MAX } else { 0 };
        for (site, excitation) in self.sites.iter().zip(self.excitations) {
            if largest == u16::MAX {
                break;
            }
            if halves.sign(site) != 0 {
                largest = largest.max(excitation.gain);
            }
        }
        let largest = Correction { gain: largest, phase: 0 }.polar().0;
        (largest > 0.0).then_some(Split { halves, largest }).ok_or(BeamError::Difference)
    }

    /// Turns off the elements on the dividing line, and brings the rest up to full gain.
    #[inline(never)]
    fn split_gains(&self, Split { halves, largest }: Split, gains: &mut [u16]) {
        let (least, is_scaled) = (self.quantiser.law.code(0.0), largest < 1.0);
        for (n, (site, code)) in self.sites.iter().zip(gains).enumerate() {
            if halves.sign(site) == 0 {
                *code = least;
            } else if is_scaled {
                *code = self.quantiser.gain_code(n, self.excitations[n].polar().0 / largest);
            }
        }
    }

    /// Half a turn is the top bit of a code, so a difference beam rounds as its sum beam does.
    /// An element that is off has its pointing phase alone, since not every chip can mute.
    #[inline(never)]
    fn split_phases(
        &self,
        halves: Halves,
        direction: Cosines,
        focus: Option<FocalPoint>,
        common: Turn,
        phases: &mut [u16],
    ) {
        let Quantiser { steps, corrections, .. } = self.quantiser;
        let (half_turn, pointing) = (steps.code(Turn::HALF), self.pointing(direction, focus));
        let elements = self.sites.iter().zip(self.excitations);
        for (n, ((site, excitation), code)) in elements.zip(phases).enumerate() {
            match halves.sign(site) {
                0 => *code = steps.code(pointing(n) + corrections.at(n).1 + common),
                -1 if excitation.gain > 0 => *code ^= half_turn,
                _ => {}
            }
        }
    }

    #[inline(never)]
    fn nulled(
        &self,
        beam: &BeamRequest,
        focus: Option<FocalPoint>,
        split: Option<Split>,
        codes: Codes,
        terms: &mut [Term],
        keep_alive: &mut dyn FnMut(),
    ) -> Refusable<Turn> {
        if self.whole_array.is_some() {
            return Err(BeamError::NullsInTile);
        }
        if beam.nulls.len() > MAX_NULLS {
            return Err(BeamError::Nulls);
        }
        let terms = terms.get_mut(..self.sites.len()).ok_or(BeamError::Count)?;
        let pointing = self.pointing(beam.direction, focus);
        let weight = |n: usize| {
            let (amplitude, phase) = self.excitations[n].polar();
            match split.map_or(1, |split| split.halves.sign(&self.sites[n])) {
                0 => (0.0, pointing(n)),
                -1 if amplitude > 0.0 => (amplitude, pointing(n) + phase + Turn::HALF),
                _ => (amplitude, pointing(n) + phase),
            }
        };
        let projection = Projection { tuning: self.tuning, sites: self.sites, nulls: beam.nulls };
        let largest = projection.apply(&weight, terms, keep_alive).map_err(|_| BeamError::Nulls)?;
        let scaled = |n: usize| (terms[n].polar().0 / largest, terms[n].polar().1);
        self.quantiser.quantise(scaled, codes).map_err(|_| BeamError::Count)
    }
}

type Refusable<T> = core::result::Result<T, BeamError>;

/// How a difference beam divides the array.
#[derive(Clone, Copy)]
struct Split {
    halves: Halves,
    /// The largest amplitude off the dividing line.
    largest: f32,
}
