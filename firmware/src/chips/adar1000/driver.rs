//! The frames of an ADAR1000: a 16-bit header (read flag, two bits of chip address, register or
//! RAM address), and data bytes for rising addresses.

use super::phase_table::ADAR1000_PHASE_TABLE;
use super::setup::{SWITCH_DRIVERS, Setup};
use crate::protocol::{Code, Role, TABLE_SIZE};
use embedded_hal::spi::SpiDevice;

const READ: u16 = 0x8000;
const BROADCAST: u16 = 0x0800;
const REGISTER_BITS: u16 = 0x07FF;

const INTERFACE: u16 = 0x000;
const RESET: u8 = 0x81;
const ASCENDING: u8 = 0x24;
const SDO_ACTIVE: u8 = 0x18;

const LOAD: u16 = 0x028;
const BIAS_ON: u16 = 0x029;
const SWITCH: u16 = 0x031;
const CURRENTS: u16 = 0x034;
const BIAS_OFF: u16 = 0x046;
const TRIM: u16 = 0x400;

const ADC_CONTROL: u16 = 0x032;
const ADC_RESULT: u16 = 0x033;
const ADC_ON: u8 = 0x60;
const ADC_START: u8 = 0x10;
const ADC_DONE: u8 = 0x01;

const MEMORY: u16 = 0x038;
const BYPASS_BIAS_RAM: u8 = 0x20;
const BYPASS_BEAM_RAM: u8 = 0x40;
const FETCH: u8 = 0x80;

/// One of the four chips on a chip select, as its address pins are strapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Address {
    /// Both pins low.
    Chip0,
    /// ADDR0 high.
    Chip1,
    /// ADDR1 high.
    Chip2,
    /// Both pins high.
    Chip3,
}

impl Address {
    /// The four addresses in order.
    pub const ALL: [Self; 4] = [Self::Chip0, Self::Chip1, Self::Chip2, Self::Chip3];

    const fn header(self) -> u16 {
        (self as u16) << 13
    }
}

/// One of the 121 positions of the beam RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Position(u8);

impl Position {
    /// The position with this number, if it is from 0 to 120.
    pub const fn new(number: u8) -> Option<Self> {
        if (number as usize) < TABLE_SIZE { Some(Self(number)) } else { None }
    }
}

/// The values of a channel's gain, I and Q registers. The phase code wraps at 128.
#[inline(always)]
pub fn channel_bytes(code: Code) -> [u8; 3] {
    let [i, q] = vector(code.phase);
    [code.gain as u8, i, q]
}

#[inline(always)]
fn vector(phase: u16) -> [u8; 2] {
    ADAR1000_PHASE_TABLE[usize::from(phase % 128)]
}

/// The ADAR1000s on one chip select, as receivers or as transmitters. The clock may be 25 MHz.
///
/// Channels are in the order CH1 to CH4. A phase code counts steps of 2.8125°, and a gain code is
/// the gain register: 0xFF is full gain, and 0 mutes.
#[derive(Debug)]
pub struct Adar1000<SPI> {
    spi: SPI,
    role: Role,
}

impl<SPI: SpiDevice> Adar1000<SPI> {
    /// Takes the device, and sends nothing yet.
    #[inline(always)]
    pub const fn new(spi: SPI, role: Role) -> Self {
        Self { spi, role }
    }

    /// Gives the device back.
    pub fn release(self) -> SPI {
        self.spi
    }

    /// Brings every chip from any state to `setup`, with its channels disabled and its switch
    /// off. It does not reset them, so a bias output moves once, straight to its new value.
    pub fn start(&mut self, setup: &Setup) -> Result<(), SPI::Error> {
        self.broadcast(INTERFACE, [ASCENDING])?;
        self.switch(setup, false)?;
        // Both sets of bias codes are in place before 0x030 lets the T/R state choose.
        let ([a, b, c, d], [to_receive, to_transmit]) = (setup.pa_bias_off, setup.delays);
        self.broadcast(BIAS_OFF, [a, b, c, d, setup.lna_bias_off, to_receive, to_transmit])?;
        let [a, b, c, d] = setup.pa_bias_on;
        self.broadcast(BIAS_ON, [a, b, c, d, setup.lna_bias_on, 0, 0, setup.misc_enables])?;
        self.broadcast(TRIM + 1, [setup.trim[1]])?;
        self.broadcast(TRIM, [setup.trim[0]])?;
        self.broadcast(ADC_CONTROL, [0])?;
        self.broadcast(CURRENTS, setup.currents)?;
        self.use_registers()
    }

