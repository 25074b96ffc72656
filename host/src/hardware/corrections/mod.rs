//! The corrections that a calibration gives, and their file.

mod calibration;
pub(crate) mod file;
pub(crate) mod values;

pub use calibration::Calibration;
