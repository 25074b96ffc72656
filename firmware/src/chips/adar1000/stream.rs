//! Writing a beam to every ADAR1000 of an array. Each chip's frame is made while the last bytes
//! of the one before are still on the bus.

use super::driver::{Adar1000, Address, Position};
use crate::Board;
use crate::chips::bus::Stream;
use crate::chips::chip::Harness;
use crate::chips::codes::{Codes, Wire};
use crate::protocol::Code;
use embedded_hal::spi::ErrorKind;

type Sent = Result<(), ErrorKind>;

/// The wires of a chip's four channels, of which the last chip may lack some.
pub(super) fn padded(wires: &[Wire]) -> [Wire; 4] {
    core::array::from_fn(|channel| wires.get(channel).copied().unwrap_or(Wire::UNUSED))
}

#[inline(always)]
pub(super) fn is_used(wires: &[Wire; 4]) -> bool {
    wires.iter().any(|&wire| wire != Wire::UNUSED)
}

#[inline(always)]
fn codes_on([a, b, c, d]: &[Wire; 4], codes: Codes) -> [Code; 4] {
    [codes.on(*a), codes.on(*b), codes.on(*c), codes.on(*d)]
}

/// The four channels' entries in `values`, if all feed an element.
#[inline(always)]
fn pick([a, b, c, d]: &[Wire; 4], values: &[u16]) -> Option<[u16; 4]> {
    Some([a.pick(values)?, b.pick(values)?, c.pick(values)?, d.pick(values)?])
}

/// Gives `write` every chip in order, used or not.
#[inline(always)]
fn each_chip<B: Board>(
    Harness { bus, chips, wires }: &mut Harness<B>,
    mut write: impl FnMut(Adar1000<Stream<B>>, Address, &[Wire; 4]) -> Sent,
) -> Sent {
    let (role, per_select, (whole, rest)) = (chips.role, chips.per_select, wires.as_chunks());
    let last = [padded(rest)];
    let (mut line, mut slot) = (0u8, 0);
    for run in [whole, &last[..rest.len().min(1)]] {
        for wires in run {
            let address = Address::ALL[usize::from(slot % 4)];
            write(Adar1000::new(bus.stream(line), role), address, wires)?;
            slot += 1;
            if slot == per_select {
                (line, slot) = (line.wrapping_add(1), 0);
            }
        }
    }
    Ok(())
}

/// Writes the working registers, but for the gains if those are `held` already.
pub(super) fn write_changes<B: Board>(
    harness: &mut Harness<B>,
    new: Codes,
    held: Option<Codes>,
) -> Sent {
    // There are no more elements than channels.
    let gains = new.gains.get(..harness.wires.len()).unwrap_or(new.gains);
    match held {
        Some(held) if starts_with(held.gains, gains) => write_phases(harness, new.phases),
        _ => write_beams(harness, new),
    }
}

/// Slices compare byte by byte on a microcontroller, which would cost more than the steering.
fn starts_with(whole: &[u16], start: &[u16]) -> bool {
    let Some(whole) = whole.get(..start.len()) else { return false };
    let ((left_runs, left), (right_runs, right)) = (whole.as_chunks::<4>(), start.as_chunks::<4>());
    left_runs.iter().zip(right_runs).all(|(left, right)| left == right)
        && left.iter().zip(right).all(|(left, right)| left == right)
}

#[inline(never)]
fn write_phases<B: Board>(harness: &mut Harness<B>, phases: &[u16]) -> Sent {
    each_chip(
        harness,
        #[inline(always)]
        |mut driver, address, wires| match pick(wires, phases) {
            Some(four) => driver.set_phases(address, four),
            None => write_some_phases(driver, address, wires, phases),
        },
    )
}

/// Leaves out the unused channels at either end.
#[cold]
#[inline(never)]
fn write_some_phases<B: Board>(
    mut driver: Adar1000<Stream<B>>,
    address: Address,
    wires: &[Wire; 4],
    phases: &[u16],
) -> Sent {
    let feeds = |wire: &Wire| *wire != Wire::UNUSED;
    let ends = wires.iter().position(feeds).zip(wires.iter().rposition(feeds));
    let Some((first, last)) = ends else { return Ok(()) };
    let phases = wires.map(|wire| wire.pick(phases).unwrap_or(0));
    driver.set_some_phases(address, first, &phases[first..=last])
}

#[inline(never)]
fn write_beams<B: Board>(harness: &mut Harness<B>, codes: Codes) -> Sent {
    each_chip(
        harness,
        #[inline(always)]
        |mut driver, address, wires| match is_used(wires) {
            true => driver.set_beam(address, codes_on(wires, codes)),
            false => Ok(()),
        },
    )
}

/// Writes a position of the RAM.
#[inline(never)]
pub(super) fn store_beams<B: Board>(
    harness: &mut Harness<B>,
    position: Position,
    codes: Codes,
) -> Sent {
    each_chip(
        harness,
        #[inline(always)]
        |mut driver, address, wires| match is_used(wires) {
            true => driver.store(address, position, codes_on(wires, codes)),
            false => Ok(()),
        },
    )
}
