//! The co-polar and cross-polar parts of a pattern.

use super::far_field::ArrayPattern;
use crate::Result;
use beamwright_core::array::Polarisation;
use beamwright_core::{Complex64, Direction};

impl ArrayPattern {
    /// The polarisation that counts as co-polar: the array's wanted one, or else whichever holds
    /// the most power at the peak.
    pub fn polarisation(&self) -> Result<Polarisation> {
        let peak = self.peak()?.0;
        Ok(self.array().nearest_polarisation(self.vector(peak), peak))
    }

    /// The co-polar and the cross-polar field in each of `directions`.
    pub fn components(&self, directions: &[Direction]) -> Result<Vec<[Complex64; 2]>> {
        let split = self.array().splitter(self.polarisation()?, self.beam().direction());
        Ok(self
            .vectors(directions)?
            .into_iter()
            .zip(directions)
            .map(|(field, &at)| split(field, at))
            .collect())
    }
}
