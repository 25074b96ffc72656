//! Apertures.

mod beam;

pub use beam::Beam;
