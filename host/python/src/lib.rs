//! The native module of the Python package. It converts arguments and results, and nothing else.

mod apertures;
mod arrays;
mod controllers;
mod convert;
mod engine;
mod error;
mod figure;
mod files;
mod synthesis;

use pyo3::prelude::*;
use std::ffi::OsString;

/// Runs the `beamwright` command, and returns its exit status.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| beamwright::cli::run(arguments))
}

#[pymodule]
#[pyo3(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_class::<figure::Figure>()?;
    apertures::register(module)?;
    arrays::register(module)?;
    controllers::register(module)?;
    engine::register(module)?;
    files::register(module)?;
    synthesis::register(module)
}
