//! The proof.

use super::controller::Controller;
use crate::arrays::Array;
use crate::convert::record;
use crate::error::OrRaise;
use beamwright::link::{Link, Tile};
use beamwright::verify::DEFAULT_BEAMS;
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub(super) enum Subject<'py> {
    Open(Bound<'py, Controller>),
    Named(String),
}

/// Proves that a controller computes what the desktop computes, and returns a `Verification`.
///
/// `target` is an open `Controller`, or what one is opened with. The array is loaded, and `beams`
/// plain beams and a few of every other kind are formed and checked. This replaces the controller's
/// array and table, but not its saved set-up, and the transmitter stays off. Wrong answers show in
/// `passed`; a controller that falls silent or restarts raises `ControllerError`.
#[pyfunction]
#[pyo3(signature = (array, target = Subject::Named("sim".into()), *, beams = DEFAULT_BEAMS as i64))]
#[pyo3(text_signature = "(array, target='sim', *, beams=200)")]
pub(super) fn verify<'py>(
    py: Python<'py>,
    array: &Array,
    target: Subject<'py>,
    beams: i64,
) -> PyResult<Bound<'py, PyAny>> {
    Tile::whole(&array.0).or_blame("array")?;
    let beams = beams.try_into().unwrap_or(0);
    let run = |link: &mut Link| beamwright::verify::verify(&array.0, link, beams);
    let found = match target {
        Subject::Open(controller) => controller.get().with(py, run)?,
        Subject::Named(target) => Controller::new(py, &target, None, None)?.with(py, run)?,
    };
    record(py, "Verification", &found)
}
