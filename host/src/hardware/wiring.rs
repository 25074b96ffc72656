//! Which chip and channel feeds each element.

use super::Hardware;
use crate::{Error, Result};
use beamwright_firmware::protocol::{Family, MAX_ELEMENTS};
use serde::Serialize;
use std::ops::Range;

/// One channel of one chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Channel {
    /// The chip, counted from 0.
    pub chip: usize,
    /// The channel as the data sheet numbers it: 1 to 4 on an ADAR1000, and 1 on a PE44820.
    pub channel: usize,
}

impl Channel {
    /// Reads a chip's number, and a channel such as `3` or `CH3`. Without one it is channel 1.
    pub fn parse(chip: &str, channel: Option<&str>) -> Result<Self> {
        let number = |text: &str| text.trim().parse::<usize>().ok();
        let chip = number(chip).ok_or_else(|| {
            Error::input(format!("`{chip}` is not a chip's number, a whole number from 0"))
        })?;
        let label = channel.unwrap_or("1");
        let channel = number(label.trim().to_ascii_uppercase().trim_start_matches("CH"));
        let cause = || Error::input(format!("`{label}` is not a channel, such as 3 or CH3"));
        Ok(Self { chip, channel: channel.ok_or_else(cause)? })
    }
}

/// The channels on one chip, unless the chips are generic.
fn channels_of(family: Family) -> Option<usize> {
    match family {
        Family::Generic(_) => None,
        Family::Adar1000 => Some(4),
        _ => Some(1),
    }
}

/// What an entry of a wiring map must be.
pub(super) fn expected(family: Family, n: usize) -> String {
    let form = match family {
        Family::Adar1000 => {
            "\"CHIP:CHn\" with chips from 0 to 255 and CH1 to CH4 as on the data sheet, such as \
             \"0:CH3\""
        }
        _ => "the number of its phase shifter, from 0 to 1023",
    };
    format!("the wiring of element {n} must be {form}")
}

/// The channels as the controller numbers them, or the first element at fault with the cause.
pub(super) fn numbers(
    family: Family,
    wiring: &[Channel],
) -> std::result::Result<Vec<u16>, (usize, String)> {
    let per_chip = channels_of(family).unwrap_or(1);
    let mut owners = [None; MAX_ELEMENTS];
    let number = |(n, &Channel { chip, channel }): (usize, &Channel)| {
        if chip >= MAX_ELEMENTS / per_chip || !(1..=per_chip).contains(&channel) {
            return Err((n, expected(family, n)));
        }
        let number = chip * per_chip + channel - 1;
        match owners[number].replace(n) {
            Some(other) => {
                Err((n, format!("elements {other} and {n} are wired to the same channel")))
            }
            None => Ok(number as u16),
        }
    };
    wiring.iter().enumerate().map(number).collect()
}

impl Hardware {
    /// Whether a wiring map was given.
    pub(crate) fn has_wiring(&self) -> bool {
        self.wiring.is_some()
    }

    /// The channel that feeds element `n`. Generic chips have none.
    pub fn channel(&self, n: usize) -> Option<Channel> {
        let per_chip = channels_of(self.chips.family)?;
        let number = self.wiring.as_ref().map_or(Some(n), |map| map.get(n).map(|&c| c.into()))?;
        Some(Channel { chip: number / per_chip, channel: number % per_chip + 1 })
    }

    /// The channel of each of `count` elements, as the controller numbers them.
    pub(crate) fn channels(&self, count: usize) -> Vec<u16> {
        self.tile_channels(0..count)
    }

    /// The channels of one controller's part of the elements. Unless there is a wiring map, each
    /// controller counts from its own first chip.
    pub(crate) fn tile_channels(&self, tile: Range<usize>) -> Vec<u16> {
        match &self.wiring {
            Some(wiring) => wiring[tile].to_vec(),
            None => (0..tile.len() as u16).collect(),
        }
    }
}
