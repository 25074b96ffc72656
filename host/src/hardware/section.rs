//! The `[hardware]` table of an array file.

use super::{Calibration, Channel, Chip, Hardware, HardwareSpec, MeasuredStates, wiring};
use crate::input::Source;
use crate::{Error, Result, quantity};
use beamwright_firmware::protocol::{Attenuator, Family, Latch, Role, Selects};
use serde::Deserialize;
use std::fmt::Display;
use std::ops::Range;
use std::path::Path;
use toml::Spanned;

type Key<T> = Option<Spanned<T>>;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Section {
    chip: Option<Chip>,
    phase_bits: Key<i64>,
    attenuator: Key<Attenuator>,
    direction: Option<Role>,
    phase_sign: Key<i64>,
    chip_select: Key<Selects>,
    chips_per_select: Key<i64>,
    latch: Key<Latch>,
    spi_clock: Key<String>,
    wiring: Key<Vec<Spanned<toml::Value>>>,
    registers: Key<Vec<(u16, u8)>>,
    calibration: Key<String>,
    states: Key<String>,
}

fn value_of<T: Clone>(key: &Key<T>) -> Option<T> {
    key.as_ref().map(|value| value.get_ref().clone())
}

/// A whole number in a smaller type. One that does not fit becomes 0, which no key accepts.
fn narrowed<T: TryFrom<i64> + Default>(key: &Key<i64>) -> Option<T> {
    value_of(key).map(|number| T::try_from(number).unwrap_or_default())
}

/// Reads a key if it is there. A failure is put on the key's line.
fn read<T, U, E: Display>(
    source: Source,
    key: &Key<T>,
    read: impl FnOnce(&T) -> std::result::Result<U, E>,
) -> Result<Option<U>> {
    let read = |value: &Spanned<T>| read(value.get_ref()).map_err(|e| source.error(value, e));
    key.as_ref().map(read).transpose()
}

impl Hardware {
    /// Reads the keys of a `[hardware]` table, without its heading, for so many elements. Files
    /// are sought in the working folder.
    pub fn parse(text: &str, elements: usize) -> Result<Self> {
        let source = Source { path: Path::new("hardware"), text };
        source.parse::<Section>()?.build(elements, None, source)
    }
}

impl Section {
    /// `wired` is the wiring from the geometry's table, if that has any.
    pub(crate) fn build(
        &self,
        elements: usize,
        wired: Option<Vec<Channel>>,
        source: Source,
    ) -> Result<Hardware> {
        let calibration_file = read(source, &self.calibration, |name| source.beside(name))?;
        let states_file = read(source, &self.states, |name| source.beside(name))?;
        let locate = |error| match (&error, &calibration_file, &states_file) {
            (Error::Argument { name: "calibration", cause }, Some(file), _)
            | (Error::Argument { name: "states", cause }, _, Some(file)) => {
                Error::input(cause).at(file.display())
            }
            _ => self.locate(error, source),
        };
        let mut spec = HardwareSpec {
            chip: self.chip.unwrap_or_default(),
            phase_bits: narrowed(&self.phase_bits),
            attenuator: value_of(&self.attenuator),
            direction: self.direction,
            phase_sign: narrowed(&self.phase_sign),
            chip_select: value_of(&self.chip_select),
            chips_per_select: narrowed(&self.chips_per_select),
            latch: value_of(&self.latch),
            spi_clock: read(source, &self.spi_clock, |text| quantity::frequency(text))?,
            wiring: self.wiring.as_ref().map(|_| Vec::new()),
            registers: value_of(&self.registers).unwrap_or_default(),
            calibration: None,
            states: None,
        };
        let family = spec.family().map_err(locate)?;
        spec.wiring = match (&self.wiring, wired) {
            (Some(list), Some(_)) => {
                let cause = "the geometry's table already gives each element's chip; leave out \
                             `wiring` or that column";
                return Err(source.error(list, cause));
            }
            (Some(list), None) => Some(read_wiring(list.get_ref(), family, source)?),
            (None, wired) => wired,
        };
        let calibration = calibration_file.as_ref().map(|file| Calibration::read(file, elements));
        spec.calibration = calibration.transpose()?;
        spec.states = states_file.as_ref().map(MeasuredStates::read).transpose()?;
        let files = calibration_file.iter().chain(&states_file).cloned().collect();
        Ok(Hardware { files, ..spec.build(elements).map_err(locate)? })
    }

    /// Puts an error about a field on the line of its key.
    fn locate(&self, error: Error, source: Source) -> Error {
        fn span<T>(key: &Key<T>) -> Option<Range<usize>> {
            key.as_ref().map(Spanned::span)
        }
        let Error::Argument { name, cause } = error else { return error };
        let place = match name {
            "phase_bits" => span(&self.phase_bits),
            "attenuator" => span(&self.attenuator),
            "phase_sign" => span(&self.phase_sign),
            "chip_select" => span(&self.chip_select),
            "chips_per_select" => span(&self.chips_per_select),
            "latch" => span(&self.latch),
            "spi_clock" => span(&self.spi_clock),
            "wiring" => span(&self.wiring),
            "registers" => span(&self.registers),
            _ => None,
        };
        match place {
            Some(place) => source.error(&Spanned::new(place, ()), cause),
            None => Error::input(format!("the geometry's `chip` and `channel` columns: {cause}"))
                .at(source.path.display()),
        }
    }
}

fn read_wiring(
    entries: &[Spanned<toml::Value>],
    family: Family,
    source: Source,
) -> Result<Vec<Channel>> {
    let channel = |entry: &toml::Value| match family {
        Family::Adar1000 => {
            let (chip, label) = entry.as_str()?.split_once(':')?;
            // A bare number could be counted from 0 or from 1.
            let is_named = label.trim().starts_with(['C', 'c']);
            Channel::parse(chip, Some(label)).ok().filter(|_| is_named)
        }
        _ => Some(Channel { chip: entry.as_integer()?.try_into().ok()?, channel: 1 }),
    };
    let read = |(n, entry): (usize, &Spanned<toml::Value>)| {
        channel(entry.get_ref()).ok_or_else(|| source.error(entry, wiring::expected(family, n)))
    };
    let channels = entries.iter().enumerate().map(read).collect::<Result<Vec<_>>>()?;
    wiring::numbers(family, &channels).map_err(|(n, cause)| source.error(&entries[n], cause))?;
    Ok(channels)
}
