//! Tells the peak, the main beams, grating lobes and side lobes apart.

use super::aim::Aim;
use super::likeness::Likeness;
use super::pattern::{Elements, RadiatingArray, no_radiation};
use crate::engine::frame::{direction, unit};
use crate::field::search::{TIE, nearest_of_highest};
use crate::field::{GreatCircle, Maximum, Survey};
use crate::{Error, Result};
use beamwright_core::cut::{CutFigures, Split};
use beamwright_core::{Angle, Direction, Vec3};

const MAX_GRATING_LOBES: usize = 64;
/// Among elements that differ, grating lobes are sought down to this fraction of a beam's power.
const FAINTEST_GRATING_LOBE: f64 = 1e-4;

/// The lobes of an array, and the peak among them.
pub(super) struct Lobes<'a> {
    pattern: &'a RadiatingArray<'a>,
    aim: &'a Aim,
    survey: Survey<'a>,
    likeness: Likeness,
    /// The top of the lobe that holds the aim.
    aimed: Maximum,
    pub(super) peak: Maximum,
}

/// The shape of a main beam, along the aim's plane and across it.
pub(super) struct BeamWidths {
    pub(super) widths: [Option<Angle>; 2],
    pub(super) split: Option<Split>,
}

impl<'a> Lobes<'a> {
    pub(super) fn new(
        pattern: &'a RadiatingArray,
        survey: Survey<'a>,
        aim: &'a Aim,
    ) -> Result<Self> {
        if !aim.vector().is_finite() {
            return Err(Error::input("the beam's angles must be finite numbers"));
        }
        let peak = survey.maxima().next().ok_or_else(no_radiation)?;
        let likeness = Likeness::new(pattern);
        let mut lobes = Self { pattern, aim, survey, likeness, aimed: peak, peak };
        lobes.aimed = lobes.climb(direction(aim.vector()));
        lobes.peak = lobes.highest().unwrap_or(peak);
        Ok(lobes)
    }

    fn highest(&self) -> Option<Maximum> {
        let aim = self.aim.vector();
        // On a ridge of equal power, the first two are better answers than where a climb ends.
        let mut choices = vec![self.pattern.sample(aim)];
        let [plane, _] = self.circles(direction(aim), self.aim.horizon());
        choices.extend(
            self.cut(plane).map(|cut| self.pattern.sample(plane.direction(cut.peak).vector())),
        );
        choices.extend(self.survey.highest_lobes().into_iter().map(|top| self.nearest_image(top)));
        choices.push(self.aimed);
        nearest_of_highest(&choices, aim + (self.aim.boresight() + self.aim.horizon()) * 1e-5)
    }

    fn climb(&self, start: Direction) -> Maximum {
        self.nearest_image(self.survey.climb(start))
    }

    /// `top`, or its equal image in a flat array that is nearest the aim.
    fn nearest_image(&self, top: Maximum) -> Maximum {
        let (factor, at) = (self.pattern.factor, top.direction.vector());
        let unseen = |vector: Vec3| {
            let flat = (0..3).filter(|&n| factor.spans[n].is_flat()).map(|n| factor.frame.0[n]);
            flat.fold(Vec3::ZERO, |sum, axis| sum + axis * axis.dot(vector))
        };
        let [x, y, z] = self.aim.basis.0;
        let preferred = [self.aim.vector(), z, self.aim.horizon(), x, y];
        let side = preferred.into_iter().find_map(|vector| unit(unseen(vector)));
        let image =
            side.map(|side| self.pattern.sample(at - unseen(at) + side * unseen(at).norm()));
        image
            .filter(|image| (image.power - top.power).abs() <= 0.1 * TIE * top.power)
            .unwrap_or(top)
    }

    /// The lobes that were asked for, led by the one whose width is measured. The peak is among
    /// them unless it is a grating lobe of one.
    pub(super) fn main_beams(&self) -> Vec<Maximum> {
        let mut beams = vec![self.aimed];
        if self.aim.is_difference {
            let (aim, first) = (self.aim.vector(), self.aimed.direction.vector());
            beams.push(self.climb(direction(aim * (2.0 * aim.dot(first)) - first)));
        }
        beams.extend(self.aim.others.iter().map(|&other| self.climb(other)));
        let peak = self.peak.direction;
        if let Some(index) = beams.iter().position(|b| self.likeness.are_alike(b.direction, peak)) {
            beams[index] = self.peak;
            beams.swap(0, usize::from(self.aim.is_difference && index == 1));
        } else if !beams.iter().any(|beam| self.likeness.repeats(beam.direction, peak)) {
            // The weights steer elsewhere than the aim says.
            beams =
                if beams.len() == 1 { vec![self.peak] } else { [beams, vec![self.peak]].concat() };
        }
        beams
    }

    fn circles(&self, through: Direction, horizon: Vec3) -> [GreatCircle; 2] {
        GreatCircle::along_plane(through, self.aim.boresight(), horizon)
    }

