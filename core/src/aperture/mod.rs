//! Flat apertures and their fields, from the surface to the far zone.
//!
//! An [`Aperture`] is an [`Outline`] in z = 0 with a field F(x, y) on it. Lengths are in metres,
//! and fields are relative to F. A line is a strip that is endless along y.
//!
//! ```
//! use beamwright_core::aperture::{Aperture, Model, Outline};
//! use beamwright_core::{Frequency, Length, Vec3};
//!
//! let frequency = Frequency::from_hz(10e9)?;
//! let wavelength = frequency.wavelength().metres();
//! let disc = Outline::disc(Length::from_metres(20.0 * wavelength))?;
//! let aperture = Aperture::new(disc, frequency)?;
//!
//! // Where the disc holds one Fresnel zone, the field on the axis is doubled.
//! let field = aperture.field(Model::Exact, Vec3::new(0.0, 0.0, 99.75 * wavelength))?;
//! assert!((field.norm() - (1.0 + 99.75 / 100.25)).abs() < 1e-12);
//! # Ok::<(), beamwright_core::Error>(())
//! ```

mod beam;
mod exact;
mod field;
mod illumination;
mod nodes;
mod outline;
mod panels;
mod paraxial;
mod released;
mod samples;
mod source;
#[cfg(test)]
pub(crate) mod tests;
mod vector;
mod zones;

pub use beam::Beam;
pub use field::Model;
pub use nodes::Detail;
pub use outline::Outline;
pub use panels::lagrange_weights;
pub use paraxial::Paraxial;
#[doc(hidden)]
#[deprecated(note = "use `taper::Taper`")]
pub use released::Taper;
pub use samples::Samples;
pub use source::Aperture;
pub use zones::Zones;

pub(crate) use illumination::Illumination;
pub(crate) use outline::{Shape, cross, dot, minus};
pub(crate) use panels::{Panels, Rules};
pub(crate) use samples::locate;
