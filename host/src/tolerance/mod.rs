//! What random errors do to a beam: the figures of an aperture, the error budget of an array,
//! the reverse problems, and Monte Carlo checks.

mod budget;
mod cut;
mod fit;
mod lobes;
mod measured;
mod monte_carlo;
mod random;
mod reverse;
mod spot;

pub use budget::ArrayErrors;
pub use cut::Cut;
pub(crate) use fit::{Fit, fit};
pub(crate) use lobes::{Extremum, extrema, half_power_width};
pub(crate) use measured::{Abscissa, Measured};
pub(crate) use monte_carlo::simulate_aperture;
pub use monte_carlo::{Estimate, MonteCarlo, Simulation};
pub(crate) use reverse::{Largest, largest};
pub(crate) use spot::{focal_spot, largest_variance_with_spot};

/// A ratio of powers in decibels.
pub(crate) fn decibels(power: f64) -> f64 {
    10.0 * power.log10()
}
