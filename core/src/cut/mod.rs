//! The peak, beamwidth and side-lobe level of a cut through a pattern.
//!
//! Every figure of this kind in Beamwright follows one definition.
//!
//! - The **main beam** is the range round the peak in which the power stays above half the peak's.
//! - The **beamwidth** is the angle between its two ends, the first half-power points.
//! - The **side-lobe level** is that of the highest local maximum outside the main beam.
//! - A beam is [**split**](Split) if it has a second maximum, inside it or just beyond.
//!
//! [`Cut`] measures a function, without storage, and [`Samples`] a table of equal steps.

mod flank;
mod lobes;
mod samples;
#[cfg(test)]
mod tests;

pub use flank::half_power_offset;
pub use samples::Samples;

use crate::error::require;
use crate::{Angle, Error, Result};
use core::f64::consts::TAU;
use core::fmt;
use flank::{Dip, Flank};
use lobes::Lobe;

/// Powers closer than this fraction (0.001 dB) count as equal, so that the rounding of a
/// single-precision pattern neither splits a lobe nor decides a tie.
const RIPPLE: f64 = 2e-4;
/// A lobe this far below the peak (200 dB) is rounding error.
const NOISE: f64 = 1e-20;

/// The power at an angle in radians.
type Power<'a> = dyn FnMut(f64) -> f64 + 'a;

/// A range of angles, and the step in which to search it. A whole turn wraps round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    from: f64,
    span: f64,
    steps: u32,
    is_bounded: bool,
}

/// What [`Cut::figures`] finds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CutFigures {
    /// Where the power is greatest, within the cut's range.
    pub peak: Angle,
    /// The power there.
    pub peak_power: f64,
    /// The full width at half power, if the power falls that far on both sides.
    pub beamwidth: Option<Angle>,
    /// The highest lobe outside the main beam, if there is one, in decibels relative to the peak.
    pub sidelobe_db: Option<f64>,
    /// The half-power points below and above the peak.
    pub half_power: Option<[Angle; 2]>,
    /// Where the highest side lobe is.
    pub sidelobe_at: Option<Angle>,
    /// The beam's second maximum, if it has one.
    pub split: Option<Split>,
}

/// A beam with more than one maximum, of which one width says little. It prints as a warning.
///
/// Either the power dips by 0.5 dB or more within the main beam, or the very next lobe rises above
/// half power. That lobe does not count if a null as wide as the beam parts them, as in a dipole's
/// figure of eight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Split {
    /// The level between the maxima, in decibels relative to the peak.
    pub dip_db: f64,
    /// An angle on the other maximum.
    pub other: Angle,
    /// The width across all the maxima, if the dip falls below half power and so ends the beam.
    pub outer_width: Option<Angle>,
}

impl fmt::Display for Split {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match -self.dip_db {
            depth @ ..20.0 => write!(f, "the beam is split by a dip of {depth:.1} dB")?,
            _ => f.write_str("the beam is split by a null")?,
        }
        match self.outer_width {
            Some(width) => write!(
                f,
                ": the beamwidth is that of one maximum and the next counts as a side lobe; \
                 together they are {:.2}° wide",
                width.degrees()
            ),
            None => f.write_str(": the beamwidth spans more than one maximum"),
        }
    }
}

/// A peak, and the flanks that fall away from it towards lower and higher angles.
struct CutBeam {
    peak: Lobe,
    flanks: [Flank; 2],
}

impl CutBeam {
    fn contains(&self, angle: f64) -> bool {
        let turns = (angle - self.peak.angle) / TAU;
        let ahead = TAU * (turns - libm::floor(turns));
        ahead <= self.flanks[1].length || TAU - ahead <= self.flanks[0].length
    }

    fn width(&self) -> Option<f64> {
        let [below, above] = &self.flanks;
        (below.halves && above.halves).then_some(below.length + above.length)
    }
}

/// The sign of the angles along each flank.
const SENSES: [f64; 2] = [-1.0, 1.0];

