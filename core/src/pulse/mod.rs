//! Flat apertures in the time domain.
//!
//! At the time t after a step, a probe at (x, y, z) hears the circle of radius √(c²t² − z²)
//! about (x, y). The step response is Ê = (1/2π) ∫ g α dφ along the arcs of that circle inside
//! the aperture, where g is the illumination and α the elementary [`Radiator`]'s factor. The
//! field is polarised along y, and φ is measured from +x. Every time is given as the length ct.
//!
//! The method is that of the paper *Linearly polarized field of a flat aperture*.
//!
//! ```
//! use beamwright_core::aperture::Outline;
//! use beamwright_core::pulse::{Probe, Radiator};
//! use beamwright_core::taper::Taper;
//! use beamwright_core::{Length, Vec3};
//!
//! let disc = Outline::disc(Length::from_metres(2.0))?;
//! let probe = Probe::new(disc, Taper::UNIFORM, Vec3::new(0.0, 0.0, 0.2))?;
//! let ct = Length::from_metres(0.5);
//! assert!((probe.step_response(Radiator::Dipole, ct) - 0.732_530).abs() < 5e-7);
//! # Ok::<(), beamwright_core::Error>(())
//! ```

mod arcs;
mod probe;
mod signal;
mod spectrum;
#[cfg(test)]
mod tests;
mod waveform;

pub use probe::{Probe, Radiator};
pub use signal::Signal;
