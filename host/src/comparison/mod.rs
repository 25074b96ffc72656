//! A measured pattern against the prediction for an array.
//!
//! ```
//! use beamwright::array::{Array, Beam};
//! use beamwright::comparison::{Measurement, compare};
//! use beamwright::{Angle, Direction};
//!
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/cn0566.toml");
//! let array = Array::load(path)?;
//! let towards = |degrees| Direction::from_theta_phi(Angle::from_degrees(degrees), Angle::ZERO);
//! let predicted = array.steer(&Beam::towards(towards(20.0)))?.ideal_pattern()?;
//!
//! // A turntable that reads 2° high.
//! let angles: Vec<f64> = (-80..=80).map(f64::from).collect();
//! let levels = predicted.levels_db(&angles.iter().map(|a| towards(a - 2.0)).collect::<Vec<_>>())?;
//! let comparison = compare(&Measurement::cut(Angle::ZERO, &angles, &levels)?, &predicted, None)?;
//! assert!((comparison.pointing_error_deg - 2.0).abs() < 0.01);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod compare;
mod cut;
mod measurement;
mod sphere;
mod track;

pub use compare::{Comparison, compare};
pub use cut::ComparedCut;
pub use measurement::Measurement;
