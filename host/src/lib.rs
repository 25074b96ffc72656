//! Steer, calibrate and verify phased arrays; analyse horns, apertures and reflectors.
//!
//! ```
//! use beamwright::Angle;
//! use beamwright::array::{Array, Beam};
//!
//! let text = "frequency = '10 GHz'\ngeometry = { kind = 'linear', nx = 8, dx = '0.5 lambda' }";
//! let array = Array::parse(text, "line.toml".as_ref())?;
//! let beam = array.steer(&Beam::new(Angle::from_degrees(30.0), Angle::ZERO))?;
//! assert_eq!(beam.phase_codes()[..4], [224, 160, 96, 32]);
//! assert!((beam.pattern()?.figures()?.directivity_dbi - 9.03).abs() < 0.01);
//! # Ok::<(), beamwright::Error>(())
//! ```
//!
//! The library does all that the `beamwright` command does. Start at [`mod@array`] for arrays and
//! their patterns, [`link`] and [`verify`] for controllers, and [`charts`] for pictures. A result
//! is a plain struct that carries its warnings, and nothing is printed. The formulas and their
//! conventions are in [`beamwright_core`], which is re-exported as `core`.
//!
//! | Feature, each on by default | Adds |
//! |---|---|
//! | `cli` | The command, and the two below |
//! | `render` | Pictures as PNG and PDF; SVG needs no feature |
//! | `serial` | Controllers on serial ports |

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
