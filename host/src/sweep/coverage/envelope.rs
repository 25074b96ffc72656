//! Keeps the best beam for each sample of the scan volume, and then seeks out the deepest gaps.

use super::result::{Coverage, CoverageMap, Extreme};
use crate::Result;
use crate::array::{Array, ArrayPattern};
use crate::quantity::decibels;
use crate::sweep::beam::{SweptBeam, radiate};
use crate::sweep::list::BeamList;
use crate::sweep::volume::ScanVolume;
use beamwright_core::Direction;
use rayon::prelude::*;

/// The samples across the narrowest lobe, and the least and the most in all, along one angle and
/// over two.
const SAMPLES_IN_LOBE: f64 = 16.0;
const LINE_SAMPLES: (f64, f64) = (720.0, 30_000.0);
const AREA_SAMPLES: (f64, f64) = (6000.0, 30_000.0);
/// The most beams whose own patterns are kept for a chart.
const MAX_FAN: usize = 128;
/// The gaps that are refined between the samples, and the times that each search is halved.
const GAPS: usize = 24;
const HALVINGS: i32 = 10;

#[derive(Clone)]
pub(in crate::sweep) struct Envelope {
    volume: ScanVolume,
    counts: [usize; 2],
    /// The samples within the volume: their indices, and their directions.
    indices: Vec<usize>,
    directions: Vec<Direction>,
    /// The best gain in each, as a ratio, and its beam.
    best: Vec<(f32, usize)>,
    fan_dbi: Option<Vec<Vec<f64>>>,
}

impl Envelope {
    /// `None` if the beams span no range of angles.
    pub(in crate::sweep) fn new(array: &Array, list: &BeamList) -> Option<Self> {
        let volume = list.volume().clone();
        let counts = sample_counts(&volume, array.lobe_width().to_degrees())?;
        let is_fan = volume.dimensions() == 1 && list.beams().len() <= MAX_FAN;
        let (indices, directions, best) = Default::default();
        let mut own =
            Self { volume, counts, indices, directions, best, fan_dbi: is_fan.then(Vec::new) };
        for index in 0..counts[0] * counts[1] {
            let angles = own.angles(own.place(index));
            if own.volume.contains(angles) {
                own.indices.push(index);
                own.directions.push(own.volume.pair.direction(angles));
            }
        }
        own.best = vec![(0.0, 0); own.indices.len()];
        (!own.indices.is_empty()).then_some(own)
    }

    /// The row and the column of a sample.
    fn place(&self, index: usize) -> [f64; 2] {
        [index / self.counts[1], index % self.counts[1]].map(|place| place as f64)
    }

    /// The angles at a row and a column, which may be fractions.
    fn angles(&self, place: [f64; 2]) -> [f64; 2] {
        self.volume
            .at([0, 1].map(|n| (place[n] / (self.counts[n].max(2) - 1) as f64).clamp(0.0, 1.0)))
    }

    /// A beam's gain in each of the directions.
    pub(in crate::sweep) fn gains(
        &self,
        pattern: &ArrayPattern,
        beam: &SweptBeam,
    ) -> Result<Vec<f32>> {
        let scale = 10f64.powf(0.1 * beam.gain_scale_db);
        let fields = pattern.fields(&self.directions)?;
        Ok(fields.iter().map(|field| (field.norm_sqr() * scale) as f32).collect())
    }

    pub(in crate::sweep) fn add(&mut self, beam: usize, gains: &[f32]) {
        for (best, &gain) in self.best.iter_mut().zip(gains).filter(|pair| *pair.1 > pair.0.0) {
            *best = (gain, beam);
        }
        if let Some(fan) = &mut self.fan_dbi {
            fan.push(gains.iter().map(|&gain| decibels(gain.into())).collect());
        }
    }

    pub(in crate::sweep) fn finish(
        mut self,
        array: &Array,
        list: &BeamList,
        beams: &[SweptBeam],
        is_ideal: bool,
    ) -> Result<Coverage> {
        let [rows, columns] = self.counts;
        let axis = |n: usize| (0..self.counts[n]).map(|i| self.angles([i as f64; 2])[n]).collect();
        let mut map = CoverageMap {
            pair: self.volume.pair,
            angles_deg: [axis(0), axis(1)],
            gain_dbi: vec![f64::NAN; rows * columns],
            best_beam: vec![0; rows * columns],
            fan_dbi: self.fan_dbi.take().unwrap_or_default(),
        };
        for (&index, &(gain, beam)) in self.indices.iter().zip(&self.best) {
            (map.gain_dbi[index], map.best_beam[index]) = (decibels(gain.into()), beam);
        }
        let search = GapSearch { envelope: &self, map: &map, array, list, beams, is_ideal };
        let (weakness, weakest) = search.deepest(|gain, _| -gain)?;
        let crossover = search.deepest(|gain, beam| (beam.top_dbi - gain).max(0.0))?;
        Ok(Coverage::new(map, (-weakness, weakest), crossover))
    }
}

