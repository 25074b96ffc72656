//! Vector fields: series of spherical waves, and physical optics on surfaces.
//!
//! The kernels and their conventions are in [`beamwright_core::waves`].

mod analysis;
mod azimuth;
mod expansion;
mod batch;
mod grid;
mod interior;
mod map;
mod plots;
mod radiator;
mod tables;
mod matching;
mod near;
mod panel;
mod patch;
mod sheet;

pub(crate) use azimuth::Azimuths;
pub use expansion::Expansion;
pub use interior::Interior;
pub use near::Estimate;
pub use patch::{Annulus, Parametric, Patch, Place, Rectangle, Triangle};
pub(crate) use grid::{Grid, steps};
pub(crate) use map::{Map, Screen};
pub(crate) use plots::plot_degrees;
pub(crate) use radiator::Radiator;
pub(crate) use tables::{read_currents, read_sphere};
pub use sheet::{Form, Sheet};