impl Cut {
    /// The cut from `from` up to `to`, at most a turn later. `step` must put three samples or
    /// more on each lobe: λ/4L radians suits an aperture of length L, and λ/16L one with a
    /// deep taper.
    pub fn new(from: Angle, to: Angle, step: Angle) -> Result<Self> {
        let span = to.radians() - from.radians();
        require(span > 0.0 && span < TAU + 1e-9, "a cut's span", "above 0 and at most 360°")?;
        let steps = libm::ceil(span / step.radians());
        require((1.0..=1e9).contains(&steps), "a cut's step", "at least 1e-9 of its span")?;
        Ok(Self { from: from.radians(), span, steps: (steps as u32).max(4), is_bounded: false })
    }

    /// The cut for a source that is `wavelengths` across: eight samples to its narrowest lobe,
    /// and at least 128 in all.
    pub fn for_extent(from: Angle, to: Angle, wavelengths: f64) -> Result<Self> {
        let span = to.radians() - from.radians();
        let steps = (8.0 * wavelengths * span).clamp(128.0, 2e7);
        Self::new(from, to, Angle::from_radians(span / steps))
    }

    /// The same cut, with the pattern unknown past its ends. A beam that spills over one then has
    /// no width.
    #[must_use]
    pub fn bounded(self) -> Self {
        Self { is_bounded: true, ..self }
    }

    /// The figures of `power`, refined between the steps and found without storage.
    ///
    /// Of equal lobes, the one nearest `preferred` is the peak. A rise towards an end of the
    /// range counts as a lobe. A beam that spills over an end is followed beyond it for its
    /// width; `power` may answer NaN wherever it knows nothing. Angles are good to 1e-7 of a
    /// lobe's width, and levels to 1e-6 dB, if `power` is exact.
    ///
    /// ```
    /// use beamwright_core::{Angle, cut::Cut};
    ///
    /// let [from, to, step] = [0.0, 360.0, 1.0].map(Angle::from_degrees);
    /// let cardioid = |angle: Angle| (0.5 + 0.5 * angle.radians().cos()).powi(2);
    /// let figures = Cut::new(from, to, step)?.figures(Angle::ZERO, cardioid)?;
    /// assert!((figures.beamwidth.unwrap().degrees() - 131.06).abs() < 0.005);
    /// assert_eq!(figures.sidelobe_db, None);
    /// # Ok::<(), beamwright_core::Error>(())
    /// ```
    pub fn figures(
        &self,
        preferred: Angle,
        mut power: impl FnMut(Angle) -> f64,
    ) -> Result<CutFigures> {
        let power: &mut Power = &mut |angle| power(Angle::from_radians(angle));
        let preferred = self.nearest(preferred.radians());
        let [highest, second] = self.two_highest(preferred, &|_| false, power);
        let beam = self.main_beam(self.peak(highest, preferred, power)?, power);
        let sidelobe = match second {
            Some(lobe) if beam.contains(lobe.angle) => self.sidelobe(&beam, power),
            lobe => lobe.map(|lobe| Lobe { power: lobe.power.min(beam.peak.power), ..lobe }),
        };
        Ok(self.describe(&beam, sidelobe, power))
    }

    /// The figures of the beam that is reached uphill from `aim`. If another lobe is higher, the
    /// side-lobe level is positive.
    pub fn figures_near(
        &self,
        aim: Angle,
        mut power: impl FnMut(Angle) -> f64,
    ) -> Result<CutFigures> {
        let power: &mut Power = &mut |angle| power(Angle::from_radians(angle));
        let beam = self.beam_uphill(aim, power)?;
        let sidelobe = self.sidelobe(&beam, power);
        Ok(self.describe(&beam, sidelobe, power))
    }

    /// The same without the search for side lobes, so that only angles near the beam are sampled.
    pub fn beam_near(&self, aim: Angle, mut power: impl FnMut(Angle) -> f64) -> Result<CutFigures> {
        let power: &mut Power = &mut |angle| power(Angle::from_radians(angle));
        let beam = self.beam_uphill(aim, power)?;
        Ok(self.describe(&beam, None, power))
    }

    fn wraps(&self) -> bool {
        self.span > TAU - 1e-9
    }

    fn step(&self) -> f64 {
        self.span / f64::from(self.steps)
    }

