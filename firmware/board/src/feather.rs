//! The Feather's peripherals as the controller's [`Board`].

use crate::flash::Store;
use crate::pins::{self, Output};
use crate::spi::Spi;
use crate::{clock, interrupts, reset, serial, trigger, usb, watchdog};
use beamwright_firmware::protocol::{Clock, ClockSource, Fault, Restart};
use beamwright_firmware::{Board, Input, KEEPSAKE_BYTES, Pin};
use core::mem::MaybeUninit;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::spi::SpiBus;
use embedded_storage::nor_flash::NorFlash;
use stm32f4xx_hal::otg_fs::USB;
use stm32f4xx_hal::pac;
use stm32f4xx_hal::prelude::*;

#[unsafe(link_section = ".uninit.keepsake")]
static mut KEEPSAKE: MaybeUninit<[u8; KEEPSAKE_BYTES]> = MaybeUninit::uninit();

/// The port that replies go to.
#[derive(Clone, Copy)]
pub enum Route {
    Uart,
    Usb,
}

pub struct Feather {
    pub route: Route,
    spi: Spi,
    usb: Option<&'static mut usb::Usb>,
    clock: Clock,
    time: clock::Time,
    store: Store,
}

impl Feather {
    /// Sets up every peripheral. It can be called only once.
    #[inline(never)]
    pub fn take() -> Self {
        let device = defmt::unwrap!(pac::Peripherals::take());
        let mut core = defmt::unwrap!(cortex_m::Peripherals::take());
        watchdog::start(device.IWDG, device.DBGMCU);
        interrupts::start(&mut core.SCB);
        let (mut rcc, clock) = clock::start(device.RCC);
        watchdog::feed();
        let mut time = clock::Time::start(core.SYST, &rcc);

        let a = device.GPIOA.split(&mut rcc);
        let (b, c) = (device.GPIOB.split(&mut rcc), device.GPIOC.split(&mut rcc));
        Output::LED.drive(true);
        trigger::start(c.pc7, device.EXTI, &mut device.SYSCFG.constrain(&mut rcc));
        serial::start(device.USART3, b.pb10, b.pb11, &mut rcc, &mut time);
        let spi = Spi::start(device.SPI2, (b.pb13, b.pb14, b.pb15), &mut rcc);
        let usb = match clock.source {
            ClockSource::Crystal => {
                let blocks = (device.OTG_FS_GLOBAL, device.OTG_FS_DEVICE, device.OTG_FS_PWRCLK);
                usb::start(USB::new(blocks, (a.pa11, a.pa12), &rcc.clocks), &mut rcc)
            }
            _ => None,
        };

        // SAFETY: the keepsake is copied onto itself, which makes whatever RAM held a defined value.
        unsafe { (&raw mut KEEPSAKE).write((&raw const KEEPSAKE).read_volatile()) };
        Self { route: Route::Uart, spi, usb, clock, time, store: Store(device.FLASH) }
    }

    pub fn now_us(&mut self) -> u64 {
        self.time.now_us()
    }

    pub fn usb_input(&mut self) -> Option<Input> {
        usb::next_input(self.usb.as_mut()?)
    }
}

/// The time for a wait on the USB host, which is bounded and so may feed the watchdog.
fn patiently(time: &mut clock::Time) -> impl FnMut() -> u64 {
    || {
        watchdog::feed();
        time.now_us()
    }
}

impl Board for Feather {
    #[inline(always)]
    fn spi(&mut self) -> &mut impl SpiBus {
        &mut self.spi
    }

    fn limit_spi_clock(&mut self, hz: u32) {
        self.spi.limit_clock(hz);
    }

    fn pin(&mut self, pin: Pin) -> impl OutputPin {
        Output::of(pin)
    }

    #[inline(always)]
    fn toggle(&mut self, pin: Pin, high: bool) -> Result<(), Fault> {
        Output::of(pin).toggle(high);
        Ok(())
    }

    #[inline(always)]
    fn address(&mut self, line: u8, _bits: u8) -> Result<(), Fault> {
        pins::address(line);
        Ok(())
    }

    #[inline(always)]
    fn settle(&mut self) {
        self.spi.settle();
    }

    fn delay(&mut self) -> impl DelayNs {
        &mut self.time
    }

    fn flash(&mut self) -> &mut impl NorFlash {
        &mut self.store
    }

    fn keepsake(&mut self) -> &mut [u8; KEEPSAKE_BYTES] {
        // SAFETY: there is one `Feather`, and only it refers to the keepsake.
        unsafe { &mut *(&raw mut KEEPSAKE).cast() }
    }

    fn send(&mut self, bytes: &[u8]) {
        match (self.route, &mut self.usb) {
            (Route::Usb, Some(usb)) => usb.send(bytes, patiently(&mut self.time)),
            _ => serial::send(bytes),
        }
    }

    fn restart(&mut self, how: Restart) {
        if let (Route::Usb, Some(usb)) = (self.route, &mut self.usb) {
            usb.flush(patiently(&mut self.time));
        }
        serial::flush();
        defmt::info!("restarting on command");
        reset::restart(how)
    }

    #[inline(always)]
    fn keep_alive(&mut self) {
        watchdog::feed();
    }

    fn take_triggers(&mut self) -> u32 {
        trigger::take_edges()
    }

    fn clock(&self) -> Option<Clock> {
        Some(self.clock)
    }

    fn lost_replies(&self) -> u32 {
        self.usb.as_ref().map_or(0, |usb| usb.lost_replies())
    }

    fn stack_used(&self) -> Option<u32> {
        unsafe extern "C" {
            static _stack_end: u32;
            static _stack_start: u32;
        }
        let (bottom, top) = (&raw const _stack_end as usize, &raw const _stack_start as usize);
        // SAFETY: the addresses lie within the stack, which the start-up code has painted.
        let is_paint = |&address: &usize| unsafe { (address as *const u32).read_volatile() } == cortex_m_rt::STACK_PAINT_VALUE;
        Some((top - bottom - 4 * (bottom..top).step_by(4).take_while(is_paint).count()) as u32)
    }
}
