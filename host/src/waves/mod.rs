//! Vector fields: series of spherical waves, and physical optics on surfaces.
//!
//! The kernels and their conventions are in [`beamwright_core::waves`].

mod analysis;
mod azimuth;
mod batch;
mod expansion;
mod far_field;
mod grid;
mod interior;
mod map;
mod matching;
mod near;
mod panel;
mod patch;
mod plots;
mod radiator;
mod sheet;
mod tables;

pub(crate) use azimuth::Azimuths;
pub use expansion::Expansion;
pub(crate) use grid::{Grid, steps};
pub use interior::Interior;
pub(crate) use map::{Map, Screen};
pub use near::Estimate;
pub use patch::{Annulus, Parametric, Patch, Place, Rectangle, Triangle};
pub(crate) use plots::plot_degrees;
pub(crate) use radiator::Radiator;
pub use sheet::{Form, Sheet};
pub(crate) use tables::{read_currents, read_sphere};