    /// The angle of the range that is nearest to `angle`, whole turns apart.
    fn nearest(&self, angle: f64) -> f64 {
        let turns = libm::floor((angle - self.from - self.span / 2.0) / TAU + 0.5);
        (angle - turns * TAU).max(self.from).min(self.from + self.span)
    }

    fn beam_uphill(&self, aim: Angle, power: &mut Power) -> Result<CutBeam> {
        let aim = self.nearest(aim.radians());
        let highest = self.walk_uphill(aim, power);
        Ok(self.main_beam(self.peak(Some(highest), aim, power)?, power))
    }

    /// How far the pattern may be followed from `peak`, in the given sense.
    fn room(&self, peak: Lobe, sense: f64) -> f64 {
        match self.is_bounded && !self.wraps() {
            true if sense < 0.0 => peak.angle - self.from,
            true => self.from + self.span - peak.angle,
            false => TAU,
        }
    }

    fn main_beam(&self, peak: Lobe, power: &mut Power) -> CutBeam {
        let flanks = SENSES.map(|sense| {
            let level = &mut |offset: f64| power(peak.angle + sense * offset) / peak.power;
            Flank::follow(0.0, self.step(), self.room(peak, sense), level)
        });
        CutBeam { peak, flanks }
    }

    fn sidelobe(&self, beam: &CutBeam, power: &mut Power) -> Option<Lobe> {
        self.two_highest(beam.peak.angle, &|angle| beam.contains(angle), power)[0]
    }

    fn split(&self, beam: &CutBeam, power: &mut Power) -> Option<Split> {
        let (peak, width) = (beam.peak, beam.width()?);
        let (mut deepest, mut outer_width) = (None::<(Dip, f64)>, width);
        for (flank, sense) in beam.flanks.iter().zip(SENSES) {
            let level = &mut |offset: f64| power(peak.angle + sense * offset) / peak.power;
            // Going round, the search must stop short of the beam's other flank.
            let room = self.room(peak, sense).min(TAU - (outer_width - flank.length) - self.step());
            let (beyond, end) = flank.adjoining_lobes(width, self.step(), room, level);
            outer_width += end - flank.length;
            let dip = beyond.or(flank.dip);
            if let Some(dip) = dip.filter(|dip| deepest.is_none_or(|d| dip.level < d.0.level)) {
                deepest = Some((dip, sense));
            }
        }
        deepest.map(|(dip, sense)| Split {
            dip_db: 10.0 * libm::log10(dip.level.max(NOISE)),
            other: Angle::from_radians(peak.angle + sense * dip.beyond),
            outer_width: (outer_width > width).then_some(Angle::from_radians(outer_width)),
        })
    }

    fn describe(&self, beam: &CutBeam, sidelobe: Option<Lobe>, power: &mut Power) -> CutFigures {
        let peak = self.nearest(beam.peak.angle);
        let sidelobe = sidelobe.filter(|lobe| lobe.power > NOISE * beam.peak.power);
        let ends = [peak - beam.flanks[0].length, peak + beam.flanks[1].length];
        CutFigures {
            peak: Angle::from_radians(peak),
            peak_power: beam.peak.power,
            beamwidth: beam.width().map(Angle::from_radians),
            sidelobe_db: sidelobe.map(|lobe| 10.0 * libm::log10(lobe.power / beam.peak.power)),
            half_power: beam.width().map(|_| ends.map(Angle::from_radians)),
            sidelobe_at: sidelobe.map(|lobe| Angle::from_radians(self.nearest(lobe.angle))),
            split: self.split(beam, power),
        }
    }

    /// The top of the `highest` lobe. Rounding blurs that, so `preferred` is kept if it is as good.
    fn peak(&self, highest: Option<Lobe>, preferred: f64, power: &mut Power) -> Result<Lobe> {
        let preferred = Lobe::at(preferred, power);
        let top = highest.map(|lobe| self.refine(lobe, 1e-8, power));
        let peak = top.filter(|top| preferred.power < top.power * (1.0 - 1e-14));
        Some(peak.unwrap_or(preferred))
            .filter(|peak| peak.power > 0.0 && peak.power.is_finite())
            .ok_or(Error::NoSolution { why: "nothing is radiated in this cut" })
    }
}
