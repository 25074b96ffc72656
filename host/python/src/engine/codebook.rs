//! The class `Codebook`.

use crate::convert::shaped;
use crate::error::OrRaise;
use beamwright::hardware::Channel;
use beamwright::protocol::Code;
use beamwright::sweep;
use numpy::PyArray1;
use pyo3::prelude::*;
use std::path::PathBuf;

/// The chips' settings for the beams of a sweep, in the order of its `beams`.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct Codebook(pub(super) sweep::Codebook);

impl Codebook {
    fn codes<'py>(&self, py: Python<'py>, part: fn(&Code) -> u16) -> PyResult<Bound<'py, PyAny>> {
        let codes = self.0.entries().iter().flat_map(|entry| &entry.codes);
        let shape = [self.__len__(), self.0.element_count()];
        shaped(py, &shape, codes.map(|code| i64::from(part(code))).collect())
    }

    fn wired<'py>(
        &self,
        py: Python<'py>,
        part: fn(&Channel) -> usize,
    ) -> Option<Bound<'py, PyArray1<i64>>> {
        Some(PyArray1::from_iter(py, self.0.wiring()?.iter().map(|wired| part(wired) as i64)))
    }
}

#[pymethods]
impl Codebook {
    /// The phase codes, with a row for each beam and a column for each element.
    #[getter]
    fn phase_codes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.codes(py, |code| code.phase)
    }

    /// The gain codes, with a row for each beam and a column for each element.
    #[getter]
    fn gain_codes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.codes(py, |code| code.gain)
    }

    /// The bytes for the chips, by beam and then by element. Generic chips have none.
    #[getter]
    fn register_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let (beams, elements) = (self.__len__(), self.0.element_count());
        let each = self.0.entries().iter().flat_map(|entry| self.0.register_bytes(entry));
        let bytes: Vec<u8> = each.flatten().collect();
        shaped(py, &[beams, elements, bytes.len() / (beams * elements)], bytes)
    }

    /// The chip of each element, counted from 0, or None for generic chips.
    #[getter]
    fn chips<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<i64>>> {
        self.wired(py, |wired| wired.chip)
    }

    /// The channel of each element on its chip, counted from 1, or None for generic chips.
    #[getter]
    fn channels<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<i64>>> {
        self.wired(py, |wired| wired.channel)
    }

    /// Writes a .csv table, a .json file, a C header (.h) or a Rust module (.rs).
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write(path)).or_raise()
    }

    fn __len__(&self) -> usize {
        self.0.entries().len()
    }
}
