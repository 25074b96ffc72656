//! The controller of a phased array: wire protocol, SCPI, chip drivers and stored set-up.
//!
//! Everything here is `no_std` and reaches the hardware through the [`Board`] trait, whose parts
//! are `embedded-hal` and `embedded-storage` types. The same [`Controller`] therefore runs on a
//! microcontroller and, against chip models, on the desktop. The drivers in [`chips`] also work
//! without it.
//!
//! This is the whole main loop of a controller for 16 elements. The serial port's interrupt
//! handler pushes each byte into `INPUT`.
//!
//! ```
//! use beamwright_firmware::protocol::ResetCause;
//! use beamwright_firmware::{Board, Controller, InputQueue, Port, SizedMemory};
//!
//! static INPUT: InputQueue<1024> = InputQueue::new();
//!
//! fn run(board: impl Board, now_us: impl Fn() -> u64) -> ! {
//!     let mut memory = SizedMemory::<16>::new();
//!     let mut controller = Controller::with_memory(board, &mut memory, ResetCause::PowerOn);
//!     let mut port = Port::default();
//!     loop {
//!         while !INPUT.is_empty() {
//!             controller.receive_from(&mut port, &INPUT);
//!         }
//!         controller.idle_on(&mut port, now_us());
//!         controller.poll(now_us(), false);
//!     }
//! }
//! assert!(size_of::<SizedMemory<16>>() < 4096);
//! ```

#![cfg_attr(not(test), no_std)]

mod board;
pub mod chips;
mod controller;
mod input;
pub mod protocol;
mod scpi;
mod storage;
#[cfg(feature = "usb")]
mod usb;

pub use board::{Board, KEEPSAKE_BYTES, Pin};
pub use chips::ADAR1000_PHASE_TABLE;
pub use controller::{Capacity, Condition, Controller, FullMemory, Memory, Port, SizedMemory};
pub use input::{Input, InputQueue};
#[cfg(feature = "usb")]
pub use usb::UsbSerial;
