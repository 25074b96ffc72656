//! An array's ADAR1000s, as the controller drives them.

use super::driver::{Adar1000, Address, Position};
use super::setup::Setup;
use crate::Board;
use crate::chips::bus::{Bus, Device, Lines, Selection};
use crate::chips::chip::{Chip, ChipState, Harness};
use crate::chips::codes::{Codes, Wire};
use crate::protocol::{Code, Fault, Latch, Role};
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
    #[inline(always)]
    fn driver<'b, 'a, B: Board>(
        &self,
        bus: &'b mut Bus<'a, B>,
        role: Role,
    ) -> Adar1000<Device<'b, 'a, B>> {
        Adar1000::new(bus.device(Lines::One(self.line)), role)
    }

    #[inline(always)]
    fn codes(&self, codes: Codes) -> [Code; 4] {
        let [a, b, c, d] = self.wires;
        [codes.on(a), codes.on(b), codes.on(c), codes.on(d)]
    }

    /// The four channels' entries in `values`, if all feed an element.
    #[inline(always)]
    fn pick(&self, values: &[u16]) -> Option<[u16; 4]> {
        let [a, b, c, d] = self.wires;
        Some([a.pick(values)?, b.pick(values)?, c.pick(values)?, d.pick(values)?])
    }

    /// What the start-up leaves in the scratchpad. It differs from chip to chip, so that two chips
    /// at one address are noticed, and is never what a stuck data line or a fresh chip gives.
    fn mark(&self) -> u8 {
        1 + (self.number * 37 % 253) as u8
    }
}

/// The chips that feed an element, in order.
struct Places<'a> {
    wires: &'a [Wire],
    per_select: usize,
    number: usize,
}

impl<'a> Places<'a> {
    fn of<B>(harness: &Harness<'a, B>) -> Self {
        Self { wires: harness.wires, per_select: harness.chips.per_select.max(1).into(), number: 0 }
    }

    fn numbered(mut self, chip: usize) -> Result<Place, Fault> {
        self.find(|place| place.number == chip).ok_or(Fault::OutOfRange)
    }

    /// The wires of a last chip that has fewer than four.
    #[cold]
    fn padded(wires: &[Wire]) -> [Wire; 4] {
        core::array::from_fn(|channel| wires.get(channel).copied().unwrap_or(Wire::UNUSED))
    }
}

impl Iterator for Places<'_> {
    type Item = Place;

    #[inline(always)]
    fn next(&mut self) -> Option<Place> {
        loop {
            let (wires, rest) = match self.wires.split_first_chunk() {
                Some((wires, rest)) => (*wires, rest),
                None if self.wires.is_empty() => return None,
                None => (Self::padded(self.wires), &[][..]),
            };
            let number = self.number;
            (self.wires, self.number) = (rest, number + 1);
            if wires.iter().any(|&wire| wire != Wire::UNUSED) {
                let address = Address::ALL[number % self.per_select % 4];
                return Some(Place {
                    number,
                    line: (number / self.per_select) as u8,
                    address,
                    wires,
                });
            }
        }
    }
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
        // There are no more elements than channels.
        let gains = new.gains.get(..harness.wires.len()).unwrap_or(new.gains);
        match held {
            Some(held) if starts_with(held.gains, gains) => write_phases(harness, new),
            _ => write_beams(harness, new),
        }
        .map_err(bus_fault)?;
        if held.is_none() {
            all_chips(harness).use_registers().map_err(bus_fault)?;
        }
        latch(harness)
    }

    fn start(&self, harness: &mut Harness<B>) -> Result<(), Fault> {
        let (setup, role) = (Setup::with(&harness.chips.registers), harness.chips.role);
        all_chips(harness).start(&setup).map_err(bus_fault)?;
        for place in Places::of(harness) {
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
        for place in Places::of(harness) {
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
        let place = Places::of(harness).numbered(chip)?;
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
        let (position, role) =
            (Position::new(position).ok_or(Fault::OutOfRange)?, harness.chips.role);
        for place in Places::of(harness) {
            let mut driver = place.driver(&mut harness.bus, role);
            driver.store(place.address, position, place.codes(codes)).map_err(bus_fault)?;
        }
        Ok(())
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
        let place = Places::of(harness).numbered(chip)?;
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

/// Slices compare byte by byte on a microcontroller, which would cost more than the steering.
fn starts_with(whole: &[u16], start: &[u16]) -> bool {
    let Some(whole) = whole.get(..start.len()) else { return false };
    let ((left_runs, left), (right_runs, right)) = (whole.as_chunks::<4>(), start.as_chunks::<4>());
    left_runs.iter().zip(right_runs).all(|(left, right)| left == right)
        && left.iter().zip(right).all(|(left, right)| left == right)
}

#[inline(never)]
fn write_phases<B: Board>(harness: &mut Harness<B>, codes: Codes) -> Result<(), ErrorKind> {
    let role = harness.chips.role;
    for place in Places::of(harness) {
        let mut driver = place.driver(&mut harness.bus, role);
        match place.pick(codes.phases) {
            Some(phases) => driver.set_phases(place.address, phases)?,
            None => write_some_phases(driver, place, codes)?,
        }
    }
    Ok(())
}

/// Leaves out the unused channels at either end.
#[cold]
fn write_some_phases<B: Board>(
    mut driver: Adar1000<Device<B>>,
    place: Place,
    codes: Codes,
) -> Result<(), ErrorKind> {
    let is_used = |wire: &Wire| *wire != Wire::UNUSED;
    let first = place.wires.iter().position(is_used).unwrap_or(0);
    let last = place.wires.iter().rposition(is_used).unwrap_or(3);
    let phases = place.codes(codes).map(|code| code.phase);
    driver.set_some_phases(place.address, first, &phases[first..=last])
}

#[inline(never)]
fn write_beams<B: Board>(harness: &mut Harness<B>, codes: Codes) -> Result<(), ErrorKind> {
    let role = harness.chips.role;
    for place in Places::of(harness) {
        place.driver(&mut harness.bus, role).set_beam(place.address, place.codes(codes))?;
    }
    Ok(())
}

fn latch<B: Board>(harness: &mut Harness<B>) -> Result<(), Fault> {
    harness.bus.finish()?;
    let latched = match harness.chips.latch {
        Latch::Spi => all_chips(harness).load().map_err(bus_fault).and(harness.bus.finish()),
        Latch::Pin => harness.bus.pulse_load(),
    };
    latched.map_err(|_| Fault::BeamUnknown)
}
