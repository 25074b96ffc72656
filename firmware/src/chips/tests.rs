//! The public drivers on a bus that records what they do.

use super::adar1000::{Address, Position};
use super::*;
use crate::protocol::{Attenuator, Code, Role};
use core::cell::RefCell;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, OutputPin};
use embedded_hal::spi::{self, ErrorKind, SpiBus};

#[derive(Debug, PartialEq)]
enum Event {
    Bytes(Vec<u8>),
    Flush,
    Enable(bool),
}

/// A bus, a pin and a delay in one. The bus fails with the error that it is given.
#[derive(Clone, Copy)]
struct Probe<'a>(&'a RefCell<Vec<Event>>, Option<ErrorKind>);

impl Probe<'_> {
    fn device(self) -> Latched<Self, Self, Self> {
        Latched::new(self, self, self)
    }
}

impl spi::ErrorType for Probe<'_> {
    type Error = ErrorKind;
}

impl SpiBus for Probe<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), ErrorKind> {
        self.0.borrow_mut().push(Event::Bytes(bytes.to_vec()));
        self.1.map_or(Ok(()), Err)
    }

    fn read(&mut self, bytes: &mut [u8]) -> Result<(), ErrorKind> {
        self.transfer_in_place(bytes)
    }

    fn transfer(&mut self, _: &mut [u8], bytes: &[u8]) -> Result<(), ErrorKind> {
        self.write(bytes)
    }

    fn transfer_in_place(&mut self, bytes: &mut [u8]) -> Result<(), ErrorKind> {
        self.write(bytes).map(|()| bytes.fill(0xA5))
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.0.borrow_mut().push(Event::Flush);
        Ok(())
    }
}

impl digital::ErrorType for Probe<'_> {
    type Error = core::convert::Infallible;
}

impl OutputPin for Probe<'_> {
    fn set_low(&mut self) -> Result<(), Self::Error> {
        self.0.borrow_mut().push(Event::Enable(false));
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Self::Error> {
        self.0.borrow_mut().push(Event::Enable(true));
        Ok(())
    }
}

impl DelayNs for Probe<'_> {
    fn delay_ns(&mut self, _: u32) {}
}

#[test]
fn a_word_is_latched_after_its_last_clock_and_not_at_all_if_the_bus_fails() {
    let log = RefCell::default();
    Pe44820::new(Probe(&log, None).device(), 3).set_phase(146).unwrap();
    let word = Event::Bytes(vec![0x09, 0x2C]);
    assert_eq!(log.take(), [word, Event::Flush, Event::Enable(true), Event::Enable(false)]);

    let failing = Probe(&log, Some(ErrorKind::ModeFault)).device();
    let outcome = StepAttenuator::new(failing, Attenuator::Pe4312).set_attenuation(200);
    assert_eq!(outcome, Err(LatchedError::Bus(ErrorKind::ModeFault)));
    assert_eq!(log.take(), [Event::Bytes(vec![63])]);
}

#[test]
fn adar1000_frames_have_their_known_bytes() {
    let log = RefCell::default();
    let frames = || -> Vec<_> {
        let bytes = |event| if let Event::Bytes(bytes) = event { Some(bytes) } else { None };
        Vec::into_iter(log.take()).filter_map(bytes).collect()
    };
    let mut chips = Adar1000::new(Probe(&log, None).device(), Role::Transmit);
    let last = Position::new(120).unwrap();
    assert_eq!(Position::new(121), None);

    let codes = [16, 0, 0, 0].map(|phase| Code { phase, gain: 0xFF });
    chips.store(Address::Chip3, last, codes).unwrap();
    let stored = frames().concat();
    assert_eq!(stored[..5], [0x7F, 0x80, 0xFF, 0x36, 0x35]);
    assert_eq!(stored[14..], [0xFF, 0x3F, 0x20]);

    chips.enable(Address::Chip1, [true, false, false, false]).unwrap();
    chips.fetch(last).and_then(|()| chips.load()).and_then(|()| chips.reset()).unwrap();
    let expected: [&[u8]; 5] = [
        &[0x20, 0x2F, 0x47],
        &[0x08, 0x38, 0x20, 0, 0xF8],
        &[0xFF],
        &[0x08, 0x28, 2],
        &[0x08, 0, 0x81],
    ];
    assert_eq!(frames(), expected);

    assert_eq!(chips.read_register(Address::Chip2, 0x00A), Ok(0xA5));
    assert_eq!(frames(), [[0x40, 0x00, 0x3C], [0xC0, 0x0A, 0x00], [0x40, 0x00, 0x24]]);
}
