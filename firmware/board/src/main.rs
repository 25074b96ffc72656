//! The controller on the Adafruit Feather STM32F405. The same image runs in QEMU's
//! `netduinoplus2`, so every wait on hardware that QEMU lacks is bounded.

#![no_std]
#![no_main]

mod clock;
mod feather;
mod flash;
mod pins;
mod reset;
mod serial;

use beamwright_firmware::{Board, Controller, Memory};
use defmt_rtt as _;
use feather::Feather;

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut MEMORY: Memory = Memory::new();

    let cause = reset::take_cause();
    defmt::info!("Beamwright {=str} starts", env!("CARGO_PKG_VERSION"));
    let mut controller = Controller::new(Feather::take(), MEMORY, cause);
    loop {
        controller.board().keep_alive();
        match serial::next_byte() {
            Some(byte) => controller.receive(byte),
            None => {
                let (now_us, triggered) = controller.board().events();
                controller.poll(now_us, triggered);
                if !controller.is_scanning() {
                    serial::sleep_unless_received();
                }
            }
        }
    }
}