/// The samples along each angle, in steps of about one length on the sphere.
fn sample_counts(volume: &ScanVolume, lobe_width_deg: f64) -> Option<[usize; 2]> {
    let [low, high] = volume.ranges[0];
    let rows = (0..=16).map(|n| low + (high - low) * f64::from(n) / 16.0);
    let widest_row = rows.map(|row| volume.pair.row_scale(row)).fold(0.0, f64::max);
    let lengths = [volume.spans()[0], volume.spans()[1] * widest_row];
    let wanted = lengths.map(|length| SAMPLES_IN_LOBE * length / lobe_width_deg);
    let odd = |count: f64| count.ceil() as usize | 1;
    match lengths.map(|length| length > 1e-9) {
        [false, false] => None,
        [true, true] => {
            let total = (wanted[0] * wanted[1]).clamp(AREA_SAMPLES.0, AREA_SAMPLES.1);
            let rows = (total * wanted[0] / wanted[1]).sqrt().clamp(5.0, total / 5.0);
            Some([odd(rows), odd(total / rows)])
        }
        varies => Some([0, 1].map(|n| match varies[n] {
            true => odd(wanted[n].clamp(LINE_SAMPLES.0, LINE_SAMPLES.1)),
            false => 1,
        })),
    }
}

/// How bad a direction is, from the gain there and the beam that gives it.
type Depth = fn(f64, &SweptBeam) -> f64;

/// Beams cross in creases, whose bottoms lie between the samples.
struct GapSearch<'a> {
    envelope: &'a Envelope,
    map: &'a CoverageMap,
    array: &'a Array,
    list: &'a BeamList,
    beams: &'a [SweptBeam],
    is_ideal: bool,
}

impl GapSearch<'_> {
    /// The samples within `extent` rows and columns of one.
    fn around(&self, index: usize, extent: usize) -> impl Iterator<Item = usize> {
        let [rows, columns] = self.envelope.counts;
        let near =
            move |at: usize, count: usize| at.saturating_sub(extent)..count.min(at + extent + 1);
        let block = near(index / columns, rows).flat_map(move |row| {
            near(index % columns, columns).map(move |column| row * columns + column)
        });
        block.filter(|&index| !self.map.gain_dbi[index].is_nan())
    }

    fn deepest(&self, depth: Depth) -> Result<Extreme> {
        let sampled =
            |index: usize| depth(self.map.gain_dbi[index], &self.beams[self.map.best_beam[index]]);
        let is_gap =
            |&index: &usize| self.around(index, 1).all(|other| sampled(other) <= sampled(index));
        let mut gaps: Vec<_> = self.envelope.indices.iter().copied().filter(is_gap).collect();
        gaps.sort_by(|&a, &b| sampled(b).total_cmp(&sampled(a)));
        gaps.truncate(GAPS);
        let refined: Vec<_> =
            gaps.par_iter().map(|&gap| self.refine(gap, depth)).collect::<Result<_>>()?;
        let deeper = |a: Extreme, b: Extreme| if b.0 > a.0 + 1e-6 { b } else { a };
        Ok(refined.into_iter().reduce(deeper).unwrap_or_default())
    }

    /// Searches ever smaller grids round a sample, among the beams that serve its neighbours.
    fn refine(&self, index: usize, depth: Depth) -> Result<Extreme> {
        let mut numbers: Vec<_> = self.around(index, 2).map(|n| self.map.best_beam[n]).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let rivals = numbers.into_iter().map(|n| self.rival(n)).collect::<Result<Vec<_>>>()?;
        let (volume, counts) = (&self.envelope.volume, self.envelope.counts);
        let depth_at = |place| {
            let angles =
                Some(self.envelope.angles(place)).filter(|&angles| volume.contains(angles))?;
            let at = volume.pair.direction(angles);
            let gains = rivals.iter().map(|(beam, pattern)| {
                (decibels(pattern.field(at).norm_sqr()) + beam.gain_scale_db, *beam)
            });
            gains.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(gain, beam)| (depth(gain, beam), place))
        };
        let offsets = counts.map(|count| if count > 1 { -2..=2 } else { 0..=0 });
        let mut best = depth_at(self.envelope.place(index)).unwrap_or_default();
        for halving in 1..=HALVINGS {
            let (centre, step) = (best.1, 0.5f64.powi(halving));
            let steps = offsets[0].clone().flat_map(|a| offsets[1].clone().map(move |b| [a, b]));
            let places = steps.map(|steps| [0, 1].map(|n| centre[n] + step * f64::from(steps[n])));
            best = places.filter_map(depth_at).fold(best, |a, b| if b.0 > a.0 { b } else { a });
        }
        let angles = volume.pair.beam(self.envelope.angles(best.1)).degrees();
        Ok((best.0, angles.map(|angle| (angle * 1e4).round() / 1e4 + 0.0)))
    }

    fn rival(&self, number: usize) -> Result<(&SweptBeam, ArrayPattern)> {
        let (_, pattern) = radiate(self.array, &self.list.beams()[number], self.is_ideal)?;
        Ok((&self.beams[number], pattern))
    }
}
