//! What a host notes on a controller about its array, for the hosts that come after it.
//!
//! The low 28 bits of a mark's fingerprint are the array's checksum plus the tile's first element.
//! Each of the top four says that a kind of beam needs the desktop: one with nulls, and a
//! difference beam along x, y and z.

use crate::array::{Array, Beam};
use beamwright_core::Direction;
use beamwright_core::array::Axis;
use beamwright_firmware::protocol::Mark;

const CHECKSUM_BITS: u32 = 28;
const CHECKSUM: u32 = (1 << CHECKSUM_BITS) - 1;

/// The mark of the tile of `array` that starts at the element `first`.
pub(super) fn of(array: &Array, first: usize) -> Mark {
    let (mut nulled, plain) = (array.default_beam(), array.default_beam());
    nulled.nulls.push(Direction::BORESIGHT);
    let differences = [Axis::X, Axis::Y, Axis::Z].map(|axis| {
        let mut beam = plain.clone();
        beam.monopulse = Some(axis);
        beam
    });
    let shaped = differences.iter().chain([&nulled]);
    let kinds =
        shaped.filter(|beam| array.needs_desktop(beam).is_some()).map(kinds_of).sum::<u32>();
    Mark {
        fingerprint: kinds | (checksum(array).wrapping_add(first as u32) & CHECKSUM),
        desktop_only: desktop_only(array).is_some(),
    }
}

/// The first element of the tile, if `mark` is of `array`; otherwise almost surely no element.
pub(super) fn first_element(mark: Mark, array: &Array) -> usize {
    (mark.fingerprint.wrapping_sub(checksum(array)) & CHECKSUM) as usize
}

/// Whether the controller would get `beam` wrong, for the array with this `mark`.
pub(super) fn forbids(mark: Mark, beam: &Beam) -> bool {
    mark.desktop_only || mark.fingerprint & kinds_of(beam) != 0
}

fn kinds_of(beam: &Beam) -> u32 {
    let difference = beam.monopulse.map_or(0, |axis| 2 << axis as u32);
    (u32::from(!beam.nulls.is_empty()) | difference) << CHECKSUM_BITS
}

/// Why the controller can compute none of this array's beams, if that is so.
pub(crate) fn desktop_only(array: &Array) -> Option<&'static str> {
    array.needs_desktop(&Beam::default())
}

/// Of the positions, weights and chips. Rounding keeps it the same on every computer.
fn checksum(array: &Array) -> u32 {
    let (hardware, mut crc) = (array.hardware(), flate2::Crc::new());
    let channels = hardware.tile_channels(0..array.positions().len());
    for ((at, weight), channel) in array.positions().iter().zip(array.base_weights()).zip(channels)
    {
        for value in [at.x, at.y, at.z, weight.re, weight.im, channel.into()] {
            crc.update(&((value * 1e6).round() as i64).to_le_bytes());
        }
    }
    crc.update(&serde_json::to_vec(hardware.chips()).unwrap_or_default());
    crc.sum()
}
