//! The `[hardware]` table of an array file.

use super::corrections::Calibration;
use super::{Hardware, Table};
use crate::input::Source;
use crate::{Error, Result, quantity};
use beamwright_firmware::protocol::{
    Attenuator, Chips, Family, Fault, Latch, MAX_ELEMENTS, Role, Selects,
};
use serde::Deserialize;
use std::fmt::Display;
use std::path::Path;
use toml::Spanned;

type Key<T> = Option<Spanned<T>>;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Chip {
    Generic,
    #[serde(alias = "ADAR1000")]
    Adar1000,
    #[serde(alias = "PE44820")]
    Pe44820,
}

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
    registers: Key<Vec<Spanned<(u16, u8)>>>,
    calibration: Key<String>,
}

impl Source<'_> {
    /// Reads a key if it is there. A failure is put on the key's line.
    fn read<T, U, E: Display>(
        self,
        key: &Key<T>,
        read: impl FnOnce(&T) -> std::result::Result<U, E>,
    ) -> Result<Option<U>> {
        key.as_ref()
            .map(|value| read(value.get_ref()).map_err(|cause| self.error(value, cause)))
            .transpose()
    }

    /// Refuses a key that would have no effect.
    fn only<T>(self, applies: bool, key: &Key<T>, cause: &str) -> Result<()> {
        self.read(key, |_| applies.then_some(()).ok_or(cause)).map(drop)
    }
}

fn value_of<T: Copy>(key: &Key<T>) -> Option<T> {
    key.as_ref().map(|value| *value.get_ref())
}

impl Hardware {
    pub(crate) fn new(section: Section, elements: usize, path: &Path, text: &str) -> Result<Self> {
        let source = Source { path, text };
        let family = section.family(source)?;
        let wiring = section.wiring(family, elements, source)?;
        let channels =
            wiring.iter().flatten().max().map_or(elements, |&last| usize::from(last) + 1);
        let chips = section.chips(family, channels, source)?;
        let calibration = section.calibration.as_ref().map(|name| {
            let file = source.beside(name.get_ref()).map_err(|cause| source.error(name, cause))?;
            Table::new(&Calibration::read(&file, elements)?, chips.reversed)
                .map_err(|error| error.at(file.display()))
        });
        let steps = chips.phase_steps().map_err(Error::input)?;
        Ok(Self { chips, steps, wiring, calibration: calibration.transpose()?.unwrap_or_default() })
    }
}

impl Section {
    fn family(&self, source: Source) -> Result<Family> {
        let chip = self.chip.unwrap_or(Chip::Generic);
        source.only(
            chip == Chip::Generic,
            &self.phase_bits,
            "`phase_bits` is for chip = \"generic\"; other chips have their own",
        )?;
        source.only(
            chip == Chip::Pe44820,
            &self.attenuator,
            "`attenuator` is for chip = \"pe44820\"",
        )?;
        source.only(chip == Chip::Adar1000, &self.latch, "`latch` is for chip = \"adar1000\"")?;
        source.only(
            chip == Chip::Adar1000,
            &self.registers,
            "`registers` is for chip = \"adar1000\"",
        )?;
        source.only(
            chip != Chip::Generic,
            &self.wiring,
            "`wiring` needs a `chip` other than \"generic\"",
        )?;
        let bits = source.read(&self.phase_bits, |&bits| {
            (1..=16).contains(&bits).then_some(bits as u8).ok_or(Fault::PhaseBits)
        })?;
        Ok(match chip {
            Chip::Generic => Family::Generic(bits.unwrap_or(8)),
            Chip::Adar1000 => Family::Adar1000,
            Chip::Pe44820 => Family::Pe44820(value_of(&self.attenuator)),
        })
    }

