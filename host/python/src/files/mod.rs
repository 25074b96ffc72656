//! Pattern files, measurements and calibration.

mod calibration;
mod comparison;
mod far_field;
mod pattern_file;

pub(crate) use far_field::FarField;

use crate::error::invalid;
use pyo3::prelude::*;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<FarField>()?;
    module.add_class::<pattern_file::PatternFile>()?;
    module.add_class::<calibration::Calibration>()?;
    module.add_class::<comparison::Comparison>()?;
    module.add_function(wrap_pyfunction!(comparison::compare, module)?)?;
    module.add_function(wrap_pyfunction!(calibration::calibrate, module)?)?;
    module.add_function(wrap_pyfunction!(calibration::simulate_calibration, module)?)
}

/// The value of `choices` that the argument `name` spells, if it is given.
fn one_of<T: Copy>(name: &str, text: Option<&str>, choices: &[(&str, T)]) -> PyResult<Option<T>> {
    let Some(text) = text else { return Ok(None) };
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(text));
    found.map(|choice| Some(choice.1)).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        invalid(name, format!("it must be one of {}", names.join(", ")))
    })
}
