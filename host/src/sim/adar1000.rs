//! ADAR1000s at register level. The addresses are written out again here on purpose: a model
//! that shared the driver's constants would share its mistakes.

use beamwright_firmware::ADAR1000_PHASE_TABLE;
use beamwright_firmware::protocol::{Code, Role};
use std::collections::HashMap;
use std::sync::LazyLock;

/// Gain, I and Q of four channels.
type Settings = [[u8; 3]; 4];

/// Rounding the angle of (I, Q) gives the wrong index for a third of the table.
static INDEX_OF: LazyLock<HashMap<[u8; 2], u16>> =
    LazyLock::new(|| ADAR1000_PHASE_TABLE.into_iter().zip(0..).collect());

/// The chips on one chip select, in the order of their addresses.
pub(super) struct Line {
    pub(super) chips: Vec<Chip>,
    /// The bytes since the chip select fell, and the header that the first two made.
    received: usize,
    header: u16,
}

impl Line {
    pub(super) fn new(chips: usize) -> Self {
        Self { chips: (0..chips).map(|_| Chip::default()).collect(), received: 0, header: 0 }
    }

    pub(super) fn select(&mut self) {
        self.received = 0;
    }

    /// Takes one byte, and returns what is on SDO meanwhile.
    pub(super) fn clock(&mut self, byte: u8) -> u8 {
        self.chips.iter_mut().for_each(Chip::finish_fetch);
        self.received += 1;
        let Some(offset) = self.received.checked_sub(3) else {
            self.header = self.header << 8 | u16::from(byte);
            return 0;
        };
        let header = usize::from(self.header);
        let (is_read, address, is_ram) =
            (header & 0x8000 != 0, header >> 13 & 3, header & 0x1000 != 0);
        if is_read {
            let mut driving =
                self.chips.iter().enumerate().filter(|(_, chip)| chip.registers[0] & 0x18 == 0x18);
            return match (driving.next(), driving.next()) {
                (Some((index, chip)), None) if index == address => chip.registers[header & 0x7FF],
                _ => 0,
            };
        }
        // Besides a broadcast, a write to the first register of chip 0 reaches them all.
        let to_all = header >> 11 == 1 || header == 0;
        for (_, chip) in
            self.chips.iter_mut().enumerate().filter(|(index, _)| to_all || *index == address)
        {
            let ascends = chip.registers[0] & 0x24 == 0x24;
            let target =
                if ascends { header.wrapping_add(offset) } else { header.wrapping_sub(offset) };
            match is_ram {
                true => chip.ram[target & 0xFFF] = byte,
                false => chip.write(target & 0x7FF, byte),
            }
        }
        0
    }
}

pub(super) struct Chip {
    pub(super) registers: Vec<u8>,
    ram: Vec<u8>,
    /// The rest are indexed by half: receive, then transmit.
    fetching: [Option<usize>; 2],
    fetched: [Settings; 2],
    latched: [Settings; 2],
    /// What a conversion gives; `None` for an ADC that never finishes.
    pub(super) temperature: Option<u8>,
}

impl Default for Chip {
    fn default() -> Self {
        Self {
            registers: vec![0; 0x800],
            ram: vec![0; 0x1000],
            fetching: [None; 2],
            fetched: Default::default(),
            latched: Default::default(),
            temperature: Some(155),
        }
    }
}

impl Chip {
    fn write(&mut self, register: usize, value: u8) {
        self.registers[register] = value;
        match register {
            0x000 if value & 0x81 == 0x81 => {
                *self = Self { temperature: self.temperature, ..Self::default() }
            }
            0x028 => self.load(value),
            0x032 if value & 0x70 == 0x70 => {
                self.registers[0x032] |= u8::from(self.temperature.is_some());
                self.registers[0x033] = self.temperature.unwrap_or(0);
            }
            0x039 | 0x03A if value & 0x80 != 0 => {
                self.fetching[register - 0x039] = Some(usize::from(value & 0x7F))
            }
            _ => {}
        }
    }

    /// A fetch takes six clocks, so it ends during the next byte.
    fn finish_fetch(&mut self) {
        for half in 0..2 {
            if let Some(position) = self.fetching[half].take() {
                let entry = &self.ram[0x800 * half + 16 * position..];
                self.fetched[half] =
                    std::array::from_fn(|channel| [0, 1, 2].map(|n| entry[4 * channel + n]));
            }
        }
    }

    /// Latches the halves whose bits are set.
    pub(super) fn load(&mut self, halves: u8) {
        for half in (0..2).filter(|half| halves >> half & 1 == 1) {
            let working = &self.registers[[0x010, 0x01C][half]..];
            self.latched[half] = match self.registers[0x038] & 0x40 {
                0 => self.fetched[half],
                _ => std::array::from_fn(|c| [working[c], working[4 + 2 * c], working[5 + 2 * c]]),
            };
        }
    }

    /// The codes on the bias outputs of the first PA and of the LNA, whose pin may be open.
    #[cfg(test)]
    pub(super) fn bias(&self) -> (u8, Option<u8>) {
        let (enables, is_transmit) = (self.registers[0x030], self.registers[0x031] & 0x02 != 0);
        let follows_switch = enables & 0x40 != 0;
        let pa = if follows_switch && !is_transmit { 0x046 } else { 0x029 };
        let lna = if follows_switch && is_transmit { 0x04A } else { 0x02D };
        (self.registers[pa], (enables & 0x10 != 0).then_some(self.registers[lna]))
    }

    #[cfg(test)]
    pub(super) fn is_transmitting(&self) -> bool {
        self.registers[0x031] & 0x42 == 0x42
    }

    /// What a channel is set to, if it would pass a signal. A transmitter may still be off.
    pub(super) fn code(&self, role: Role, channel: usize) -> Option<Code> {
        let half = usize::from(role == Role::Transmit);
        let stages = 0x07 | 0x40 >> channel;
        let powered =
            self.registers[0x02E + half] & stages == stages && self.registers[0x035 + half] != 0;
        let switched = role == Role::Transmit || self.registers[0x031] & 0x22 == 0x20;
        let [gain, i, q] = self.latched[half][channel];
        let phase = *INDEX_OF.get(&[i, q])?;
        (powered && switched).then_some(Code { phase, gain: gain.into() })
    }
}
