//! Arrays in plain `f64`: geometries, tapers, element patterns, steering and the array factor.
//!
//! These are the references that [`crate::control`] and the desktop's engine are tested against.
//! A layout with no pattern to it is simply a slice of positions.
//!
//! ```
//! use beamwright_core::array::{Lattice, SidelobeLevel, Taper, steering};
//! use beamwright_core::{Angle, Direction, Frequency, Length};
//!
//! let frequency = Frequency::from_hz(10e9)?;
//! let line = Lattice::linear(8, Length::from_metres(0.014))?;
//! let mut taper = [0.0; 8];
//! Taper::Chebyshev { level: SidelobeLevel::from_db(30.0)? }.line(&mut taper)?;
//!
//! let beam = Direction::from_theta_phi(Angle::from_degrees(20.0), Angle::ZERO);
//! let weights: [_; 8] =
//!     core::array::from_fn(|n| steering(line.position(n), frequency, beam) * taper[n]);
//! let peak = line.array_factor(&weights, frequency, beam)?;
//! assert!((peak.re - taper.iter().sum::<f64>()).abs() < 1e-12);
//! # Ok::<(), beamwright_core::Error>(())
//! ```

mod element;
mod factor;
mod geometry;
mod monopulse;
mod nulls;
mod orientation;
mod polarisation;

#[doc(hidden)]
#[deprecated(note = "use `cut`")]
pub use crate::cut::{Cut, CutFigures};
#[doc(hidden)]
#[deprecated(note = "use `taper`")]
pub use crate::taper::{Profile, SidelobeLevel, Taper};
pub use element::Element;
pub use factor::{array_factor, extra_path, focusing, steering, taper_efficiency};
pub use geometry::{Axis, Bounds, Lattice, Ring};
pub use monopulse::difference_sign;
pub use nulls::{MAX_NULLS, Nulls};
pub use orientation::Orientation;
pub use polarisation::{Polarisation, ludwig_axes, spherical_axes};
