//! The classes `LineFit` and `ArrayFit`.

use super::wanted::{Given, WantedPattern, placement};
use crate::arrays::Array;
use crate::convert::{finite, hertz, numbers, record, shaped};
use crate::error::{OrRaise, invalid, warn};
use crate::figure::Figure;
use beamwright::quantity::Distance;
use beamwright::synthesis::{self, FitOptions, Limit, TradeOffPoint};
use beamwright::{Angle, Complex64, charts};
use numpy::PyArray1;
use pyo3::prelude::*;
use std::path::PathBuf;

/// The method and at most one of the limits μ, power, Q and residual.
fn options(method: &str, limits: [Option<f64>; 4]) -> PyResult<FitOptions> {
    let kinds = [
        ("mu", Limit::Mu as fn(f64) -> Limit),
        ("max_power", Limit::Power),
        ("max_q", Limit::Q),
        ("max_residual", Limit::Residual),
    ];
    let mut options = FitOptions::default();
    options.method = method.parse().or_blame("method")?;
    for ((name, kind), value) in kinds.into_iter().zip(limits) {
        if let Some(value) = value
            && options.limit.replace(kind(finite(name, value)?)).is_some()
        {
            return Err(invalid(name, "give only one of mu, max_power, max_q and max_residual"));
        }
    }
    Ok(options)
}

fn trade_off<'py>(py: Python<'py>, points: &[TradeOffPoint]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    points.iter().map(|point| record(py, "TradeOffPoint", point)).collect()
}

/// The distribution of a line source whose pattern comes near a wanted one.
///
/// Give the length as `wavelengths`, or as `length` in metres with a `frequency`. The regularised
/// method takes one of `mu`, `max_power`, `max_q` and `max_residual`; the polynomial method takes
/// `degree` and `order`.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct LineFit(synthesis::LineFit);

#[pymethods]
impl LineFit {
    #[new]
    #[pyo3(signature = (
        wanted, *, wavelengths=None, length=None, frequency=None, method="regularised", mu=None,
        max_power=None, max_q=None, max_residual=None, degree=None, order=None
    ))]
    #[expect(clippy::too_many_arguments, reason = "Python's keyword arguments")]
    fn new(
        py: Python<'_>,
        wanted: &WantedPattern,
        wavelengths: Option<f64>,
        length: Option<f64>,
        frequency: Option<f64>,
        method: &str,
        mu: Option<f64>,
        max_power: Option<f64>,
        max_q: Option<f64>,
        max_residual: Option<f64>,
        degree: Option<usize>,
        order: Option<usize>,
    ) -> PyResult<Self> {
        let length = match (wavelengths, length) {
            (Some(count), None) => Distance::Wavelengths(finite("wavelengths", count)?),
            (None, Some(metres)) => Distance::Metres(finite("length", metres)?),
            _ => return Err(invalid("length", "give either it or `wavelengths`")),
        };
        let frequency = frequency.map(|hz| hertz("frequency", hz)).transpose()?;
        let mut options = options(method, [mu, max_power, max_q, max_residual])?;
        (options.degree, options.order) = (degree, order);
        let fit = py.detach(|| synthesis::LineFit::new(&wanted.0, length, frequency, options));
        let fit = fit.or_raise()?;
        warn(py, &fit.warnings).map(|()| Self(fit))
    }

    /// The residuals, the power, Q and the other figures.
    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        record(py, "LineFitFigures", &self.0)
    }

    /// The complex distribution F(y), for y from -1 at one end to 1 at the other.
    fn distribution<'py>(&self, y: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (shape, places) = numbers::<f64>("y", y)?;
        if places.iter().any(|y| y.abs() > 1.0) {
            return Err(invalid("y", "it must be from -1 to 1"));
        }
        let fields = || places.iter().map(|&y| self.0.design.distribution(y)).collect();
        shaped(y.py(), &shape, y.py().detach(fields))
    }

    /// The complex field at each angle `theta` from broadside.
    fn field<'py>(&self, theta: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (shape, angles) = numbers::<f64>("theta", theta)?;
        let fields = || angles.iter().map(|&at| self.0.field(Angle::from_degrees(at))).collect();
        shaped(theta.py(), &shape, theta.py().detach(fields))
    }

    /// The regularised designs of the same source, as μ falls.
    fn trade_off<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        trade_off(py, &py.detach(|| self.0.trade_off()).or_raise()?)
    }

    /// The pattern, the distribution, and what a better fit would cost.
    fn plot(&self, py: Python<'_>) -> PyResult<Figure> {
        py.detach(|| charts::synthesis::line_fit(&self.0)).or_raise().map(Figure)
    }

    /// Writes the distribution as CSV.
    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.write_distribution(&path).or_raise()
    }
}

/// The weights of an array whose pattern comes near a wanted one, by least squares.
///
/// The pattern is wanted in the plane `phi`. `across` says what a planar array does on either side
/// of it: "pencil", "round", or the two angles of a sector.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct ArrayFit(synthesis::ArrayFit);

#[pymethods]
impl ArrayFit {
    #[new]
    #[pyo3(signature = (
        array, wanted, *, phi=None, across=None, method="regularised", mu=None, max_power=None,
        max_q=None, max_residual=None
    ))]
    #[expect(clippy::too_many_arguments, reason = "Python's keyword arguments")]
    fn new(
        py: Python<'_>,
        array: &Array,
        wanted: &WantedPattern,
        phi: Option<f64>,
        across: Given<'_, '_>,
        method: &str,
        mu: Option<f64>,
        max_power: Option<f64>,
        max_q: Option<f64>,
        max_residual: Option<f64>,
    ) -> PyResult<Self> {
        let placement = placement(phi, across)?;
        let options = options(method, [mu, max_power, max_q, max_residual])?;
        let fit = py.detach(|| synthesis::ArrayFit::new(&array.0, &wanted.0, placement, options));
        let fit = fit.or_raise()?;
        warn(py, &fit.warnings).map(|()| Self(fit))
    }

    /// The array with the new weights in place of its taper. Steering it moves the shaped beam.
    #[getter]
    fn array(&self) -> Array {
        Array(self.0.shaped.array().clone())
    }

    /// The complex weights, with a largest size of 1.
    #[getter]
    fn weights<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<Complex64>> {
        PyArray1::from_slice(py, self.0.shaped.weights())
    }

    /// The residuals, Q and the other figures, before and after quantisation.
    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        record(py, "ArrayFitFigures", &self.0)
    }

    /// The regularised designs of the same array, as μ falls.
    fn trade_off<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        trade_off(py, &py.detach(|| self.0.trade_off()).or_raise()?)
    }

    /// The pattern, the weights, and what a better fit would cost.
    fn plot(&self, py: Python<'_>) -> PyResult<Figure> {
        py.detach(|| charts::synthesis::array_fit(&self.0)).or_raise().map(Figure)
    }

    /// Writes the weights (.csv), an array file that has them (.toml), or the far field.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        warn(py, py.detach(|| self.0.shaped.write(&path)).or_raise()?.warnings)
    }
}
