//! Calibration from measurements, and on the simulated array.

use super::one_of;
use crate::arrays::Array;
use crate::convert;
use crate::error::{OrRaise, invalid};
use crate::figure::Figure;
use beamwright::calibration::{
    self, CalibrateOptions, Experiment, Parameter, Responses, Transmission,
};
use beamwright::{Complex64, Frequency, Vec3, charts};
use pyo3::prelude::*;
use std::path::PathBuf;

/// The correction of each element's gain and phase, as `calibrate` finds it.
#[pyclass(frozen, module = "beamwright")]
pub(super) struct Calibration {
    calibration: calibration::Calibration,
    /// What `beamwright calibrate` prints.
    #[pyo3(get)]
    report: Py<PyAny>,
}

#[pymethods]
impl Calibration {
    /// The calibrated frequencies in hertz; empty if the measurements name none.
    #[getter]
    fn frequencies<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let hertz: Vec<_> = self.calibration.frequencies().iter().map(|f| f.hz()).collect();
        convert::shaped(py, &[hertz.len()], hertz)
    }

    /// The complex factors on the weights: at least one row, and one for each frequency.
    #[getter]
    fn factors<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let rows = self.calibration.frequencies().len().max(1);
        let factors = (0..rows).flat_map(|row| self.calibration.corrections(row)).copied();
        convert::shaped(py, &[rows, self.calibration.corrections(0).len()], factors.collect())
    }

    /// Writes the CSV file that an array file names as its `calibration`.
    fn write(&self, path: PathBuf) -> PyResult<()> {
        self.calibration.write(path).or_raise()
    }

    /// The corrections of gain and phase.
    fn plot(&self) -> Figure {
        Figure(charts::calibration::corrections(&self.calibration))
    }
}

/// Turns measurements of the elements into a calibration.
///
/// `measurements` is a table's path, a list of Touchstone files, or complex responses: one for
/// each element, or a row of them for each of `frequencies`. Or give `powers`, the path of a
/// table of the powers read as each element's phase was turned.
///
/// `parameter` is "s21" or "s12", and `probe_port` the probe's port if there are more than two.
/// `band` is (low, high) in hertz. `array` is the array that was
/// measured, `probe` is the probe's place (x, y, z) in metres, and `applied` says that the array's
/// own calibration was in force.
#[pyfunction]
#[pyo3(signature = (
    measurements=None, *, powers=None, frequencies=None, parameter=None, probe_port=None, band=None,
    reference=None, phase_only=false, array=None, probe=None, applied=false
))]
#[allow(clippy::too_many_arguments, reason = "these are Python's keywords")]
pub(super) fn calibrate(
    py: Python<'_>,
    measurements: Option<&Bound<'_, PyAny>>,
    powers: Option<PathBuf>,
    frequencies: Option<&Bound<'_, PyAny>>,
    parameter: Option<&str>,
    probe_port: Option<usize>,
    band: Option<[f64; 2]>,
    reference: Option<usize>,
    phase_only: bool,
    array: Option<PyRef<'_, Array>>,
    probe: Option<[f64; 3]>,
    applied: bool,
) -> PyResult<Calibration> {
    let mut transmission = Transmission::default();
    transmission.probe_port = probe_port;
    transmission.parameter =
        one_of("parameter", parameter, &[("s21", Parameter::S21), ("s12", Parameter::S12)])?;
    let responses = match (measurements, powers) {
        (None, Some(path)) => py.detach(|| Responses::from_powers(path)).or_raise()?,
        (Some(measurements), None) => match paths(measurements) {
            Some(paths) => py.detach(|| Responses::read(&paths, transmission)).or_raise()?,
            None => given(measurements, frequencies)?,
        },
        _ => return Err(invalid("measurements", "give either these or `powers`")),
    };
    let hertz = |hertz| convert::hertz("band", hertz);
    let mut options = CalibrateOptions::default();
    options.band = band.map(|[low, high]| PyResult::Ok((hertz(low)?, hertz(high)?))).transpose()?;
    options.reference = reference;
    options.phase_only = phase_only;
    options.array = array.as_ref().map(|array| &array.0);
    options.probe = probe.map(|[x, y, z]| Vec3::new(x, y, z));
    options.applied = applied;
    let found = py.detach(|| responses.calibrate(&options)).or_raise()?;
    let report = convert::record(py, "CalibrationReport", &found)?.unbind();
    Ok(Calibration { calibration: found.calibration, report })
}

/// One path or a list of them.
fn paths(value: &Bound<'_, PyAny>) -> Option<Vec<PathBuf>> {
    value.extract::<PathBuf>().map(|path| vec![path]).ok().or_else(|| value.extract().ok())
}

fn given(values: &Bound<'_, PyAny>, hertz: Option<&Bound<'_, PyAny>>) -> PyResult<Responses> {
    let Some(hertz) = hertz else {
        return Responses::new(convert::list("measurements", values)?).or_raise();
    };
    let hertz = convert::list::<f64>("frequencies", hertz)?.into_iter();
    let frequencies = hertz.map(Frequency::from_hz).collect::<Result<Vec<_>, _>>();
    let frequencies = frequencies.or_blame("frequencies")?;
    let (shape, values) = convert::numbers::<Complex64>("measurements", values)?;
    match shape[..] {
        [rows, elements] if rows == frequencies.len() && elements > 0 => {
            Responses::swept(frequencies, values.chunks(elements).map(Vec::from).collect())
                .or_raise()
        }
        _ => Err(convert::wrong_shape("measurements", "(frequencies, elements)", &shape)),
    }
}

/// Gives `array` hidden errors in the simulated controller, and finds them from powers alone.
///
/// The errors are uniform within `phase_error` degrees and `gain_error` dB. `snr` is one element's
/// power over the noise in a reading, in dB.
#[pyfunction]
#[pyo3(signature = (array, *, phase_error=180.0, gain_error=2.0, snr=50.0, seed=1, reference=None))]
pub(super) fn simulate_calibration(
    py: Python<'_>,
    array: PyRef<'_, Array>,
    phase_error: f64,
    gain_error: f64,
    snr: f64,
    seed: u64,
    reference: Option<usize>,
) -> PyResult<Calibration> {
    let mut experiment = Experiment::default();
    experiment.phase_error = convert::degrees("phase_error", phase_error)?;
    experiment.gain_error_db = gain_error;
    experiment.snr_db = snr;
    experiment.seed = seed;
    experiment.reference = reference;
    let array = &array.0;
    let outcome = py.detach(|| experiment.run(array)).or_raise()?;
    let report = convert::record(py, "CalibrationReport", &outcome)?.unbind();
    Ok(Calibration { calibration: outcome.found.calibration, report })
}
