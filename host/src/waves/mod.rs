//! Vector fields: series of spherical waves, and physical optics on surfaces.
//!
//! The kernels and their conventions are in [`beamwright_core::waves`].

mod analysis;
mod azimuth;
mod expansion;
mod interior;
mod matching;
mod near;
mod panel;
mod patch;
mod peak;
mod sheet;

pub(crate) use azimuth::Azimuths;
pub use expansion::Expansion;
pub use interior::Interior;
pub use near::Estimate;
pub use patch::{Annulus, Parametric, Patch, Place, Rectangle, Triangle};
pub(crate) use peak::{highest, steps};
pub use sheet::{Form, Sheet};
