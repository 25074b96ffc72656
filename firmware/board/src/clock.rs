//! The processor's clock, and the time.

use crate::interrupts;
use beamwright_firmware::protocol::{Clock, ClockSource};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use cortex_m::peripheral::{SYST, syst::SystClkSource};
use embedded_hal::delay::DelayNs;
use stm32f4xx_hal::pac::RCC;
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::rcc::{Config, Rcc};

pub const TICK_US: u32 = 10_000;
static TICKS: AtomicU32 = AtomicU32::new(0);

/// Runs at 168 MHz from the 12 MHz crystal, or else at 16 MHz from the internal oscillator.
pub fn start(rcc: RCC) -> (Rcc, Clock) {
    if crystal_and_pll_start(&rcc) {
        let config = Config::hse(12.MHz()).sysclk(168.MHz()).require_pll48clk();
        return described(rcc.freeze(config), ClockSource::Crystal);
    }
    defmt::warn!("the crystal or the PLL did not start; running at 16 MHz");
    rcc.cr().modify(|_, w| w.hseon().clear_bit());
    described(rcc.freeze(Config::hsi()), ClockSource::Internal)
}

fn described(rcc: Rcc, source: ClockSource) -> (Rcc, Clock) {
    let hz = rcc.clocks.sysclk().to_Hz();
    (rcc, Clock { source, hz })
}

/// Whether hardware becomes `ready` within about 100 ms at 16 MHz, or 10 ms at 168 MHz.
pub fn soon(ready: &dyn Fn() -> bool) -> bool {
    (0..200_000).any(|_| ready())
}

/// The ticks that [`Time`] has not yet counted.
#[inline(always)]
pub fn uncounted_ticks() -> u32 {
    TICKS.load(Relaxed)
}

/// Tries both first, because the HAL would wait for them for ever.
fn crystal_and_pll_start(rcc: &RCC) -> bool {
    // A crystal needs 2 ms.
    rcc.cr().modify(|_, w| w.hseon().set_bit());
    if !soon(&|| rcc.cr().read().hserdy().bit()) {
        return false;
    }
    // SAFETY: 12 MHz / 12 × 336 is within the ranges of the PLL, which is off.
    rcc.pllcfgr()
        .modify(|_, w| unsafe { w.pllsrc().hse().pllm().bits(12).plln().bits(336).pllq().bits(7) });
    rcc.cr().modify(|_, w| w.pllon().set_bit());
    let locked = soon(&|| rcc.cr().read().pllrdy().bit());
    rcc.cr().modify(|_, w| w.pllon().clear_bit());
    locked && soon(&|| !rcc.cr().read().pllrdy().bit())
}

/// Time from SysTick, whose interrupt also wakes the main loop to feed the watchdog.
pub struct Time {
    mhz: u32,
    ticks: u64,
}

impl Time {
    pub fn start(mut systick: SYST, rcc: &Rcc) -> Self {
        let mhz = rcc.clocks.sysclk().to_MHz();
        interrupts::on_tick(tick);
        systick.set_clock_source(SystClkSource::Core);
        systick.set_reload(mhz * TICK_US - 1);
        systick.clear_current();
        systick.enable_interrupt();
        systick.enable_counter();
        Self { mhz, ticks: 0 }
    }

    pub fn now_us(&mut self) -> u64 {
        loop {
            self.ticks += u64::from(TICKS.swap(0, Relaxed));
            let into_tick = (SYST::get_reload() - SYST::get_current()) / self.mhz;
            if TICKS.load(Relaxed) == 0 {
                return self.ticks * u64::from(TICK_US) + u64::from(into_tick);
            }
        }
    }
}

impl DelayNs for Time {
    fn delay_ns(&mut self, ns: u32) {
        cortex_m::asm::delay(ns.saturating_mul(self.mhz).div_ceil(1000));
    }
}

#[unsafe(link_section = ".data.tick")]
extern "C" fn tick() {
    TICKS.fetch_add(1, Relaxed);
    interrupts::alert();
}
