//! Random errors on an array.

mod budget;
mod experiment;
mod means;
mod plane;
mod request;
mod reverse;

pub use budget::{ArrayBudget, ErrorSource, MeanLevel, SidelobeOdds};
pub use experiment::{Experiment, Simulation};
pub use means::ArrayErrors;
pub use plane::BeamPlane;
pub use request::ArrayTolerance;
pub use reverse::ErrorKind;
