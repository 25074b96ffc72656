//! The controller on the Adafruit Feather STM32F405. The same image runs in QEMU's
//! `netduinoplus2`, so every wait on hardware that QEMU lacks is bounded.

#![no_std]
#![no_main]

mod clock;
mod feather;
mod flash;
mod interrupts;
mod led;
mod pins;
mod reset;
mod serial;
mod spi;
mod trigger;
mod usb;
mod watchdog;

use beamwright_firmware::{Board, Controller, FullMemory, Port};
use defmt_rtt as _;
use feather::{Feather, Route};

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut MEMORY: FullMemory = FullMemory::new();

    let cause = reset::take_cause();
    defmt::info!("Beamwright {=str} starts", env!("CARGO_PKG_VERSION"));
    let mut controller = Controller::with_memory(Feather::take(), MEMORY, cause);
    let (mut uart, mut usb) = (Port::default(), Port::default());
    loop {
        // The ports take turns, so a flood on one cannot shut out the other.
        controller.board().route = Route::Uart;
        controller.receive_from(&mut uart, &serial::INPUT);
        if usb::has_work()
            && let Some(input) = controller.board().usb_input()
        {
            controller.board().route = Route::Usb;
            controller.receive_on(&mut usb, input);
        }

        let has_input = !serial::INPUT.is_empty() || usb::has_work();
        if interrupts::take_alert() || controller.is_busy() {
            let now_us = controller.board().now_us();
            if has_input {
                controller.keep_pace(now_us);
            } else {
                controller.poll(now_us, false);
                controller.idle_on(&mut uart, now_us);
                controller.idle_on(&mut usb, now_us);
            }
            led::show(controller.condition(), controller.board().clock(), now_us);
            controller.board().keep_alive();
        } else if !has_input {
            interrupts::wait_for_work();
        }
    }
}
