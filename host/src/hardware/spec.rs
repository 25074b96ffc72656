//! A description of the chips, and the checks that make [`Hardware`] of it.

use super::calibration::CorrectionTable;
use super::measured::Lookup;
use super::{Calibration, Channel, Hardware, MeasuredStates, wiring};
use crate::{Error, Result};
use beamwright_core::Frequency;
use beamwright_firmware::protocol::{
    Attenuator, Chips, Code, Family, Fault, Latch, MAX_ELEMENTS, Role, Selects,
};
use serde::Deserialize;
use std::sync::Arc;

/// The board's 21 MHz divided by 8, which a level shifter and loose wires still pass.
const DEFAULT_SPI_HZ: f64 = 2.625e6;

/// A kind of chip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Chip {
    /// A phase shifter of any number of bits with 16-bit linear gain. Its codes are not sent.
    #[default]
    Generic,
    /// Analog Devices' four-channel beamformer.
    #[serde(alias = "ADAR1000")]
    Adar1000,
    /// pSemi's 8-bit phase shifter.
    #[serde(alias = "PE44820")]
    Pe44820,
}

/// The keys of an array file's `[hardware]` table. Whatever is left out has its default.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct HardwareSpec {
    /// The kind of chip.
    pub chip: Chip,
    /// From 1 to 16, for generic chips. The default is 8.
    pub phase_bits: Option<u8>,
    /// The step attenuator behind each PE44820.
    pub attenuator: Option<Attenuator>,
    /// Whether the array receives, which is the default, or transmits.
    pub direction: Option<Role>,
    /// 1, the default, if a rising code raises the weight's phase, and −1 if it lowers it.
    pub phase_sign: Option<i8>,
    /// How select lines are made. The default is direct pins where eight are enough.
    pub chip_select: Option<Selects>,
    /// The chips that share a select line. The default is as many as have addresses.
    pub chips_per_select: Option<u8>,
    /// How ADAR1000s are latched. The default is the pin with a decoder, and otherwise SPI.
    pub latch: Option<Latch>,
    /// The highest SPI clock. The default is 2.625 MHz.
    pub spi_clock: Option<Frequency>,
    /// Each element's channel. The default takes them in order.
    pub wiring: Option<Vec<Channel>>,
    /// Up to 16 pairs of a register and its value, for every ADAR1000's bias and currents.
    pub registers: Vec<(u16, u8)>,
    /// The corrections of a calibration.
    pub calibration: Option<Calibration>,
    /// The real gain and phase of each code, to choose codes by and to predict with.
    pub states: Option<MeasuredStates>,
}

fn require(holds: bool, name: &'static str, cause: impl std::fmt::Display) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::argument(name, cause)) }
}

impl HardwareSpec {
    /// These chips, with every default.
    pub fn of(chip: Chip) -> Self {
        Self { chip, ..Self::default() }
    }

    /// The hardware for an array of so many elements. An error names the field at fault.
    pub fn build(&self, elements: usize) -> Result<Hardware> {
        let family = self.family()?;
        let wiring = self.wiring.as_ref().map(|map| {
            let count = map.len();
            let cause =
                format!("`wiring` has {count} entries, but the array has {elements} elements");
            require(count == elements, "wiring", cause)?;
            wiring::numbers(family, map).map_err(|(_, cause)| Error::argument("wiring", cause))
        });
        let wiring = wiring.transpose()?;
        let last = wiring.iter().flatten().max();
        let chips = self.chips(family, last.map_or(elements, |&last| usize::from(last) + 1))?;
        let calibration = self.calibration.as_ref().map(|calibration| {
            CorrectionTable::new(calibration, elements, chips.reversed)
                .map_err(|e| e.about("calibration"))
        });
        let steps = chips.phase_steps().map_err(|fault| Error::argument("phase_bits", fault))?;
        let top = Code { phase: (steps.count() - 1) as u16, gain: chips.gain_law().top_code() };
        self.states.iter().try_for_each(|states| states.check(elements, top))?;
        let has_own_states = self.states.as_ref().is_some_and(|states| !states.is_shared());
        Ok(Hardware {
            steps,
            measured: self.states.clone().map(|states| Arc::new(Lookup::new(states))),
            chips,
            elements: (wiring.is_some() || calibration.is_some() || has_own_states)
                .then_some(elements),
            wiring,
            calibration: calibration.transpose()?.unwrap_or_default(),
            files: Vec::new(),
            is_default: *self == Self::default(),
        })
    }

