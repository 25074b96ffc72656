//! Controllers, and the proof that they agree with the desktop.

mod controller;
mod cut;
mod iio;
mod verify;

use pyo3::prelude::*;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<controller::Controller>()?;
    module.add_class::<cut::ControllerCut>()?;
    module.add_function(wrap_pyfunction!(iio::iio_beam, module)?)?;
    module.add_function(wrap_pyfunction!(verify::verify, module)?)
}
