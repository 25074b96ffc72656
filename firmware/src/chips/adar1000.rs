//! Analog Devices' ADAR1000, a four-channel beamformer.
//!
//! A frame is a 16-bit header (read flag, two bits of chip address, register or RAM address) and
//! data bytes for rising addresses. Gain and phase writes do nothing until a load.

use super::bus::{Bus, Lines};
use super::{ADAR1000_PHASE_TABLE, Bank, Codes, Source, Wire};
use crate::Board;
use crate::protocol::{Chips, Family, Fault, Latch, Role};
use heapless::Vec;

const READ: u16 = 0x8000;
const BROADCAST: u16 = 0x0800;

const INTERFACE: u16 = 0x000;
const RESET: u8 = 0x81;
const ASCENDING: u8 = 0x24;
const SDO_ACTIVE: u8 = 0x18;

const SCRATCHPAD: u16 = 0x00A;
const LOAD: u16 = 0x028;

const SWITCH: u16 = 0x031;
/// The bits of the switch register that serve a board's own T/R and polarisation switches.
const SWITCH_DRIVERS: u8 = 0x99;

const ADC_CONTROL: u16 = 0x032;
const ADC_RESULT: u16 = 0x033;
const ADC_ON: u8 = 0x60;
const ADC_START: u8 = 0x10;
const ADC_DONE: u8 = 0x01;
/// With 20 µs between polls, a hundred times the length of a conversion.
const ADC_POLLS: usize = 50;

const MEMORY: u16 = 0x038;
const BYPASS_BIAS_RAM: u8 = 0x20;
const BYPASS_BEAM_RAM: u8 = 0x40;
const FETCH: u8 = 0x80;

/// Written to every chip after its reset.
const DEFAULTS: [(u16, &[u8]); 7] = [
    (INTERFACE, &[ASCENDING]),
    // The regulator's trim: first its selector, then its value.
    (0x401, &[0x02]),
    (0x400, &[0x55]),
    // Bias for external amplifiers, on and off: −2.5 V for four PAs and −2 V for an LNA. The
    // 0 V left by a reset would turn a depletion-mode amplifier fully on.
    (0x029, &[132, 132, 132, 132, 106]),
    (0x046, &[132, 132, 132, 132, 106]),
    // Nominal currents.
    (0x034, &[0x08, 0x55, 0x2D, 0x06]),
    (MEMORY, &[BYPASS_BIAS_RAM | BYPASS_BEAM_RAM]),
];

/// The addresses of the receive or the transmit half of a chip.
struct Half {
    /// Four gains, followed by four pairs of I and Q.
    gains: u16,
    enables: u16,
    position: u16,
    ram: u16,
    load_bit: u8,
}

impl Half {
    fn of(role: Role) -> Self {
        match role {
            Role::Receive => {
                Self { gains: 0x010, enables: 0x02E, position: 0x039, ram: 0x1000, load_bit: 1 }
            }
            Role::Transmit => {
                Self { gains: 0x01C, enables: 0x02F, position: 0x03A, ram: 0x1800, load_bit: 2 }
            }
        }
    }
}

/// Whether a user may have this value written to this register at start-up.
pub(crate) fn is_free_register(&(register, value): &(u16, u8)) -> bool {
    match register {
        SWITCH => value & !SWITCH_DRIVERS == 0,
        0x029..=0x02D | 0x030 | 0x034..=0x037 | 0x046..=0x04C | 0x400 | 0x401 => true,
        _ => false,
    }
}

/// Sets every chip to receive, to transmit, or to do neither if it is an idle transmitter.
pub(super) fn switch(
    bus: &mut Bus<impl Board>,
    chips: &Chips,
    transmit: bool,
) -> Result<(), Fault> {
    let drivers =
        chips.registers.iter().rfind(|write| write.0 == SWITCH).map_or(0, |write| write.1);
    let state = match chips.role {
        Role::Receive => 0x20,
        Role::Transmit if transmit => 0x42,
        Role::Transmit => 0x00,
    };
    broadcast(bus, SWITCH, &[state | drivers])
}

