//! Arrays, their beams and their patterns.

mod array;
mod beam;
mod keywords;
mod request;
mod table;

pub(crate) use array::Array;
pub(crate) use beam::SteeredBeam;
pub(crate) use request::{aims, pointed};

use pyo3::prelude::*;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Array>()?;
    module.add_class::<SteeredBeam>()
}
