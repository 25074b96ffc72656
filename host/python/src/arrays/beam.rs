//! The class `SteeredBeam`.

use super::request::{Given, directions};
use crate::convert::{degrees, finite, hertz, record, shaped};
use crate::error::{OrRaise, warn};
use crate::figure::Figure;
use crate::files::FarField;
use beamwright::array::{self, ArrayFigures, ArrayPattern, CutPlane, ElementSetting};
use beamwright::charts::array::{PatternPlot, View};
use beamwright::engine::Engine;
use beamwright::field::Grid;
use beamwright::{Angle, Complex64, Direction, Frequency};
use numpy::{Element, PyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::OnceLock;

type Reals<'py> = Bound<'py, PyArray1<f64>>;

/// An array set up for one beam, as `Array.steer` gives it.
///
/// Its pattern is the one that the chips radiate, unless it was steered with `ideal=True`.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct SteeredBeam(pub(crate) array::SteeredBeam, Observation);

struct Observation {
    frequency: Frequency,
    is_ideal: bool,
    pattern: OnceLock<beamwright::Result<ArrayPattern>>,
}

impl SteeredBeam {
    pub(crate) fn new(steered: array::SteeredBeam, frequency: Frequency, is_ideal: bool) -> Self {
        Self(steered, Observation { frequency, is_ideal, pattern: OnceLock::new() })
    }

    pub(crate) fn is_ideal(&self) -> bool {
        self.1.is_ideal
    }

    /// Runs `work` on the pattern, without the interpreter's lock.
    pub(crate) fn with_pattern<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&ArrayPattern) -> beamwright::Result<T> + Send,
    ) -> PyResult<T> {
        let Observation { frequency, is_ideal, pattern } = &self.1;
        let make = || self.0.pattern_at(*frequency, *is_ideal);
        py.detach(|| work(pattern.get_or_init(make).as_ref().map_err(Clone::clone)?)).or_raise()
    }

    /// The values that `work` gives in the directions (`theta`, `phi`), in their shape.
    fn over<'py, T: Element + Send>(
        &self,
        (theta, phi): (&Bound<'py, PyAny>, Given<'_, 'py>),
        work: impl FnOnce(&ArrayPattern, &[Direction]) -> beamwright::Result<Vec<T>> + Send,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = theta.py();
        let own_phi = self.0.beam().phi.degrees().into_bound_py_any(py)?;
        let (shape, directions) = directions(theta, phi.unwrap_or(&own_phi))?;
        shaped(py, &shape, self.with_pattern(py, |pattern| work(pattern, &directions))?)
    }

    /// One value of each element, if the array has it.
    fn column<'py, T: Element>(
        &self,
        py: Python<'py>,
        value: fn(ElementSetting) -> Option<T>,
    ) -> Option<Bound<'py, PyArray1<T>>> {
        let values: Option<Vec<T>> = self.0.elements().map(value).collect();
        values.map(|values| PyArray1::from_vec(py, values))
    }
}

fn whole<'py>(py: Python<'py>, codes: &[u16]) -> Bound<'py, PyArray1<i64>> {
    PyArray1::from_iter(py, codes.iter().map(|&code| i64::from(code)))
}

#[pymethods]
impl SteeredBeam {
    /// The beam's angle from +z, in degrees.
    #[getter]
    fn theta(&self) -> f64 {
        self.0.beam().degrees()[0]
    }

    /// The beam's angle from +x towards +y, in degrees.
    #[getter]
    fn phi(&self) -> f64 {
        self.0.beam().degrees()[1]
    }

    /// The ideal complex weights, with a largest size of 1.
    #[getter]
    fn weights<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<Complex64>> {
        PyArray1::from_slice(py, self.0.weights())
    }

    /// The complex weights that the chips give with their codes.
    #[getter]
    fn quantised_weights<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<Complex64>> {
        PyArray1::from_slice(py, self.0.radiated())
    }

