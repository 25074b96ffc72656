//! Vector fields: series of spherical waves, and physical optics on surfaces.
//!
//! The kernels and their conventions are in [`beamwright_core::waves`].

mod analysis;
mod azimuth;
mod expansion;
mod panel;
mod patch;
mod sheet;

pub use expansion::Expansion;
pub use patch::{Annulus, Parametric, Patch, Place, Rectangle, Triangle};
pub use sheet::{Form, Sheet};