    fn chips(&self, family: Family, channels: usize, source: Source) -> Result<Chips> {
        let (addresses, top_hz) = if family == Family::Adar1000 { (4, 25e6) } else { (16, 10e6) };
        let per_select = source.read(&self.chips_per_select, |&count| {
            (1..=addresses).contains(&count).then_some(count).ok_or(Fault::Addresses)
        })?;
        let reversed = source.read(&self.phase_sign, |&sign| {
            (sign == 1 || sign == -1).then_some(sign < 0).ok_or("`phase_sign` must be 1 or -1")
        })?;
        let spi_hz =
            source.read(&self.spi_clock, |text| match quantity::frequency(text)?.hz() {
                hz if (200e3..=top_hz).contains(&hz) => Ok(hz),
                _ => Err(Error::input(format!(
                    "`spi_clock` must be from 200 kHz to {} MHz for this chip",
                    top_hz / 1e6
                ))),
            })?;
        let mut chips = Chips {
            family,
            role: self.direction.unwrap_or(Role::Receive),
            reversed: reversed.unwrap_or(false),
            selects: Selects::Direct,
            per_select: per_select.unwrap_or(addresses) as u8,
            latch: Latch::Spi,
            spi_hz: spi_hz.unwrap_or(top_hz) as u32,
            registers: Default::default(),
        };
        for write in self.registers.iter().flat_map(Spanned::get_ref) {
            chips
                .registers
                .push(*write.get_ref())
                .map_err(|_| source.error(write, "`registers` holds at most 16 writes"))?;
            chips.check(0).map_err(|fault| source.error(write, fault))?;
        }

        let needs_decoder = chips.check(channels.min(MAX_ELEMENTS)).is_err();
        source.only(
            !needs_decoder || value_of(&self.chip_select) != Some(Selects::Direct),
            &self.chip_select,
            &Fault::Lines.to_string(),
        )?;
        if needs_decoder || value_of(&self.chip_select) == Some(Selects::Decoder) {
            // A decoder reaches one line at a time, so only the pin latches every chip at once.
            (chips.selects, chips.latch) = (Selects::Decoder, Latch::Pin);
        }
        chips.latch = value_of(&self.latch).unwrap_or(chips.latch);
        Ok(chips)
    }

    fn wiring(&self, family: Family, elements: usize, source: Source) -> Result<Option<Vec<u16>>> {
        let Some(list) = &self.wiring else { return Ok(None) };
        let entries = list.get_ref();
        if entries.len() != elements {
            return Err(source.error(
                list,
                format!(
                    "`wiring` has {} entries, but the array has {elements} elements",
                    entries.len()
                ),
            ));
        }
        let form = match family {
            Family::Adar1000 => {
                "\"CHIP:CHn\" with chips from 0 to 255 and CH1 to CH4 as on the data sheet, such as \"0:CH3\""
            }
            _ => "the number of its phase shifter, from 0 to 1023",
        };
        let mut channels = Vec::new();
        for (n, entry) in entries.iter().enumerate() {
            let channel = channel(family, entry.get_ref())
                .filter(|&channel| usize::from(channel) < MAX_ELEMENTS);
            let channel = channel.ok_or_else(|| {
                source.error(entry, format!("the wiring of element {n} must be {form}"))
            })?;
            if let Some(other) = channels.iter().position(|&taken| taken == channel) {
                return Err(source.error(
                    entry,
                    format!("elements {other} and {n} are wired to the same channel"),
                ));
            }
            channels.push(channel);
        }
        Ok(Some(channels))
    }
}

fn channel(family: Family, entry: &toml::Value) -> Option<u16> {
    if family != Family::Adar1000 {
        return entry.as_integer()?.try_into().ok();
    }
    let (chip, label) = entry.as_str()?.split_once(':')?;
    let channel = ["CH1", "CH2", "CH3", "CH4"]
        .iter()
        .position(|name| name.eq_ignore_ascii_case(label.trim()))?;
    Some(4 * u16::from(chip.trim().parse::<u8>().ok()?) + channel as u16)
}
