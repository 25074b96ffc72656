//! The function `sweep`, and its result.

use super::codebook::Codebook;
use crate::arrays::{Array, aims};
use crate::convert::{hertz, numbers, record, shaped, wrong_shape};
use crate::error::{OrRaise, invalid};
use crate::figure::Figure;
use beamwright::array::Beam;
use beamwright::charts;
use beamwright::sweep::{self, BeamList, ScanVolume, SweepOptions};
use pyo3::prelude::*;
use std::path::PathBuf;

type Given<'a, 'py> = Option<&'a Bound<'py, PyAny>>;
type Values<'py> = Bound<'py, PyAny>;

/// One number or a list of them.
fn values(name: &str, value: Given) -> PyResult<Option<Vec<f64>>> {
    let flat = |value| match numbers(name, value)? {
        (shape, values) if shape.len() < 2 => Ok(values),
        (shape, _) => Err(wrong_shape(name, "(N,)", &shape)),
    };
    value.map(flat).transpose()
}

/// The beams of a file, or of rows of θ and φ.
fn listed(beams: &Bound<'_, PyAny>) -> PyResult<BeamList> {
    if let Ok(path) = beams.extract::<PathBuf>() {
        return beams.py().detach(|| BeamList::read(path)).or_raise();
    }
    let beams = aims("beams", beams, false)?.into_iter().map(|aim| Beam::towards(aim.0));
    BeamList::new(beams.collect()).or_blame("beams")
}

/// Steers `array` to many beams, and finds the figures of each and the coverage of all.
///
/// The beams are each `theta` with each `phi`, or each `az` with each `el`, in degrees. Or they are
/// `beams`: rows of θ and φ, or the path of a table. With `crossover`, in decibels, the beams are
/// chosen so as to cover the range of those angles with no greater loss. With `beams`, the angles'
/// range is where coverage is judged.
///
/// Each beam is steered and observed at each `frequency`, in hertz. `ideal=True` takes exact
/// weights for the chips'. A limit that is missed makes `passed` false, and raises nothing.
#[pyfunction]
#[pyo3(name = "sweep", signature = (
    array, theta=None, phi=None, *, az=None, el=None, beams=None, crossover=None, frequency=None,
    ideal=false, sidelobe_limit=None, grating_limit=None, directivity_limit=None, gain_limit=None,
    beamwidth_limit=None, pointing_limit=None, vswr_limit=None, coverage_limit=None,
    crossover_limit=None,
))]
#[allow(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub(super) fn run_sweep<'py>(
    py: Python<'py>,
    array: &Array,
    theta: Given<'_, 'py>,
    phi: Given<'_, 'py>,
    az: Given<'_, 'py>,
    el: Given<'_, 'py>,
    beams: Given<'_, 'py>,
    crossover: Option<f64>,
    frequency: Given<'_, 'py>,
    ideal: bool,
    sidelobe_limit: Option<f64>,
    grating_limit: Option<f64>,
    directivity_limit: Option<f64>,
    gain_limit: Option<f64>,
    beamwidth_limit: Option<f64>,
    pointing_limit: Option<f64>,
    vswr_limit: Option<f64>,
    coverage_limit: Option<f64>,
    crossover_limit: Option<f64>,
) -> PyResult<Sweep> {
    let mut options = SweepOptions::default();
    let frequencies = values("frequency", frequency)?.unwrap_or_default().into_iter();
    options.frequencies = frequencies.map(|hz| hertz("frequency", hz)).collect::<PyResult<_>>()?;
    options.ideal = ideal;
    let limits = &mut options.limits;
    (limits.sidelobe_db, limits.grating_lobe_db) = (sidelobe_limit, grating_limit);
    (limits.directivity_dbi, limits.gain_dbi) = (directivity_limit, gain_limit);
    (limits.beamwidth_deg, limits.pointing_error_deg) = (beamwidth_limit, pointing_limit);
    (limits.vswr, limits.coverage_dbi) = (vswr_limit, coverage_limit);
    limits.crossover_db = crossover_limit;

    let (is_polar, is_level) = (theta.or(phi).is_some(), az.or(el).is_some());
    if is_polar && is_level {
        return Err(invalid("az", "give `theta` and `phi`, or `az` and `el`, not both"));
    }
    let angles = |name, value| values(name, value).map(|given| given.unwrap_or(vec![0.0]));
    let (theta, phi) = (angles("theta", theta)?, angles("phi", phi)?);
    let (az, el) = (angles("az", az)?, angles("el", el)?);
    let volume = || match is_level {
        true => ScanVolume::az_el(&az, &el).or_raise(),
        false => ScanVolume::theta_phi(&theta, &phi).or_raise(),
    };
    let list = match (beams, crossover) {
        (Some(_), Some(_)) => return Err(invalid("crossover", "it cannot go with `beams`")),
        (Some(beams), None) if is_polar || is_level => listed(beams)?.over(volume()?),
        (Some(beams), None) => listed(beams)?,
        _ if !(is_polar || is_level) => {
            return Err(invalid("theta", "give `theta` and `phi`, `az` and `el`, or `beams`"));
        }
        (None, Some(crossover)) => {
            let volume = volume()?;
            return Sweep::new(py, || sweep::cover(&array.0, &volume, crossover, &options));
        }
        _ if is_level => BeamList::az_el(&az, &el).or_raise()?,
        _ => BeamList::theta_phi(&theta, &phi).or_raise()?,
    };
    Sweep::new(py, || sweep::sweep(&array.0, &list, &options))
}

