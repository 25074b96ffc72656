//! The search for the peak and the lobes of any pattern: samples find the lobes, and climbs on the
//! exact pattern find their tops. The definitions are those of [`beamwright_core::cut`].

mod cells;
mod circle;
mod hill;
mod region;
#[cfg(test)]
mod tests;

pub use circle::GreatCircle;
pub use region::Region;

use crate::{Error, Result};
use beamwright_core::cut::Split;
use beamwright_core::{Angle, Direction};
use cells::SampledMaximum;
use rayon::prelude::*;

/// Powers closer than this fraction are equal.
pub(crate) const TIE: f64 = 1e-11;
/// The precision, in cells, of a peak and of other lobes.
const FINE: f64 = 1e-7;
const ROUGH: f64 = 1e-4;

/// The power towards a direction, on any scale; NaN where it is not known.
pub type PowerFn<'a> = dyn Fn(Direction) -> f64 + Sync + 'a;

/// The top of a lobe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Maximum {
    /// Where it points.
    pub direction: Direction,
    /// The power there.
    pub power: f64,
}

impl Maximum {
    /// An unknown power counts as none.
    pub(crate) fn at(direction: Direction, power: &PowerFn) -> Self {
        Self { direction, power: power(direction).max(0.0) }
    }
}

/// The figures of a pattern's strongest beam.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BeamFigures {
    /// The greatest power.
    pub peak: Maximum,
    /// The half-power width through the peak, along the plane that was asked for.
    pub beamwidth: Option<Angle>,
    /// The half-power width at right angles to that.
    pub cross_beamwidth: Option<Angle>,
    /// The highest lobe anywhere in the region outside the main beam.
    pub sidelobe: Option<Maximum>,
    /// The beam's second maximum, if either width meets one.
    pub split: Option<Split>,
}

/// The top of the lobe that holds `start`. `step` is an angle a few times smaller than the lobe.
pub fn climb(start: Direction, step: Angle, power: &PowerFn) -> Maximum {
    let chart = region::tangent_plane(start, step.radians());
    let sample = |point| Maximum::at(chart(point), power);
    let (start, top) = (Maximum::at(start, power), sample(hill::summit(FINE, |p| sample(p).power)));
    // Only a clear gain moves it, so that rounding cannot push a peak off an axis of symmetry.
    if top.power > start.power * (1.0 + TIE) { top } else { start }
}

/// A pattern that is sampled finely enough to see every lobe in a region.
///
/// ```
/// use beamwright::field::{Region, Survey};
/// use beamwright::{Angle, Direction, core::math::sinc};
///
/// // A uniform square, ten wavelengths wide.
/// let power = |direction: Direction| {
///     let (at, half_phase) = (direction.vector(), 10.0 * std::f64::consts::PI);
///     (sinc(half_phase * at.x) * sinc(half_phase * at.y)).powi(2)
/// };
/// let [front, step] = [90.0, 1.5].map(Angle::from_degrees);
/// let survey = Survey::new(Region::cap(Direction::BORESIGHT, front, step)?, &power)?;
/// let figures = survey.figures(Direction::BORESIGHT, Angle::ZERO)?;
/// assert!((10.0 * figures.sidelobe.unwrap().power.log10() + 13.26).abs() < 0.005);
/// # Ok::<(), beamwright::Error>(())
/// ```
pub struct Survey<'a> {
    region: Region,
    power: &'a PowerFn<'a>,
    /// The samples, row by row, in units of `scale`.
    cells: Vec<f32>,
    scale: f64,
    maxima: Vec<SampledMaximum>,
    /// The top of a lobe exceeds its highest sample by less than this factor.
    pub(crate) margin: f64,
    /// The most lobes that one search climbs. Only a host of nearly equal ones reaches it.
    pub(crate) max_climbs: usize,
}

impl<'a> Survey<'a> {
    /// Samples `power` throughout `region`.
    pub fn new(region: Region, power: &'a PowerFn<'a>) -> Result<Self> {
        let mut region = region;
        region.repeats_seam = false;
        let cells = (0..region.rows * region.columns).into_par_iter();
        let sample =
            |cell| if region.is_visible(cell) { power(region.centre_of(cell)) } else { 0.0 };
        Self::from_samples(region, cells.map(sample).collect::<Vec<_>>(), power)
    }

