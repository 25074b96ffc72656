//! Corrections of each element's gain and phase, and the measurements that they come from.

mod plots;
mod responses;
mod rotation;
mod simulation;
#[cfg(test)]
mod tests;
mod touchstone;

pub(crate) use crate::hardware::corrections::Calibration;
use crate::hardware::corrections::{file, grid};
pub(crate) use responses::{Responses, sweep};
pub(crate) use simulation::Experiment;
pub(crate) use touchstone::Parameter;