    /// The setting of each phase shifter, after calibration and quantisation.
    #[getter]
    fn phase_codes<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        whole(py, self.0.phase_codes())
    }

    /// The setting of each gain control, after calibration and quantisation.
    #[getter]
    fn gain_codes<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        whole(py, self.0.gain_codes())
    }

    /// The chip of each element, counted from 0, or None for generic chips.
    #[getter]
    fn chips<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<i64>>> {
        self.column(py, |element| element.chip.map(|chip| chip as i64))
    }

    /// The channel of each element on its chip, counted from 1, or None for generic chips.
    #[getter]
    fn channels<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<i64>>> {
        self.column(py, |element| element.channel.map(|channel| channel as i64))
    }

    /// Each element's delay in seconds, with the shortest as zero, or None without true time delay.
    #[getter]
    fn delays<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<f64>>> {
        self.column(py, |element| element.delay_ps.map(|delay| delay * 1e-12))
    }

    /// The complex far field towards `theta` and `phi`, in degrees, which broadcast.
    ///
    /// `phi` defaults to the beam's. `tolerance` bounds the error relative to the sum of the
    /// weights' sizes.
    #[pyo3(signature = (theta, phi=None, *, tolerance=1e-10))]
    fn field<'py>(
        &self,
        theta: &Bound<'py, PyAny>,
        phi: Given<'_, 'py>,
        tolerance: f64,
    ) -> PyResult<Bound<'py, PyAny>> {
        let engine = Engine::default().with_tolerance(tolerance).or_blame("tolerance")?;
        self.over((theta, phi), |pattern, at| pattern.clone().with_engine(engine).fields(at))
    }

    /// The level in decibels relative to the peak, towards `theta` and `phi` as for `field`.
    #[pyo3(signature = (theta, phi=None))]
    fn level_db<'py>(
        &self,
        theta: &Bound<'py, PyAny>,
        phi: Given<'_, 'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.over((theta, phi), ArrayPattern::levels_db)
    }

    /// The realised gain if the array has coupling or embedded patterns, and otherwise the
    /// directivity, towards `theta` and `phi` as for `field`.
    #[pyo3(signature = (theta, phi=None))]
    fn gain_dbi<'py>(
        &self,
        theta: &Bound<'py, PyAny>,
        phi: Given<'_, 'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.over((theta, phi), ArrayPattern::gains_dbi)
    }

    /// The co-polar and the cross-polar complex field, towards `theta` and `phi` as for `field`.
    #[pyo3(signature = (theta, phi=None))]
    fn components<'py>(
        &self,
        theta: &Bound<'py, PyAny>,
        phi: Given<'_, 'py>,
    ) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
        let mut cross = Vec::new();
        let co = self.over((theta, phi), |pattern, at| {
            let co: Vec<_>;
            (co, cross) =
                pattern.components(at)?.into_iter().map(|[co, cross]| (co, cross)).unzip();
            Ok(co)
        })?;
        let shape: Vec<usize> = co.getattr("shape")?.extract()?;
        Ok((co, shaped(theta.py(), &shape, cross)?))
    }

    /// The directivity, peak, widths and lobes, from a search of the whole sphere.
    ///
    /// `power`, in watts on all ports together, gives the EIRP too.
    #[pyo3(signature = (*, power=None))]
    fn figures<'py>(&self, py: Python<'py>, power: Option<f64>) -> PyResult<Bound<'py, PyAny>> {
        record(
            py,
            "ArrayFigures",
            &self.with_pattern(py, |pattern| {
                power.into_iter().try_fold(pattern.figures()?, ArrayFigures::with_power)
            })?,
        )
    }

    /// The field, its level and its polarisation in one direction, in degrees.
    #[pyo3(signature = (theta, phi=0.0))]
    fn at<'py>(&self, py: Python<'py>, theta: f64, phi: f64) -> PyResult<Bound<'py, PyAny>> {
        let (theta, phi) = (degrees("theta", theta)?, degrees("phi", phi)?);
        record(py, "PatternSample", &self.with_pattern(py, |pattern| pattern.sample(theta, phi))?)
    }

    /// The angles in degrees along a cut, and the levels there in decibels relative to the peak.
    ///
    /// `plane` is "beam", "az", "el", or "T,P" for the plane through the beam and that direction.
    #[pyo3(signature = (plane="beam", *, step=None))]
    fn cut<'py>(
        &self,
        py: Python<'py>,
        plane: &str,
        step: Option<f64>,
    ) -> PyResult<(Reals<'py>, Reals<'py>)> {
        let plane: CutPlane = plane.parse().or_blame("plane")?;
        let (cut, levels) = self.with_pattern(py, |pattern| {
            let cut = pattern.plane(plane)?.adjusted(None, step)?;
            pattern.levels_db(&cut.directions()).map(|levels| (cut, levels))
        })?;
        warn(py, &cut.warnings)?;
        Ok((PyArray1::from_vec(py, cut.angles_deg), PyArray1::from_vec(py, levels)))
    }

    /// How a plain ideal beam in this direction wanders between two frequencies in hertz.
    fn squint<'py>(&self, py: Python<'py>, low: f64, high: f64) -> PyResult<Bound<'py, PyAny>> {
        let band = [hertz("low", low)?, hertz("high", high)?];
        record(py, "Squint", &py.detach(|| self.0.squint(band)).or_raise()?)
    }

    /// A picture of the pattern, with a panel for each of `views`, which are "cut", "polar", "uv",
    /// "3d", "layout" and "wiring".
    ///
    /// `cuts` lists planes as for `cut`. `others` are more beams to lay over the cuts. `dbi` shows
    /// the gain and not the level relative to the peak, and `floor` is the lowest such level.
    #[pyo3(signature = (*views, cuts=Vec::new(), others=Vec::new(), dbi=false, floor=None, markers=true, title=None))]
    #[allow(clippy::too_many_arguments)]
    fn plot(
        &self,
        py: Python<'_>,
        views: Vec<String>,
        cuts: Vec<String>,
        others: Vec<Py<Self>>,
        dbi: bool,
        floor: Option<f64>,
        markers: bool,
        title: Option<&str>,
    ) -> PyResult<Figure> {
        let views = views
            .iter()
            .map(|view| view.parse().or_blame("views"))
            .collect::<PyResult<Vec<View>>>()?;
        let planes = cuts
            .iter()
            .map(|cut| cut.parse().or_blame("cuts"))
            .collect::<PyResult<Vec<CutPlane>>>()?;
        let others =
            others.iter().map(|other| other.get().with_pattern(py, |pattern| Ok(pattern.clone())));
        let others = others.collect::<PyResult<Vec<_>>>()?;
        let floor_db = floor
            .map(|floor| finite("floor", floor))
            .transpose()?
            .map(|db| -db.abs().clamp(1.0, 300.0));
        let (figure, warnings) = self.with_pattern(py, |pattern| {
            let ideal = if pattern.is_ideal() { None } else { pattern.counterpart()? };
            let planes = if planes.is_empty() { vec![CutPlane::Beam] } else { planes };
            let mut plot = PatternPlot::new(pattern);
            plot.cuts =
                planes.into_iter().map(|plane| pattern.plane(plane)).collect::<Result<_, _>>()?;
            (plot.ideal, plot.others) =
                (ideal.as_ref().filter(|_| others.is_empty()), others.iter().collect());
            (plot.dbi, plot.floor_db, plot.markers) = (dbi, floor_db, markers);
            let figure = plot.figure(if views.is_empty() { &[View::Cut] } else { &views })?;
            Ok((figure, plot.cuts.into_iter().flat_map(|cut| cut.warnings).collect::<Vec<_>>()))
        })?;
        warn(py, warnings)?;
        Ok(Figure(title.into_iter().fold(figure, |figure, title| figure.titled(title))))
    }

    /// Writes each element's position, weight and codes to a CSV file.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write_csv(path)).or_raise()
    }

    /// The whole sphere with its polarisation, on a `grid` of so many values of theta and of phi.
    #[pyo3(signature = (*, grid=(181, 361)))]
    fn far_field(&self, py: Python<'_>, grid: (usize, usize)) -> PyResult<FarField> {
        let grid = Grid::new(grid.0, grid.1, Angle::from_degrees(180.0)).or_blame("grid")?;
        self.with_pattern(py, |pattern| pattern.far_field(&grid)).map(FarField)
    }

    /// Writes the whole sphere as a pattern file, such as .ffd or .cut, on a `grid` of so many
    /// values of theta and of phi.
    #[pyo3(signature = (path, *, grid=(181, 361)))]
    fn save_pattern(&self, py: Python<'_>, path: PathBuf, grid: (usize, usize)) -> PyResult<()> {
        let grid = Grid::new(grid.0, grid.1, Angle::from_degrees(180.0)).or_blame("grid")?;
        warn(py, self.with_pattern(py, |pattern| pattern.write_far_field(&grid, path))?)
    }

    fn __repr__(&self) -> String {
        let [theta, phi] = self.0.beam().degrees();
        format!("<SteeredBeam of {:?} towards theta={theta}, phi={phi}>", self.0.array().name())
    }
}
