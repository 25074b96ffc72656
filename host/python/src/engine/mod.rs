//! Array factors, sweeps and codebooks.

mod codebook;
mod factor;
mod sweep;

use pyo3::prelude::*;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<codebook::Codebook>()?;
    module.add_class::<sweep::Sweep>()?;
    module.add_function(wrap_pyfunction!(factor::array_factor, module)?)?;
    module.add_function(wrap_pyfunction!(sweep::run_sweep, module)?)
}
