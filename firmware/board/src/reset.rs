//! Every way of ending in a reset, and the note that tells the next start why.

use crate::pins::Output;
use beamwright_firmware::Pin;
use beamwright_firmware::protocol::{ResetCause, Restart};
use core::fmt::Write;
use core::mem::MaybeUninit;
use cortex_m::peripheral::SCB;
use cortex_m_rt::ExceptionFrame;
use heapless::String;
use stm32f4xx_hal::pac::RCC;

const COMMANDED: u32 = 0xB3A1_7C01;
const PANICKED: u32 = 0xB3A1_7C02;
const FAULTED: u32 = 0xB3A1_7C03;

/// Any bits are a valid note, since RAM holds anything at power-up.
#[derive(Clone, Copy)]
struct Note {
    kind: u32,
    address: u32,
    text: [u8; 96],
}

#[unsafe(link_section = ".uninit.note")]
static mut NOTE: MaybeUninit<Note> = MaybeUninit::uninit();

fn swap_note(kind: u32, address: u32, message: &str) -> Note {
    let mut text = [0; 96];
    text.iter_mut().zip(message.bytes()).for_each(|(place, byte)| *place = byte);
    let note = (&raw mut NOTE).cast::<Note>();
    // SAFETY: called only before interrupts start and after they have been masked.
    unsafe {
        let old = note.read_volatile();
        note.write_volatile(Note { kind, address, text });
        old
    }
}

/// Why the processor started. Call it once, first of all.
pub fn take_cause() -> ResetCause {
    // SAFETY: nothing else uses the reset flags.
    let rcc = unsafe { RCC::steal() };
    let flags = rcc.csr().read();
    rcc.csr().modify(|_, w| w.rmvf().set_bit());

    let note = swap_note(0, 0, "");
    match note.kind {
        _ if flags.borrstf().bit() || flags.porrstf().bit() => ResetCause::PowerOn,
        _ if flags.wdgrstf().bit() => ResetCause::Watchdog,
        COMMANDED => ResetCause::Commanded,
        FAULTED => ResetCause::Fault(note.address),
        PANICKED => {
            let printable =
                note.text.iter().take_while(|&&byte| byte != 0).filter(|byte| byte.is_ascii());
            ResetCause::Panic(printable.map(|&byte| char::from(byte)).collect())
        }
        _ if flags.padrstf().bit() => ResetCause::External,
        _ => ResetCause::PowerOn,
    }
}

/// The amplifiers go off here. The chips go off at the next start, which has a bus it can trust.
fn reset(kind: u32, address: u32, message: &str) -> ! {
    cortex_m::interrupt::disable();
    Output::of(Pin::Transmit).drive(false);
    swap_note(kind, address, message);
    SCB::sys_reset()
}

pub fn restart(how: Restart) -> ! {
    match how {
        Restart::Panic => panic!("rehearsed on command"),
        Restart::Fault => cortex_m::asm::udf(),
        Restart::Hang => loop {
            cortex_m::asm::wfi();
        },
        _ => reset(COMMANDED, 0, ""),
    }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    // What does not fit is left out.
    let mut message = String::<96>::new();
    if let Some(place) = info.location() {
        let _ = write!(
            message,
            "{}:{}: ",
            place.file().rsplit(['/', '\\']).next().unwrap_or(""),
            place.line()
        );
    }
    let _ = write!(message, "{}", info.message());
    reset(PANICKED, 0, &message)
}

#[cortex_m_rt::exception]
unsafe fn HardFault(frame: &ExceptionFrame) -> ! {
    reset(FAULTED, frame.pc(), "")
}
