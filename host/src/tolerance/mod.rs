//! What random errors do to a beam: the figures of an aperture, the error budget of an array,
//! the reverse problems, and Monte Carlo checks.
//!
//! ```
//! use beamwright::tolerance::MonteCarlo;
//! use beamwright_core::statistics::{Correlation, PhaseErrors, RandomAperture, Shape};
//!
//! let disc = RandomAperture::new(Shape::Disc, PhaseErrors::new(1.0, 0.5, Correlation::Gaussian)?);
//! let found = MonteCarlo::new(1000, 1)?.aperture(&disc, 0.0, 0.0);
//! assert!(found.holds(disc.mean_intensity(0.0, 0.0)?));
//! # Ok::<(), beamwright::Error>(())
//! ```

mod budget;
mod cut;
mod estimate;
mod experiment;
mod fit;
mod lobes;
mod measured;
mod monte_carlo;
mod profile;
mod random;
mod reverse;
mod scale;
mod spot;

pub use budget::ArrayErrors;
pub use cut::Cut;
pub use estimate::Estimate;
pub use experiment::{Experiment, Simulation};
pub(crate) use fit::{Fit, fit};
pub(crate) use lobes::{Extremum, extrema, half_power_width};
pub(crate) use measured::{Measured, Places};
pub use monte_carlo::MonteCarlo;
pub(crate) use profile::{Station, across_axis, along_axis};
pub(crate) use reverse::{Largest, Limits, Unknown, largest_variance};
pub(crate) use scale::Scale;
pub(crate) use spot::{focal_spot, largest_variance_with_spot, spot_boundary};
