//! The independent watchdog, which resets the processor after a second without food.

use crate::clock;
use stm32f4xx_hal::pac::{DBGMCU, IWDG};

/// Starts it. Its oscillator runs at 17 to 47 kHz, so the second is from 0.68 to 1.9 s.
pub fn start(iwdg: IWDG, debug: DBGMCU) {
    // A debugger that halts the processor halts the watchdog too.
    debug.apb1_fz().modify(|_, w| w.dbg_iwdg_stop().set_bit());
    iwdg.kr().write(|w| w.key().start());
    iwdg.kr().write(|w| w.key().unlock());
    iwdg.pr().write(|w| w.pr().divide_by32());
    iwdg.rlr().write(|w| w.rl().set(1000));
    // Each value has its own flag, which clears when the slow clock has taken it up.
    clock::soon(&|| {
        let status = iwdg.sr().read();
        !status.pvu().bit() && !status.rvu().bit()
    });
    feed();
}

#[inline(always)]
pub fn feed() {
    // SAFETY: a single write, which is harmless at any time after the start.
    unsafe { IWDG::steal() }.kr().write(|w| w.key().feed());
}
