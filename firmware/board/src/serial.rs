//! USART3 on the pins marked TX and RX, received under interrupt.

use beamwright_firmware::protocol::frame::MAX_FRAME;
use core::cell::RefCell;
use cortex_m::interrupt::{Mutex, free};
use heapless::Deque;
use stm32f4xx_hal::gpio::{PB10, PB11};
use stm32f4xx_hal::pac::{self, USART3, interrupt};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::rcc::Rcc;
use stm32f4xx_hal::serial::{Event, Serial, Tx};

/// Room for a whole frame that arrives while the last is being carried out.
static RECEIVED: Mutex<RefCell<Deque<u8, MAX_FRAME>>> = Mutex::new(RefCell::new(Deque::new()));

pub fn start(usart: USART3, tx: PB10, rx: PB11, rcc: &mut Rcc) -> Tx<USART3> {
    let pins = (tx, rx.into_alternate().internal_pull_up(true));
    let mut serial: Serial<_> = defmt::unwrap!(Serial::new(usart, pins, 115_200.bps(), rcc).ok());
    serial.listen(Event::RxNotEmpty);
    // SAFETY: the handler shares only `RECEIVED`, inside critical sections.
    unsafe { pac::NVIC::unmask(pac::Interrupt::USART3) };
    serial.split().0
}

pub fn next_byte() -> Option<u8> {
    free(|section| RECEIVED.borrow(section).borrow_mut().pop_front())
}

/// With interrupts masked, a byte cannot slip in between the look and the sleep.
pub fn sleep_unless_received() {
    free(|section| {
        if RECEIVED.borrow(section).borrow().is_empty() {
            cortex_m::asm::wfi();
        }
    });
}

#[interrupt]
fn USART3() {
    // SAFETY: only this handler reads the data register.
    let usart = unsafe { USART3::steal() };
    // Reading the status and then the data also clears an overrun.
    let status = usart.sr().read();
    if status.rxne().bit() || status.ore().bit() {
        let byte = usart.dr().read().dr().bits() as u8;
        // A byte that finds no room damages one frame, which the host sends again.
        let _ = free(|section| RECEIVED.borrow(section).borrow_mut().push_back(byte));
    }
}
