//! The side lobes of a shaped beam.

use super::layout::Layout;
use crate::Result;
use crate::field::{Maximum, Region, Survey};
use crate::quantity::decibels;
use beamwright_core::cut::Samples;
use beamwright_core::{Angle, Complex64, Direction, Vec3};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The highest lobe among evenly spaced `powers`, relative to their peak, that is neither at a
/// sample that `is_beam` nor joined to the peak above half power.
pub(super) fn sidelobe_in_cut(powers: &[f64], is_beam: impl Fn(usize) -> bool) -> Option<f64> {
    let samples = Samples(powers);
    let peak = samples.highest(0..powers.len())?;
    let main_lobe = samples.main_lobe(peak);
    let is_maximum = |&index: &usize| {
        let around = &powers[index.saturating_sub(1)..powers.len().min(index + 2)];
        around.iter().all(|&other| other <= powers[index])
    };
    let outside = (0..powers.len()).filter(|&i| !main_lobe.contains(&i) && !is_beam(i));
    let lobe = samples.highest(outside.filter(is_maximum))?;
    Some(decibels(powers[lobe] / powers[peak]))
}

/// The same over all directions in front of a flat array, or all round any other. `is_beam` takes
/// a direction in the layout's axes.
pub(super) fn sidelobe_anywhere(
    layout: &Layout,
    weights: &[Complex64],
    is_beam: impl Fn(Vec3) -> bool,
) -> Result<Option<f64>> {
    let step = Angle::from_radians(0.3 * TAU / (layout.span() + 2.0 * TAU));
    let extent = Angle::from_radians(if layout.is_flat { FRAC_PI_2 } else { PI });
    let region = Region::cap(Direction::BORESIGHT, extent, step)?;
    let directions: Vec<Vec3> = region.directions().map(Direction::vector).collect();
    let power = |direction: Direction| layout.powers(weights, &[direction.vector()])[0];
    let survey = Survey::from_samples(region, layout.powers(weights, &directions), &power)?;
    let Some(top) = survey.maxima().next() else { return Ok(None) };
    let peak = survey.climb(top.direction);
    let lobe = survey.sidelobe_besides(&[peak], |top: Maximum| is_beam(top.direction.vector()));
    Ok(lobe.map(|lobe| decibels(lobe.power / peak.power)))
}
