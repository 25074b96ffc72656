//! Tells the peak, the main beams, grating lobes and side lobes apart.

use super::cut::Cut;
use super::scan::{Crest, Scan};
use super::{Aim, Pattern, Top, no_radiation};
use crate::Result;
use crate::engine::Engine;
use crate::engine::frame::{X, Y, Z, unit};
use beamwright_core::{Complex64, Vec3};
use rayon::prelude::*;
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// Powers closer than this share are equal.
const TIE: f64 = 1e-11;
/// The precision, in cells, of the peak and of other lobes.
const FINE: f64 = 1e-7;
const ROUGH: f64 = 1e-4;
/// Two directions look alike to the array if the phases between them vary by less than this many
/// radians, r.m.s., over its elements.
const ALIKE: f64 = 0.5;
/// Phases that vary by more than this and still add up must have slipped by whole turns.
const APART: f64 = 1.5;
const MAX_GRATING_LOBES: usize = 64;

/// A scan, its crests and the peak among them.
pub(super) struct Survey<'a> {
    pattern: &'a Pattern<'a>,
    aim: &'a Aim,
    scan: Scan<'a>,
    crests: Vec<Crest>,
    /// The most crests that one search climbs. Only a host of nearly equal lobes reaches it.
    patience: usize,
    pub(super) peak: Top,
}

impl<'a> Survey<'a> {
    pub(super) fn new(engine: &Engine, pattern: &'a Pattern, aim: &'a Aim) -> Result<Self> {
        if !aim.vector().is_finite() {
            return Err(crate::Error::input("the beam's angles must be finite numbers"));
        }
        let scan = Scan::new(engine, pattern)?;
        let crests = scan.crests();
        let peak = scan.top(*crests.first().ok_or_else(no_radiation)?);
        let patience = (10_000_000 / (pattern.factor.points.len() + 300)).max(32);
        let mut survey = Self { pattern, aim, scan, crests, patience, peak };
        survey.peak = survey.highest();
        Ok(survey)
    }

    fn highest(&self) -> Top {
        let aim = self.aim.vector();
        let rivals = self
            .crests
            .partition_point(|&c| self.scan.top(c).power * self.scan.margin >= self.peak.power);
        let rivals = self.crests[..rivals.min(self.patience)].par_iter();
        let mut tops: Vec<_> =
            rivals.map(|&crest| self.climb(self.scan.top(crest).at, FINE)).collect();
        tops.push(self.climb(aim, FINE));
        let power = tops.iter().fold(0.0, |most, top| top.power.max(most));
        // On a ridge of equal power, these two are better answers than where a climb ends.
        let in_plane = Cut::new(self.pattern, Z, self.aim.horizon()).top_near(aim);
        let is_highest = |top: &Top| top.power >= power * (1.0 - TIE);
        let nearness = |top: &Top| top.at.dot(aim + (Z + self.aim.horizon()) * 1e-5);
        let nearest = |a: Top, b: Top| if nearness(&b) > nearness(&a) + 1e-7 { b } else { a };
        let choices = [self.pattern.sample(aim)].into_iter().chain(in_plane).chain(tops);
        choices.filter(is_highest).reduce(nearest).unwrap_or(self.peak)
    }

    /// The top of the lobe that holds `start`, or its equal image nearest the aim.
    fn climb(&self, start: Vec3, precision: f64) -> Top {
        let top = self.scan.climb(start, precision);
        let factor = self.pattern.factor;
        let unseen = |vector: Vec3| {
            let flat = (0..3).filter(|&n| factor.spans[n].is_flat()).map(|n| factor.frame.0[n]);
            flat.fold(Vec3::ZERO, |sum, axis| sum + axis * axis.dot(vector))
        };
        let preferred = [self.aim.vector(), Z, self.aim.horizon(), X, Y];
        let side = preferred.into_iter().find_map(|vector| unit(unseen(vector)));
        let image = side.map(|side| top.at - unseen(top.at) + side * unseen(top.at).norm());
        let image = image.map(|at| self.pattern.sample(at));
        image
            .filter(|image| (image.power - top.power).abs() <= 0.1 * TIE * top.power)
            .unwrap_or(top)
    }

