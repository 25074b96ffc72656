//! Horns: their design, figures, far field and power density.
//!
//! The formulas are in [`beamwright_core::horn`].
//!
//! ```
//! use beamwright::Frequency;
//! use beamwright::horn::{HornSpec, RectangularHorn};
//!
//! let mut spec = HornSpec::default();
//! (spec.gain, spec.guide) = (Some(22.6), Some("WR-90".into()));
//! let figures = RectangularHorn::new(&spec, Frequency::from_hz(11e9)?)?.figures();
//! assert!((figures.directivity_dbi - 22.6).abs() < 1e-9);
//! assert!(figures.a_m > figures.b_m);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod exposure;
mod pattern;
mod potter;
mod rectangular;
mod spec;
mod sweep;

pub use exposure::{Exposure, ExposureSpec};
pub use pattern::{BeamWidths, HornPattern};
pub use potter::{PotterFigures, PotterHorn};
pub use rectangular::{HornFigures, RectangularHorn};
pub use spec::{HornBody, HornSpec};
pub use sweep::{HornSweep, HornSweepPoint};

pub(crate) use pattern::{PLANES, cut_angles};
