//! What the beams of a sweep give together: the best gain in each direction of the scan volume.

mod envelope;
mod result;

pub(super) use envelope::Envelope;
pub use result::{Coverage, CoverageMap};
