//! The simulated board, as the firmware sees it through `embedded-hal`.

use super::Rig;
use super::flash::Flash;
use beamwright_firmware::protocol::Restart;
use beamwright_firmware::{KEEPSAKE_BYTES, Pin};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, OutputPin};
use embedded_hal::spi::{self, ErrorKind, SpiBus};
use embedded_storage::nor_flash::NorFlash;
use std::convert::Infallible;

pub(super) struct Board {
    pub(super) rig: Rig,
    pub(super) flash: Flash,
    pub(super) sent: Vec<u8>,
    pub(super) restart: Option<Restart>,
    /// The edges on the trigger pin that the controller has not yet seen.
    pub(super) triggers: u32,
    keepsake: [u8; KEEPSAKE_BYTES],
}

impl Default for Board {
    fn default() -> Self {
        Self {
            rig: Rig::default(),
            flash: Flash::default(),
            sent: Vec::new(),
            restart: None,
            triggers: 0,
            keepsake: [0xA5; KEEPSAKE_BYTES],
        }
    }
}

impl beamwright_firmware::Board for Board {
    fn spi(&mut self) -> &mut impl SpiBus {
        &mut self.rig
    }

    fn limit_spi_clock(&mut self, _hz: u32) {}

    fn pin(&mut self, pin: Pin) -> impl OutputPin {
        Output(&mut self.rig, pin)
    }

    fn delay(&mut self) -> impl DelayNs {
        NoDelay
    }

    fn flash(&mut self) -> &mut impl NorFlash {
        &mut self.flash
    }

    fn keepsake(&mut self) -> &mut [u8; KEEPSAKE_BYTES] {
        &mut self.keepsake
    }

    fn send(&mut self, bytes: &[u8]) {
        self.sent.extend_from_slice(bytes);
    }

    fn restart(&mut self, how: Restart) {
        self.restart = Some(how);
    }

    fn take_triggers(&mut self) -> u32 {
        std::mem::take(&mut self.triggers)
    }
}

/// The models count clocks and know nothing of time.
struct NoDelay;

impl DelayNs for NoDelay {
    fn delay_ns(&mut self, _: u32) {}
}

struct Output<'a>(&'a mut Rig, Pin);

impl digital::ErrorType for Output<'_> {
    type Error = Infallible;
}

impl OutputPin for Output<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.drive(self.1, false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.drive(self.1, true);
        Ok(())
    }
}

impl spi::ErrorType for Rig {
    type Error = ErrorKind;
}

impl SpiBus for Rig {
    fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), ErrorKind> {
        let length = read.len().max(write.len());
        // A transfer that fails gets half-way, which is worse than not starting.
        let fails = self.begin_transfer();
        for index in 0..if fails { length / 2 } else { length } {
            let answer = self.clock(write.get(index).copied().unwrap_or(0));
            if let Some(byte) = read.get_mut(index) {
                *byte = answer;
            }
        }
        if fails { Err(ErrorKind::Other) } else { Ok(()) }
    }

    fn read(&mut self, words: &mut [u8]) -> Result<(), ErrorKind> {
        self.transfer(words, &[])
    }

    fn write(&mut self, words: &[u8]) -> Result<(), ErrorKind> {
        self.transfer(&mut [], words)
    }

    fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), ErrorKind> {
        let sent = words.to_vec();
        self.transfer(words, &sent)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}
