//! Charts of pattern files and measurements.

mod comparison;
mod field;

pub use comparison::comparison;
pub use field::{far_field, pattern};
