//! Corrections of each element's gain and phase, and the measurements that they come from.

mod file;
mod grid;
mod plots;
mod responses;
mod rotation;
mod simulation;
#[cfg(test)]
mod tests;
mod touchstone;

use beamwright_core::{Complex64, Frequency};
use grid::Grid;
pub(crate) use responses::{Responses, sweep};
pub(crate) use simulation::Experiment;
pub(crate) use touchstone::Parameter;

/// The factor by which each element's weight is multiplied, at one or more frequencies.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Calibration {
    factors: Grid,
    is_chip_phase: bool,
}

impl Calibration {
    /// The frequencies in rising order; empty if the file names none.
    pub(crate) fn frequencies(&self) -> &[Frequency] {
        &self.factors.frequencies
    }

    /// One factor per element at the frequency with this index, which is 0 if there are none.
    pub(crate) fn corrections(&self, index: usize) -> &[Complex64] {
        &self.factors.values[index]
    }

    /// Whether the phases are added to the chip's programmed phase, not to the weight's.
    pub(crate) fn is_chip_phase(&self) -> bool {
        self.is_chip_phase
    }
}
