//! Mutual coupling: the scattering matrix of an array's ports, what they reflect, and thin wires.
//!
//! [`Array::with_coupling`](crate::array::Array::with_coupling) and
//! [`Array::with_wires`](crate::array::Array::with_wires) put these to work.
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
mod sources;
mod wires;

pub(crate) use matrix::Matrix;
pub use network::{MAX_PORTS, Network};
pub use ports::{Port, Ports};
pub(crate) use sources::check_source_ohms;
pub(crate) use wires::Placement;
pub use wires::{MAX_WIRES, Wire};
