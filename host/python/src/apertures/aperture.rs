//! Flat apertures.

use super::keywords::{self, Keywords, choose, no_shape, places, towards};
use super::near::vectors;
use crate::convert::{hertz, list, numbers, record, shaped, wrong_shape};
use crate::error::{OrRaise, invalid, warn};
use crate::figure::Figure;
use crate::files::FarField;
use beamwright::aperture::{self, ApertureShape, ApertureSpec, Distribution, FlatAperture};
use beamwright::core::aperture::Model;
use beamwright::waves::Surface;
use beamwright::{Complex64, Direction, Frequency, Length, charts};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;

const MODELS: [(Model, &str); 4] = [
    (Model::Fraunhofer, "fraunhofer"),
    (Model::Fresnel, "fresnel"),
    (Model::Exact, "exact"),
    (Model::Vector, "vector"),
];

/// A flat aperture in z = 0 that looks along +z. Its fields are relative to its own.
///
/// The shape is a `diameter`, a `width` and a `height`, a line's `length`, or `vertices` of shape
/// (N, 2). A sampled field is a `distribution` file, or complex `values` at `x`, at `radius`, or of
/// shape (len(y), len(x)) at `x` and `y`. The amplitude is a `taper` with its `exponent`,
/// `edge_taper`, `sidelobe_db` and `nbar`. The phase comes from `theta` and `phi`,
/// `quadratic_phase` and `focus`, and `phase_limit` bounds the zones.
#[pyclass(frozen, module = "beamwright")]
pub(super) struct Aperture(FlatAperture);

#[pymethods]
impl Aperture {
    #[new]
    #[pyo3(signature = (frequency, **description))]
    fn new(
        py: Python<'_>,
        frequency: f64,
        description: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let (given, frequency) = (Keywords::new(py, description)?, hertz("frequency", frequency)?);
        let shapes = (given.shape()?, samples(&given, frequency)?);
        let mut spec = ApertureSpec::default();
        let [theta, phi] =
            [given.angle("theta")?, given.angle("phi")?].map(Option::unwrap_or_default);
        (spec.taper, spec.beam) = (given.taper()?, Direction::from_theta_phi(theta, phi));
        spec.quadratic_phase = given.angle("quadratic_phase")?.unwrap_or_default();
        spec.focus = given.number("focus")?.map(Length::from_metres);
        spec.phase_limit = given.angle("phase_limit")?.unwrap_or(spec.phase_limit);
        given.finish()?;
        let shape = match shapes {
            (Some(shape), None) => shape,
            (None, Some(samples)) => ApertureShape::Sampled(samples),
            _ => return Err(no_shape()),
        };
        FlatAperture::new(shape, frequency, &spec).map(Self).or_raise()
    }

