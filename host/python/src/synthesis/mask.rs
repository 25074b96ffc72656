//! The classes `Mask` and `MaskDesign`.

use super::wanted::{Given, WantedPattern, angles, placement};
use crate::arrays::Array;
use crate::convert::{array, degrees, record, wrong_shape};
use crate::error::{OrRaise, invalid, warn};
use crate::figure::Figure;
use beamwright::synthesis::{self, DesignOptions, Specification};
use beamwright::{Complex64, charts};
use numpy::{PyArray1, PyUntypedArrayMethods};
use pyo3::prelude::*;
use std::path::PathBuf;

/// Bounds in decibels on a pattern's level at the angles `theta`, joined by straight lines.
///
/// NaN or infinity is no bound. Two points at one angle make a step.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct Mask(synthesis::Mask);

#[pymethods]
impl Mask {
    #[new]
    #[pyo3(signature = (theta, *, upper=None, lower=None))]
    fn new<'py>(
        theta: &Bound<'py, PyAny>,
        upper: Given<'_, 'py>,
        lower: Given<'_, 'py>,
    ) -> PyResult<Self> {
        let thetas = angles("theta", theta)?;
        let bounds = |name, given: Given<'_, 'py>| -> PyResult<Vec<Option<f64>>> {
            let Some(given) = given else { return Ok(vec![None; thetas.len()]) };
            let levels = array::<f64>(name, given)?;
            if levels.shape() != [thetas.len()] {
                return Err(wrong_shape(name, "that of theta", levels.shape()));
            }
            Ok(levels.as_slice()?.iter().map(|&level| level.is_finite().then_some(level)).collect())
        };
        let (upper, lower) = (bounds("upper", upper)?, bounds("lower", lower)?);
        let rows: Vec<_> =
            (0..thetas.len()).map(|row| (thetas[row], upper[row], lower[row])).collect();
        synthesis::Mask::new(&rows).or_raise().map(Self)
    }

    /// A table with the columns theta_deg, upper_db and lower_db. An empty cell is no bound.
    #[staticmethod]
    fn load(path: PathBuf) -> PyResult<Self> {
        synthesis::Mask::read(&path).or_raise().map(Self)
    }
}

/// The weights of an array that best meet a specification.
///
/// Give one of: a `mask`; `pencil`, the half-width beyond which the side lobes are to be lowest;
/// or, with `phase_only`, a `wanted` shape that is to have the most gain. `theta` and `phi` point
/// a pencil beam. `max_loss` limits the gain, in dB, that the taper may cost. Unless `ideal`, a
/// last search chooses among the chips' codes. A mask that cannot be met gets the best design, and
/// `figures().is_met` is False.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct MaskDesign(synthesis::MaskDesign);

#[pymethods]
impl MaskDesign {
    #[new]
    #[pyo3(signature = (
        array, mask=None, *, pencil=None, wanted=None, theta=None, phi=None, across=None,
        phase_only=false, max_loss=None, ideal=false
    ))]
    #[expect(clippy::too_many_arguments, reason = "Python's keyword arguments")]
    fn new(
        py: Python<'_>,
        array: &Array,
        mask: Option<&Mask>,
        pencil: Option<f64>,
        wanted: Option<&WantedPattern>,
        theta: Option<f64>,
        phi: Option<f64>,
        across: Given<'_, '_>,
        phase_only: bool,
        max_loss: Option<f64>,
        ideal: bool,
    ) -> PyResult<Self> {
        let specification = match (mask, pencil, wanted) {
            (Some(mask), None, None) => Specification::Mask(mask.0.clone()),
            (None, Some(half_width), None) => Specification::Pencil(degrees("pencil", half_width)?),
            (None, None, Some(wanted)) => Specification::Coverage(wanted.0.clone()),
            _ => return Err(invalid("mask", "give exactly one of it, pencil and wanted")),
        };
        let (placement, mut options) = (placement(phi, across)?, DesignOptions::default());
        options.theta = theta.map(|theta| degrees("theta", theta)).transpose()?;
        (options.phi, options.across) = (placement.phi, placement.across);
        (options.phase_only, options.max_loss, options.ideal) = (phase_only, max_loss, ideal);
        let design = py.detach(|| synthesis::MaskDesign::new(&array.0, &specification, &options));
        let design = design.or_raise()?;
        warn(py, &design.warnings).map(|()| Self(design))
    }

    /// The array with the new weights in place of its taper.
    #[getter]
    fn array(&self) -> Array {
        Array(self.0.shaped.array().clone())
    }

    /// The complex weights that give the best codes, with a largest size of 1.
    #[getter]
    fn weights<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<Complex64>> {
        PyArray1::from_slice(py, self.0.shaped.weights())
    }

    /// The weights before the search among the codes.
    #[getter]
    fn exact_weights<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<Complex64>> {
        PyArray1::from_slice(py, self.0.exact_weights())
    }

    /// The margin, the side lobe, the ripple and the gain, before and after quantisation.
    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        record(py, "MaskFigures", &self.0)
    }

    /// The pattern between its bounds, and the weights.
    fn plot(&self, py: Python<'_>) -> Figure {
        Figure(py.detach(|| charts::synthesis::mask_design(&self.0)))
    }

    /// Writes the weights (.csv), an array file that has them (.toml), or the far field.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        warn(py, py.detach(|| self.0.shaped.write(&path)).or_raise()?.warnings)
    }
}
