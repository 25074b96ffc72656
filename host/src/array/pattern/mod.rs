//! The far field of an array: its figures, its cuts and its polarisation.

mod bearing;
mod cut;
mod far_field;
mod figures;
mod polarisation;

pub use cut::{CutPlane, PatternCut};
pub use far_field::ArrayPattern;
pub use figures::{ArrayFigures, FieldSample, Level, NullDepth};
