//! Random errors: what they do, on average, to the field of an aperture or an array.
//!
//! Phase errors are Gaussian, with zero mean and variance α in rad². An aperture may be
//! tapered, and lengths in it are in units of its radius or half-length R. A point of the field is
//! given by ψ = kR sin θ, in the plane of a side, and by the defocus ζ, which puts the phase
//! 2ζρ² on the aperture at a distance ρ from its centre. Intensities are relative to the
//! error-free focus.
//!
//! The theory is that of Y. S. Shifrin and V. V. Dolzhikov, *Field statistics of the circular
//! aperture antennas* (2009).
//!
//! ```
//! use beamwright_core::statistics::{Correlation, PhaseErrors, RandomAperture, Shape};
//!
//! // One radian of error, correlated over half the radius, takes over half the focal intensity.
//! let errors = PhaseErrors::new(1.0, 0.5, Correlation::Gaussian)?;
//! let focus = RandomAperture::new(Shape::Disc, errors).mean_intensity(0.0, 0.0)?;
//! assert!((focus - 0.458_023_767).abs() < 1e-9);
//! # Ok::<(), beamwright_core::Error>(())
//! ```

mod aperture;
mod element;
mod focus;
mod lit;
mod phase;
mod scatter;
mod series;
mod shape;
mod wander;

pub use aperture::RandomAperture;
pub use element::{ElementErrors, Moments};
pub use focus::Focus;
pub use phase::{Correlation, PhaseErrors};
pub use scatter::{AmplitudeLaw, Fluctuations, Scatter};
pub use series::disc_series;
pub use shape::Shape;
pub use wander::{AxialWander, Wander};

/// The rule behind every integral here.
type Rule = crate::math::GaussLegendre<16>;

/// The panels that [`Rule`] needs for an integrand whose phase turns through `radians`.
fn panels(radians: f64) -> usize {
    1 + (radians.abs() / (4.0 * core::f64::consts::PI)) as usize
}

/// Intervals that cover 0 to `end` and double in length, beginning with 0 to `first`.
fn doubling(first: f64, end: f64) -> impl Iterator<Item = (f64, f64)> + Clone {
    core::iter::successors(Some((0.0, first.min(end))), move |&(_, to)| {
        (to < end).then(|| (to, end.min(2.0 * to)))
    })
}
