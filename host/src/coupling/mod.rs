//! Mutual coupling: the scattering matrix of an array's ports, and what they reflect.
//!
//! ```
//! use beamwright::Complex64;
//! use beamwright::coupling::Network;
//!
//! let load = Network::from_impedance(1, vec![Complex64::from(75.0)], vec![50.0])?;
//! assert!((load.s(0, 0) - 0.2).norm() < 1e-15);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod matrix;
mod network;
mod ports;

pub use network::{MAX_PORTS, Network};
pub use ports::{Port, Ports};
