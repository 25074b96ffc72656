//! Drivers for the ADAR1000 beamformer, the PE44820 phase shifter and two step attenuators.
//!
//! A driver needs only an `embedded-hal` [`SpiDevice`](embedded_hal::spi::SpiDevice), in mode 0
//! with the most significant bit first, and returns that device's own error. It takes the codes
//! that [`beamwright_core::control`] computes. None of the drivers allocates or panics.

pub mod adar1000;
mod bank;
mod bus;
mod chip;
mod codes;
mod latched;
pub mod peregrine;
#[cfg(test)]
mod tests;

pub use adar1000::{ADAR1000_PHASE_TABLE, Adar1000};
pub use latched::{Latched, LatchedError};
pub use peregrine::{Pe44820, StepAttenuator};

pub(crate) use bank::{Bank, silence};
pub(crate) use chip::{BankState, ChipState};
pub(crate) use codes::{CodeStore, Codes, CodesMut, Wire};