    /// The lobe at the start of `circle`, sampled in steps too short to pass over another.
    fn cut(&self, circle: GreatCircle) -> Option<CutFigures> {
        let factor = self.pattern.factor;
        let [start, quarter] =
            [0.0, 90.0].map(|t| circle.direction(Angle::from_degrees(t)).vector());
        let in_plane = |axis: Vec3| axis.dot(start).hypot(axis.dot(quarter));
        let size: f64 =
            (0..3).map(|n| factor.spans[n].length() * in_plane(factor.frame.0[n])).sum();
        let step = (0.125 / (size + 2.0 * self.pattern.element_radius())).min(0.25f64.to_radians());
        circle.beam(Angle::from_radians(step), |at| self.pattern.power(at))
    }

    /// The widths through the top of the first of `beams`. If the aim's plane misses that beam,
    /// they follow the beam's own plane of constant φ.
    pub(super) fn shape(&self, beams: &[Maximum]) -> BeamWidths {
        let (beam, pole) = (beams[0], self.aim.boresight());
        let (at, normal) = (beam.direction.vector(), pole.cross(self.aim.horizon()));
        let in_plane = unit(at - normal * normal.dot(at)).map(|at| self.pattern.sample(at));
        let is_missed = in_plane.is_none_or(|nearest| nearest.power < 0.5 * beam.power);
        let own_horizon = unit(at - pole * pole.dot(at)).filter(|_| is_missed);
        let circles = self.circles(beam.direction, own_horizon.unwrap_or(self.aim.horizon()));
        let cuts = circles.map(|circle| (circle, self.cut(circle)));
        let split = cuts.iter().find_map(|(circle, cut)| {
            let split = cut.as_ref()?.split?;
            let other = self.survey.climb_roughly(circle.direction(split.other));
            (!self.is_expected(other.direction, beams)).then_some(split)
        });
        BeamWidths { widths: cuts.map(|(_, cut)| cut?.beamwidth), split }
    }

    /// Whether a maximum beside the first beam is another beam, a grating lobe or a mirror image.
    fn is_expected(&self, other: Direction, beams: &[Maximum]) -> bool {
        let (likeness, beam) = (&self.likeness, beams[0].direction);
        // If the array factor does not dip between the two, the element's own beam is split.
        let factor_dips =
            likeness.coherence(beam, direction(beam.vector() + other.vector())) < 0.97;
        (likeness.are_alike(beam, other) && factor_dips)
            || likeness.repeats(beam, other)
            || beams[1..].iter().any(|further| likeness.are_alike(further.direction, other))
    }

    pub(super) fn grating_lobes(&self, beams: &[Maximum]) -> Vec<Maximum> {
        let factor_power = |top: &Maximum| match self.pattern.elements {
            Elements::Alike(element) => top.power / element.power(top.direction),
            Elements::Different(_) => top.power,
        };
        let least = beams.iter().map(factor_power).fold(f64::INFINITY, f64::min);
        let is_candidate = |sample: &Maximum| match self.pattern.elements {
            Elements::Alike(_) => factor_power(sample) * self.survey.margin > 0.5 * least,
            Elements::Different(_) => {
                let coherence =
                    |b: &Maximum| self.likeness.coherence(b.direction, sample.direction);
                sample.power > FAINTEST_GRATING_LOBE * least
                    && beams.iter().any(|beam| coherence(beam) > 0.5)
            }
        };
        // The element pulls a beam and its grating lobe towards each other, so the aim counts too.
        let mut in_phase: Vec<_> = beams.iter().map(|beam| beam.direction).collect();
        let aim = direction(self.aim.vector());
        if !self.aim.is_difference && self.likeness.are_alike(aim, beams[0].direction) {
            in_phase.push(aim);
        }
        let mut lobes: Vec<Maximum> = Vec::new();
        for sample in self.survey.maxima().filter(is_candidate).take(self.survey.max_climbs) {
            let known = || beams.iter().chain(&lobes).map(|lobe| lobe.direction);
            let is_new = |at| !known().any(|lobe| self.likeness.are_alike(lobe, at));
            if !is_new(sample.direction) {
                continue;
            }
            let top = self.nearest_image(self.survey.climb_roughly(sample.direction));
            let repeats = |&beam: &Direction| self.likeness.repeats(beam, top.direction);
            if is_new(top.direction) && in_phase.iter().any(repeats) {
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
    pub(super) fn sidelobe(&self, beams: &[Maximum], split: Option<Split>) -> Option<Maximum> {
        // The other half of a split beam is no image of it.
        let twin_within = split.and_then(|split| split.outer_width).map(|w| w.radians().cos());
        let is_image = |top: Maximum, beam: &Maximum| {
            // An element that is stronger to one side makes the image a back lobe.
            top.power > 0.8 * beam.power
                && self.likeness.are_alike(beam.direction, top.direction)
                && twin_within
                    .is_none_or(|c| top.direction.vector().dot(beam.direction.vector()) < c)
        };
        let is_beam = |top| beams.iter().any(|beam| is_image(top, beam));
        self.survey.sidelobe_besides(beams, is_beam).map(|top| self.nearest_image(top))
    }
}
