//! A cut that a controller has computed.

use crate::error::OrRaise;
use crate::figure::Figure;
use beamwright::{Complex64, charts, link};
use numpy::PyArray1;
use pyo3::prelude::*;
use std::path::PathBuf;

/// A cut from θ = -90° to 90° and its figures, in the controller's own single precision.
#[pyclass(frozen, module = "beamwright")]
pub(super) struct ControllerCut(pub(super) link::ControllerCut);

#[pymethods]
impl ControllerCut {
    /// The signed θ of each point, in degrees.
    #[getter]
    fn theta_deg<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.0.points.iter().map(|point| point.theta_deg))
    }

    /// The level of each point relative to the cut's peak.
    #[getter]
    fn level_db<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.0.points.iter().map(|point| point.level_db))
    }

    /// The array factor times the element's pattern at each point, not normalised.
    #[getter]
    fn field<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<Complex64>> {
        PyArray1::from_iter(py, self.0.points.iter().map(|point| point.field))
    }

    /// The signed θ of the peak.
    #[getter]
    fn peak_theta_deg(&self) -> f64 {
        self.0.peak_theta_deg
    }

    /// The plane of the cut.
    #[getter]
    fn peak_phi_deg(&self) -> f64 {
        self.0.peak_phi_deg
    }

    /// The half-power width, if the pattern falls that far.
    #[getter]
    fn hpbw_deg(&self) -> Option<f64> {
        self.0.hpbw_deg
    }

    /// The highest side lobe relative to the peak, if there is one.
    #[getter]
    fn sidelobe_db(&self) -> Option<f64> {
        self.0.sidelobe_db
    }

    /// The cut as a picture.
    fn plot(&self) -> Figure {
        Figure(charts::controller::cut(&self.0))
    }

    /// Writes the points as a CSV file.
    fn write_csv(&self, path: PathBuf) -> PyResult<()> {
        self.0.write_csv(path).or_raise()
    }
}
