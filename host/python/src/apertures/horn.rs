//! Horns.

use super::keywords::{Keywords, choose, grid, place, towards};
use crate::convert::{degrees, finite, hertz, metres, record, shaped};
use crate::error::{OrRaise, invalid, warn};
use crate::figure::Figure;
use crate::files::FarField;
use beamwright::charts;
use beamwright::core::horn::Method;
use beamwright::horn::{self, Exposure, ExposureSpec, HornPattern, HornSpec, HornSweep};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// A pyramidal or sectoral horn, or an open waveguide. It looks along +z and is polarised along y.
///
/// The aperture is `a` along x, the H plane, by `b` along y. Give the apex distances `lh` and `le`,
/// or the length `flare` from a `guide` such as "WR-90". A side that is left out is the optimum
/// one, and `gain` in dBi designs the whole horn. `method` is "exact" or "fast".
#[pyclass(frozen, module = "beamwright")]
pub(super) struct Horn {
    pub(super) horn: horn::RectangularHorn,
}

#[pymethods]
impl Horn {
    #[new]
    #[pyo3(signature = (frequency, **dimensions))]
    fn new(
        py: Python<'_>,
        frequency: f64,
        dimensions: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let (given, mut spec) = (Keywords::new(py, dimensions)?, HornSpec::default());
        (spec.a, spec.b) = (given.distance("a")?, given.distance("b")?);
        (spec.lh, spec.le) = (given.distance("lh")?, given.distance("le")?);
        (spec.flare, spec.gain) = (given.distance("flare")?, given.number("gain")?);
        spec.guide = given.text("guide")?;
        if let Some(word) = given.text("method")? {
            spec.method =
                choose("method", &word, &[(Method::Exact, "exact"), (Method::Fast, "fast")])?;
        }
        given.finish()?;
        let horn = horn::RectangularHorn::new(&spec, hertz("frequency", frequency)?).or_raise()?;
        warn(py, horn.body().warnings(horn.frequency()))?;
        Ok(Self { horn })
    }

    /// The dimensions, the directivity, the widths and the side lobes.
    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        record(py, "HornFigures", &py.detach(|| self.horn.figures()))
    }

    /// The complex co-polar field, which is 1 on the axis. The angles broadcast.
    fn field<'py>(
        &self,
        theta: &Bound<'py, PyAny>,
        phi: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        field(&self.horn, theta, phi)
    }

    /// The far field on a grid of (θ, φ) samples, scaled so that its square is the directivity.
    #[pyo3(signature = (*, grid=None, theta_max=180.0))]
    fn far_field(
        &self,
        py: Python<'_>,
        grid: Option<(usize, usize)>,
        theta_max: f64,
    ) -> PyResult<FarField> {
        far_field(py, &self.horn, grid, theta_max)
    }

    /// For `power` watts, the density `at_point`, and the distance beyond which it is below `limit`
    /// in W/m² in every direction.
    #[pyo3(signature = (*, power=1.0, limit=None, at_point=None))]
    fn exposure<'py>(
        &self,
        py: Python<'py>,
        power: f64,
        limit: Option<f64>,
        at_point: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        record(py, "Exposure", &self.exposed(py, power, limit, at_point)?)
    }

    /// The same horn at `count` frequencies from `start` to `stop`.
    #[pyo3(signature = (start, stop, count=21))]
    fn sweep<'py>(
        &self,
        py: Python<'py>,
        start: f64,
        stop: f64,
        count: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        record(py, "HornSweep", &self.swept(py, start, stop, count)?)
    }

    /// The pattern in both principal planes.
    fn plot(&self, py: Python<'_>) -> Figure {
        Figure(py.detach(|| charts::horn::pattern(&self.horn)))
    }

    /// The power density against distance, and across the beam.
    #[pyo3(signature = (*, power=1.0, limit=None, at_point=None))]
    fn plot_exposure(
        &self,
        py: Python<'_>,
        power: f64,
        limit: Option<f64>,
        at_point: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Figure> {
        let exposure = self.exposed(py, power, limit, at_point)?;
        warn(py, &exposure.warnings)?;
        Ok(Figure(py.detach(|| charts::horn::exposure(&self.horn, &exposure))))
    }

    /// The directivity and the widths over a band.
    #[pyo3(signature = (start, stop, count=21))]
    fn plot_sweep(&self, py: Python<'_>, start: f64, stop: f64, count: usize) -> PyResult<Figure> {
        let sweep = self.swept(py, start, stop, count)?;
        warn(py, &sweep.warnings).map(|()| Figure(charts::horn::sweep(&sweep)))
    }
}

