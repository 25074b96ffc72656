//! The corrections that a calibration gives, and their file.

pub(crate) mod file;
pub(crate) mod grid;

use beamwright_core::{Complex64, Frequency};
use grid::Grid;

/// The factor by which each element's weight is multiplied, at one or more frequencies.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Calibration {
    pub(crate) factors: Grid,
    pub(crate) is_chip_phase: bool,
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
