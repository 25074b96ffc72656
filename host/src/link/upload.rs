//! Arrays and beams, turned into what the controller takes.

use super::Link;
use crate::array::{Array, Beam, Model};
use crate::{Error, Result};
use beamwright_core::array::Bounds;
use beamwright_core::control::{Correction, Site, Tuning};
use beamwright_core::horn::Dimensions;
use beamwright_core::{Complex64, Direction, Frequency};
use beamwright_firmware::protocol::{
    self, Element, Fault, Header, Heading, MAX_ELEMENTS, Radiator, Request,
};
use std::ops::Range;

impl Link {
    /// Puts `array` in force, at boresight and with the transmitter off.
    pub fn load(&mut self, array: &Array) -> Result<()> {
        load_requests(array, 0..array.positions().len())?
            .iter()
            .try_for_each(|request| self.command(request))
    }
}

/// The element pattern as the controller holds it. It has no room for a pattern from a file.
pub(crate) fn radiator(array: &Array) -> Option<Radiator> {
    match &array.element().0 {
        Model::Simple(element) => Some(Radiator::Simple(*element)),
        Model::Horn(body, _) => Some(Radiator::Horn(single_precision(body.size))),
        Model::File(..) => None,
    }
}

pub(crate) fn single_precision(size: Dimensions<f64>) -> Dimensions<f32> {
    let [a, b, lh, le] = [size.a, size.b, size.lh, size.le].map(|length| length as f32);
    Dimensions { a, b, lh, le }
}

/// Whether the controller's arithmetic reaches every element at `frequency`.
pub(crate) fn is_in_reach(array: &Array, frequency: Frequency) -> bool {
    Tuning::new(&[], Site::step_for(array.positions()), frequency).is_ok()
}

/// The requests that load the elements of `tile`, which may be the whole array.
pub(crate) fn load_requests(array: &Array, tile: Range<usize>) -> Result<Vec<Request>> {
    check(array, &tile)?;
    let (positions, hardware) = (array.positions(), array.hardware());
    let step = Site::step_for(positions);
    let bounds = Bounds::of(positions.iter().copied());
    let corners =
        [-0.5, 0.5].map(|side| Site::nearest(bounds.centre() + bounds.size() * side, step));
    let mut name = heapless::String::new();
    let _ = array.name().chars().try_for_each(|letter| name.push(letter));
    let header = Header {
        name,
        elements: tile.len() as u16,
        step_m: step.metres(),
        frequency_hz: array.frequency().hz(),
        calibrated_hz: hardware.calibration.hz.iter().copied().collect(),
        chips: hardware.chips.clone(),
        radiator: radiator(array).unwrap_or(Radiator::Simple(Default::default())),
        whole_array: (tile.len() < positions.len()).then_some(corners),
    };

    let channels = hardware.tile_channels(tile.clone());
    header
        .chips
        .check(channels.iter().max().map_or(0, |&last| usize::from(last) + 1))
        .map_err(Error::input)?;
    let element = |n: usize| Element {
        site: Site::nearest(positions[tile.start + n], step),
        excitation: excitation(array.base_weights()[tile.start + n]),
        channel: channels[n],
    };
    let corrections: Vec<_> =
        hardware.calibration.rows.iter().flat_map(|row| &row[tile.clone()]).copied().collect();
    Ok(Request::load(&header, element, &corrections).collect())
}

fn check(array: &Array, tile: &Range<usize>) -> Result<()> {
    let count = array.positions().len();
    let cause = if tile.is_empty() || tile.end > count {
        format!("the elements are numbered from 0 to {}", count - 1)
    } else if tile.len() > MAX_ELEMENTS {
        format!(
            "a controller holds {MAX_ELEMENTS} elements, not {}; `device load --elements FIRST-LAST` gives each of several a tile",
            tile.len()
        )
    } else if array.steering_positions() != array.positions() {
        "the controller gives each element a channel of its own; describe subarrays that share a phase shifter as one element each".into()
    } else if !is_in_reach(array, array.frequency()) {
        Fault::Reach.to_string()
    } else {
        return Ok(());
    };
    Err(Error::input(cause))
}

/// Only a weight of zero becomes zero, since nulls leave exactly those elements off.
fn excitation(weight: Complex64) -> Correction {
    let nearest = Correction::nearest(weight);
    if weight == Complex64::ZERO {
        Correction::default()
    } else {
        Correction { gain: nearest.gain.max(1), ..nearest }
    }
}

pub(crate) fn wire_beam(beam: &Beam) -> Result<protocol::Beam> {
    if !beam.others.is_empty() || beam.true_time_delay {
        return Err(Error::input(
            "the controller forms one beam, with phase shifters; for several, write their weights with \
             `steer --out FILE.csv` and load those with `device load --weights`",
        ));
    }
    let is_on_beam = |null: &Direction| (null.vector() - beam.direction().vector()).norm() < 1e-9;
    if beam.monopulse.is_none() && beam.focus.is_none() && beam.nulls.iter().any(is_on_beam) {
        return Err(Error::input("a null lies where the beam points"));
    }
    let nulls: Vec<_> =
        beam.nulls.iter().map(|null| Heading::nearest(null.theta(), null.phi())).collect();
    Ok(protocol::Beam {
        heading: Heading::nearest(beam.theta, beam.phi),
        focus_m: beam.focus.map(|distance| distance.metres()),
        difference: beam.monopulse,
        nulls: nulls[..].try_into().map_err(|_| Error::input("a beam has at most 8 nulls"))?,
    })
}
