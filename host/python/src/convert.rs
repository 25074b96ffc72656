//! Python's values as the library's, and back.

use crate::error::{OrRaise, invalid, warn};
use beamwright::{Angle, Complex64, Frequency, Length, Vec3};
use numpy::{
    Element, PyArray1, PyArrayDyn, PyArrayMethods, PyReadonlyArrayDyn, PyUntypedArrayMethods,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde::Serialize;
use serde_json::Value;

/// A real or complex number in an array.
pub(crate) trait Number: Element + Copy {
    /// The kinds of NumPy type that convert to this one without loss of meaning.
    const KINDS: &str;
    const WHAT: &str;
    fn is_finite(self) -> bool;
}

impl Number for f64 {
    const KINDS: &str = "biuf";
    const WHAT: &str = "real numbers";
    fn is_finite(self) -> bool {
        self.is_finite()
    }
}

impl Number for Complex64 {
    const KINDS: &str = "biufc";
    const WHAT: &str = "numbers";
    fn is_finite(self) -> bool {
        self.is_finite()
    }
}

/// Anything that NumPy takes for an array, in C order. It is copied only if it must be.
pub(crate) fn array<'py, T: Number>(
    name: &str,
    value: &Bound<'py, PyAny>,
) -> PyResult<PyReadonlyArrayDyn<'py, T>> {
    let (py, refusal) = (value.py(), || invalid(name, format!("it must hold {}", T::WHAT)));
    let numpy = py.import("numpy")?;
    let any = numpy.call_method1("asarray", (value,));
    let any = any.map_err(|_| invalid(name, "its rows must all have the same length"))?;
    if !T::KINDS.contains(any.getattr("dtype")?.getattr("kind")?.extract::<char>()?) {
        return Err(refusal());
    }
    let typed = numpy.call_method1("require", (any, T::get_dtype(py), "CA"))?;
    Ok(typed.cast_into::<PyArrayDyn<T>>()?.try_readonly()?)
}

/// The shape and the values of an array that holds no NaN or infinity.
pub(crate) fn numbers<T: Number>(
    name: &str,
    value: &Bound<'_, PyAny>,
) -> PyResult<(Vec<usize>, Vec<T>)> {
    let array = array::<T>(name, value)?;
    let values = array.as_slice()?;
    match values.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(invalid(name, format!("value {index} is NaN or infinite"))),
        None => Ok((array.shape().to_vec(), values.to_vec())),
    }
}

/// The refusal of an array whose shape is not `wanted`.
pub(crate) fn wrong_shape(name: &str, wanted: &str, shape: &[usize]) -> PyErr {
    let sizes: Vec<_> = shape.iter().map(usize::to_string).collect();
    let comma = if shape.len() == 1 { "," } else { "" };
    invalid(name, format!("its shape must be {wanted}, not ({}{comma})", sizes.join(", ")))
}

/// An array of shape (N,).
pub(crate) fn list<T: Number>(name: &str, value: &Bound<'_, PyAny>) -> PyResult<Vec<T>> {
    match numbers(name, value)? {
        (shape, values) if shape.len() == 1 => Ok(values),
        (shape, _) => Err(wrong_shape(name, "(N,)", &shape)),
    }
}

/// An array of shape (N, `WIDTH`). An empty list has no rows.
pub(crate) fn rows<const WIDTH: usize>(
    name: &str,
    value: &Bound<'_, PyAny>,
) -> PyResult<Vec<[f64; WIDTH]>> {
    let (shape, values) = numbers(name, value)?;
    match shape[..] {
        [0] => Ok(Vec::new()),
        [_, width] if width == WIDTH => Ok(values.as_chunks().0.to_vec()),
        _ => Err(wrong_shape(name, &format!("(N, {WIDTH})"), &shape)),
    }
}

/// An array of shape (N, 3).
pub(crate) fn points(name: &str, value: &Bound<'_, PyAny>) -> PyResult<Vec<Vec3>> {
    Ok(rows(name, value)?.into_iter().map(|[x, y, z]| Vec3::new(x, y, z)).collect())
}

/// Real arrays, broadcast against each other: their common shape, and each one's values.
pub(crate) fn broadcast<const N: usize>(
    arguments: [(&str, &Bound<'_, PyAny>); N],
) -> PyResult<(Vec<usize>, [Vec<f64>; N])> {
    let py = arguments[0].1.py();
    let arrays: Vec<_> =
        arguments.iter().map(|(name, value)| array::<f64>(name, value)).collect::<PyResult<_>>()?;
    let tuple = pyo3::types::PyTuple::new(py, arrays.iter().map(|array| array.as_any()))?;
    let spread = py.import("numpy")?.call_method1("broadcast_arrays", tuple).map_err(|_| {
        let shapes: Vec<_> = arrays.iter().map(|array| format!("{:?}", array.shape())).collect();
        let names = arguments.map(|argument| argument.0).join(", ");
        invalid(&names, format!("the shapes {} do not broadcast", shapes.join(", ")))
    })?;
    let (mut shape, mut values) = (Vec::new(), [const { Vec::new() }; N]);
    for (index, (name, _)) in arguments.iter().enumerate() {
        (shape, values[index]) = numbers(name, &spread.get_item(index)?)?;
    }
    Ok((shape, values))
}

/// `values` as an array of this `shape`, or as a scalar if the shape is empty.
pub(crate) fn shaped<'py, T: Element>(
    py: Python<'py>,
    shape: &[usize],
    values: Vec<T>,
) -> PyResult<Bound<'py, PyAny>> {
    let array = PyArray1::from_vec(py, values).reshape(shape)?.into_any();
    if shape.is_empty() { array.get_item(()) } else { Ok(array) }
}

pub(crate) fn finite(name: &str, value: f64) -> PyResult<f64> {
    value.is_finite().then_some(value).ok_or_else(|| invalid(name, "it is NaN or infinite"))
}

pub(crate) fn degrees(name: &str, value: f64) -> PyResult<Angle> {
    finite(name, value).map(Angle::from_degrees)
}

pub(crate) fn metres(name: &str, value: f64) -> PyResult<Length> {
    finite(name, value).map(Length::from_metres)
}

pub(crate) fn hertz(name: &str, value: f64) -> PyResult<Frequency> {
    Frequency::from_hz(value).or_blame(name)
}

/// A result of the library as the package's `Record` of this `class`. Its `warnings` are issued.
pub(crate) fn record<'py>(
    py: Python<'py>,
    class: &str,
    result: &impl Serialize,
) -> PyResult<Bound<'py, PyAny>> {
    let value = serde_json::to_value(result).map_err(|cause| invalid(class, cause))?;
    warn(py, value["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str))?;
    py.import("beamwright")?.getattr(class)?.call1((plain(py, &value)?,))
}

fn plain<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => py.None().into_bound_py_any(py),
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::Number(number) => match number.as_i64() {
            Some(whole) => whole.into_bound_py_any(py),
            None => number.as_f64().into_bound_py_any(py),
        },
        Value::String(text) => text.into_bound_py_any(py),
        Value::Array(items) => {
            let items: PyResult<Vec<_>> = items.iter().map(|item| plain(py, item)).collect();
            PyList::new(py, items?).map(Bound::into_any)
        }
        Value::Object(fields) => {
            let dict = PyDict::new(py);
            fields.iter().try_for_each(|(key, item)| dict.set_item(key, plain(py, item)?))?;
            Ok(dict.into_any())
        }
    }
}
