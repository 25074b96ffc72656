//! Steers a 4 × 4 array on four ADAR1000s, from an STM32F100 with no FPU.
//!
//! Each line on the UART holds θ and φ in thousandths of a degree, such as `30000 -45000`. The
//! answer is `ok` once the beam is latched, or `?`. To move this to another microcontroller,
//! replace `board` with its HAL: the driver takes any `SpiDevice`.

#![no_std]
#![no_main]

mod board;

use beamwright_core::control::{Cosines, PhaseSteps, Site, Tuning, Turn};
use beamwright_core::{Frequency, Vec3};
use beamwright_firmware::chips::adar1000::{Adar1000, Address, Setup};
use beamwright_firmware::protocol::{Code, Role};
use board::Uart;
use embedded_hal::spi::SpiDevice;

const SIDE: usize = 4;
const ELEMENTS: usize = SIDE * SIDE;
const SPACING_M: f64 = 0.015;
const FREQUENCY_HZ: f64 = 10e9;
/// Each element's phase correction, from a calibration.
const OFFSETS: [Turn; ELEMENTS] = [Turn::ZERO; ELEMENTS];
/// Each element's gain code. For a taper, take them from `beamwright steer`.
const GAINS: [u16; ELEMENTS] = [0xFF; ELEMENTS];

/// What is worked out once.
struct Array {
    sites: [Site; ELEMENTS],
    tuning: Tuning,
    steps: PhaseSteps,
}

impl Array {
    fn new() -> beamwright_core::Result<Self> {
        let centred = |index: usize| (index as f64 - (SIDE - 1) as f64 / 2.0) * SPACING_M;
        let positions: [Vec3; ELEMENTS] =
            core::array::from_fn(|n| Vec3::new(centred(n % SIDE), centred(n / SIDE), 0.0));
        let step = Site::step_for(&positions);
        let sites = positions.map(|position| Site::nearest(position, step));
        let tuning = Tuning::for_steering(&sites, step, Frequency::from_hz(FREQUENCY_HZ)?)?;
        Ok(Self { sites, tuning, steps: PhaseSteps::new(7)? })
    }

    /// The codes of a beam, in integers alone.
    fn codes(&self, direction: Cosines) -> beamwright_core::Result<[Code; ELEMENTS]> {
        let mut phases = [0; ELEMENTS];
        self.tuning.steer(&self.sites, &OFFSETS, direction, self.steps, &mut phases)?;
        Ok(core::array::from_fn(|n| Code { phase: phases[n], gain: GAINS[n] }))
    }
}

fn start<SPI: SpiDevice>(chips: &mut Adar1000<SPI>) -> Result<(), SPI::Error> {
    chips.start(&Setup::DEFAULT)?;
    for address in Address::ALL {
        chips.enable(address, [true; 4])?;
    }
    chips.switch(&Setup::DEFAULT, true)
}

/// Writes four elements to each chip, and then latches all chips at once.
fn apply<SPI: SpiDevice>(chips: &mut Adar1000<SPI>, codes: &[Code]) -> Result<(), SPI::Error> {
    for (address, &four) in Address::ALL.into_iter().zip(codes.as_chunks().0) {
        chips.set_beam(address, four)?;
    }
    chips.load()
}

/// Reads a whole line, and gives its direction if it holds one.
fn read_direction(uart: &mut Uart) -> Option<Cosines> {
    let (mut line, mut length) = ([0; 24], 0usize);
    for byte in core::iter::repeat_with(|| uart.read()).take_while(|&byte| byte != b'\n') {
        line.get_mut(length).into_iter().for_each(|place| *place = byte);
        length = length.saturating_add(1);
    }
    let words = line.get(..length)?.split(u8::is_ascii_whitespace);
    let mut angles = words.filter(|word| !word.is_empty()).map(angle);
    let direction = Cosines::new(angles.next()??, angles.next()??);
    angles.next().is_none().then_some(direction)
}

fn angle(word: &[u8]) -> Option<Turn> {
    let millidegrees: i32 = str::from_utf8(word).ok()?.parse().ok()?;
    Some(Turn::from_microdegrees(millidegrees.checked_mul(1000)?))
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (spi, mut uart) = board::take();
    let mut chips = Adar1000::new(spi, Role::Receive);
    let array = Array::new().ok().filter(|_| start(&mut chips).is_ok());
    uart.write(if array.is_some() { b"ready\n" } else { b"failed\n" });
    loop {
        let direction = read_direction(&mut uart);
        let codes = array.as_ref().zip(direction).and_then(|(array, to)| array.codes(to).ok());
        let is_latched = codes.is_some_and(|codes| apply(&mut chips, &codes).is_ok());
        uart.write(if is_latched { b"ok\n" } else { b"?\n" });
    }
}

/// The language asks for a handler, but this one calls a function that does not exist. So the
/// image links only if the compiler has removed every path to a panic, and the handler with them.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn this_image_can_panic() -> !;
    }
    this_image_can_panic()
}
