//! Charts of pattern files.

mod field;

pub use field::{far_field, pattern};
