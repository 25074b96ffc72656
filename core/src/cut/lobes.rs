//! Finds the local maxima of a cut.

use super::{Cut, NOISE, Power, RIPPLE};
use crate::math::find_maximum;
use core::f64::consts::TAU;

/// A point of a lobe: its highest sample, or its top.
#[derive(Clone, Copy)]
pub(super) struct Lobe {
    pub(super) angle: f64,
    pub(super) power: f64,
}

impl Lobe {
    /// An unknown power counts as none.
    pub(super) fn at(angle: f64, power: &mut Power) -> Self {
        Self { angle, power: power(angle).max(0.0) }
    }
}

impl Cut {
    /// The two highest lobes at angles that are not `excluded`. Of equal ones, that nearer to
    /// `preferred` comes first. A flat cut has none.
    pub(super) fn two_highest(
        &self,
        preferred: f64,
        excluded: &dyn Fn(f64) -> bool,
        power: &mut Power,
    ) -> [Option<Lobe>; 2] {
        let (mut first, mut second) = (None::<Lobe>, None::<Lobe>);
        let distance = |lobe: Lobe| libm::remainder(lobe.angle - preferred, TAU).abs();
        self.each_lobe(power, &mut |sample, power| {
            let is_low = second.is_some_and(|lobe| sample.power < 0.25 * lobe.power)
                || first.is_some_and(|lobe| sample.power < NOISE * lobe.power);
            if is_low || excluded(sample.angle) {
                return;
            }
            let mut lobe = self.refine(sample, 1e-4, power);
            let Some(first) = &mut first else { return first = Some(lobe) };
            let is_tie = (lobe.power - first.power).abs() <= RIPPLE * first.power;
            if if is_tie { distance(lobe) < distance(*first) } else { lobe.power > first.power } {
                core::mem::swap(first, &mut lobe);
            }
            if second.is_none_or(|second| lobe.power > second.power) {
                second = Some(lobe);
            }
        });
        [first, second]
    }

    /// Calls `found` with the highest sample of each lobe, and hands `power` on to it.
    fn each_lobe(&self, power: &mut Power, found: &mut impl FnMut(Lobe, &mut Power)) {
        // The highest sample while climbing, and the lowest while descending.
        let mut extreme = Lobe::at(self.from, power);
        let (mut climbing, mut has_fallen, mut lowest) = (true, false, extreme.power);
        let (mut index, mut last) = (0, self.steps * (1 + u32::from(self.wraps())));
        while index < last {
            index += 1;
            let place = if self.wraps() { index % self.steps } else { index };
            let sample = Lobe::at(self.from + f64::from(place) * self.step(), power);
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

    /// The highest sample of the lobe that holds `start`.
    pub(super) fn walk_uphill(&self, start: f64, power: &mut Power) -> Lobe {
        let mut here = Lobe::at(start, power);
        let mut beside = |lobe: Lobe, step| Lobe::at(self.nearest(lobe.angle + step), power);
        let [below, above] = [-self.step(), self.step()].map(|step| beside(here, step).power);
        let step = if below > above * (1.0 + 1e-9) { -self.step() } else { self.step() };
        for _ in 0..self.steps {
            let next = beside(here, step);
            if next.power <= here.power * (1.0 + 1e-13) {
                break;
            }
            here = next;
        }
        here
    }

    /// The top of the lobe within a step of `sample`, to a fraction `tolerance` of the step.
    pub(super) fn refine(&self, sample: Lobe, tolerance: f64, power: &mut Power) -> Lobe {
        let mut ends = [sample.angle - self.step(), sample.angle + self.step()];
        if !self.wraps() {
            ends = [ends[0].max(self.from), ends[1].min(self.from + self.span)];
        }
        let known = |angle| Lobe::at(angle, power).power;
        let (angle, power) = find_maximum(ends[0], ends[1], tolerance * self.step(), known);
        if power > sample.power * (1.0 + 1e-15) { Lobe { angle, power } } else { sample }
    }
}