    /// Takes the power in each of [`Region::directions`], for a caller with a fast way to those.
    pub fn from_samples(
        region: Region,
        samples: impl IntoIterator<Item = f64>,
        power: &'a PowerFn<'a>,
    ) -> Result<Self> {
        let samples: Vec<_> = samples.into_iter().collect();
        let width = region.columns + usize::from(region.repeats_seam);
        let (expected, actual) = (region.rows * width, samples.len());
        if expected != actual {
            return Err(beamwright_core::Error::Count { what: "samples", expected, actual }.into());
        }
        let kept = samples.chunks(width).flat_map(|row| &row[..region.columns]).enumerate();
        let known =
            kept.map(|(cell, power)| if region.is_visible(cell) { power.max(0.0) } else { 0.0 });
        let scale = known.clone().fold(f64::MIN_POSITIVE, f64::max);
        if scale.is_infinite() {
            return Err(Error::input("the pattern's power is infinite in some direction"));
        }
        Ok(Self::from_cells(
            region,
            known.map(|power| (power / scale) as f32).collect(),
            scale,
            power,
        ))
    }

    /// Takes finite samples that are not negative, in units of `scale`.
    pub(crate) fn from_cells(
        region: Region,
        cells: Vec<f32>,
        scale: f64,
        power: &'a PowerFn<'a>,
    ) -> Self {
        let maxima = cells::local_maxima(&region, &cells);
        Self { region, power, cells, scale, maxima, margin: 2.5, max_climbs: 200 }
    }

    /// The samples that no neighbour exceeds, highest first.
    pub fn maxima(&self) -> impl Iterator<Item = Maximum> {
        self.maxima.iter().map(|&maximum| self.locate(maximum))
    }

    fn locate(&self, maximum: SampledMaximum) -> Maximum {
        let direction = self.region.centre_of(maximum.cell as usize);
        Maximum { direction, power: f64::from(maximum.power) * self.scale }
    }

    /// The top of the lobe that holds `start`. A rise towards the region's edge is a lobe too.
    pub fn climb(&self, start: Direction) -> Maximum {
        self.climb_to(FINE, start)
    }

    /// The same, more quickly: its level is as good, but its direction only to 1e-4 of a cell.
    pub(crate) fn climb_roughly(&self, start: Direction) -> Maximum {
        self.climb_to(ROUGH, start)
    }

    fn climb_to(&self, precision: f64, start: Direction) -> Maximum {
        let chart = self.region.chart(self.region.confine(start).0);
        let top = chart(hill::summit(precision, |point| self.height(chart(point))));
        Maximum::at(self.region.confine(top).0, self.power)
    }

    /// The power, made to fall away outside the region.
    fn height(&self, at: Direction) -> f64 {
        let (inside, excess) = self.region.confine(at);
        Maximum::at(inside, self.power).power / (1.0 + excess)
    }

    /// The tops of the lobes that may be the highest.
    pub(crate) fn highest_lobes(&self) -> Vec<Maximum> {
        let highest = self.maxima().next().map_or(0.0, |maximum| maximum.power);
        let rivals = self.maxima().take_while(|maximum| maximum.power * self.margin >= highest);
        let rivals: Vec<_> = rivals.take(self.max_climbs).collect();
        rivals.par_iter().map(|rival| self.climb(rival.direction)).collect()
    }

    /// The greatest power; of several equal ones, that nearest to `preferred`.
    pub fn peak(&self, preferred: Direction) -> Result<Maximum> {
        let mut choices = vec![Maximum::at(self.region.confine(preferred).0, self.power)];
        choices.push(self.climb(preferred));
        choices.extend(self.highest_lobes());
        nearest_of_highest(&choices, preferred.vector())
            .ok_or_else(|| Error::input("nothing is radiated in the directions that were searched"))
    }

    /// The highest lobe that is not joined to any of `beams` above half that beam's power.
    pub fn sidelobe(&self, beams: &[Maximum]) -> Option<Maximum> {
        self.sidelobe_besides(beams, |_| false)
    }

