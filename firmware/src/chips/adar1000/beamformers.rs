//! An array's ADAR1000s, as the controller drives them.

use super::driver::{Adar1000, Address, Position};
use super::setup::Setup;
use super::stream::{is_used, padded, store_beams, write_changes};
use crate::Board;
use crate::chips::bus::{Bus, Device, Lines, Selection};
use crate::chips::chip::{Chip, ChipState, Harness};
use crate::chips::codes::{Codes, Wire};
use crate::protocol::{Fault, Latch, Role};
use embedded_hal::spi::ErrorKind;

const SCRATCHPAD: u16 = 0x00A;
/// With 20 µs between polls, a hundred times the length of a conversion.
const ADC_POLLS: usize = 50;

pub(in crate::chips) struct Beamformers;

/// A chip that feeds at least one element.
#[derive(Clone, Copy)]
struct Place {
    number: usize,
    line: u8,
    address: Address,
    wires: [Wire; 4],
}

impl Place {
    fn driver<'b, 'a, B: Board>(
        &self,
        bus: &'b mut Bus<'a, B>,
        role: Role,
    ) -> Adar1000<Device<'b, 'a, B>> {
        Adar1000::new(bus.device(Lines::One(self.line)), role)
    }

    /// What the start-up leaves in the scratchpad. It differs from chip to chip, so that two chips
    /// at one address are noticed, and is never what a stuck data line or a fresh chip gives.
    fn mark(&self) -> u8 {
        1 + (self.number * 37 % 253) as u8
    }
}

/// The chips that feed an element, in order.
fn places<'a, B>(harness: &Harness<'a, B>) -> impl Iterator<Item = Place> + use<'a, B> {
    let per_select = usize::from(harness.chips.per_select).clamp(1, Address::ALL.len());
    let place = move |(number, wires)| Place {
        number,
        line: (number / per_select) as u8,
        address: Address::ALL[number % per_select],
        wires: padded(wires),
    };
    harness.wires.chunks(4).enumerate().map(place).filter(|place| is_used(&place.wires))
}

fn place_of<B>(harness: &Harness<B>, chip: usize) -> Result<Place, Fault> {
    places(harness).find(|place| place.number == chip).ok_or(Fault::OutOfRange)
}

fn all_chips<'b, 'a, B: Board>(harness: &'b mut Harness<'a, B>) -> Adar1000<Device<'b, 'a, B>> {
    Adar1000::new(harness.bus.device(Lines::All), harness.chips.role)
}

fn bus_fault(_: ErrorKind) -> Fault {
    Fault::Bus
}

impl<B: Board> Chip<B> for Beamformers {
    fn selection(&self) -> Selection {
        Selection::ChipSelect
    }

    fn apply(
        &self,
        harness: &mut Harness<B>,
        new: Codes,
        held: Option<Codes>,
    ) -> Result<(), Fault> {
        write_changes(harness, new, held).map_err(bus_fault)?;
        if held.is_none() {
            all_chips(harness).use_registers().map_err(bus_fault)?;
        }
        latch(harness)
    }

    fn start(&self, harness: &mut Harness<B>) -> Result<(), Fault> {
        let (setup, role) = (Setup::with(&harness.chips.registers), harness.chips.role);
        all_chips(harness).start(&setup).map_err(bus_fault)?;
        for place in places(harness) {
            harness.bus.keep_alive();
            let mut driver = place.driver(&mut harness.bus, role);
            let channels = place.wires.map(|wire| wire != Wire::UNUSED);
            driver.enable(place.address, channels).map_err(bus_fault)?;
            driver.write_register(place.address, SCRATCHPAD, place.mark()).map_err(bus_fault)?;
        }
        self.transmit(harness, false)
    }

    fn check(
        &self,
        harness: &mut Harness<B>,
        each: &mut dyn FnMut(usize, ChipState),
    ) -> Result<(), Fault> {
        for place in places(harness) {
            harness.bus.keep_alive();
            let driver = place.driver(&mut harness.bus, harness.chips.role);
            each(place.number, state_of(driver, place).map_err(bus_fault)?);
        }
        Ok(())
    }

    fn read_register(
        &self,
        harness: &mut Harness<B>,
        chip: usize,
        register: u16,
    ) -> Result<u8, Fault> {
        let place = place_of(harness, chip)?;
        let mut driver = place.driver(&mut harness.bus, harness.chips.role);
        driver.read_register(place.address, register).map_err(bus_fault)
    }

    /// A receiver is always on.
    fn transmit(&self, harness: &mut Harness<B>, on: bool) -> Result<(), Fault> {
        let (setup, role) = (Setup::with(&harness.chips.registers), harness.chips.role);
        all_chips(harness).switch(&setup, on || role == Role::Receive).map_err(bus_fault)
    }

    fn has_ram(&self) -> bool {
        true
    }

    fn store(&self, harness: &mut Harness<B>, position: u8, codes: Codes) -> Result<(), Fault> {
        let position = Position::new(position).ok_or(Fault::OutOfRange)?;
        store_beams(harness, position, codes).map_err(bus_fault)
    }

    /// It takes at most eight bytes for each select line.
    fn recall(&self, harness: &mut Harness<B>, position: u8, from_ram: bool) -> Result<(), Fault> {
        let position = Position::new(position).ok_or(Fault::OutOfRange)?;
        // After the longest frame, the 16 clocks of the load's own header have to serve the fetch.
        let is_longest = !from_ram && harness.chips.role == Role::Transmit;
        let needs_clocks = !is_longest || harness.chips.latch == Latch::Pin;
        let mut driver = all_chips(harness);
        driver.request(position, from_ram).map_err(bus_fault)?;
        if needs_clocks {
            driver.idle_clocks().map_err(bus_fault)?;
        }
        latch(harness)
    }

    fn temperature(&self, harness: &mut Harness<B>, chip: usize) -> Result<u8, Fault> {
        let place = place_of(harness, chip)?;
        let Harness { bus, chips, .. } = harness;
        place.driver(bus, chips.role).measure_temperature(place.address).map_err(bus_fault)?;
        for _ in 0..ADC_POLLS {
            bus.pause_us(20)?;
            let mut driver = place.driver(bus, chips.role);
            if let Some(code) = driver.temperature(place.address).map_err(bus_fault)? {
                return Ok(code);
            }
        }
        Err(Fault::SensorTimeout)
    }
}

fn state_of<B: Board>(
    mut driver: Adar1000<Device<B>>,
    place: Place,
) -> Result<ChipState, ErrorKind> {
    if driver.read_register(place.address, SCRATCHPAD)? == place.mark() {
        return Ok(ChipState::Ready);
    }
    driver.write_register(place.address, SCRATCHPAD, !place.mark())?;
    let answers = driver.read_register(place.address, SCRATCHPAD)? == !place.mark();
    Ok(if answers { ChipState::Unstarted } else { ChipState::Silent })
}

fn latch<B: Board>(harness: &mut Harness<B>) -> Result<(), Fault> {
    harness.bus.finish()?;
    let latched = match harness.chips.latch {
        Latch::Spi => all_chips(harness).load().map_err(bus_fault).and(harness.bus.finish()),
        Latch::Pin => harness.bus.pulse_load(),
    };
    latched.map_err(|_| Fault::BeamUnknown)
}
