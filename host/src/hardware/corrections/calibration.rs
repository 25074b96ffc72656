//! A gain and a phase for each element.

use super::values::ElementValues;
use beamwright_core::{Complex64, Frequency};

/// The factor by which each element's weight is multiplied, at one or more frequencies.
#[derive(Clone, Debug, PartialEq)]
pub struct Calibration {
    pub(super) factors: ElementValues,
    pub(super) is_chip_phase: bool,
    pub(super) warnings: Vec<String>,
}

impl Calibration {
    pub(crate) fn new(factors: ElementValues, is_chip_phase: bool) -> Self {
        Self { factors, is_chip_phase, warnings: Vec::new() }
    }

    /// The frequencies in rising order; empty if the file names none.
    pub fn frequencies(&self) -> &[Frequency] {
        &self.factors.frequencies
    }

    /// One factor per element at the frequency with this index, which is 0 if there are none.
    /// It is empty past the last frequency.
    pub fn corrections(&self, index: usize) -> &[Complex64] {
        self.factors.values.get(index).map_or(&[], Vec::as_slice)
    }

    /// Whether the phases are added to the chip's programmed phase, not to the weight's.
    pub fn is_chip_phase(&self) -> bool {
        self.is_chip_phase
    }

    /// What was assumed or left unused in reading the file.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
