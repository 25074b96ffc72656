//! The peak, beamwidth and side-lobe level of a cut through a pattern.

use crate::error::require;
use crate::math::{find_maximum, find_root};
use crate::{Angle, Error, Result};
use core::f64::consts::TAU;

/// Powers closer than this share (0.001 dB) count as equal, so that the rounding of a
/// single-precision pattern neither splits a lobe nor decides a tie.
const RIPPLE: f64 = 2e-4;
/// A lobe this far below the peak (200 dB) is rounding error.
const NOISE: f64 = 1e-20;

/// A range of angles, and the step in which to search it. A whole turn wraps round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    from: f64,
    span: f64,
    steps: u32,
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
    /// The highest other lobe, if there is one, in decibels relative to the peak.
    pub sidelobe_db: Option<f64>,
}

#[derive(Clone, Copy)]
struct Lobe {
    angle: f64,
    power: f64,
}

impl Cut {
    /// The cut from `from` up to `to`, at most a turn later. `step` must put three samples or
    /// more on each lobe: λ/4L radians suits an aperture of length L, and λ/16L one with a
    /// deep taper.
    pub fn new(from: Angle, to: Angle, step: Angle) -> Result<Self> {
        let span = to.radians() - from.radians();
        require(span > 0.0 && span < TAU + 1e-9, "a cut's span", "above 0 and at most 360°")?;
        let steps = libm::ceil(span / step.radians());
        require((1.0..=1e9).contains(&steps), "a cut's step", "at least 1e-9 of its span")?;
        Ok(Self { from: from.radians(), span, steps: (steps as u32).max(4) })
    }

    /// The figures of `power`, refined between the steps and found without storage.
    ///
    /// Of equal lobes, the one nearest `preferred` is the peak. A rise towards an end of the
    /// range counts as a lobe. A beam that spills over an end is followed beyond it for its
    /// width; `power` may answer NaN there if it knows nothing. Angles are good to 1e-7 of a
    /// lobe's width, and levels to 1e-6 dB, if `power` is exact.
    ///
    /// ```
    /// use beamwright_core::{Angle, array::Cut};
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
        let power: &mut dyn FnMut(f64) -> f64 = &mut |angle| power(Angle::from_radians(angle));
        let preferred = self.nearest(preferred.radians());
        let preferred = Lobe { angle: preferred, power: power(preferred) };
        let (top, second) = self.two_highest(preferred.angle, power);
        // Rounding blurs the top of a lobe, so an exact answer is kept where it is as good.
        let top = top.map(|top| self.refine(top, 1e-8, power));
        let peak = top.filter(|top| preferred.power < top.power * (1.0 - 1e-14));
        let peak = peak.unwrap_or(preferred);
        if !(peak.power > 0.0 && peak.power.is_finite()) {
            return Err(Error::NoSolution { why: "nothing is radiated in this cut" });
        }
        let mut reach = |sense| self.half_power_reach(peak, sense, power);
        let width = reach(1.0).and_then(|ahead| Some(ahead + reach(-1.0)?));
        let ratio = (second / peak.power).min(1.0);
        Ok(CutFigures {
            peak: Angle::from_radians(self.nearest(peak.angle)),
            peak_power: peak.power,
            beamwidth: width.map(Angle::from_radians),
            sidelobe_db: (ratio > NOISE).then(|| 10.0 * libm::log10(ratio)),
        })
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

    /// The main lobe, unless the cut is flat, and the power of the highest other lobe.
    fn two_highest(
        &self,
        preferred: f64,
        power: &mut dyn FnMut(f64) -> f64,
    ) -> (Option<Lobe>, f64) {
        let (mut top, mut second) = (None::<Lobe>, 0.0f64);
        let distance = |lobe: Lobe| libm::remainder(lobe.angle - preferred, TAU).abs();
        self.each_lobe(power, &mut |sample, power| {
            if sample.power < 0.25 * second || top.is_some_and(|t| sample.power < NOISE * t.power) {
                return;
            }
            let mut lobe = self.refine(sample, 1e-4, power);
            let Some(top) = &mut top else { return top = Some(lobe) };
            let is_tie = (lobe.power - top.power).abs() <= RIPPLE * top.power;
            if if is_tie { distance(lobe) < distance(*top) } else { lobe.power > top.power } {
                core::mem::swap(top, &mut lobe);
            }
            second = second.max(lobe.power);
        });
        (top, second)
    }

    /// Calls `found` with the highest sample of each lobe, and hands `power` on to it.
    fn each_lobe<P>(&self, power: &mut P, found: &mut impl FnMut(Lobe, &mut P))
    where
        P: FnMut(f64) -> f64 + ?Sized,
    {
        // The highest sample while climbing, and the lowest while descending.
        let mut extreme = Lobe { angle: self.from, power: power(self.from) };
        let (mut climbing, mut has_fallen, mut lowest) = (true, false, extreme.power);
        let (mut index, mut last) = (0, self.steps * (1 + u32::from(self.wraps())));
        while index < last {
            index += 1;
            let place = if self.wraps() { index % self.steps } else { index };
            let angle = self.from + f64::from(place) * self.step();
            let sample = Lobe { angle, power: power(angle) };
            lowest = lowest.min(sample.power);
            if climbing && sample.power < extreme.power * (1.0 - RIPPLE) {
                if self.wraps() && !has_fallen {
                    // The start may lie on a flank, so count one whole turn from here instead.
                    last = index + self.steps;
                } else {
                    found(extreme, power);
                }
                (climbing, has_fallen) = (false, true);
            } else if sample.power > extreme.power * (1.0 + RIPPLE) {
                climbing = true;
            }
            if climbing == (sample.power > extreme.power) {
                extreme = sample;
            }
        }
        if climbing && !self.wraps() && lowest < extreme.power * (1.0 - RIPPLE) {
            found(extreme, power);
        }
    }

