//! The charts of what random errors do.

mod aperture;
mod array;

pub use aperture::aperture_budget;
pub use array::array_budget;

use crate::quantity::decibels;

type Points = Vec<(f64, f64)>;

/// Intensities in decibels, with nulls kept finite.
fn levels(points: impl IntoIterator<Item = (f64, f64)>) -> Points {
    points.into_iter().map(|(place, intensity)| (place, decibels(intensity.max(1e-20)))).collect()
}