impl Horn {
    fn exposed(
        &self,
        py: Python<'_>,
        power: f64,
        limit: Option<f64>,
        at_point: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Exposure> {
        let mut spec = ExposureSpec::default();
        (spec.power, spec.limit) = (power, limit);
        spec.at_point = at_point.map(|point| place("at_point", point)).transpose()?;
        py.detach(|| self.horn.exposure(&spec)).or_raise()
    }

    fn swept(&self, py: Python<'_>, start: f64, stop: f64, count: usize) -> PyResult<HornSweep> {
        let (start, stop) = (hertz("start", start)?, hertz("stop", stop)?);
        py.detach(|| self.horn.sweep(start, stop, count)).or_raise()
    }
}

/// A dual-mode conical horn that looks along +z and is polarised along y.
///
/// Give its aperture's `radius`, its `gain` in dBi, or how many decibels, `edge_taper`, its pattern
/// is down at `taper_angle`.
#[pyclass(frozen, module = "beamwright")]
pub(super) struct PotterHorn(horn::PotterHorn);

#[pymethods]
impl PotterHorn {
    #[new]
    #[pyo3(signature = (frequency, *, radius=None, gain=None, edge_taper=None, taper_angle=None))]
    fn new(
        frequency: f64,
        radius: Option<f64>,
        gain: Option<f64>,
        edge_taper: Option<f64>,
        taper_angle: Option<f64>,
    ) -> PyResult<Self> {
        let frequency = hertz("frequency", frequency)?;
        let horn = match (radius, gain, edge_taper, taper_angle) {
            (Some(radius), None, None, None) => {
                horn::PotterHorn::new(metres("radius", radius)?, frequency)
            }
            (None, Some(dbi), None, None) => {
                horn::PotterHorn::with_gain(finite("gain", dbi)?, frequency)
            }
            (None, None, Some(db), Some(angle)) => {
                horn::PotterHorn::with_taper(db, degrees("taper_angle", angle)?, frequency)
            }
            _ => {
                return Err(invalid(
                    "radius, gain, edge_taper with taper_angle",
                    "give exactly one",
                ));
            }
        };
        horn.map(Self).or_raise()
    }

    /// The radius, the directivity, the widths, the side lobes and the cross-polar level.
    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        record(py, "PotterFigures", &py.detach(|| self.0.figures()))
    }

    /// The complex co-polar field, which is 1 on the axis. The angles broadcast.
    fn field<'py>(
        &self,
        theta: &Bound<'py, PyAny>,
        phi: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        field(&self.0, theta, phi)
    }

    /// The far field on a grid of (θ, φ) samples, scaled so that its square is the directivity.
    #[pyo3(signature = (*, grid=None, theta_max=180.0))]
    fn far_field(
        &self,
        py: Python<'_>,
        grid: Option<(usize, usize)>,
        theta_max: f64,
    ) -> PyResult<FarField> {
        far_field(py, &self.0, grid, theta_max)
    }

    /// The pattern in both principal planes, and the cross-polar pattern between them.
    fn plot(&self, py: Python<'_>) -> Figure {
        Figure(py.detach(|| charts::horn::pattern(&self.0)))
    }
}

fn field<'py>(
    horn: &dyn HornPattern,
    theta: &Bound<'py, PyAny>,
    phi: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, (shape, directions)) = (theta.py(), towards(theta, phi)?);
    let fields = py.detach(|| directions.iter().map(|&at| horn.field(at)).collect::<Vec<_>>());
    shaped(py, &shape, fields)
}

fn far_field(
    py: Python<'_>,
    horn: &dyn HornPattern,
    shape: Option<(usize, usize)>,
    theta_max: f64,
) -> PyResult<FarField> {
    let grid = grid(shape, theta_max, |theta_max| horn.fitting_grid(theta_max))?;
    let field = py.detach(|| horn.on_grid(&grid));
    warn(py, &field.warnings)?;
    py.detach(|| field.far_field()).map(FarField).or_raise()
}
