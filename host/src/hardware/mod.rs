//! The chips behind the elements: how they are wired and calibrated, and the codes that they get.
//!
//! ```
//! use beamwright::hardware::{Channel, Chip, HardwareSpec};
//! use beamwright::{Complex64, Frequency};
//!
//! // Two elements on CH3 and CH1 of one ADAR1000.
//! let mut spec = HardwareSpec::of(Chip::Adar1000);
//! spec.wiring = Some(vec![Channel { chip: 0, channel: 3 }, Channel { chip: 0, channel: 1 }]);
//! let hardware = spec.build(2)?;
//!
//! let realised = hardware.realise(&[Complex64::ONE, Complex64::I], Frequency::from_hz(10e9)?);
//! assert_eq!(realised.phase_codes, [0, 32]);
//! assert_eq!(hardware.register_bytes(1, realised.codes()[1]), [0xFF, 0x21, 0x3D]);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod band;
mod calibration;
pub(crate) mod corrections;
mod loaded;
mod measured;
mod realise;
mod section;
mod spec;
mod states;
#[cfg(test)]
mod tests;
mod upload;
mod wiring;

pub(crate) use band::band_warning;
pub use corrections::Calibration;
pub use loaded::LoadedArray;
pub use measured::{MeasuredState, MeasuredStates};
pub use realise::Realised;
pub(crate) use section::Section;
pub use spec::{Chip, HardwareSpec};
pub(crate) use upload::Upload;
pub use wiring::Channel;

use crate::{Error, Result};
use beamwright_core::Frequency;
use beamwright_core::control::{GainLaw, PhaseSteps};
use beamwright_firmware::chips::{adar1000, peregrine};
use beamwright_firmware::protocol::{Chips, Code, Family};
use calibration::CorrectionTable;
use measured::Lookup;
use std::path::PathBuf;
use std::sync::Arc;

/// The chips behind an array, as [`HardwareSpec::build`] or an array file's `[hardware]` table
/// gives them. The default is a generic 8-bit phase shifter for any number of elements.
#[derive(Clone, Debug)]
pub struct Hardware {
    pub(crate) chips: Chips,
    steps: PhaseSteps,
    /// The number of elements, if a wiring map or a table depends on it.
    elements: Option<usize>,
    /// Each element's channel as the controller numbers them, if there is a wiring map.
    wiring: Option<Vec<u16>>,
    pub(crate) calibration: CorrectionTable,
    measured: Option<Arc<Lookup>>,
    files: Vec<PathBuf>,
    is_default: bool,
}

impl Hardware {
    /// The chips and how they are reached, as the controller is told.
    pub fn chips(&self) -> &Chips {
        &self.chips
    }

    /// The steps of the phase shifter.
    pub fn phase_steps(&self) -> PhaseSteps {
        self.steps
    }

    /// How a gain code sets the amplitude, by the data sheet.
    pub fn gain_law(&self) -> GainLaw {
        self.chips.gain_law()
    }

    /// Whether nothing at all was said about the chips.
    pub fn is_default(&self) -> bool {
        self.is_default
    }

    /// The files that the `[hardware]` table names.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Refuses an array of another size than the wiring or a table is for.
    pub fn check_count(&self, elements: usize) -> Result<()> {
        match self.elements {
            Some(own) if own != elements => Err(Error::input(format!(
                "the hardware is described for {own} elements, but the array has {elements}"
            ))),
            _ => Ok(()),
        }
    }

    /// What the user should know before trusting these chips at `frequency`.
    pub fn warnings(&self, frequency: Frequency) -> Vec<String> {
        let band = band_warning(self.chips.family, frequency);
        let states = self.measured.iter().flat_map(|table| table.at(frequency).warnings.clone());
        band.into_iter().chain(self.calibration.warnings(frequency)).chain(states).collect()
    }

    /// The bytes that set element `n` to `code`: an ADAR1000's gain, I and Q registers, or a
    /// PE44820's two bytes and then its attenuator's one. Generic chips have none.
    pub fn register_bytes(&self, n: usize, code: Code) -> Vec<u8> {
        match self.chips.family {
            Family::Adar1000 => adar1000::channel_bytes(code).to_vec(),
            Family::Pe44820(attenuator) => {
                let chip = self.channel(n).map_or(0, |channel| channel.chip);
                let address = (chip % usize::from(self.chips.per_select)) as u8;
                let gain = attenuator.map(|part| peregrine::attenuator_word(part, code.gain as u8));
                peregrine::shifter_word(code.phase as u8, address).into_iter().chain(gain).collect()
            }
            _ => Vec::new(),
        }
    }
}
