//! Thin wire dipoles: their self and mutual impedances, and their fields.
//!
//! The impedances are those of the induced-EMF method, for a sinusoidal current on each wire. All
//! lengths are in wavelengths.
//!
//! ```
//! use beamwright_core::Complex64;
//! use beamwright_core::wire::Dipole;
//!
//! let half_wave = Dipole::new(0.5, 1e-6)?;
//! assert!((half_wave.self_impedance() - Complex64::new(73.08, 42.52)).norm() < 0.01);
//! let side_by_side = half_wave.mutual_impedance(0.5, 0.0);
//! assert!((side_by_side - Complex64::new(-12.52, -29.91)).norm() < 0.01);
//! # Ok::<(), beamwright_core::Error>(())
//! ```

mod dipole;
mod integral;

pub use dipole::Dipole;
