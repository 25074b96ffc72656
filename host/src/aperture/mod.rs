//! Flat apertures: their zones, figures and fields, at one frequency or under a pulse.
//!
//! The formulas are in [`beamwright_core::aperture`] and [`beamwright_core::pulse`]. This module
//! adds transforms, searches and threads.
//!
//! ```
//! use beamwright::aperture::{ApertureSpec, FlatAperture, ApertureShape};
//! use beamwright::core::aperture::Model;
//! use beamwright::{Frequency, Length, Vec3};
//!
//! let disc = ApertureShape::Disc(Length::from_metres(0.3));
//! let aperture = FlatAperture::new(disc, Frequency::from_hz(10e9)?, &ApertureSpec::default())?;
//! assert!((aperture.figures()?.sidelobe_db.unwrap() + 17.57).abs() < 0.01);
//!
//! // Where the disc holds one Fresnel zone, the field on the axis is doubled.
//! let point = aperture.field_at(Model::Exact, Vec3::new(0.0, 0.0, 0.735))?;
//! assert!((point.field_db - 5.93).abs() < 0.01);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod antenna;
mod beam;
mod convolve;
mod distribution;
mod far;
mod figures;
mod near;
mod plan;
mod plane;
mod planes;
mod polar;
mod pulse;
mod shape;
mod signal;
mod sources;
mod spectrum;
mod sphere;
mod taper;
#[cfg(test)]
mod tests;
mod window;

#[doc(hidden)]
#[deprecated(note = "use `waves::Linspace`")]
pub use crate::waves::Linspace as Axis;
pub use antenna::{ApertureSpec, FlatAperture};
pub use distribution::Distribution;
pub use far::{CopolarField, PatternValue};
pub use figures::ApertureFigures;
pub use near::{AperturePoint, ApertureScan, Phasor, PhasorVector};
pub use plane::Plane;
pub use planes::fields;
pub use pulse::{Impulse, PulsedAperture, RADIATORS, StepResponse, Waveforms};
pub use shape::ApertureShape;
pub use signal::Pulse;
pub use spectrum::{Spectrum, SpectrumValue};
pub use sphere::SpherePoint;
pub use taper::{TaperKind, TaperSpec};

pub(crate) use beam::ApertureBeam;
pub(crate) use far::{COARSE_GRID, fitting_grid, level_db, typed_degrees};
pub(crate) use pulse::nanoseconds;
#[cfg(feature = "cli")]
pub(crate) use {shape::length, spectrum::band};