/// What `sweep` finds. Its attributes have the names of the command's JSON keys.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct Sweep {
    result: sweep::Sweep,
    /// The same as Python's records.
    figures: Py<PyAny>,
}

impl Sweep {
    fn new(
        py: Python<'_>,
        work: impl FnOnce() -> beamwright::Result<sweep::Sweep> + Send,
    ) -> PyResult<Self> {
        let result = py.detach(work).or_raise()?;
        Ok(Self { figures: record(py, "SweepFigures", &result)?.unbind(), result })
    }
}

#[pymethods]
impl Sweep {
    /// The figures of every beam at the first frequency, then of every beam at the next.
    #[getter]
    fn beams(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.figures.getattr(py, "beams")
    }

    /// The worst of each figure.
    #[getter]
    fn worst(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.figures.getattr(py, "worst")
    }

    /// The first beam that has the worst of each figure.
    #[getter]
    fn worst_at(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.figures.getattr(py, "worst_at")
    }

    /// What the beams give together, or None if they all point one way.
    #[getter]
    fn coverage(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.figures.getattr(py, "coverage")
    }

    /// Whether every limit is met.
    #[getter]
    fn passed(&self) -> bool {
        self.result.passed
    }

    /// A sentence for each limit that is not met.
    #[getter]
    fn failures(&self) -> Vec<String> {
        self.result.failures.clone()
    }

    /// What to know before trusting these figures.
    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.result.warnings.clone()
    }

    /// The result in plain types, as the command prints it with `--json`.
    fn to_dict(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.figures.call_method0(py, "to_dict")
    }

    /// The best gain in dBi over the scan volume, after the angles of its rows and of its columns:
    /// θ and φ, or elevation and azimuth. It is NaN outside the volume.
    fn coverage_map<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Values<'py>, Values<'py>, Values<'py>)> {
        let none = || invalid("coverage_map", "beams that all point one way have no coverage");
        let map = &self.result.coverage.as_ref().ok_or_else(none)?.map;
        let [rows, columns] = map.angles_deg.clone();
        let gains = shaped(py, &[rows.len(), columns.len()], map.gain_dbi.clone())?;
        Ok((shaped(py, &[rows.len()], rows)?, shaped(py, &[columns.len()], columns)?, gains))
    }

    /// The chips' settings for every beam.
    fn codebook(&self, py: Python<'_>) -> PyResult<Codebook> {
        py.detach(|| self.result.codebook()).map(Codebook).or_raise()
    }

    /// Writes the codebook to a .json, .h or .rs file, or one `table` to a .csv file: "beams",
    /// "codes" or "coverage".
    #[pyo3(signature = (path, *, table="beams"))]
    fn save(&self, py: Python<'_>, path: PathBuf, table: &str) -> PyResult<()> {
        let table = table.parse().or_blame("table")?;
        py.detach(|| self.result.write(path, table)).or_raise()
    }

    /// Draws the "figures" of the beams or their "coverage", or by default both.
    #[pyo3(signature = (view=None))]
    fn plot(&self, py: Python<'_>, view: Option<&str>) -> PyResult<Figure> {
        let view = view.map(str::parse).transpose().or_blame("view")?;
        py.detach(|| charts::sweep::figure(&self.result, view.as_slice())).map(Figure).or_raise()
    }

    fn __len__(&self) -> usize {
        self.result.beams.len()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let passed = if self.result.passed { "True" } else { "False" };
        let worst = self.worst(py)?.bind(py).repr()?;
        Ok(format!("Sweep(beams=[{} items], worst={worst}, passed={passed})", self.__len__()))
    }
}
