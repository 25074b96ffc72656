//! Synthesis and tolerances.

mod fit;
mod mask;
mod tolerance;
mod wanted;

use pyo3::prelude::*;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<wanted::WantedPattern>()?;
    module.add_class::<fit::LineFit>()?;
    module.add_class::<fit::ArrayFit>()?;
    module.add_class::<mask::Mask>()?;
    module.add_class::<mask::MaskDesign>()?;
    module.add_class::<tolerance::ApertureBudget>()?;
    module.add_class::<tolerance::ArrayBudget>()
}
