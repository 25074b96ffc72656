//! The charts of what random errors do.

mod aperture;
mod array;
mod sweep;

pub use aperture::aperture_budget;
pub use array::array_budget;

use crate::quantity::decibels;

/// The labels of the two patterns, which give each its colour in every panel.
const MEAN: &str = "mean";
const ERROR_FREE: &str = "without random errors";

type Points = Vec<(f64, f64)>;

/// Intensities in decibels, with nulls kept finite.
fn levels(points: impl IntoIterator<Item = (f64, f64)>) -> Points {
    points.into_iter().map(|(place, intensity)| (place, decibels(intensity.max(1e-20)))).collect()
}
