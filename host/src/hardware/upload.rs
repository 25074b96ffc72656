//! The requests that put an array, or a tile of it, on a controller.

use super::LoadedArray;
use crate::{Error, Result};
use beamwright_core::array::{Axis, Bounds, difference_sign};
use beamwright_core::control::Site;
use beamwright_firmware::protocol::{Element, Header, MAX_ELEMENTS, Radiator, Request};
use std::ops::Range;

/// The channel of an element that another controller drives.
const NEIGHBOUR: u16 = u16::MAX;

/// What a controller is to get of an array.
#[derive(Clone, Debug)]
pub(crate) struct Upload<'a> {
    pub(crate) name: &'a str,
    pub(crate) radiator: Radiator,
    /// The elements that it drives.
    pub(crate) tile: Range<usize>,
    /// Whether its firmware takes the other tiles' elements as well.
    pub(crate) neighbours: bool,
}

impl LoadedArray<'_> {
    /// The requests from `Begin` to `Commit`.
    pub(crate) fn requests(&self, upload: &Upload) -> Result<Vec<Request>> {
        let (tile, count, hardware) = (&upload.tile, self.sites.len(), self.hardware);
        self.check_tile(tile)?;
        let mut order: Vec<_> = tile.clone().collect();
        if self.sends_neighbours(upload.neighbours) {
            order.extend((0..tile.start).chain(tile.end..count));
        }
        let bounds = Bounds::of(self.positions());
        let corner = |side: f64| Site::nearest(bounds.centre() + bounds.size() * side, self.step);
        let mut name = heapless::String::new();
        let _ = upload.name.chars().try_for_each(|letter| name.push(letter));
        let header = Header {
            name,
            elements: order.len() as u16,
            step_m: self.step.metres(),
            frequency_hz: self.frequency.hz(),
            calibrated_hz: hardware.calibration.hz.iter().copied().collect(),
            chips: hardware.chips.clone(),
            radiator: upload.radiator,
            whole_array: (tile.len() < count).then(|| [-0.5, 0.5].map(corner)),
        };

        let channels = hardware.tile_channels(tile.clone());
        let used = channels.iter().max().map_or(0, |&last| usize::from(last) + 1);
        header.chips.check(used).map_err(Error::input)?;
        let element = |index: usize| Element {
            site: self.sites[order[index]],
            excitation: self.excitations[order[index]],
            channel: channels.get(index).copied().unwrap_or(NEIGHBOUR),
        };
        let rows = hardware.calibration.rows.iter();
        let corrections: Vec<_> = rows.flat_map(|row| order.iter().map(|&n| row[n])).collect();
        Ok(Request::load(&header, element, &corrections).collect())
    }

    /// Says so if a tile's codes will differ from the whole array's.
    pub(crate) fn tile_warning(&self, tile: &Range<usize>, neighbours: bool) -> Option<String> {
        let is_alone = tile.len() < self.sites.len() && !self.sends_neighbours(neighbours);
        let effect = self.need_for_neighbours().filter(|_| is_alone)?;
        Some(format!(
            "this controller cannot hold the other tiles' elements, so {effect}. The tiles agree \
             with each other, but their codes may differ from those of the whole array"
        ))
    }

    fn sends_neighbours(&self, is_able: bool) -> bool {
        is_able && self.sites.len() <= MAX_ELEMENTS && self.need_for_neighbours().is_some()
    }

    /// What a tile does differently if it cannot see the other tiles' elements.
    fn need_for_neighbours(&self) -> Option<&'static str> {
        if self.hardware.steps.is_coarse() {
            return Some("it cannot choose the common phase of its coarse shifters");
        }
        let positions = self.positions();
        let bounds = Bounds::of(positions.iter().copied());
        let loses_its_largest = |axis: Axis| {
            let mut largest =
                positions.iter().zip(&self.excitations).filter(|e| e.1.gain == u16::MAX);
            axis.of(bounds.size()) > 0.0
                && largest.all(|e| difference_sign(*e.0, &bounds, axis) == 0)
        };
        let is_rescaled = [Axis::X, Axis::Y, Axis::Z].into_iter().any(loses_its_largest);
        is_rescaled.then_some("it cannot bring a difference beam up to full gain")
    }

    fn check_tile(&self, tile: &Range<usize>) -> Result<()> {
        let count = self.sites.len();
        if tile.is_empty() || tile.end > count {
            return Err(Error::input(format!("the elements are numbered from 0 to {}", count - 1)));
        }
        if tile.len() > MAX_ELEMENTS {
            return Err(Error::input(format!(
                "a controller holds {MAX_ELEMENTS} elements, not {}; give each of several \
                 controllers a tile of the elements",
                tile.len()
            )));
        }
        Ok(())
    }
}
