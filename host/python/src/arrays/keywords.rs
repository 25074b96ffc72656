//! The keywords with which `Array` is built.

use super::request::Given;
use super::table::table;
use crate::convert::{degrees, list, numbers, points, wrong_shape};
use crate::error::{OrRaise, invalid};
use crate::files::FarField;
use beamwright::array::Array;
use beamwright::core::array::Orientation;
use beamwright::coupling::Network;
use beamwright::{Angle, Direction};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

/// `array` with its elements turned to `normals` and by `roll`, and then all of it by `rotate`.
pub(super) fn oriented(
    mut array: Array,
    [normals, roll, rotate]: [Given; 3],
    active_within: Option<f64>,
) -> PyResult<Array> {
    let count = array.positions().len();
    let one_each = |name, given: usize| match given == count {
        true => Ok(()),
        false => Err(invalid(
            name,
            format!("there must be one for each of the {count} elements, not {given}"),
        )),
    };
    let mut orientations =
        vec![Orientation::IDENTITY; if normals.or(roll).is_some() { count } else { 0 }];
    if let Some(normals) = normals.map(|normals| points("normals", normals)).transpose()? {
        one_each("normals", normals.len())?;
        let facing = |normal| Direction::of(normal).map(Orientation::facing).or_blame("normals");
        orientations = normals.into_iter().map(facing).collect::<PyResult<_>>()?;
    }
    if let Some(rolls) = roll.map(|roll| list::<f64>("roll", roll)).transpose()? {
        one_each("roll", rolls.len())?;
        orientations
            .iter_mut()
            .zip(rolls)
            .for_each(|(axes, roll)| *axes = axes.rolled(Angle::from_degrees(roll)));
    }
    if !orientations.is_empty() {
        array = array.with_orientations(orientations).or_raise()?;
    }
    if let Some(angles) = rotate.map(|angles| list::<f64>("rotate", angles)).transpose()? {
        let angles: [f64; 3] =
            angles[..].try_into().map_err(|_| wrong_shape("rotate", "(3,)", &[angles.len()]))?;
        array =
            array.rotated(Orientation::from_euler(angles.map(Angle::from_degrees))).or_raise()?;
    }
    match active_within {
        Some(limit) => array.with_active_within(degrees("active_within", limit)?).or_raise(),
        None => Ok(array),
    }
}

/// `array` with the table `name` of an array file, given as a dict or as its `main` key's value.
pub(super) fn with_table(
    array: Array,
    name: &'static str,
    main: &str,
    keys: Given,
) -> PyResult<Array> {
    let Some(keys) = keys else { return Ok(array) };
    let table = table(name, main, keys)?;
    keys.py().detach(|| array.with_table(name, &table)).or_raise()
}

pub(super) fn with_embedded(
    py: Python<'_>,
    array: Array,
    patterns: Option<Vec<Py<FarField>>>,
    reference: Option<&str>,
) -> PyResult<Array> {
    let (patterns, reference) = match (patterns, reference) {
        (None, None) => return Ok(array),
        (Some(patterns), Some(reference)) => {
            (patterns, reference.parse().or_blame("phase_reference")?)
        }
        _ => {
            return Err(invalid(
                "phase_reference",
                "it goes with `embedded`, and is origin or element",
            ));
        }
    };
    let patterns = patterns.iter().map(|pattern| pattern.get().0.clone()).collect();
    py.detach(|| array.with_embedded(patterns, reference)).or_raise()
}

/// `array` with a `[coupling]` table, a Touchstone file, or a scattering matrix for 50 Ω.
pub(super) fn with_coupling(array: Array, coupling: Given) -> PyResult<Array> {
    let Some(matrix) = coupling else { return Ok(array) };
    if matrix.is_instance_of::<PyDict>()
        || matrix.is_instance_of::<PyString>()
        || matrix.hasattr("__fspath__")?
    {
        return with_table(array, "coupling", "touchstone", coupling);
    }
    let network = match numbers("coupling", matrix)? {
        (shape, s) if shape.len() == 2 && shape[0] == shape[1] => {
            Network::new(shape[0], s, vec![50.0; shape[0]]).or_blame("coupling")?
        }
        (shape, _) => return Err(wrong_shape("coupling", "(N, N)", &shape)),
    };
    matrix.py().detach(|| array.with_coupling(network)).or_raise()
}
