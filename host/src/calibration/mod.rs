//! Corrections of each element's gain and phase, and the measurements that they come from.
//!
//! [`Responses`] are what a network analyser or a power meter found.
//! [`Responses::calibrate`] turns them into a [`Calibration`], whose file an array names.
//! [`Experiment`] tries the whole method on the simulated controller.
//!
//! ```
//! use beamwright::Complex64;
//! use beamwright::calibration::{CalibrateOptions, Responses};
//!
//! // The second element is twice as strong as the first, and leads it by 90°.
//! let responses = Responses::new(vec![Complex64::ONE, 2.0 * Complex64::I])?;
//! let report = responses.calibrate(&CalibrateOptions::default())?;
//! assert!((report.calibration.corrections(0)[1] + 0.5 * Complex64::I).norm() < 1e-12);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod analyser;
mod correct;
mod expected;
mod responses;
mod rotation;
mod simulation;
#[cfg(test)]
mod tests;

pub use crate::hardware::corrections::Calibration;
use crate::hardware::corrections::{file, values};
pub use analyser::{Parameter, Transmission};
pub use correct::{CalibrateOptions, CalibrationReport, ElementCorrection};
pub use responses::Responses;
pub use simulation::{Experiment, ExperimentReport};
pub(crate) use values::describe_sweep;
