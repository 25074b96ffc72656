//! Controllers, and the proof that they agree with the desktop.

mod controller;
mod cut;
mod iio;
mod image;
mod verify;

use pyo3::prelude::*;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<controller::Controller>()?;
    module.add_class::<cut::ControllerCut>()?;
    module.add_function(wrap_pyfunction!(iio::iio_beam, module)?)?;
    module.add_function(wrap_pyfunction!(image::add_image_folder, module)?)?;
    module.add_function(wrap_pyfunction!(image::write_board_image, module)?)?;
    module.add_function(wrap_pyfunction!(verify::verify, module)?)
}
