//! Arrays, the weights and chip codes that point their beams, and the patterns that result.
//!
//! An [`Array`] and a [`Beam`] give a [`SteeredBeam`], which gives an [`ArrayPattern`].
//!
//! ```
//! use beamwright::array::{Array, Beam};
//! use beamwright::core::array::Lattice;
//! use beamwright::{Angle, Frequency, Length};
//!
//! let frequency = Frequency::from_hz(10e9)?;
//! let pitch = Length::from_metres(0.5 * frequency.wavelength().metres());
//! let array = Array::from_lattice(Lattice::linear(8, pitch)?, frequency)?;
//!
//! let beam = array.steer(&Beam::new(Angle::from_degrees(30.0), Angle::ZERO))?;
//! let step = beam.weights()[1] / beam.weights()[0];
//! assert!((step.arg().to_degrees() + 90.0).abs() < 1e-9);
//!
//! let figures = beam.pattern()?.figures()?;
//! assert!((figures.directivity_dbi - 9.031).abs() < 1e-3);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod alignment;
mod beam;
mod build;
mod controller;
mod description;
mod element;
mod element_table;
mod elements;
mod embedded;
mod export;
mod feed;
mod file;
mod frame;
mod geometry;
mod geometry_table;
mod illumination;
mod layout;
mod nulls;
mod pattern;
mod polarisation;
mod radiation;
mod relocate;
mod response;
mod section;
mod squint;
mod steered;
mod steering;
mod subarrays;

mod taper;
#[cfg(test)]
mod tests;
mod warnings;
mod weights;

pub use beam::Beam;
pub(crate) use beam::tidy_degrees;
pub use description::Array;
pub use element::Element;
pub use embedded::PhaseReference;
pub use frame::Span;
pub use pattern::{
    ArrayFigures, ArrayPattern, CutPlane, Level, NullDepth, PatternCut, PatternSample,
    PolarisedLevels,
};
pub use polarisation::parse_polarisation;
pub(crate) use relocate::relocate;
pub use squint::{Squint, SquintPoint, SquintTrack};
pub use steered::{ElementSetting, SteeredBeam};
pub use subarrays::Shared;
