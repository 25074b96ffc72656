//! The charts of synthesised patterns and weights.

mod fit;
mod mask;
mod weights;

pub use fit::{array_fit, line_fit};
pub use mask::mask_design;

use crate::quantity::decibels;
use beamwright_core::Complex64;

const FLOOR_DB: f64 = -60.0;
/// The labels of the two designs, which give each its colour in every panel.
const EXACT: &str = "synthesised";
const BUILT: &str = "after quantisation";

fn level(field: Complex64) -> f64 {
    decibels(field.norm_sqr()).max(2.0 * FLOOR_DB)
}
