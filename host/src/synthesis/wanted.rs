//! What is wanted in one direction.

use beamwright_core::Complex64;

/// The wanted field, and the weight that its direction has in the residuals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wanted {
    pub(crate) field: Complex64,
    pub(crate) weight: f64,
}

impl Wanted {
    /// W|D − R|.
    pub(super) fn miss(self, field: Complex64) -> f64 {
        self.weight * (self.field - field).norm()
    }
}
