//! A board with nothing on it, which implements only what [`Board`] requires.

use beamwright_core::array;
use beamwright_core::control::{Correction, Site};
use beamwright_firmware::protocol::frame::{self, MAX_FRAME, Received, Receiver};
use beamwright_firmware::protocol::{
    Chips, Element, Family, Header, Latch, Radiator, Reply, Request, Restart, Role, Selects,
};
use beamwright_firmware::{Board, KEEPSAKE_BYTES, Pin};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, OutputPin};
use embedded_hal::spi::{self, SpiBus};
use embedded_storage::nor_flash::{self, NorFlash, NorFlashErrorKind, ReadNorFlash};
use std::convert::Infallible;

/// Its replies go to the function that it holds.
pub(crate) struct Bare<F> {
    send: F,
    nothing: Nothing,
    keepsake: [u8; KEEPSAKE_BYTES],
}

impl<F: FnMut(&[u8])> Bare<F> {
    pub(crate) fn new(send: F) -> Self {
        Self { send, nothing: Nothing, keepsake: [0; KEEPSAKE_BYTES] }
    }
}

impl<F: FnMut(&[u8])> Board for Bare<F> {
    fn spi(&mut self) -> &mut impl SpiBus {
        &mut self.nothing
    }

    fn limit_spi_clock(&mut self, _: u32) {}

    fn pin(&mut self, _: Pin) -> impl OutputPin {
        Nothing
    }

    fn delay(&mut self) -> impl DelayNs {
        Nothing
    }

    fn flash(&mut self) -> &mut impl NorFlash {
        &mut self.nothing
    }

    fn keepsake(&mut self) -> &mut [u8; KEEPSAKE_BYTES] {
        &mut self.keepsake
    }

    fn send(&mut self, bytes: &[u8]) {
        (self.send)(bytes);
    }

    fn restart(&mut self, _: Restart) {}
}

/// The requests that load a half-wave line of 8-bit shifters for transmitting at 10 GHz.
pub(crate) fn load_line(elements: u16) -> Vec<Request> {
    const SPACING: i32 = 1 << 22;
    let header = Header {
        name: Default::default(),
        elements,
        step_m: 0.299_792_458 / 20.0 / f64::from(SPACING),
        frequency_hz: 10e9,
        calibrated_hz: Default::default(),
        chips: Chips {
            family: Family::Generic(8),
            role: Role::Transmit,
            reversed: false,
            selects: Selects::Direct,
            per_select: 1,
            latch: Latch::Spi,
            spi_hz: 1_000_000,
            registers: Default::default(),
        },
        radiator: Radiator::Simple(array::Element::Isotropic),
        whole_array: None,
    };
    let element = |n: usize| Element {
        site: Site { x: SPACING * n as i32, y: 0, z: 0 },
        excitation: Correction::NONE,
        channel: n as u16,
    };
    Request::load(&header, element, &[]).collect()
}

pub(crate) fn framed(sequence: u32, request: &Request) -> Vec<u8> {
    frame::encode(sequence, request, &mut [0; MAX_FRAME]).unwrap().to_vec()
}

pub(crate) fn replies(bytes: &[u8]) -> Vec<Reply> {
    let mut receiver = Receiver::default();
    let reply = |&byte| match receiver.push(byte) {
        Some(Received::Frame(frame)) => frame.message().ok(),
        _ => None,
    };
    bytes.iter().filter_map(reply).collect()
}

/// A bus, a pin, a wait and a flash that do nothing.
struct Nothing;

impl DelayNs for Nothing {
    fn delay_ns(&mut self, _: u32) {}
}

impl digital::ErrorType for Nothing {
    type Error = Infallible;
}

impl OutputPin for Nothing {
    fn set_low(&mut self) -> Result<(), Infallible> {
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

impl spi::ErrorType for Nothing {
    type Error = Infallible;
}

impl SpiBus for Nothing {
    fn read(&mut self, _: &mut [u8]) -> Result<(), Infallible> {
        Ok(())
    }

    fn write(&mut self, _: &[u8]) -> Result<(), Infallible> {
        Ok(())
    }

    fn transfer(&mut self, _: &mut [u8], _: &[u8]) -> Result<(), Infallible> {
        Ok(())
    }

    fn transfer_in_place(&mut self, _: &mut [u8]) -> Result<(), Infallible> {
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

impl nor_flash::ErrorType for Nothing {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Nothing {
    const READ_SIZE: usize = 1;

    fn read(&mut self, _: u32, _: &mut [u8]) -> Result<(), Self::Error> {
        Err(NorFlashErrorKind::OutOfBounds)
    }

    fn capacity(&self) -> usize {
        0
    }
}

impl NorFlash for Nothing {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = 1;

    fn erase(&mut self, _: u32, _: u32) -> Result<(), Self::Error> {
        Err(NorFlashErrorKind::OutOfBounds)
    }

    fn write(&mut self, _: u32, _: &[u8]) -> Result<(), Self::Error> {
        Err(NorFlashErrorKind::OutOfBounds)
    }
}
