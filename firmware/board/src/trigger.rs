//! The trigger input on D5. Its edges are counted under interrupt, so none is lost while the
//! controller is busy.

use crate::interrupts;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use stm32f4xx_hal::gpio::{Edge, ExtiPin, PC7};
use stm32f4xx_hal::pac::{EXTI, Interrupt};
use stm32f4xx_hal::syscfg::SysCfg;

static EDGES: AtomicU32 = AtomicU32::new(0);

pub fn start(pin: PC7, mut exti: EXTI, syscfg: &mut SysCfg) {
    let mut pin = pin.into_pull_down_input();
    pin.make_interrupt_source(syscfg);
    pin.trigger_on_edge(&mut exti, Edge::Rising);
    pin.enable_interrupt(&mut exti);
    interrupts::on(Interrupt::EXTI9_5, count_edge);
}

/// The rising edges since the last call.
pub fn take_edges() -> u32 {
    EDGES.swap(0, Relaxed)
}

#[unsafe(link_section = ".data.count_edge")]
extern "C" fn count_edge() {
    // SAFETY: only this handler uses the pending register.
    let exti = unsafe { EXTI::steal() };
    // The flag takes a few cycles to clear, so the handler may be entered again without it.
    if exti.pr().read().pr7().bit() {
        exti.pr().write(|w| w.pr7().clear());
        EDGES.fetch_add(1, Relaxed);
        interrupts::alert();
    }
}
