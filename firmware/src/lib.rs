//! The controller of a phased array: wire protocol, SCPI, chip drivers and stored set-up.
//!
//! Everything here is `no_std` and reaches the hardware through the [`Board`] trait, whose parts
//! are `embedded-hal` and `embedded-storage` types. The same [`Controller`] therefore runs on a
//! microcontroller and, against chip models, on the desktop.

#![cfg_attr(not(test), no_std)]

mod board;
pub mod chips;
mod controller;
pub mod protocol;
mod scpi;
mod storage;

pub use board::{Board, KEEPSAKE_BYTES, Pin};
pub use chips::ADAR1000_PHASE_TABLE;
pub use controller::{Controller, Memory};
