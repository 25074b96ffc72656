//! Array factors, sweeps and codebooks.

mod factor;

use pyo3::prelude::*;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(factor::array_factor, module)?)
}
