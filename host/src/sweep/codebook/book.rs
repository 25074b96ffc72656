//! The codes of every beam.

use crate::array::{Array, Beam};
use crate::hardware::Channel;
use crate::sweep::list::BeamList;
use crate::sweep::run::{check_size, tuned};
use crate::{Error, Result};
use beamwright_core::Frequency;
use beamwright_firmware::protocol::Code;
use rayon::prelude::*;

/// The most beams times elements. Their JSON takes about 2 GB.
const MAX_SETTINGS: usize = 20_000_000;

/// The chips' settings for a list of beams, after calibration and quantisation.
#[derive(Clone, Debug)]
pub struct Codebook {
    pub(super) array: Array,
    entries: Vec<CodebookEntry>,
}

/// One beam at one frequency.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CodebookEntry {
    /// Its place in the list of beams, counted from 0.
    pub beam: usize,
    /// θ of the wanted direction.
    pub theta_deg: f64,
    /// φ of the wanted direction.
    pub phi_deg: f64,
    /// The frequency that the codes are for.
    pub frequency_hz: f64,
    /// The setting of each element.
    pub codes: Vec<Code>,
}

impl Codebook {
    /// The codes of every beam of `list` at each of `frequencies` in turn, or at the array's own.
    pub fn new(array: &Array, list: &BeamList, frequencies: &[Frequency]) -> Result<Self> {
        Self::check_size(array, list, frequencies)?;
        let mut entries = Vec::new();
        for array in tuned(array, frequencies) {
            let array = array?;
            let entry = |(number, beam): (usize, &Beam)| {
                let (steered, [theta_deg, phi_deg]) = (array.steer(beam)?, beam.degrees());
                let pairs = steered.phase_codes().iter().zip(steered.gain_codes());
                let codes = pairs.map(|(&phase, &gain)| Code { phase, gain }).collect();
                let frequency_hz = array.frequency().hz();
                Ok(CodebookEntry { beam: number, theta_deg, phi_deg, frequency_hz, codes })
            };
            entries.extend(
                list.beams().par_iter().enumerate().map(entry).collect::<Result<Vec<_>>>()?,
            );
        }
        Ok(Self { array: array.clone(), entries })
    }

    /// Refuses what [`Codebook::new`] would refuse for its size.
    pub fn check_size(array: &Array, list: &BeamList, frequencies: &[Frequency]) -> Result<()> {
        let (count, elements) =
            (check_size(array, list.beams().len(), frequencies)?, array.positions().len());
        if count * elements > MAX_SETTINGS {
            return Err(Error::input(format!(
                "{count} beams of {elements} elements are past the limit of {MAX_SETTINGS} settings in a codebook"
            )));
        }
        Ok(())
    }

    /// Every beam at the first frequency, then every beam at the next.
    pub fn entries(&self) -> &[CodebookEntry] {
        &self.entries
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.array.positions().len()
    }

    /// The chip and the channel of each element, unless the chips are generic.
    pub fn wiring(&self) -> Option<Vec<Channel>> {
        (0..self.element_count()).map(|n| self.array.hardware().channel(n)).collect()
    }

    /// The bytes that set each element for one beam. Generic chips have none.
    pub fn register_bytes(&self, entry: &CodebookEntry) -> impl Iterator<Item = Vec<u8>> {
        let hardware = self.array.hardware();
        entry.codes.iter().enumerate().map(|(n, &code)| hardware.register_bytes(n, code))
    }
}
