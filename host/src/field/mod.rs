//! Patterns over the sphere, whatever radiates them: the θ-φ grid, the sampled far field, and the
//! search for peaks and lobes.

pub(crate) mod far;
pub(crate) mod frame;
mod grid;
pub(crate) mod search;

pub use far::FarField;
pub use grid::{Grid, MAX_DIRECTIONS, MAX_POLARISED_DIRECTIONS};
pub use search::{BeamFigures, GreatCircle, Maximum, PowerFn, Region, Survey, climb};
