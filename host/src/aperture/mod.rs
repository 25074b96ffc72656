//! Aperture fields over whole planes.
//!
//! The formulas are in [`beamwright_core::aperture`]. This module adds transforms and threads.
//!
//! ```
//! use beamwright::aperture::{Axis, Plane, fields};
//! use beamwright_core::aperture::{Aperture, Model, Outline};
//! use beamwright_core::{Frequency, Length};
//!
//! let disc = Outline::disc(Length::from_metres(0.3))?;
//! let aperture = Aperture::new(disc, Frequency::from_hz(10e9)?)?;
//! let side = Axis { from: -0.2, to: 0.2, count: 101 };
//! let field = fields(&aperture, Model::Exact, &[Plane { x: side, y: side, z: 0.735 }])?;
//! assert!((field[50 * 101 + 50].norm() - 1.98).abs() < 0.01);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod convolve;
mod distribution;
mod figures;
mod grid;
mod plan;
mod planes;
mod sphere;
mod taper;
#[cfg(test)]
mod tests;
mod waveform;

pub use planes::{Axis, Plane, fields};
pub use taper::{TaperKind, TaperSpec};

pub(crate) use distribution::{Distribution, read_corners};
pub(crate) use figures::Figures;
pub(crate) use planes::far_integrals;
pub(crate) use sphere::on_sphere;
pub(crate) use waveform::{Recording, Waveforms};