fn frame(header: u16, data: &[u8]) -> Vec<u8, 17> {
    header.to_be_bytes().iter().chain(data).copied().collect()
}

fn broadcast(bus: &mut Bus<impl Board>, register: u16, data: &[u8]) -> Result<(), Fault> {
    bus.write(Lines::All, &frame(BROADCAST | register, data))
}

/// A channel's gain, I and Q. An unused channel is muted.
fn settings(wire: Option<&Wire>, codes: &Codes) -> [u8; 3] {
    let code =
        wire.and_then(|wire| wire.element()).map(|element| codes.of(element)).unwrap_or_default();
    let [i, q] = ADAR1000_PHASE_TABLE[usize::from(code.phase) % 128];
    [code.gain as u8, i, q]
}

impl<'a, B: Board> Bank<'a, B> {
    /// The chips that feed an element, each with its number and channels.
    fn used_chips(&self) -> impl Iterator<Item = (usize, &'a [Wire])> + use<'a, B> {
        self.wires
            .chunks(4)
            .enumerate()
            .filter(|(_, wires)| wires.iter().any(|&wire| wire != Wire::UNUSED))
    }

    /// A chip's select line, and its address in place for a header.
    fn locate(&self, chip: usize) -> (usize, u16) {
        let per_select = usize::from(self.chips.per_select);
        (chip / per_select, ((chip % per_select) as u16) << 13)
    }

    fn write(&mut self, chip: usize, address: u16, data: &[u8]) -> Result<(), Fault> {
        let (line, chip_address) = self.locate(chip);
        self.bus.write(Lines::One(line), &frame(chip_address | address, data))
    }

    /// Reads a register. The chips share one data line, so only this one may drive it meanwhile.
    fn read(&mut self, chip: usize, register: u16) -> Result<u8, Fault> {
        let (line, chip_address) = self.locate(chip);
        self.write(chip, INTERFACE, &[ASCENDING | SDO_ACTIVE])?;
        if chip_address == 0 {
            // That write reached the other chips on the line as well.
            for other in 1..usize::from(self.chips.per_select) {
                self.write(chip + other, INTERFACE, &[ASCENDING])?;
            }
        }
        let mut bytes = frame(READ | chip_address | register, &[0]);
        let exchanged = self.bus.exchange(line, &mut bytes);
        self.write(chip, INTERFACE, &[ASCENDING]).and(exchanged)?;
        Ok(bytes[2])
    }

    pub(super) fn start_adar1000(&mut self) -> Result<(), Fault> {
        broadcast(&mut self.bus, INTERFACE, &[RESET])?;
        self.bus.pause_us(100);
        for (register, data) in DEFAULTS {
            broadcast(&mut self.bus, register, data)?;
        }
        for &(register, value) in &self.chips.registers {
            broadcast(&mut self.bus, register, &[value])?;
        }

        // The mark differs from chip to chip, so that two chips at one address are noticed, and
        // is never what a stuck data line would give.
        let mark = |chip: usize| 1 + (chip * 37 % 253) as u8;
        for (chip, wires) in self.used_chips() {
            // Channel 1 is bit 6. The low three bits turn on the stages that the channels share.
            let channels = wires.iter().enumerate().filter(|(_, wire)| **wire != Wire::UNUSED);
            let enables = channels.fold(0x07, |bits, (channel, _)| bits | 0x40 >> channel);
            self.write(chip, Half::of(self.chips.role).enables, &[enables])?;
            self.write(chip, SCRATCHPAD, &[mark(chip)])?;
        }
        for (chip, _) in self.used_chips() {
            if self.read(chip, SCRATCHPAD)? != mark(chip) {
                self.known.silent.get_or_insert((0, chip as u16)).0 += 1;
            }
        }
        switch(&mut self.bus, self.chips, false)
    }

    /// `in_registers` are the codes that the working registers hold, if that is known.
    pub(super) fn apply_adar1000(
        &mut self,
        new: &Codes,
        in_registers: Option<&Codes>,
    ) -> Result<(), Fault> {
        let half = Half::of(self.chips.role);
        for (chip, wires) in self.used_chips() {
            let mut data = [0; 12];
            let (mut first_phase, mut end) = (data.len(), 0);
            let mut gains_change = false;
            for (channel, wire) in wires.iter().enumerate() {
                let at = 4 + 2 * channel;
                [data[channel], data[at], data[at + 1]] = settings(Some(wire), new);
                if let Some(n) = wire.element() {
                    (first_phase, end) = (first_phase.min(at), at + 2);
                    gains_change |= in_registers.is_none_or(|old| old.gains[n] != new.gains[n]);
                }
            }
            let start = if gains_change { 0 } else { first_phase };
            self.write(chip, half.gains + start as u16, &data[start..end])?;
        }
        if in_registers.is_none() {
            broadcast(&mut self.bus, MEMORY, &[BYPASS_BIAS_RAM | BYPASS_BEAM_RAM])?;
        }
        self.latch()
    }

    fn latch(&mut self) -> Result<(), Fault> {
        let latched = match self.chips.latch {
            Latch::Spi => broadcast(&mut self.bus, LOAD, &[Half::of(self.chips.role).load_bit]),
            Latch::Pin => self.bus.pulse_load(),
        };
        latched.map_err(|_| Fault::BeamUnknown)
    }

    /// Writes a beam to a position of every chip's RAM.
    pub(crate) fn store(&mut self, position: u8, codes: &Codes) -> Result<(), Fault> {
        self.known.positions &= !(1 << position);
        let address = Half::of(self.chips.role).ram + 16 * u16::from(position);
        for (chip, wires) in self.used_chips() {
            // Each channel has four bytes, the last reserved. One frame keeps an entry whole.
            let entries: [_; 4] = core::array::from_fn(|channel| {
                let [gain, i, q] = settings(wires.get(channel), codes);
                [gain, i, q, 0]
            });
            self.write(chip, address, &entries.as_flattened()[..15])?;
        }
        self.known.positions |= 1 << position;
        Ok(())
    }

    /// Latches a position of the RAM, in at most eight bytes for each select line.
    pub(crate) fn recall(&mut self, position: u8) -> Result<(), Fault> {
        let register = Half::of(self.chips.role).position;
        // The memory control register comes just before the receive and transmit positions, so
        // one frame can both turn to the RAM and fetch from it.
        let block = match self.chips.role {
            Role::Receive => [BYPASS_BIAS_RAM, FETCH | position, 0],
            Role::Transmit => [BYPASS_BIAS_RAM, 0, FETCH | position],
        };
        let first = if self.known.source.take() == Some(Source::Ram) { register } else { MEMORY };
        let data = &block[usize::from(first - MEMORY)..=usize::from(register - MEMORY)];
        broadcast(&mut self.bus, first, data)?;
        // The fetch needs six more clocks. After the longest frame, the 16 clocks of the load's
        // own header have to serve.
        if data.len() < block.len() || self.chips.latch == Latch::Pin {
            self.bus.write(Lines::All, &[0xFF])?;
        }
        self.latch()?;
        self.known.source = Some(Source::Ram);
        Ok(())
    }

    /// The raw code of a chip's temperature sensor.
    pub(crate) fn temperature(&mut self, chip: usize) -> Result<u8, Fault> {
        Fault::NoSensor.unless(self.chips.family == Family::Adar1000)?;
        Fault::OutOfRange.unless(self.used_chips().any(|used| used.0 == chip))?;
        self.write(chip, ADC_CONTROL, &[ADC_ON])?;
        self.write(chip, ADC_CONTROL, &[ADC_ON | ADC_START])?;
        for _ in 0..ADC_POLLS {
            self.bus.pause_us(20);
            // A data line that floats high would otherwise pass for a finished conversion.
            if self.read(chip, ADC_CONTROL)? & !ADC_START == ADC_ON | ADC_DONE {
                return self.read(chip, ADC_RESULT);
            }
        }
        Err(Fault::SensorTimeout)
    }
}
