//! The co-polar, cross-polar and circular parts of a pattern.

use super::far_field::ArrayPattern;
use crate::Result;
use crate::field::far::axial_ratio_db;
use beamwright_core::array::Polarisation;
use beamwright_core::{Complex64, Direction};
use serde::Serialize;

/// The parts of the field in one direction, each relative to the pattern's peak.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PolarisedLevels {
    /// The part in [`ArrayPattern::polarisation`].
    pub co_polar_db: f64,
    /// The rest.
    pub cross_polar_db: f64,
    /// The right-hand circular part.
    pub right_hand_db: f64,
    /// The left-hand circular part.
    pub left_hand_db: f64,
    /// The long axis of the polarisation ellipse over the short one, unless the field is linear to
    /// 60 dB.
    pub axial_ratio_db: Option<f64>,
}

impl ArrayPattern {
    /// The polarisation that counts as co-polar: the array's wanted one, or else whichever holds
    /// the most power at the peak.
    pub fn polarisation(&self) -> Result<Polarisation> {
        let peak = self.peak()?.0;
        Ok(self.array().co_polarisation(self.vector(peak), peak))
    }

    /// The co-polar and the cross-polar field in each of `directions`.
    pub fn components(&self, directions: &[Direction]) -> Result<Vec<[Complex64; 2]>> {
        let split = self.array().splitter(self.polarisation()?, self.peak()?.0);
        Ok(self
            .vectors(directions)?
            .into_iter()
            .zip(directions)
            .map(|(field, &at)| split(field, at))
            .collect())
    }

    /// The levels of the field's parts in one direction.
    pub fn polarised_levels(&self, direction: Direction) -> Result<PolarisedLevels> {
        let (peak, field, level) = (self.peak()?.0, self.vector(direction), self.level_scale()?);
        let parts = |kind| self.array().splitter(kind, peak)(field, direction);
        let ([co, cross], hands) = (parts(self.polarisation()?), parts(Polarisation::Right));
        Ok(PolarisedLevels {
            co_polar_db: level(co),
            cross_polar_db: level(cross),
            right_hand_db: level(hands[0]),
            left_hand_db: level(hands[1]),
            axial_ratio_db: axial_ratio_db(hands.map(Complex64::norm)),
        })
    }
}
