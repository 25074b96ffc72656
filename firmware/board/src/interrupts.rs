//! The vector table, in RAM.
//!
//! While the flash is erased, which takes a second or two, every fetch from it stalls. The table
//! and all the handlers therefore lie in RAM, and a handler may call only what is inlined into it.

use core::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use cortex_m::peripheral::SCB;
use stm32f4xx_hal::pac::{Interrupt, NVIC};

const EXCEPTIONS: usize = 16;
const SYSTICK: usize = 15;
const VECTORS: usize = EXCEPTIONS + 82;

#[repr(align(512))]
struct Table([AtomicU32; VECTORS]);

static TABLE: Table = Table([const { AtomicU32::new(0) }; VECTORS]);
static HAS_WORK: AtomicBool = AtomicBool::new(false);
static ALERT: AtomicBool = AtomicBool::new(false);

/// Moves the vector table to RAM.
pub fn start(scb: &mut SCB) {
    unsafe extern "C" {
        static __vector_table: [u32; VECTORS];
    }
    // SAFETY: the linker script puts the table there, and nothing writes to it.
    for (entry, &vector) in TABLE.0.iter().zip(unsafe { &__vector_table }) {
        entry.store(vector, Relaxed);
    }
    cortex_m::asm::dsb();
    // SAFETY: the copy is whole, and aligned as its length requires.
    unsafe { scb.vtor.write(&raw const TABLE as u32) };
    cortex_m::asm::dsb();
}

/// Sets SysTick's handler.
pub fn on_tick(handler: extern "C" fn()) {
    TABLE.0[SYSTICK].store(handler as usize as u32, Relaxed);
}

/// Sets an interrupt's handler, and enables it.
pub fn on(interrupt: Interrupt, handler: extern "C" fn()) {
    TABLE.0[EXCEPTIONS + interrupt as usize].store(handler as usize as u32, Relaxed);
    cortex_m::asm::dsb();
    // SAFETY: the handlers share only atomics, so no critical section depends on the mask.
    unsafe { NVIC::unmask(interrupt) };
}

/// Ends [`wait_for_work`].
#[inline(always)]
pub fn wake() {
    HAS_WORK.store(true, Relaxed);
}

/// Wakes the main loop, and asks it to look at the time and the trigger.
#[inline(always)]
pub fn alert() {
    ALERT.store(true, Relaxed);
    wake();
}

/// Whether [`alert`] has been called since this last was.
#[inline]
pub fn take_alert() -> bool {
    ALERT.load(Relaxed) && ALERT.swap(false, Relaxed)
}

/// Sleeps, unless or until [`wake`] has been called since this last was.
pub fn wait_for_work() {
    let mut has_work = false;
    while !has_work {
        // With interrupts masked, work cannot slip in between the look and the sleep.
        cortex_m::interrupt::disable();
        has_work = HAS_WORK.load(Relaxed);
        if has_work {
            HAS_WORK.store(false, Relaxed)
        } else {
            sleep()
        }
        // SAFETY: the main loop calls this outside any critical section.
        unsafe { cortex_m::interrupt::enable() };
    }
}

/// Waits for an interrupt, without leaving the caller's memory.
#[inline(always)]
pub fn sleep() {
    // SAFETY: the instruction only waits.
    unsafe { core::arch::asm!("wfi", options(nostack, preserves_flags)) };
}
