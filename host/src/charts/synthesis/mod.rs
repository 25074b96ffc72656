//! The charts of synthesised patterns and weights.

mod fit;

pub use fit::{array_fit, line_fit};
