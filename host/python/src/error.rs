//! The library's errors and warnings as Python's.

use beamwright::Error;
use pyo3::prelude::*;
use std::ffi::CString;
use std::fmt::Display;

pyo3::import_exception!(beamwright, InputError);
pyo3::import_exception!(beamwright, ControllerError);
pyo3::import_exception!(beamwright, RestartError);
pyo3::import_exception!(beamwright, UnsupportedError);
pyo3::import_exception!(beamwright, BeamwrightWarning);

/// Turns a result of the library or of core into one that Python can raise.
pub(crate) trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
    /// The same, with bad input blamed on the argument `name`.
    fn or_blame(self, name: &str) -> PyResult<T>;
}

impl<T, E: Into<Error>> OrRaise<T> for Result<T, E> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| exception(&error.into()))
    }

    fn or_blame(self, name: &str) -> PyResult<T> {
        self.map_err(|error| match error.into() {
            Error::Input(cause) => invalid(name, cause),
            other => exception(&other),
        })
    }
}

fn exception(error: &Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Restarted(_) => RestartError::new_err(message),
        Error::Unsupported(_) => UnsupportedError::new_err(message),
        _ if error.is_bad_input() => InputError::new_err(message),
        _ => ControllerError::new_err(message),
    }
}

/// A `ValueError` that names the argument.
pub(crate) fn invalid(name: &str, cause: impl Display) -> PyErr {
    InputError::new_err(format!("{name}: {cause}"))
}

/// Issues each of `warnings` through Python's `warnings` module.
pub(crate) fn warn(
    py: Python<'_>,
    warnings: impl IntoIterator<Item = impl AsRef<str>>,
) -> PyResult<()> {
    warnings.into_iter().try_for_each(|warning| {
        let message = CString::new(warning.as_ref().replace('\0', ""))?;
        PyErr::warn(py, &py.get_type::<BeamwrightWarning>(), &message, 1)
    })
}
