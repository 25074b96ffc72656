//! Patterns over the sphere, whatever radiates them: the θ-φ grid and the sampled far field.

pub(crate) mod far;
mod grid;

pub use far::FarField;
pub use grid::{Grid, MAX_DIRECTIONS};
