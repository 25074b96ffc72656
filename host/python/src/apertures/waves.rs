//! Spherical waves.

use super::keywords::{self, Keywords, hand, places};
use super::near::NearField;
use crate::convert::{hertz, numbers, points, record, wrong_shape};
use crate::error::{OrRaise, warn};
use crate::figure::Figure;
use crate::files::FarField;
use beamwright::core::waves::ComplexVec3;
use beamwright::formats::{SetChoice, StoredPattern};
use beamwright::waves::{Currents, WaveOptions, WaveSource};
use beamwright::{Complex64, charts};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;

/// An antenna as a series of spherical waves, which gives its field at any distance.
///
/// `field` is a far field, or with `radius` the tangential E on a sphere. Every constructor also
/// takes `hand` ("right" or "left") to keep one hand, `degree` or `threshold` to cut the series,
/// and `min_radius`, the radius that holds all sources.
#[pyclass(frozen, module = "beamwright")]
pub(super) struct SphericalWaves(WaveSource);

#[pymethods]
impl SphericalWaves {
    #[new]
    #[pyo3(signature = (field, **options))]
    fn new(
        py: Python<'_>,
        field: &FarField,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let options = wave_options(py, options)?;
        Self::of(py, py.detach(|| WaveSource::from_field(&field.0, &options)))
    }

    /// The series of a pattern file. `frequency` or `set` chooses among its patterns.
    #[staticmethod]
    #[pyo3(signature = (path, *, frequency=None, set=None, **options))]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        frequency: Option<f64>,
        set: Option<usize>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let (options, mut choice) = (wave_options(py, options)?, SetChoice::default());
        (choice.frequency, choice.set) =
            (frequency.map(|hz| hertz("frequency", hz)).transpose()?, set);
        Self::of(py, py.detach(|| WaveSource::read(&path, choice, &options)).map(|read| read.0))
    }

    /// The series of point sources at `positions` of shape (N, 3). The `electric` moments in A·m
    /// and the `magnetic` ones in V·m are complex, and have the same shape.
    #[staticmethod]
    #[pyo3(signature = (positions, frequency, *, electric=None, magnetic=None, **options))]
    fn from_currents(
        positions: &Bound<'_, PyAny>,
        frequency: f64,
        electric: Option<&Bound<'_, PyAny>>,
        magnetic: Option<&Bound<'_, PyAny>>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let (py, positions) = (positions.py(), points("positions", positions)?);
        let (frequency, options) = (hertz("frequency", frequency)?, wave_options(py, options)?);
        let electric = moments("electric", electric, positions.len())?;
        let magnetic = moments("magnetic", magnetic, positions.len())?;
        let mut currents = Currents::default();
        for (n, &position) in positions.iter().enumerate() {
            currents.add(position, electric[n], magnetic[n]).or_blame("positions")?;
        }
        Self::of(py, py.detach(|| WaveSource::from_currents(currents, frequency, &options)))
    }

    /// The significant degree, the minimum sphere, and the power in each degree and hand.
    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        record(py, "SeriesFigures", &self.0.figures())
    }

    /// The far field on a grid of (θ, φ) samples.
    #[pyo3(signature = (*, grid=None, theta_max=180.0))]
    fn far_field(
        &self,
        py: Python<'_>,
        grid: Option<(usize, usize)>,
        theta_max: f64,
    ) -> PyResult<FarField> {
        let grid = keywords::grid(grid, theta_max, |theta_max| self.0.fitting_grid(theta_max))?;
        py.detach(|| self.0.far_field(&grid)).map(FarField).or_raise()
    }

    /// E and H at `points` of shape (..., 3).
    fn near_field(&self, points: &Bound<'_, PyAny>) -> PyResult<NearField> {
        let (py, (shape, points)) = (points.py(), places("points", points)?);
        NearField::at_points(py, shape, py.detach(|| self.0.fields_at(&points)).or_raise()?)
    }

    /// E and H on a regular grid: `axis=(z0, z1)`, `plane=z`, `section=(z0, z1)` or
    /// `sphere=radius`, and if you like its `span` and `samples`.
    #[pyo3(signature = (**surface))]
    fn scan(&self, py: Python<'_>, surface: Option<&Bound<'_, PyDict>>) -> PyResult<NearField> {
        let given = Keywords::new(py, surface)?;
        let spec = given.surface();
        let surface = self.0.surface(&given.finish().and(spec)?).or_raise()?;
        NearField::on_surface(py, py.detach(|| self.0.near_field(&surface)).or_raise()?, None)
    }

    /// Writes the series as .sph, or its far field in another pattern format.
    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let pattern = StoredPattern::Waves(self.0.series().clone(), self.0.frequency());
        warn(py, py.detach(|| pattern.write(&path)).or_raise()?)
    }

    /// The far field, and the power in each degree.
    fn plot(&self, py: Python<'_>) -> PyResult<Figure> {
        py.detach(|| charts::waves::series(&self.0)).map(Figure).or_raise()
    }
}

impl SphericalWaves {
    fn of(py: Python<'_>, source: beamwright::Result<WaveSource>) -> PyResult<Self> {
        let source = source.or_raise()?;
        warn(py, source.figures().warnings).map(|()| Self(source))
    }
}

fn wave_options(py: Python<'_>, given: Option<&Bound<'_, PyDict>>) -> PyResult<WaveOptions> {
    let (given, mut options) = (Keywords::new(py, given)?, WaveOptions::default());
    (options.radius, options.min_radius) =
        (given.distance("radius")?, given.distance("min_radius")?);
    (options.degree, options.threshold) = (given.count("degree")?, given.number("threshold")?);
    options.hand = hand(given.text("hand")?.as_deref())?;
    given.finish().map(|()| options)
}

/// `count` complex vectors; zeros if none are given.
fn moments(
    name: &str,
    value: Option<&Bound<'_, PyAny>>,
    count: usize,
) -> PyResult<Vec<ComplexVec3>> {
    let Some(value) = value else { return Ok(vec![ComplexVec3::ZERO; count]) };
    let (shape, values) = numbers::<Complex64>(name, value)?;
    if shape != [count, 3] {
        return Err(wrong_shape(name, &format!("({count}, 3)"), &shape));
    }
    Ok(values.as_chunks().0.iter().map(|&[x, y, z]| ComplexVec3::new(x, y, z)).collect())
}