    /// The top of the lobe within a step of `sample`, to a share `tolerance` of the step.
    fn refine(&self, sample: Lobe, tolerance: f64, power: &mut dyn FnMut(f64) -> f64) -> Lobe {
        let mut ends = [sample.angle - self.step(), sample.angle + self.step()];
        if !self.wraps() {
            ends = [ends[0].max(self.from), ends[1].min(self.from + self.span)];
        }
        let (angle, power) = find_maximum(ends[0], ends[1], tolerance * self.step(), power);
        if power > sample.power * (1.0 + 1e-15) { Lobe { angle, power } } else { sample }
    }

    /// How far from `peak` the power first halves, going the way that the sign of `sense` says.
    fn half_power_reach(
        &self,
        peak: Lobe,
        sense: f64,
        power: &mut dyn FnMut(f64) -> f64,
    ) -> Option<f64> {
        let step = self.step();
        let mut excess = |reach: f64| power(peak.angle + sense * reach) - peak.power / 2.0;
        let mut reaches = (1..=u32::MAX).map(|n| f64::from(n) * step).take_while(|&r| r < TAU);
        let beyond =
            reaches.find(|&reach| excess(reach).partial_cmp(&0.0).is_none_or(|o| o.is_le()))?;
        find_root(beyond - step, beyond, 1e-9 * step, excess)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::sinc;
    use core::f64::consts::PI;

    fn figures(range: [f64; 3], preferred: f64, field: impl Fn(f64) -> f64) -> CutFigures {
        let [from, to, step] = range.map(Angle::from_degrees);
        let power = |angle: Angle| field(angle.radians()).powi(2);
        Cut::new(from, to, step).unwrap().figures(Angle::from_degrees(preferred), power).unwrap()
    }

    #[test]
    fn a_line_source_has_its_textbook_figures_at_any_step() {
        for step in [1.4, 0.37, 0.01] {
            let found = figures([-90.0, 90.0, step], 0.0, |t| sinc(10.0 * PI * (t.sin() - 0.3)));
            let half = 1.391_557_378_251_51 / (10.0 * PI);
            let width = (0.3 + half).asin() - (0.3 - half).asin();
            assert!((found.peak.radians() - 0.3f64.asin()).abs() < 1e-8);
            assert!((found.beamwidth.unwrap().radians() - width).abs() < 1e-10);
            assert!((found.sidelobe_db.unwrap() + 13.261_459).abs() < 1e-6);
        }
    }

    #[test]
    fn a_lobe_across_the_seam_is_one_lobe() {
        for peak in [0.0f64, 0.3, 40.0, 180.0, 320.0, 359.6] {
            let cardioid = |t: f64| 0.5 + 0.5 * (t - peak.to_radians()).cos();
            let found = figures([0.0, 360.0, 1.0], 77.0, cardioid);
            assert!(libm::remainder(found.peak.degrees() - peak, 360.0).abs() < 1e-5, "{peak}");
            assert!((found.beamwidth.unwrap().degrees() - 131.0604).abs() < 1e-4);
            assert_eq!(found.sidelobe_db, None);
        }
    }

    #[test]
    fn an_end_fire_beam_is_followed_past_the_end_even_in_single_precision() {
        let field = |t: f64| sinc(5.0 * PI * (t.sin() - 1.0));
        let noisy = |t: f64| field(t) + 1e-5 * (1e6 * t).sin();
        let width = 2.0 * (1.0 - 1.391_557_378 / (5.0 * PI)).acos();
        for found in
            [&field as &dyn Fn(f64) -> f64, &noisy].map(|f| figures([-90.0, 90.0, 0.1], 90.0, f))
        {
            assert!((found.beamwidth.unwrap().radians() - width).abs() < 1e-4);
            assert!((found.sidelobe_db.unwrap() + 13.2615).abs() < 1e-3);
        }
    }

    #[test]
    fn equal_lobes_go_to_the_preferred_side() {
        for side in [-1.0, 1.0] {
            let found = figures([-80.0, 80.0, 1.0], side * 20.0, |t| (2.0 * t).sin());
            assert!((found.peak.degrees() - side * 45.0).abs() < 1e-5);
            assert!(found.sidelobe_db.unwrap() > -1e-6);
        }
    }

    #[test]
    fn a_flat_cut_has_no_width_and_a_silent_one_no_figures() {
        for range in [[-90.0, 90.0, 1.0], [0.0, 360.0, 1.0]] {
            let found = figures(range, 25.0, |t| 1.0 + 1e-6 * (1e3 * t).sin());
            assert!((found.peak.degrees() - 25.0).abs() < 1e-12);
            assert_eq!((found.beamwidth, found.sidelobe_db), (None, None));
        }
        let [zero, one] = [0.0, 1.0].map(Angle::from_radians);
        for power in [0.0, f64::NAN] {
            assert!(Cut::new(zero, one, one).unwrap().figures(zero, |_| power).is_err());
        }
        assert!(Cut::new(zero, one, zero).is_err() && Cut::new(one, zero, one).is_err());
    }
}
