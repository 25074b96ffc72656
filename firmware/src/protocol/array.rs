//! The description of an array and its chips.

use super::{Fault, MAX_ELEMENTS, MAX_FREQUENCIES};
use beamwright_core::control::{Correction, GainLaw, PhaseSteps, Site};
use beamwright_core::horn::Dimensions;
use heapless::{String, Vec};
use serde::{Deserialize, Serialize};

/// What holds for the whole array.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Header {
    /// A name to recognise the array by.
    pub name: String<32>,
    /// The number of elements.
    pub elements: u16,
    /// The length of one step of a [`Site`], in metres.
    pub step_m: f64,
    /// The frequency to start at, in hertz.
    pub frequency_hz: f64,
    /// The calibrated frequencies, rising. A single one holds at every frequency.
    pub calibrated_hz: Vec<f64, MAX_FREQUENCIES>,
    /// The chips and how they are reached.
    pub chips: Chips,
    /// The pattern that every element has.
    pub radiator: Radiator,
    /// If these elements are one tile of a larger array: opposite corners of the box around it.
    pub whole_array: Option<[Site; 2]>,
}

/// The pattern of an element.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Radiator {
    /// One with a closed form.
    Simple(beamwright_core::array::Element),
    /// A horn of this size in metres.
    Horn(Dimensions<f32>),
}

/// One element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Element {
    /// Its position in the whole array's frame.
    pub site: Site,
    /// Its weight before steering.
    pub excitation: Correction,
    /// Where it is wired: 4 × chip + channel on ADAR1000s, otherwise the chip, all from 0.
    pub channel: u16,
}

impl Element {
    /// The channel of an element that belongs to another tile. A tile is told of its neighbours,
    /// after its own elements, where it needs them to choose the same common phase as they do.
    pub const NEIGHBOUR: u16 = u16::MAX;
}

/// The chips and how they are reached.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Chips {
    /// The kind of chip.
    pub family: Family,
    /// Whether the array receives or transmits.
    pub role: Role,
    /// Whether a rising phase code lowers the weight's phase.
    pub reversed: bool,
    /// How select lines are made.
    pub selects: Selects,
    /// The chips that share a select line, at addresses from 0.
    pub per_select: u8,
    /// How ADAR1000s are latched.
    pub latch: Latch,
    /// The highest SPI clock, in hertz.
    pub spi_hz: u32,
    /// Addresses and values written to every ADAR1000 at start-up, after the defaults.
    pub registers: Vec<(u16, u8), 16>,
}

/// A kind of chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Family {
    /// A phase shifter of this many bits with 16-bit linear gain. Codes are computed, not sent.
    Generic(u8),
    /// Analog Devices' four-channel beamformer.
    Adar1000,
    /// pSemi's 8-bit phase shifter, with or without a step attenuator for each element.
    Pe44820(Option<Attenuator>),
}

/// A step attenuator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Attenuator {
    /// 7 bits of 0.25 dB.
    Pe43711,
    /// 6 bits of 0.5 dB.
    Pe4312,
}

/// The way that signals pass through the array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// In from the elements.
    Receive,
    /// Out to the elements.
    Transmit,
}

/// How the eight select pins reach the chips.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Selects {
    /// Each pin is a select line.
    Direct,
    /// The pins address a decoder of up to 256 lines.
    Decoder,
}

/// How ADAR1000s are told to take up a new beam.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Latch {
    /// A broadcast write to the load register.
    Spi,
    /// A pulse on the load pin.
    Pin,
}

impl Chips {
    /// How a phase becomes a code.
    pub fn phase_steps(&self) -> Result<PhaseSteps, Fault> {
        let bits = match self.family {
            Family::Generic(bits) => bits,
            Family::Adar1000 => 7,
            Family::Pe44820(_) => 8,
        };
        let steps = PhaseSteps::new(bits).map_err(|_| Fault::PhaseBits)?;
        Ok(if self.reversed { steps.reversed() } else { steps })
    }

    /// How an amplitude becomes a code.
    pub fn gain_law(&self) -> GainLaw {
        match (self.family, self.role) {
            (Family::Generic(_), _) => GainLaw::Linear,
            (Family::Adar1000, Role::Receive) => GainLaw::Adar1000Receive,
            (Family::Adar1000, Role::Transmit) => GainLaw::Adar1000Transmit,
            (Family::Pe44820(None), _) => GainLaw::Fixed,
            (Family::Pe44820(Some(Attenuator::Pe43711)), _) => GainLaw::QuarterDecibel,
            (Family::Pe44820(Some(Attenuator::Pe4312)), _) => GainLaw::HalfDecibel,
        }
    }

    /// The select lines that a wiring needs, given its highest channel plus one.
    pub fn lines(&self, channels: usize) -> usize {
        let shared = |chips: usize| chips.div_ceil(self.per_select.max(1).into());
        match self.family {
            Family::Generic(_) => 0,
            Family::Adar1000 => shared(channels.div_ceil(4)),
            Family::Pe44820(attenuator) => shared(channels) + attenuator.map_or(0, |_| channels),
        }
    }

    /// Refuses what the drivers cannot do, given the wiring's highest channel plus one.
    pub fn check(&self, channels: usize) -> Result<(), Fault> {
        self.phase_steps()?;
        let addresses = if self.family == Family::Adar1000 { 4 } else { 16 };
        let lines = if self.selects == Selects::Direct { 8 } else { 256 };
        Fault::Addresses.unless((1..=addresses).contains(&self.per_select))?;
        Fault::Wiring.unless(channels <= MAX_ELEMENTS)?;
        Fault::Lines.unless(self.lines(channels) <= lines)?;
        Fault::Register.unless(self.registers.iter().all(is_free_register))
    }
}

/// Whether a user may have this value written to this register of an ADAR1000 at start-up.
fn is_free_register(&(register, value): &(u16, u8)) -> bool {
    const SWITCH_CONTROL: u16 = 0x031;
    /// The bits that serve a board's own T/R and polarisation switches.
    const SWITCH_DRIVERS: u8 = 0x99;
    match register {
        SWITCH_CONTROL => value & !SWITCH_DRIVERS == 0,
        0x029..=0x02D | 0x030 | 0x034..=0x037 | 0x046..=0x04C | 0x400 | 0x401 => true,
        _ => false,
    }
}