    /// The zones, and the figures of the far field.
    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        record(py, "ApertureFigures", &py.detach(|| self.0.figures()).or_raise()?)
    }

    /// The complex far field in front of the aperture, relative to its peak. The angles broadcast.
    fn field<'py>(
        &self,
        theta: &Bound<'py, PyAny>,
        phi: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, (shape, directions)) = (theta.py(), towards(theta, phi)?);
        shaped(py, &shape, py.detach(|| self.0.pattern(&directions)).or_blame("theta")?)
    }

    /// The far field on a grid of (θ, φ) samples, scaled so that its square is the directivity.
    #[pyo3(signature = (*, grid=None, theta_max=180.0))]
    fn far_field(
        &self,
        py: Python<'_>,
        grid: Option<(usize, usize)>,
        theta_max: f64,
    ) -> PyResult<FarField> {
        let grid = keywords::grid(grid, theta_max, |theta_max| self.0.fitting_grid(theta_max))?;
        let field = py.detach(|| self.0.on_grid(&grid)).or_raise()?;
        warn(py, &field.warnings)?;
        py.detach(|| field.far_field()).map(FarField).or_raise()
    }

    /// The complex field at `points` of shape (..., 3). `model` is "fraunhofer", "fresnel", "exact"
    /// or "vector".
    #[pyo3(signature = (points, *, model="exact"))]
    fn near_field<'py>(
        &self,
        points: &Bound<'py, PyAny>,
        model: &str,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, model) = (points.py(), choose("model", model, &MODELS)?);
        let (shape, points) = places("points", points)?;
        let (fields, warnings) =
            py.detach(|| self.0.fields_at(model, &points)).or_blame("points")?;
        warn(py, warnings)?;
        shaped(py, &shape, fields)
    }

    /// The field on a regular grid, which is far quicker than the same points one by one.
    ///
    /// Give `axis=(z0, z1)`, `plane=z`, `section=(z0, z1)` or `sphere=radius`, and if you like the
    /// `span` and the `samples`.
    #[pyo3(signature = (*, model=None, **surface))]
    fn scan(
        &self,
        py: Python<'_>,
        model: Option<&str>,
        surface: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<ApertureScan> {
        let given = Keywords::new(py, surface)?;
        let spec = given.surface();
        let surface = self.0.surface(&given.finish().and(spec)?).or_raise()?;
        let usual = if matches!(surface, Surface::Sphere { .. }) { "vector" } else { "exact" };
        let model = choose("model", model.unwrap_or(usual), &MODELS)?;
        let scan = py.detach(|| self.0.scan(model, &surface)).or_raise()?;
        warn(py, &scan.warnings)?;
        Ok(ApertureScan { aperture: self.0.clone(), scan })
    }

    /// The pattern, the field in front of the centre, the zone chart and the illumination.
    #[pyo3(signature = (*, model="exact"))]
    fn plot(&self, py: Python<'_>, model: &str) -> PyResult<Figure> {
        let model = choose("model", model, &MODELS)?;
        py.detach(|| charts::aperture::overview(&self.0, model)).map(Figure).or_raise()
    }
}

/// The sampled field that a file or arrays give, if any.
fn samples(given: &Keywords, frequency: Frequency) -> PyResult<Option<Distribution>> {
    let places = |name| given.any(name)?.map(|value| list::<f64>(name, &value)).transpose();
    let places = (places("x")?, places("y")?, places("radius")?);
    let unit = given.text("unit")?;
    let (shape, values) =
        match (given.take::<PathBuf>("distribution", "a path")?, given.any("values")?) {
            (path, None) if places == (None, None, None) => {
                let read = |path: PathBuf| Distribution::read(&path, unit.as_deref(), frequency);
                return path.map(read).transpose().or_raise();
            }
            (None, Some(values)) => numbers::<Complex64>("values", &values)?,
            _ => return Err(invalid("values", "give them with their positions, or else a file")),
        };
    let (wanted, distribution) = match places {
        (Some(x), None, None) => (vec![x.len()], Distribution::line(x, values)),
        (None, None, Some(radii)) => (vec![radii.len()], Distribution::disc(radii, values)),
        (Some(x), Some(y), None) => (vec![y.len(), x.len()], Distribution::grid(x, y, values)),
        _ => return Err(invalid("values", "their positions are `x`, `x` and `y`, or `radius`")),
    };
    if shape != wanted {
        return Err(wrong_shape("values", &format!("{wanted:?}"), &shape));
    }
    distribution.map(Some).or_blame("values")
}

/// An aperture's field on a regular grid of points.
#[pyclass(frozen, module = "beamwright")]
pub(super) struct ApertureScan {
    aperture: FlatAperture,
    scan: aperture::ApertureScan,
}

#[pymethods]
impl ApertureScan {
    /// The points in metres, of shape (rows, columns, 3).
    #[getter]
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let shape = <[usize; 2]>::from(self.scan.surface.shape());
        vectors(py, &shape, self.scan.surface.points().map(|point| [point.x, point.y, point.z]))
    }

    /// The complex field, of shape (rows, columns). On a sphere it is the right-hand component.
    #[getter]
    fn field<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        shaped(py, &<[usize; 2]>::from(self.scan.surface.shape()), self.scan.field.clone())
    }

    /// Writes each point and its field as a CSV table.
    fn write_csv(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.scan.write_csv(&path)).or_raise()
    }

    /// The field as a picture.
    fn plot(&self, py: Python<'_>) -> Figure {
        Figure(py.detach(|| charts::aperture::scan(&self.aperture, &self.scan)))
    }
}
