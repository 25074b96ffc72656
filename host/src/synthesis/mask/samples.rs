//! The directions in which bounds are held.

use super::request::{Demand, Spread};
use crate::synthesis::layout::Layout;
use crate::synthesis::plane::in_plane;
use beamwright_core::Vec3;
use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// A direction and its bounds, as powers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) direction: Vec3,
    /// Infinite where there is none.
    pub(super) upper: f64,
    /// Zero where there is none.
    pub(super) lower: f64,
    /// Whether it is on a corner of the mask or on the horizon, where a pattern can be highest
    /// without having a maximum.
    pub(super) is_edge: bool,
}

impl Demand {
    /// The narrowest lobe that the array can have, in radians. The margin is for the element.
    pub(super) fn lobe(&self) -> f64 {
        TAU / (self.layout.span() + TAU)
    }

    /// About how many samples there are at this `density`.
    pub(super) fn sample_count(&self, density: f64) -> f64 {
        let (step, sides) = (self.lobe() / density, if self.layout.is_flat { 1.0 } else { 2.0 });
        sides * if self.spread == Spread::Plane { PI / step } else { TAU / (step * step) }
    }

    /// Every direction that has a bound, at `density` samples to a lobe and on every edge.
    pub(super) fn samples(&self, density: f64) -> Vec<Sample> {
        let mut samples: Vec<Sample> = self
            .directions(self.lobe() / density)
            .into_iter()
            .map(|(direction, is_edge)| self.sample(direction, is_edge))
            .collect();
        if self.is_pencil {
            samples.push(Sample {
                direction: self.beam(),
                upper: f64::INFINITY,
                lower: 1.0,
                is_edge: true,
            });
        }
        samples
    }

    fn sample(&self, direction: Vec3, is_edge: bool) -> Sample {
        let (bounds, power) = (self.bounds(direction), |level: f64| 10f64.powf(0.1 * level));
        Sample {
            direction,
            upper: bounds.upper.map_or(f64::INFINITY, power),
            lower: bounds.lower.map_or(0.0, power),
            is_edge,
        }
    }

    fn directions(&self, step: f64) -> Vec<(Vec3, bool)> {
        let (is_flat, y) = (self.layout.is_flat, Vec3::new(0.0, 1.0, 0.0));
        let mut directions = Vec::new();
        // The cone `angle` from `axis`, with samples towards `first` and at every 45° from there.
        let mut cone = |axis: Vec3, first: Vec3, angle: f64, is_edge: bool| {
            let (sin, cos) = angle.sin_cos();
            let count = (8.0 * (TAU * sin / step / 8.0).ceil()).max(1.0);
            for index in 0..count as usize {
                let (across, along) = (TAU * index as f64 / count).sin_cos();
                let direction = axis * cos + (first * along + y * across) * sin;
                if !is_flat || direction.z > -1e-12 {
                    directions.push((direction, is_edge));
                }
            }
        };
        let (x, z) = (in_plane(FRAC_PI_2), in_plane(0.0));
        match self.spread {
            Spread::Plane => {
                let end = if is_flat { FRAC_PI_2 } else { PI };
                let angles = self.angles(-end, end, step).into_iter();
                return angles.map(|(angle, is_edge)| (in_plane(angle), is_edge)).collect();
            }
            Spread::Fan(_) => {
                for (angle, is_edge) in self.angles(-FRAC_PI_2, FRAC_PI_2, step) {
                    cone(x, z, FRAC_PI_2 - angle, is_edge);
                }
            }
            Spread::Round => {
                let end = if is_flat { FRAC_PI_2 + self.aim.abs() } else { PI };
                for (angle, is_edge) in self.angles(0.0, end, step) {
                    cone(self.beam(), in_plane(self.aim + FRAC_PI_2), angle, is_edge);
                }
            }
        }
        if is_flat {
            cone(z, x, FRAC_PI_2, true);
        }
        directions
    }

    /// Even steps from `from` to `to`, and the mask's corners between them.
    fn angles(&self, from: f64, to: f64, step: f64) -> Vec<(f64, bool)> {
        let count = ((to - from) / step).ceil() as usize;
        let even = |i: usize| (from + (to - from) * i as f64 / count as f64, i == 0 || i == count);
        let mut angles: Vec<_> = (0..=count).map(even).collect();
        // In a mask of many rows, the corners are where a bound starts, ends or jumps.
        let rows: Vec<_> = self.mask.rows().collect();
        let differs =
            |a: Option<f64>, b: Option<f64>| a.zip(b).map_or(a != b, |(a, b)| (a - b).abs() > 0.5);
        let is_corner = |&i: &usize| {
            let around = &rows[i.saturating_sub(1)..rows.len().min(i + 2)];
            let (own, is_end) = (rows[i].1, around.len() < 3);
            rows.len() < 50
                || is_end
                || around
                    .iter()
                    .any(|row| differs(row.1.upper, own.upper) || differs(row.1.lower, own.lower))
        };
        let corners = (0..rows.len()).filter(is_corner).map(|i| (rows[i].0, true));
        angles.extend(corners.filter(|corner| (from..=to).contains(&corner.0)));
        angles.sort_by(|a, b| a.0.total_cmp(&b.0));
        angles
    }
}

/// Cells in which the pattern changes little, by which samples are thinned out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Thinning {
    /// Cells for each unit of u, v and w.
    rates: [f64; 3],
}

impl Thinning {
    /// With `density` cells to a lobe.
    pub(super) fn new(layout: &Layout, density: f64) -> Self {
        let extent = |part: fn(&Vec3) -> f64| {
            layout.positions.iter().map(|p| part(p).abs()).fold(0.0, f64::max) / PI
        };
        let extents = [extent(|p| p.x) + 1.0, extent(|p| p.y) + 1.0, extent(|p| p.z) + 0.5];
        Self { rates: extents.map(|wavelengths| density * wavelengths) }
    }

    /// Of the samples that have a `score`, the highest in each cell, and that of each cell's edge.
    pub(super) fn highest(
        self,
        samples: &[Sample],
        score: impl Fn(usize) -> Option<f64>,
    ) -> Vec<usize> {
        let mut cells = BTreeMap::new();
        for (index, sample) in samples.iter().enumerate() {
            let Some(score) = score(index) else { continue };
            let best = cells.entry(self.cell(sample)).or_insert((index, score));
            if score > best.1 {
                *best = (index, score);
            }
        }
        cells.into_values().map(|best| best.0).collect()
    }

    /// One sample near the middle of each cell, for each kind of bound.
    pub(super) fn spread(self, samples: &[Sample]) -> Vec<usize> {
        let centrality = |index: usize| {
            -self
                .place(&samples[index])
                .iter()
                .map(|p| (p - p.round()).powi(2))
                .take(2)
                .sum::<f64>()
        };
        let mut chosen =
            self.highest(samples, |i| samples[i].upper.is_finite().then(|| centrality(i)));
        chosen.extend(self.highest(samples, |i| (samples[i].lower > 0.0).then(|| centrality(i))));
        chosen.sort_unstable();
        chosen.dedup();
        chosen
    }

    fn place(self, sample: &Sample) -> [f64; 3] {
        let Vec3 { x, y, z } = sample.direction;
        [x * self.rates[0], y * self.rates[1], z * self.rates[2]]
    }

    fn cell(self, sample: &Sample) -> ([i32; 3], bool) {
        (self.place(sample).map(|place| place.round() as i32), sample.is_edge)
    }
}
