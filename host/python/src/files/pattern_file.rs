//! A pattern file of any format.

use super::far_field::{FarField, write_options};
use crate::convert;
use crate::error::{OrRaise, warn};
use crate::figure::Figure;
use beamwright::formats::{self, ConvertOptions, SetChoice, StoredPattern};
use beamwright::{Angle, charts};
use pyo3::prelude::*;
use std::path::PathBuf;

/// The patterns in a file from a solver or a test range.
///
/// The methods choose a pattern by its `frequency` in hertz or by its number `set`, counted from
/// 1. With neither they take the first, and warn if there are more.
#[pyclass(frozen, module = "beamwright")]
pub(super) struct PatternFile(formats::PatternFile);

#[pymethods]
impl PatternFile {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        py.detach(|| formats::PatternFile::read(&path)).map(Self).or_raise()
    }

    /// The frequency of each pattern in hertz, or None where the file does not give it.
    #[getter]
    fn frequencies(&self) -> Vec<Option<f64>> {
        self.0.patterns().iter().map(|pattern| Some(pattern.frequency()?.hz())).collect()
    }

    /// The figures that `beamwright inspect` prints, and the field `at` each (theta, phi).
    #[pyo3(signature = (*, frequency=None, set=None, at=None))]
    fn inspect<'py>(
        &self,
        py: Python<'py>,
        frequency: Option<f64>,
        set: Option<usize>,
        at: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let choice = choice(frequency, set)?;
        let rows = at.map(|at| convert::rows::<2>("at", at)).transpose()?.unwrap_or_default();
        let at: Vec<_> = rows.into_iter().map(|row| row.map(Angle::from_degrees).into()).collect();
        let inspection = py.detach(|| self.0.clone().inspect(choice, &at)).or_raise()?;
        convert::record(py, "Inspection", &inspection)
    }

    /// One pattern as samples of its field, in the directions that the file covers.
    #[pyo3(signature = (*, frequency=None, set=None))]
    fn far_field(
        &self,
        py: Python<'_>,
        frequency: Option<f64>,
        set: Option<usize>,
    ) -> PyResult<FarField> {
        let pattern = self.select(py, frequency, set)?;
        py.detach(|| pattern.field().map(|field| FarField(field.into_owned()))).or_raise()
    }

    /// Writes the format that the extension of `path` names: every pattern, unless one is chosen.
    ///
    /// `grid` gives new counts of theta and phi, up to `theta_max`. `normalise` scales the field
    /// to directivity. `components` and `up` are those of `FarField.write`.
    #[pyo3(signature = (
        path, *, frequency=None, set=None, grid=None, theta_max=None, normalise=false,
        components=None, up=None
    ))]
    #[allow(clippy::too_many_arguments, reason = "these are Python's keywords")]
    fn convert<'py>(
        &self,
        py: Python<'py>,
        path: PathBuf,
        frequency: Option<f64>,
        set: Option<usize>,
        grid: Option<(usize, usize)>,
        theta_max: Option<f64>,
        normalise: bool,
        components: Option<&str>,
        up: Option<&str>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let mut options = ConvertOptions::default();
        options.choice = choice(frequency, set)?;
        options.grid = grid;
        options.theta_max = theta_max.map(|max| convert::degrees("theta_max", max)).transpose()?;
        options.normalise = normalise;
        options.write = write_options(components, up)?;
        let conversion = py.detach(|| self.0.clone().convert(&path, &options)).or_raise()?;
        convert::record(py, "Conversion", &conversion)
    }

    /// The principal cuts of one pattern, and a map of its level.
    #[pyo3(signature = (*, frequency=None, set=None))]
    fn plot(&self, py: Python<'_>, frequency: Option<f64>, set: Option<usize>) -> PyResult<Figure> {
        let pattern = self.select(py, frequency, set)?;
        py.detach(|| charts::formats::pattern(&pattern)).map(Figure).or_raise()
    }

    fn __len__(&self) -> usize {
        self.0.patterns().len()
    }
}

impl PatternFile {
    fn select(
        &self,
        py: Python<'_>,
        frequency: Option<f64>,
        set: Option<usize>,
    ) -> PyResult<StoredPattern> {
        let mut file = self.0.clone();
        let index = file.select(choice(frequency, set)?).or_raise()?;
        warn(py, file.warnings())?;
        Ok(file.patterns()[index].clone())
    }
}

fn choice(frequency: Option<f64>, set: Option<usize>) -> PyResult<SetChoice> {
    let mut choice = SetChoice::default();
    choice.frequency = frequency.map(|hertz| convert::hertz("frequency", hertz)).transpose()?;
    choice.set = set;
    Ok(choice)
}
