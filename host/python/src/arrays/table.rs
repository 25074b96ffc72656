//! Python's values as the tables of an array file.

use crate::error::invalid;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyString};
use serde_json::{Value, json};
use std::path::PathBuf;

/// A dict of a table's keys, or just the value of its `main` key.
pub(super) fn table(name: &str, main: &str, value: &Bound<'_, PyAny>) -> PyResult<Value> {
    let entries = entry(name, value, 0)?;
    Ok(if entries.is_object() { entries } else { json!({ main: entries }) })
}

fn entry(name: &str, value: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    let refusal =
        || invalid(name, "it may hold only words, paths, finite numbers and lists of them");
    if depth > 3 {
        Err(refusal())
    } else if let Ok(dict) = value.cast::<PyDict>() {
        let given = dict.iter().filter(|(_, item)| !item.is_none());
        given.map(|(key, item)| Ok((key.to_string(), entry(name, &item, depth + 1)?))).collect()
    } else if value.is_instance_of::<PyBool>() {
        Ok(value.is_truthy()?.into())
    } else if value.is_instance_of::<PyString>() {
        Ok(value.to_string().into())
    } else if let Ok(items) = value.try_iter() {
        items.map(|item| entry(name, &item?, depth + 1)).collect()
    } else if let Ok(whole) = value.extract::<i64>() {
        Ok(whole.into())
    } else if let Ok(number) = value.extract::<f64>() {
        number.is_finite().then(|| number.into()).ok_or_else(refusal)
    } else {
        value.extract::<PathBuf>().map(|path| path.to_string_lossy().into()).map_err(|_| refusal())
    }
}
