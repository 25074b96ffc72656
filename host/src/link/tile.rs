//! The part of an array that one controller drives.

use super::mark::{self, desktop_only};
use crate::array::{Array, Beam};
use crate::hardware::{LoadedArray, Upload};
use crate::{Error, Result};
use beamwright_core::horn::Dimensions;
use beamwright_firmware::protocol::{Code, Mark, Radiator, Request};
use std::ops::Range;

/// The elements of an array that one controller drives, checked against what a controller holds.
///
/// Tiles keep the whole array's frame and taper, so that together they form its beam. Unless the
/// array has a wiring map, each counts its chips from 0.
#[derive(Clone, Debug)]
pub struct Tile {
    array: Array,
    pub(super) elements: Range<usize>,
}

impl Tile {
    /// All of `array`.
    pub fn whole(array: &Array) -> Result<Self> {
        Self::new(array, 0..array.positions().len())
    }

    /// These `elements` of `array`, counted from 0.
    pub fn new(array: &Array, elements: Range<usize>) -> Result<Self> {
        if array.steering_positions() != array.positions() {
            return Err(Error::input(
                "the controller gives each element a channel of its own; describe subarrays that share a phase shifter as one element each",
            ));
        }
        let tile = Self { array: array.clone(), elements };
        tile.requests(true).map(|_| tile)
    }

    /// The whole array.
    pub fn array(&self) -> &Array {
        &self.array
    }

    pub(super) fn is_whole(&self) -> bool {
        self.elements.len() == self.array.positions().len()
    }

    /// This tile's part of the whole array's `codes`.
    pub(super) fn part_of(&self, codes: &[Code]) -> Vec<Code> {
        codes[self.elements.clone()].to_vec()
    }

    /// The requests that load the tile, with its `neighbours` too where they decide its codes.
    pub(super) fn requests(&self, neighbours: bool) -> Result<Vec<Request>> {
        let radiator = radiator(&self.array).unwrap_or(Radiator::Simple(Default::default()));
        let (name, tile) = (self.array.name(), self.elements.clone());
        as_loaded(&self.array)?.requests(&Upload { name, radiator, tile, neighbours })
    }

    /// What the user should know before trusting a controller with it.
    pub(super) fn warnings(&self, neighbours: bool) -> Result<Vec<String>> {
        let mut warnings = self.array.warnings().to_vec();
        if let Ok(boresight) = self.array.steer(&Beam::default()) {
            warnings.extend_from_slice(&boresight.realised.warnings);
        }
        warnings.extend(as_loaded(&self.array)?.tile_warning(&self.elements, neighbours));
        if let Some(reason) = desktop_only(&self.array) {
            warnings.push(format!(
                "the controller cannot compute this array's beams ({reason}), so this computer sends each as codes. \
                 Until the first, the chips hold the bare taper"
            ));
        }
        if radiator(&self.array).is_none() {
            warnings.push("the controller has no room for this element pattern, so its cuts are of the array factor alone".into());
        }
        Ok(warnings)
    }
}

/// What a link knows of the array that its controller holds.
pub(super) struct Held {
    pub(super) tile: Tile,
    pub(super) mark: Mark,
    /// The array at the frequency that codes were last made for.
    pub(super) tuned: Array,
    /// The beam that this link last put in force as codes.
    pub(super) coded: Option<Beam>,
}

impl Held {
    pub(super) fn new(tile: Tile) -> Self {
        Self {
            mark: mark::of(&tile.array, tile.elements.start),
            tuned: tile.array.clone(),
            tile,
            coded: None,
        }
    }
}

/// The array in the controller's own numbers.
pub(crate) fn as_loaded(array: &Array) -> Result<LoadedArray<'_>> {
    array.hardware().load(array.positions(), array.base_weights(), array.frequency())
}

/// The element pattern as the controller holds it, if it can.
pub(crate) fn radiator(array: &Array) -> Option<Radiator> {
    let horn = || array.element().horn().map(single_precision).map(Radiator::Horn);
    let radiator = array.element().closed_form().map(Radiator::Simple).or_else(horn);
    radiator.filter(|_| array.is_separable())
}

pub(crate) fn single_precision(size: Dimensions<f64>) -> Dimensions<f32> {
    let [a, b, lh, le] = [size.a, size.b, size.lh, size.le].map(|length| length as f32);
    Dimensions { a, b, lh, le }
}

#[cfg(test)]
pub(crate) fn load_requests(array: &Array, elements: Range<usize>) -> Result<Vec<Request>> {
    Tile::new(array, elements)?.requests(true)
}