    /// The lobes that were asked for, led by the one whose width is measured. The peak is among
    /// them unless it is a grating lobe of one.
    pub(super) fn main_beams(&self) -> Vec<Top> {
        let aim = self.aim.vector();
        let mut beams = vec![self.climb(aim, FINE)];
        if self.aim.difference {
            let first = beams[0].at;
            beams.push(self.climb(aim * (2.0 * aim.dot(first)) - first, FINE));
        }
        beams.extend(self.aim.others.iter().map(|other| self.climb(other.vector(), FINE)));
        let is_peak = |beam: &Top| self.are_alike(beam.at, self.peak.at);
        if let Some(index) = beams.iter().position(is_peak) {
            beams[index] = self.peak;
            beams.swap(0, if self.aim.difference && index == 1 { 1 } else { 0 });
        } else if !beams.iter().any(|beam| self.repeats(beam.at, self.peak.at)) {
            // The weights steer elsewhere than the aim says.
            beams =
                if beams.len() == 1 { vec![self.peak] } else { [beams, vec![self.peak]].concat() };
        }
        beams
    }

    pub(super) fn grating_lobes(&self, beams: &[Top]) -> Vec<Top> {
        let array_power = |top: &Top| top.power / self.pattern.element_power(top.at);
        let least = beams.iter().map(array_power).fold(f64::INFINITY, f64::min);
        let crests = self.crests.iter().map(|&crest| self.scan.top(crest));
        let strong = crests.filter(|c| array_power(c) * self.scan.margin > 0.5 * least);
        let mut lobes: Vec<Top> = Vec::new();
        for crest in strong.take(self.patience) {
            let is_new = |at| !beams.iter().chain(&lobes).any(|lobe| self.are_alike(lobe.at, at));
            if !is_new(crest.at) {
                continue;
            }
            let top = self.climb(crest.at, ROUGH);
            if is_new(top.at) && beams.iter().any(|beam| self.repeats(beam.at, top.at)) {
                lobes.push(top);
            }
            if lobes.len() == MAX_GRATING_LOBES {
                break;
            }
        }
        lobes.sort_by(|a, b| b.power.total_cmp(&a.power));
        lobes
    }

    /// The highest lobe outside the half-power regions of `beams` and of their images.
    pub(super) fn into_sidelobe(mut self, beams: &[Top]) -> Option<Top> {
        beams.iter().for_each(|&beam| self.scan.erase(beam));
        let (mut highest, mut climbs) = (None::<Top>, 0);
        for crest in std::mem::take(&mut self.crests) {
            let crest = self.scan.top(crest);
            let to_beat = highest.map_or(0.0, |top| top.power);
            if crest.power * self.scan.margin < to_beat || climbs == self.patience {
                break;
            }
            if self.scan.is_erased(crest.at) {
                continue;
            }
            climbs += 1;
            let top = self.climb(crest.at, ROUGH);
            // An element that is stronger to one side makes the image a back lobe.
            let is_image = |b: &Top| top.power > 0.8 * b.power && self.are_alike(b.at, top.at);
            if beams.iter().any(is_image) {
                self.scan.erase(Top { at: crest.at, ..top });
            } else if top.power > to_beat && !self.scan.is_erased(top.at) {
                highest = Some(top);
            }
        }
        highest
    }

    /// Each element's share of Σ|wₙ|, and the change of its phase from direction `a` to `b`.
    fn shifts(&self, a: Vec3, b: Vec3) -> impl Iterator<Item = (f64, f64)> {
        let (factor, sum) = (self.pattern.factor, self.pattern.weight_sum);
        let elements = factor.weights.iter().zip(&factor.points);
        elements.map(move |(weight, &point)| {
            (weight.norm_sqr().sqrt() / sum, TAU * (point - factor.points[0]).dot(b - a))
        })
    }

    fn are_alike(&self, a: Vec3, b: Vec3) -> bool {
        self.variance(a, b) < ALIKE * ALIKE
    }

    fn variance(&self, a: Vec3, b: Vec3) -> f64 {
        let moments = |sums: (f64, f64), (share, shift): (f64, f64)| {
            (sums.0 + share * shift, sums.1 + share * shift * shift)
        };
        let (mean, square) = self.shifts(a, b).fold((0.0, 0.0), moments);
        square - mean * mean
    }

    /// Whether the phases differ between `a` and `b` by whole turns, and by little else.
    fn repeats(&self, a: Vec3, b: Vec3) -> bool {
        let terms = self.shifts(a, b).map(|(share, shift)| Complex64::from_polar(share, shift));
        terms.sum::<Complex64>().norm() > FRAC_1_SQRT_2 && self.variance(a, b) > APART * APART
    }
}
