//! A measurement against the prediction for a beam.

use super::FarField;
use crate::arrays::SteeredBeam;
use crate::convert;
use crate::error::{OrRaise, invalid};
use crate::figure::Figure;
use beamwright::charts;
use beamwright::comparison::{self, Measurement};
use pyo3::prelude::*;
use std::path::PathBuf;

/// A measured pattern laid over a predicted one, as `compare` gives it.
#[pyclass(frozen, module = "beamwright")]
pub(super) struct Comparison {
    comparison: comparison::Comparison,
    /// The pointing error, and the differences in width, side lobe and level.
    #[pyo3(get)]
    report: Py<PyAny>,
}

#[pymethods]
impl Comparison {
    /// The measured and the predicted level in the cuts nearest to the beam.
    fn plot(&self) -> Figure {
        Figure(charts::formats::comparison(&self.comparison))
    }
}

/// Compares a measurement with the pattern of `beam`.
///
/// `measured` is the path of a pattern file or a table, or a FarField. With `theta` it is a level
/// in dB for each of those angles, in the plane `phi`, which by default is the beam's. Levels more
/// than `floor` dB below the peak are not compared.
#[pyfunction]
#[pyo3(signature = (beam, measured, *, theta=None, phi=None, floor=None))]
pub(super) fn compare(
    py: Python<'_>,
    beam: PyRef<'_, SteeredBeam>,
    measured: &Bound<'_, PyAny>,
    theta: Option<&Bound<'_, PyAny>>,
    phi: Option<f64>,
    floor: Option<f64>,
) -> PyResult<Comparison> {
    let measurement = if let Some(theta) = theta {
        let phi = phi.map_or(Ok(beam.0.beam().phi), |phi| convert::degrees("phi", phi))?;
        let (theta, levels) =
            (convert::list("theta", theta)?, convert::list("measured", measured)?);
        Measurement::cut(phi, &theta, &levels).or_raise()?
    } else if let Ok(field) = measured.extract::<PyRef<'_, FarField>>() {
        Measurement::of_field(&field.0)
    } else {
        let refusal = |_| invalid("measured", "give a path, a FarField, or levels with `theta`");
        let path: PathBuf = measured.extract().map_err(refusal)?;
        beam.with_pattern(py, |pattern| {
            Measurement::read(&path, Some(pattern.array().frequency()))
        })?
    };
    let comparison =
        beam.with_pattern(py, |pattern| comparison::compare(&measurement, pattern, floor))?;
    let report = convert::record(py, "ComparisonReport", &comparison)?.unbind();
    Ok(Comparison { comparison, report })
}
