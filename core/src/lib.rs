//! Antenna maths that runs unchanged on a microcontroller and on a desktop: no `std`, no
//! allocator, no `unsafe`.
//!
//! # Conventions
//!
//! - The time factor is e^{+iωt}, so an outgoing wave goes as e^{−ikr}.
//! - Apertures lie in z = 0 and look along +z. θ is measured from +z, and φ from +x towards +y.
//!   A negative θ means (|θ|, φ + 180°).
//! - The array factor is Σ wₙ e^{+ik rₙ·û}, so steering to û₀ gives wₙ the phase −k rₙ·û₀.
//! - Circular polarisation has the IEEE sense.
//!
//! Kernels work on slices that the caller owns, and return an [`Error`] instead of panicking.

#![cfg_attr(not(test), no_std)]

pub mod aperture;
pub mod array;
pub mod control;
pub mod cut;
mod error;
pub mod horn;
pub mod math;
pub mod pulse;
mod space;
pub mod statistics;
pub mod synthesis;
pub mod taper;
mod units;
pub mod waves;
pub mod wire;

pub use error::{Error, Result};
pub use num_complex::{Complex, Complex32, Complex64};
pub use space::{Direction, Vec3};
pub use units::{Angle, Frequency, Length, SPEED_OF_LIGHT};
