//! Charts of a calibration.
