//! E and H near an antenna.

use crate::convert::shaped;
use crate::error::{OrRaise, invalid, warn};
use crate::figure::Figure;
use beamwright::core::waves::{ComplexVec3, Field};
use beamwright::reflector::Reflector;
use beamwright::waves::{self, PointFields};
use beamwright::{Complex64, charts};
use numpy::Element;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

/// Triples as an array of `shape` with a last axis of 3.
pub(super) fn vectors<'py, T: Element>(
    py: Python<'py>,
    shape: &[usize],
    triples: impl Iterator<Item = [T; 3]>,
) -> PyResult<Bound<'py, PyAny>> {
    shaped(py, &[shape, &[3]].concat(), triples.flatten().collect())
}

enum Samples {
    Points(Vec<usize>, PointFields),
    /// With the dish to draw, if there is one.
    Surface(waves::NearField, Option<Arc<Reflector>>),
}

/// E and H as peak values, with x, y and z on the last axis. An unknown field is NaN.
#[pyclass(frozen, module = "beamwright")]
pub(super) struct NearField(Samples);

impl NearField {
    pub(super) fn at_points(
        py: Python<'_>,
        shape: Vec<usize>,
        fields: PointFields,
    ) -> PyResult<Self> {
        warn(py, &fields.warnings).map(|()| Self(Samples::Points(shape, fields)))
    }

    pub(super) fn on_surface(
        py: Python<'_>,
        near: waves::NearField,
        dish: Option<Arc<Reflector>>,
    ) -> PyResult<Self> {
        warn(py, &near.warnings).map(|()| Self(Samples::Surface(near, dish)))
    }

    fn each<'py, T: Element>(
        &self,
        py: Python<'py>,
        triple: impl Fn(Option<Field>) -> [T; 3],
    ) -> PyResult<Bound<'py, PyAny>> {
        match &self.0 {
            Samples::Points(shape, all) => {
                vectors(py, shape, all.points.iter().map(|at| triple(at.field)))
            }
            Samples::Surface(near, _) => vectors(
                py,
                &<[usize; 2]>::from(near.surface.shape()),
                near.fields.iter().copied().map(triple),
            ),
        }
    }

    fn phasors<'py>(
        &self,
        py: Python<'py>,
        part: fn(&Field) -> ComplexVec3,
    ) -> PyResult<Bound<'py, PyAny>> {
        let unknown = [Complex64::new(f64::NAN, f64::NAN); 3];
        self.each(py, |field| field.map_or(unknown, |field| part(&field).components()))
    }

    fn surface(&self) -> PyResult<(&waves::NearField, Option<&Reflector>)> {
        match &self.0 {
            Samples::Surface(near, dish) => Ok((near, dish.as_deref())),
            Samples::Points(..) => {
                Err(invalid("points", "tables and pictures need the grid of `scan`"))
            }
        }
    }
}

#[pymethods]
impl NearField {
    /// The points, in metres.
    #[getter]
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match &self.0 {
            Samples::Points(shape, all) => {
                vectors(py, shape, all.points.iter().map(|at| [at.x_m, at.y_m, at.z_m]))
            }
            Samples::Surface(near, _) => {
                let points = near.surface.points().map(|at| [at.x, at.y, at.z]);
                vectors(py, &<[usize; 2]>::from(near.surface.shape()), points)
            }
        }
    }

    /// The complex electric field, in V/m.
    #[getter]
    fn e<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.phasors(py, Field::e)
    }

    /// The complex magnetic field, in A/m.
    #[getter]
    fn h<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.phasors(py, Field::h)
    }

    /// The mean Poynting vector, in W/m².
    #[getter]
    fn power_flow<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.each(py, |field| {
            field.map(|f| f.power_flow()).map_or([f64::NAN; 3], |s| [s.x, s.y, s.z])
        })
    }

    /// Writes a scan as a CSV table.
    fn write_csv(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let near = self.surface()?.0;
        py.detach(|| near.write_csv(&path)).or_raise()
    }

    /// A scan as a picture.
    fn plot(&self, py: Python<'_>) -> PyResult<Figure> {
        let (near, dish) = self.surface()?;
        Ok(Figure(py.detach(|| match dish {
            Some(antenna) => charts::reflector::near_field(antenna, near),
            None => charts::waves::near_field(near),
        })))
    }
}
