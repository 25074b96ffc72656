//! Random errors on a line, a square or a disc.

mod budget;
mod fluctuation;
mod lobes;
mod profile;
mod request;
mod reverse;
mod scale;
mod setting;
mod spot;

pub use budget::{ApertureBudget, BeamWander};
pub use fluctuation::FieldFluctuation;
pub use lobes::Extremum;
pub use profile::IntensitySample;
pub use request::ApertureTolerance;
pub(crate) use setting::Setting;
pub use spot::FocalSpot;
pub(crate) use spot::spot_boundary;
