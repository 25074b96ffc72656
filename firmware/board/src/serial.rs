//! USART3 on the pins marked TX and RX, under interrupt both ways.

use crate::clock::Time;
use crate::{interrupts, watchdog};
use beamwright_firmware::{Input, InputQueue};
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU8, AtomicUsize};
use embedded_hal::delay::DelayNs;
use stm32f4xx_hal::gpio::{PB10, PB11};
use stm32f4xx_hal::pac::{Interrupt, USART3};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::rcc::Rcc;
use stm32f4xx_hal::serial::Serial;

/// Room for the lines that fill the whole beam table.
pub static INPUT: InputQueue<4096> = InputQueue::new();

/// Room for any frame, so that a scan goes on while a reply is sent.
static OUTPUT: [AtomicU8; 1024] = [const { AtomicU8::new(0) }; 1024];
static QUEUED: AtomicUsize = AtomicUsize::new(0);
static SENT: AtomicUsize = AtomicUsize::new(0);

/// Three characters at 115200 baud.
const LISTENING_US: u32 = 260;

#[inline(always)]
fn usart() -> USART3 {
    // SAFETY: only the handler reads the data register, and `send` writes it only when the
    // handler has nothing to write.
    unsafe { USART3::steal() }
}

pub fn start(usart3: USART3, tx: PB10, rx: PB11, rcc: &mut Rcc, time: &mut Time) {
    let pins = (tx, rx.into_alternate().internal_pull_up(true));
    let _: Serial<_> = defmt::unwrap!(Serial::new(usart3, pins, 115_200.bps(), rcc).ok());
    time.delay_us(LISTENING_US);
    if usart().sr().read().rxne().bit() {
        // The overrun that this wait has caused is no loss of its own.
        INPUT.join_midway();
        INPUT.push(usart().dr().read().dr().bits() as u8);
    }
    usart().cr1().modify(|_, w| w.rxneie().set_bit());
    interrupts::on(Interrupt::USART3, serve);
}

/// Queues bytes, and waits only if there is no room. There is no flow control.
pub fn send(mut bytes: &[u8]) {
    if QUEUED.load(Relaxed) == SENT.load(Acquire) {
        while let [byte, rest @ ..] = bytes
            && usart().sr().read().txe().bit()
        {
            usart().dr().write(|w| w.dr().set((*byte).into()));
            bytes = rest;
        }
    }
    for &byte in bytes {
        let queued = QUEUED.load(Relaxed);
        while queued.wrapping_sub(SENT.load(Acquire)) == OUTPUT.len() {
            watchdog::feed();
            interrupts::sleep();
        }
        OUTPUT[queued % OUTPUT.len()].store(byte, Relaxed);
        QUEUED.store(queued.wrapping_add(1), Release);
        // If the handler clears the bit in the middle of this, it only runs once more.
        usart().cr1().modify(|_, w| w.txeie().set_bit());
    }
}

/// Waits until the last stop bit is out.
pub fn flush() {
    while QUEUED.load(Relaxed) != SENT.load(Acquire) || !usart().sr().read().tc().bit() {}
}

#[unsafe(link_section = ".data.serve_usart")]
extern "C" fn serve() {
    let status = usart().sr().read();
    // Reading the status and then the data also clears the errors.
    let read = || usart().dr().read().dr().bits() as u8;
    if status.ore().bit() | status.fe().bit() {
        let byte = read();
        if status.rxne().bit() && !status.fe().bit() {
            INPUT.push(byte);
        }
        INPUT.lose();
        interrupts::wake();
    } else if status.rxne().bit() {
        let byte = read();
        INPUT.push(byte);
        // The clock's tick wakes the main loop long before the queue can fill.
        if Input::Byte(byte).is_decisive() {
            interrupts::wake();
        }
    } else if status.txe().bit() && usart().cr1().read().txeie().bit() {
        let sent = SENT.load(Relaxed);
        if sent == QUEUED.load(Acquire) {
            usart().cr1().modify(|_, w| w.txeie().clear_bit());
        } else {
            usart().dr().write(|w| w.dr().set(OUTPUT[sent % OUTPUT.len()].load(Relaxed).into()));
            SENT.store(sent.wrapping_add(1), Release);
        }
    }
}
