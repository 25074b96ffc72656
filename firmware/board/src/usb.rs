//! The USB-C socket as a serial port. It needs the crystal's 48 MHz.
//!
//! The driver lies in flash, so the interrupt only masks itself and leaves the work to the main
//! loop. The core holds the host back meanwhile.

use crate::{clock, interrupts};
use beamwright_firmware::{Input, UsbSerial};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use cortex_m::singleton;
use stm32f4xx_hal::otg_fs::{USB, UsbBus, UsbBusType};
use stm32f4xx_hal::pac::{Interrupt, NVIC, OTG_FS_GLOBAL};
use stm32f4xx_hal::rcc::{Enable, Rcc};
use usb_device::bus::UsbBusAllocator;

pub type Usb = UsbSerial<'static, UsbBusType>;

static HAS_WORK: AtomicBool = AtomicBool::new(false);

/// Attaches to the bus, unless the core does not respond. It can be called only once.
#[inline(never)]
pub fn start(core: USB, rcc: &mut Rcc) -> Option<&'static mut Usb> {
    if !core_resets(&core.usb_global, rcc) {
        defmt::warn!("the USB core did not start");
        return None;
    }
    let packets = singleton!(: [u32; 64] = [0; 64])?;
    let bus = singleton!(: UsbBusAllocator<UsbBusType> = UsbBus::new(core, packets))?;
    let usb = singleton!(: Usb = UsbSerial::new(bus, serial_number()?))?;
    interrupts::on(Interrupt::OTG_FS, defer);
    Some(usb)
}

/// Tries it first, because the driver would wait for it for ever.
fn core_resets(core: &OTG_FS_GLOBAL, rcc: &mut Rcc) -> bool {
    OTG_FS_GLOBAL::enable(rcc);
    clock::soon(&|| core.grstctl().read().ahbidl().bit()) && {
        core.grstctl().modify(|_, w| w.csrst().set_bit());
        clock::soon(&|| !core.grstctl().read().csrst().bit())
    }
}

/// The chip's unique number, in hexadecimal.
fn serial_number() -> Option<&'static str> {
    const UNIQUE_ID: *const [u32; 3] = 0x1FFF_7A10 as _;
    // SAFETY: the number is in system memory, which is always mapped.
    let words = unsafe { UNIQUE_ID.read_volatile() };
    let digit = |n: usize| b"0123456789ABCDEF"[(words[n / 8] >> (28 - n % 8 * 4) & 15) as usize];
    core::str::from_utf8(singleton!(: [u8; 24] = core::array::from_fn(digit))?).ok()
}

/// Whether [`next_input`] should be called.
#[inline]
pub fn has_work() -> bool {
    HAS_WORK.load(Relaxed)
}

pub fn next_input(usb: &mut Usb) -> Option<Input> {
    let input = usb.next_input();
    if input.is_none() {
        HAS_WORK.store(false, Relaxed);
        // The request is a level, so whatever is left to do raises it again.
        NVIC::unpend(Interrupt::OTG_FS);
        // SAFETY: the handler shares only an atomic.
        unsafe { NVIC::unmask(Interrupt::OTG_FS) };
    }
    input
}

#[unsafe(link_section = ".data.defer_usb")]
extern "C" fn defer() {
    NVIC::mask(Interrupt::OTG_FS);
    HAS_WORK.store(true, Relaxed);
    interrupts::wake();
}