    /// The same, where `is_beam` recognises further main beams as they are met.
    pub(crate) fn sidelobe_besides(
        &self,
        beams: &[Maximum],
        is_beam: impl Fn(Maximum) -> bool,
    ) -> Option<Maximum> {
        let mut in_beam = vec![false; self.cells.len()];
        let mark = |in_beam: &mut [bool], at: Direction, power: f64| {
            let (start, half) = (self.region.cell_at(at), (0.5 * power / self.scale) as f32);
            cells::flood(&self.region, &self.cells, start, half, in_beam);
        };
        beams.iter().for_each(|beam| mark(&mut in_beam, beam.direction, beam.power));
        let (mut highest, mut climbs) = (None::<Maximum>, 0);
        for &maximum in &self.maxima {
            let (sample, to_beat) = (self.locate(maximum), highest.map_or(0.0, |top| top.power));
            if sample.power * self.margin < to_beat || climbs == self.max_climbs {
                break;
            }
            if in_beam[maximum.cell as usize] {
                continue;
            }
            climbs += 1;
            let top = self.climb_roughly(sample.direction);
            if is_beam(top) {
                mark(&mut in_beam, sample.direction, top.power);
            } else if top.power > to_beat && !in_beam[self.region.cell_at(top.direction)] {
                highest = Some(top);
            }
        }
        highest
    }

    /// The greatest power among the directions that are `allowed`, which may be at their edge.
    pub fn highest_where(&self, allowed: impl Fn(Direction) -> bool + Sync) -> Option<Maximum> {
        let masked = |(cell, &power): (usize, &f32)| match allowed(self.region.centre_of(cell)) {
            true => power,
            false => 0.0,
        };
        let cells: Vec<_> = self.cells.par_iter().enumerate().map(masked).collect();
        let mut maxima = cells::local_maxima(&self.region, &cells);
        // Towards the edge, the power may rise nearly to that of the sample beyond it.
        for maximum in &mut maxima {
            let around = self.region.neighbours(maximum.cell as usize);
            maximum.power = around.map(|cell| self.cells[cell]).fold(0.0, f32::max);
        }
        maxima.sort_by(|a, b| b.power.total_cmp(&a.power));
        let mut highest = None::<Maximum>;
        for bound in maxima.into_iter().take(self.max_climbs).map(|maximum| self.locate(maximum)) {
            let to_beat = highest.map_or(0.0, |top| top.power);
            if bound.power * self.margin < to_beat {
                break;
            }
            let top = self.climb_within(bound.direction, &allowed);
            highest = if top.power > to_beat { Some(top) } else { highest };
        }
        highest
    }

    fn climb_within(&self, start: Direction, allowed: impl Fn(Direction) -> bool) -> Maximum {
        let height = |at| if allowed(at) { self.height(at) } else { 0.0 };
        let mut top = start;
        // A simplex can collapse against the edge, and a fresh one then slides on along it.
        for _ in 0..8 {
            let (chart, before) = (self.region.chart(top), height(top));
            top = chart(hill::summit(0.1 * ROUGH, |point| height(chart(point))));
            if height(top) <= before * (1.0 + 1e-5) {
                break;
            }
        }
        Maximum::at(self.region.confine(top).0, self.power)
    }

    /// The peak nearest to `preferred`, its widths along and across the plane φ = `phi`, and the
    /// highest side lobe.
    pub fn figures(&self, preferred: Direction, phi: Angle) -> Result<BeamFigures> {
        let peak = self.peak(preferred)?;
        let step = Angle::from_radians(0.5 * self.region.step());
        let [along, across] =
            GreatCircle::principal(peak.direction, phi).map(|circle| circle.beam(step, self.power));
        Ok(BeamFigures {
            peak,
            beamwidth: along.and_then(|cut| cut.beamwidth),
            cross_beamwidth: across.and_then(|cut| cut.beamwidth),
            sidelobe: self.sidelobe(&[peak]),
            split: [along, across].into_iter().find_map(|cut| cut?.split),
        })
    }
}

/// Among the `choices` that tie for the greatest power, the first that is nearest to `preferred`.
pub(crate) fn nearest_of_highest(
    choices: &[Maximum],
    preferred: beamwright_core::Vec3,
) -> Option<Maximum> {
    let most = choices.iter().fold(f64::MIN_POSITIVE, |most, choice| choice.power.max(most));
    let nearness = |choice: &Maximum| choice.direction.vector().dot(preferred);
    let highest = choices.iter().copied().filter(|choice| choice.power >= most * (1.0 - TIE));
    highest.reduce(|a, b| if nearness(&b) > nearness(&a) + 1e-7 { b } else { a })
}
