//! The desktop side of Beamwright: array files, the pattern engine, the link to a controller,
//! and the `beamwright` command line.
//!
//! The formulas and their conventions are in [`beamwright_core`].

pub mod aperture;
pub mod array;
mod calibration;
pub mod cli;
pub mod engine;
mod error;
pub mod formats;
mod hardware;
mod input;
pub mod link;
mod output;
mod plot;
mod progress;
mod quantity;
pub mod reflector;
mod sim;
pub mod synthesis;
pub mod tolerance;
mod verify;
pub mod waves;

pub use error::{Error, Result};