    /// Resets every chip. **Every bias output goes to 0 V**, so turn the amplifiers' drains off
    /// first. Wait 100 µs, and then [`start`](Self::start).
    pub fn reset(&mut self) -> Result<(), SPI::Error> {
        self.broadcast(INTERFACE, [RESET])
    }

    /// Powers a chip's shared stages and these of its channels.
    pub fn enable(&mut self, chip: Address, channels: [bool; 4]) -> Result<(), SPI::Error> {
        let channels = channels.iter().fold(0, |bits, &is_on| bits << 1 | u8::from(is_on));
        self.write_register(chip, self.half(0x02E, 0x02F), channels << 3 | 0x07)
    }

    /// Turns the signal path of every chip on or off: for transmitters, this is the transmitter.
    pub fn switch(&mut self, setup: &Setup, on: bool) -> Result<(), SPI::Error> {
        let state = if on { self.half(0x20, 0x42) } else { 0 };
        self.broadcast(SWITCH, [state | setup.switch_drivers & SWITCH_DRIVERS])
    }

    /// Writes a chip's gains and phases, for the next load, in one frame of 14 bytes.
    #[inline(always)]
    pub fn set_beam(&mut self, chip: Address, codes: [Code; 4]) -> Result<(), SPI::Error> {
        let [a, b, c, d] = codes;
        let frame = [
            (chip.header() | self.half(0x010, 0x01C)).to_be_bytes(),
            [a.gain as u8, b.gain as u8],
            [c.gain as u8, d.gain as u8],
            vector(a.phase),
            vector(b.phase),
            vector(c.phase),
            vector(d.phase),
        ];
        self.spi.write(frame.as_flattened())
    }

    /// Writes a chip's phases alone, in 10 bytes.
    #[inline(always)]
    pub fn set_phases(&mut self, chip: Address, [a, b, c, d]: [u16; 4]) -> Result<(), SPI::Error> {
        let header = (chip.header() | self.half(0x014, 0x020)).to_be_bytes();
        self.spi.write([header, vector(a), vector(b), vector(c), vector(d)].as_flattened())
    }

    /// The same for a run of channels, of which the `first` is counted from 0.
    pub(super) fn set_some_phases(
        &mut self,
        chip: Address,
        first: usize,
        phases: &[u16],
    ) -> Result<(), SPI::Error> {
        let mut frame =
            [(chip.header() | (self.half(0x014, 0x020) + 2 * first as u16)).to_be_bytes(); 5];
        frame[1..].iter_mut().zip(phases).for_each(|(pair, &phase)| *pair = vector(phase));
        self.spi.write(frame[..=phases.len().min(4)].as_flattened())
    }

    /// Makes every chip take up what was written or fetched. A pulse on RX_LOAD or TX_LOAD does
    /// the same, and can reach several chip selects at once.
    pub fn load(&mut self) -> Result<(), SPI::Error> {
        self.broadcast(LOAD, [self.half(1, 2)])
    }

    /// Writes a beam to a position of a chip's RAM.
    #[inline(always)]
    pub fn store(
        &mut self,
        chip: Address,
        position: Position,
        codes: [Code; 4],
    ) -> Result<(), SPI::Error> {
        let address = self.half(0x1000, 0x1800) + 16 * u16::from(position.0);
        let [high, low] = (chip.header() | address).to_be_bytes();
        let [a, b, c, d] = codes;
        let (a, b, c, d) = (channel_bytes(a), channel_bytes(b), channel_bytes(c), channel_bytes(d));
        // Each channel has four bytes, the last reserved. One frame keeps an entry whole.
        #[rustfmt::skip]
        let frame = [
            high, low, a[0], a[1], a[2], 0, b[0], b[1], b[2], 0, c[0], c[1], c[2], 0, d[0], d[1], d[2],
        ];
        self.spi.write(&frame)
    }

