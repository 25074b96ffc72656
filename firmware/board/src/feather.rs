//! The Feather's peripherals as the controller's [`Board`].

use crate::flash::Store;
use crate::{clock, pins, reset, serial};
use beamwright_firmware::protocol::Restart;
use beamwright_firmware::{Board, KEEPSAKE_BYTES, Pin};
use core::mem::MaybeUninit;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::spi::{MODE_0, SpiBus};
use embedded_storage::nor_flash::NorFlash;
use stm32f4xx_hal::gpio::{Edge, ExtiPin, Input, PC7};
use stm32f4xx_hal::pac::{self, SPI2, USART3};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::serial::Tx;
use stm32f4xx_hal::spi::Spi;

#[unsafe(link_section = ".uninit.keepsake")]
static mut KEEPSAKE: MaybeUninit<[u8; KEEPSAKE_BYTES]> = MaybeUninit::uninit();

pub struct Feather {
    spi: Spi<SPI2>,
    /// The clock that the SPI's divider starts from.
    bus_hz: u32,
    tx: Tx<USART3>,
    trigger: PC7<Input>,
    time: clock::Time,
    store: Store,
}

impl Feather {
    /// Sets up every peripheral. It can be called only once.
    pub fn take() -> Self {
        let mut device = defmt::unwrap!(pac::Peripherals::take());
        let core = defmt::unwrap!(cortex_m::Peripherals::take());
        let watchdog = reset::Watchdog::start(device.IWDG);
        let mut rcc = clock::start(device.RCC);
        let _ = device.GPIOA.split(&mut rcc);
        let (b, c) = (device.GPIOB.split(&mut rcc), device.GPIOC.split(&mut rcc));

        // D5. The edge sets a flag that the main loop polls, so a short pulse is not missed.
        let mut trigger = c.pc7.into_pull_down_input();
        trigger.make_interrupt_source(&mut device.SYSCFG.constrain(&mut rcc));
        trigger.trigger_on_edge(&mut device.EXTI, Edge::Rising);
        trigger.enable_interrupt(&mut device.EXTI);

        let miso = b.pb14.into_alternate().internal_pull_down(true);
        // SAFETY: the keepsake is copied onto itself, which makes whatever RAM held a defined value.
        unsafe { (&raw mut KEEPSAKE).write((&raw const KEEPSAKE).read_volatile()) };
        Self {
            spi: Spi::new(
                device.SPI2,
                (Some(b.pb13), Some(miso), Some(b.pb15)),
                MODE_0,
                1.MHz(),
                &mut rcc,
            ),
            bus_hz: rcc.clocks.pclk1().to_Hz(),
            tx: serial::start(device.USART3, b.pb10, b.pb11, &mut rcc),
            trigger,
            time: clock::Time::start(core.SYST, &rcc),
            store: Store { flash: device.FLASH, watchdog },
        }
    }

    /// The time in microseconds, and whether the trigger has risen since the last call.
    pub fn events(&mut self) -> (u64, bool) {
        let triggered = self.trigger.check_interrupt();
        if triggered {
            self.trigger.clear_interrupt_pending_bit();
        }
        (self.time.now_us(), triggered)
    }
}

impl Board for Feather {
    fn spi(&mut self) -> &mut impl SpiBus {
        &mut self.spi
    }

    fn limit_spi_clock(&mut self, hz: u32) {
        // The HAL rounds to the nearest divider, which could be too fast.
        let divider = (0..7).find(|divider| self.bus_hz >> (divider + 1) <= hz).unwrap_or(7);
        // SAFETY: `self` owns the peripheral, and it is idle between calls.
        let control = unsafe { SPI2::steal() };
        control.cr1().modify(|_, w| w.br().set(divider));
    }

    fn pin(&mut self, pin: Pin) -> impl OutputPin {
        pins::Output::of(pin)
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
        self.keep_alive();
        // Sending cannot fail: there is no flow control.
        let _ = self.tx.bwrite_all(bytes);
    }

    fn restart(&mut self, how: Restart) {
        let _ = self.tx.bflush();
        defmt::info!("restarting on command");
        reset::restart(how)
    }

    fn keep_alive(&mut self) {
        self.store.watchdog.feed();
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
