//! Vector fields: series of spherical waves, and physical optics on surfaces.
//!
//! A [`WaveSource`] turns a far field, a spherical scan or a set of currents into E and H at any
//! distance. The kernels and their conventions are in [`beamwright_core::waves`].
//!
//! ```
//! use beamwright::core::waves::ComplexVec3;
//! use beamwright::waves::{Currents, WaveOptions, WaveSource};
//! use beamwright::{Frequency, Vec3};
//!
//! let mut dipole = Currents::default();
//! dipole.add(Vec3::ZERO, Vec3::new(0.0, 0.0, 1.0).into(), ComplexVec3::ZERO)?;
//! let frequency = Frequency::from_hz(299_792_458.0)?;
//! let source = WaveSource::from_currents(dipole, frequency, &WaveOptions::default())?;
//! assert!((source.series().power() - 394.511).abs() < 1e-3);
//! let near = source.fields_at(&[Vec3::new(0.5, 0.0, 0.0)])?;
//! assert!(near.points[0].power_flow_w_m2.unwrap()[0] > 0.0);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod analysis;
mod azimuth;
mod batch;
mod continuation;
mod expansion;
mod far_field;
mod interior;
mod linspace;
mod matching;
mod near;
mod near_field;
mod panel;
mod patch;
mod sheet;
mod source;
mod surface;
mod tables;

pub use expansion::Expansion;
pub use interior::Interior;
pub use linspace::Linspace;
pub use near::Estimate;
pub use near_field::{MAX_VECTOR_POINTS, NearField, PointField, PointFields};
pub use patch::{Annulus, Parametric, Patch, Place, Rectangle, Triangle};
pub use sheet::{Form, Sheet};
pub use source::{SeriesFigures, WaveOptions, WaveSource};
pub use surface::{MAX_SURFACE_POINTS, Placement, Surface, SurfaceSpec};
pub use tables::Currents;

pub(crate) use azimuth::Azimuths;
pub(crate) use linspace::angles_to;
pub(crate) use near_field::hand_strengths;
pub(crate) use source::known;
pub(crate) use surface::{SurfaceDefaults, check_range};
pub(crate) use tables::write_far_field;