    pub(super) fn family(&self) -> Result<Family> {
        let only = |chip: Chip, is_given: bool, name: &'static str, note: &str| {
            let word = format!("{chip:?}").to_lowercase();
            require(
                self.chip == chip || !is_given,
                name,
                format!("`{name}` is for chip = \"{word}\"{note}"),
            )
        };
        only(
            Chip::Generic,
            self.phase_bits.is_some(),
            "phase_bits",
            "; other chips have their own",
        )?;
        only(Chip::Pe44820, self.attenuator.is_some(), "attenuator", "")?;
        only(Chip::Adar1000, self.latch.is_some(), "latch", "")?;
        only(Chip::Adar1000, !self.registers.is_empty(), "registers", "")?;
        let is_wirable = self.chip != Chip::Generic || self.wiring.is_none();
        require(is_wirable, "wiring", "`wiring` needs a `chip` other than \"generic\"")?;
        let bits = self.phase_bits.unwrap_or(8);
        require((1..=16).contains(&bits), "phase_bits", Fault::PhaseBits)?;
        Ok(match self.chip {
            Chip::Generic => Family::Generic(bits),
            Chip::Adar1000 => Family::Adar1000,
            Chip::Pe44820 => Family::Pe44820(self.attenuator),
        })
    }

    fn chips(&self, family: Family, channels: usize) -> Result<Chips> {
        let (addresses, top_hz) = if family == Family::Adar1000 { (4, 25e6) } else { (16, 10e6) };
        let per_select = self.chips_per_select.unwrap_or(addresses);
        require((1..=addresses).contains(&per_select), "chips_per_select", Fault::Addresses)?;
        let sign = self.phase_sign.unwrap_or(1);
        require(sign == 1 || sign == -1, "phase_sign", "`phase_sign` must be 1 or -1")?;
        let spi_hz = self.spi_clock.map_or(DEFAULT_SPI_HZ, Frequency::hz);
        let cause =
            format!("`spi_clock` must be from 200 kHz to {} MHz for this chip", top_hz / 1e6);
        require((200e3..=top_hz).contains(&spi_hz), "spi_clock", cause)?;
        let mut chips = Chips {
            family,
            role: self.direction.unwrap_or(Role::Receive),
            reversed: sign < 0,
            selects: Selects::Direct,
            per_select,
            latch: Latch::Spi,
            spi_hz: spi_hz as u32,
            registers: Default::default(),
        };
        for &(register, value) in &self.registers {
            let fits = chips.registers.push((register, value)).is_ok();
            require(fits, "registers", "`registers` holds at most 16 writes")?;
            let cause = format!("{}: {value:#04x} to {register:#05x}", Fault::Register);
            require(chips.check(0).is_ok(), "registers", cause)?;
        }

        let needs_decoder = chips.check(channels.min(MAX_ELEMENTS)).is_err();
        let is_direct = self.chip_select == Some(Selects::Direct);
        require(!(needs_decoder && is_direct), "chip_select", Fault::Lines)?;
        if needs_decoder || self.chip_select == Some(Selects::Decoder) {
            // A decoder reaches one line at a time, so only the pin latches every chip at once.
            (chips.selects, chips.latch) = (Selects::Decoder, Latch::Pin);
        }
        chips.latch = self.latch.unwrap_or(chips.latch);
        Ok(chips)
    }
}

impl Default for Hardware {
    fn default() -> Self {
        HardwareSpec::default().build(1).expect("the defaults are valid")
    }
}
