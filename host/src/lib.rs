//! The desktop side of Beamwright: array files, the pattern engine, the link to a controller,
//! and the `beamwright` command line.
//!
//! The formulas and their conventions are in [`beamwright_core`].

pub mod aperture;
pub mod array;
pub mod calibration;
pub mod charts;
#[cfg(feature = "cli")]
pub mod cli;
pub mod comparison;
pub mod coupling;
pub mod engine;
mod error;
pub mod examples;
pub mod field;
pub mod formats;
pub mod hardware;
pub mod horn;
mod input;
pub mod link;
mod output;
mod plot;
pub mod progress;
pub mod quantity;
pub mod reflector;
mod sim;
pub mod sweep;
pub mod synthesis;
pub mod tolerance;
pub mod verify;
pub mod waves;

pub use beamwright_core as core;
pub use beamwright_core::{Angle, Complex64, Direction, Frequency, Length, Vec3};
pub use beamwright_firmware::protocol;
pub use error::{Error, Result};
