//! How a set of weights lies against the bounds.

use super::request::{Demand, Spread};
use super::samples::Sample;
use crate::Result;
use crate::quantity::decibels;
use crate::synthesis::layout::Layout;
use crate::synthesis::lobes::{sidelobe_anywhere, sidelobe_in_cut};
use beamwright_core::{Complex64, Vec3};
use serde::Serialize;

/// The figures of one set of weights, found on a finer grid than the one that was optimised.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct DesignLevels {
    /// The least distance from the pattern to a bound of the mask; negative if it crosses one.
    ///
    /// With upper bounds alone, levels are relative to the beam. With both kinds, the pattern is
    /// raised or lowered to where it fits best. With lower bounds alone, levels are relative to the
    /// peak.
    pub mask_margin_db: Option<f64>,
    /// For a pencil beam, the highest level beyond the half-width, relative to the beam. Otherwise
    /// the highest side lobe, relative to the peak.
    pub sidelobe_db: Option<f64>,
    /// The spread of the level over the lower bound, where there is one.
    pub ripple_db: Option<f64>,
    /// The gain over that of one element with the same power, at the beam or at the weakest place
    /// in a shaped beam, with the fall of the lower bound allowed for.
    pub least_gain_db: f64,
}

/// Each sample's power over its upper bound, and its lower bound over its co-polar power.
pub(super) struct Ratios {
    pub(super) over: Vec<f64>,
    pub(super) under: Vec<f64>,
    pub(super) powers: Vec<f64>,
}

impl Ratios {
    pub(super) fn of(layout: &Layout, samples: &[Sample], weights: &[Complex64]) -> Self {
        let directions: Vec<Vec3> = samples.iter().map(|sample| sample.direction).collect();
        let fields = layout.components(weights, &directions);
        let powers: Vec<f64> =
            fields.iter().map(|[co, cross]| co.norm_sqr() + cross.norm_sqr()).collect();
        let under = |(sample, field): (&Sample, &[Complex64; 2])| {
            sample.lower / field[0].norm_sqr().max(1e-100)
        };
        Self {
            over: samples.iter().zip(&powers).map(|(sample, power)| power / sample.upper).collect(),
            under: samples.iter().zip(&fields).map(under).collect(),
            powers,
        }
    }

    /// The largest of each kind.
    pub(super) fn worst(&self) -> (f64, f64) {
        (highest(&self.over), highest(&self.under))
    }
}

pub(super) fn highest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

pub(super) fn power(weights: &[Complex64]) -> f64 {
    weights.iter().map(Complex64::norm_sqr).sum()
}

/// What the figures of a design are about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Sidelobes,
    Margin,
    Gain,
}

/// The figures of some weights, and how they are to be drawn.
#[derive(Clone, Debug)]
pub(crate) struct Measured {
    pub(crate) weights: Vec<Complex64>,
    pub(super) levels: DesignLevels,
    /// What is added to 10 log |F|² to lay the pattern in its bounds.
    pub(crate) offset_db: f64,
    /// The highest level once that is done.
    pub(super) peak_db: f64,
    /// How far the pattern then stays above its lower bounds.
    pub(super) lower_margin_db: f64,
    /// What the design sought to make high.
    pub(super) merit_db: f64,
}

impl Measured {
    pub(super) fn new(
        demand: &Demand,
        goal: Goal,
        samples: &[Sample],
        weights: &[Complex64],
    ) -> Result<Self> {
        let ratios = Ratios::of(&demand.layout, samples, weights);
        let (over, under) = ratios.worst();
        let (has_upper, peak) = (over > 0.0, decibels(highest(&ratios.powers)));
        let (over, under) = (decibels(over), decibels(under));
        let (margin, offset_db) = match (demand.is_pencil, has_upper) {
            (true, _) => (-over - under, under),
            (false, true) => (-0.5 * (over + under), 0.5 * (under - over)),
            (false, false) => (-peak - under, -peak),
        };
        let top = samples.iter().map(|sample| sample.lower).fold(0.0, f64::max);
        let bounded = || ratios.under.iter().zip(samples).filter(|pair| pair.1.lower > 0.0);
        let strongest = bounded().map(|pair| *pair.0).fold(f64::INFINITY, f64::min);
        let element = demand.layout.element_power();
        let least_gain_db = decibels(top / (power(weights) * element)) - under;
        let sidelobe_db = match goal {
            Goal::Sidelobes => has_upper.then_some(-margin),
            _ if demand.spread == Spread::Plane => {
                let cut = &ratios.powers[..samples.len() - usize::from(demand.is_pencil)];
                sidelobe_in_cut(cut, |index| samples[index].lower > 0.0)
            }
            _ => sidelobe_anywhere(&demand.layout, weights, |d| demand.bounds(d).lower.is_some())?,
        };
        Ok(Self {
            weights: weights.to_vec(),
            levels: DesignLevels {
                mask_margin_db: (goal == Goal::Margin).then_some(margin),
                sidelobe_db,
                ripple_db: (!demand.is_pencil).then(|| under - decibels(strongest)),
                least_gain_db,
            },
            offset_db,
            peak_db: peak + offset_db,
            lower_margin_db: offset_db - under,
            merit_db: if goal == Goal::Gain { least_gain_db } else { margin },
        })
    }
}
