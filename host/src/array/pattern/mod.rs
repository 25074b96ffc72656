//! The far field of an array: its figures, its cuts, its gain and its polarisation.

mod bearing;
mod cut;
mod far_field;
mod figures;
mod gain;
mod polarisation;
mod sum;

pub(super) use bearing::Bearing;
pub use cut::{CutPlane, PatternCut};
pub use far_field::ArrayPattern;
pub use figures::{ArrayFigures, Level, NullDepth, PatternSample};
pub use polarisation::PolarisedLevels;