    /// Makes every chip fetch a position of its RAM, for the next load. Loads then come from the
    /// RAM until [`use_registers`](Self::use_registers).
    pub fn fetch(&mut self, position: Position) -> Result<(), SPI::Error> {
        self.request(position, false)?;
        self.idle_clocks()
    }

    /// Starts a fetch, which needs six more clocks. The memory control register comes just before
    /// the two positions, so one frame can also turn to the RAM, unless that is `in_use`.
    pub(super) fn request(&mut self, position: Position, in_use: bool) -> Result<(), SPI::Error> {
        let fetch = FETCH | position.0;
        match self.role {
            _ if in_use => self.broadcast(self.half(0x039, 0x03A), [fetch]),
            Role::Receive => self.broadcast(MEMORY, [BYPASS_BIAS_RAM, fetch]),
            Role::Transmit => self.broadcast(MEMORY, [BYPASS_BIAS_RAM, 0, fetch]),
        }
    }

    pub(super) fn idle_clocks(&mut self) -> Result<(), SPI::Error> {
        self.spi.write(&[0xFF])
    }

    /// Makes loads come from what [`set_beam`](Self::set_beam) wrote, as they do after the start.
    pub fn use_registers(&mut self) -> Result<(), SPI::Error> {
        self.broadcast(MEMORY, [BYPASS_BIAS_RAM | BYPASS_BEAM_RAM])
    }

    /// Starts to measure a chip's temperature, which takes about 10 µs.
    pub fn measure_temperature(&mut self, chip: Address) -> Result<(), SPI::Error> {
        self.write_register(chip, ADC_CONTROL, ADC_ON)?;
        self.write_register(chip, ADC_CONTROL, ADC_ON | ADC_START)
    }

    /// The sensor's code, for [`celsius`](crate::protocol::celsius), if the measurement is done.
    pub fn temperature(&mut self, chip: Address) -> Result<Option<u8>, SPI::Error> {
        // A data line that floats high would otherwise pass for a finished conversion.
        let is_done = self.read_register(chip, ADC_CONTROL)? & !ADC_START == ADC_ON | ADC_DONE;
        is_done.then(|| self.read_register(chip, ADC_RESULT)).transpose()
    }

    /// Writes any register of one chip.
    pub fn write_register(
        &mut self,
        chip: Address,
        register: u16,
        value: u8,
    ) -> Result<(), SPI::Error> {
        let [high, low] = (chip.header() | register & REGISTER_BITS).to_be_bytes();
        self.spi.write(&[high, low, value])
    }

    /// Reads a register. The chips share one data line, so only this one drives it meanwhile.
    pub fn read_register(&mut self, chip: Address, register: u16) -> Result<u8, SPI::Error> {
        self.write_register(chip, INTERFACE, ASCENDING | SDO_ACTIVE)?;
        if chip == Address::Chip0 {
            // That write reached the other chips on the line as well.
            for other in [Address::Chip1, Address::Chip2, Address::Chip3] {
                self.write_register(other, INTERFACE, ASCENDING)?;
            }
        }
        let [high, low] = (READ | chip.header() | register & REGISTER_BITS).to_be_bytes();
        let mut frame = [high, low, 0];
        let exchanged = self.spi.transfer_in_place(&mut frame);
        exchanged.and(self.write_register(chip, INTERFACE, ASCENDING))?;
        Ok(frame[2])
    }

    fn broadcast<const N: usize>(
        &mut self,
        register: u16,
        data: [u8; N],
    ) -> Result<(), SPI::Error> {
        const LONGEST: usize = 8;
        const { assert!(N <= LONGEST) };
        let mut frame = [0; 2 + LONGEST];
        [frame[0], frame[1]] = (BROADCAST | register).to_be_bytes();
        frame[2..2 + N].copy_from_slice(&data);
        self.spi.write(&frame[..2 + N])
    }

    /// The one of two addresses or values that belongs to the half of the chip in use.
    #[inline(always)]
    fn half<T>(&self, receive: T, transmit: T) -> T {
        if self.role == Role::Receive { receive } else { transmit }
    }
}
