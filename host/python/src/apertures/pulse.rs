//! Pulsed apertures.

use super::keywords::{Keywords, choose, no_shape, place};
use crate::convert::{hertz, list, metres, numbers, record, shaped};
use crate::error::{OrRaise, invalid, warn};
use crate::figure::Figure;
use beamwright::aperture::{self, Pulse, RADIATORS, Spectrum};
use beamwright::core::pulse::Radiator;
use beamwright::{Complex64, Length, charts};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;

/// A pulsed aperture in z = 0, polarised along y, and a probe `at_point`.
///
/// The shape and the taper are given as for an `Aperture`. `radiator` is "isotropic", "cosine",
/// "huygens" or "dipole". The pulse is a bipolar Gaussian whose spectrum is 20 dB down at
/// `band_edge`, or `values` at `times`, or a `signal` file.
#[pyclass(frozen, module = "beamwright")]
pub(super) struct PulsedAperture {
    aperture: aperture::PulsedAperture,
    radiator: Radiator,
    pulse: Pulse,
}

#[pymethods]
impl PulsedAperture {
    #[new]
    #[pyo3(signature = (at_point, *, radiator="dipole", **description))]
    fn new(
        at_point: &Bound<'_, PyAny>,
        radiator: &str,
        description: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let given = Keywords::new(at_point.py(), description)?;
        let (shape, taper, pulse) = (given.shape()?, given.taper()?, pulse(&given)?);
        given.finish()?;
        let (shape, point) = (shape.ok_or_else(no_shape)?, place("at_point", at_point)?);
        let aperture = aperture::PulsedAperture::new(shape, taper, point).or_raise()?;
        Ok(Self { aperture, radiator: choose("radiator", radiator, &RADIATORS)?, pulse })
    }

    /// The arrivals and the jumps, and the responses at the time `ct`, given as a length.
    #[pyo3(signature = (ct=None))]
    fn response<'py>(&self, py: Python<'py>, ct: Option<f64>) -> PyResult<Bound<'py, PyAny>> {
        let ct = ct.map(|ct| metres("ct", ct)).transpose()?;
        record(py, "StepResponse", &self.aperture.response(self.radiator, ct).or_raise()?)
    }

    /// The step response at each time `ct`, given as a length.
    fn step_response<'py>(&self, ct: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, (shape, times)) = (ct.py(), numbers::<f64>("ct", ct)?);
        let probe = self.aperture.probe().or_raise()?;
        let step = |&ct: &f64| probe.step_response(self.radiator, Length::from_metres(ct));
        shaped(py, &shape, py.detach(|| times.iter().map(step).collect::<Vec<_>>()))
    }

    /// The times in seconds, and the field at the probe.
    #[pyo3(signature = (samples=None))]
    fn waveform<'py>(
        &self,
        py: Python<'py>,
        samples: Option<usize>,
    ) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
        let mut waveforms =
            py.detach(|| self.aperture.waveforms(&self.pulse, samples)).or_raise()?;
        warn(py, &waveforms.warnings)?;
        let (shape, field) =
            ([waveforms.ct.len()], waveforms.fields.swap_remove(self.radiator as usize));
        Ok((shaped(py, &shape, waveforms.seconds())?, shaped(py, &shape, field)?))
    }

    /// The complex field at the probe over that on the aperture, at each `frequency`.
    fn frequency_response<'py>(
        &self,
        frequency: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.of_spectrum(frequency, |spectrum| spectrum.responses[self.radiator as usize].clone())
    }

    /// The Fourier transform of the field at the probe, in seconds, at each `frequency`.
    fn spectrum<'py>(&self, frequency: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.of_spectrum(frequency, |spectrum| spectrum.at_probe(self.radiator))
    }

    /// The waveform, the responses and the spectrum of all four radiators.
    fn plot(&self, py: Python<'_>) -> PyResult<Figure> {
        let (aperture, pulse) = (&self.aperture, &self.pulse);
        let figure = py.detach(|| {
            let in_time =
                charts::aperture::pulse(aperture, pulse, &aperture.waveforms(pulse, None)?)?;
            let spectrum = aperture.spectrum(pulse, &pulse.band()?)?;
            beamwright::Result::Ok(in_time.beside(charts::aperture::spectrum(&spectrum)))
        });
        figure.map(Figure).or_raise()
    }
}

impl PulsedAperture {
    fn of_spectrum<'py>(
        &self,
        frequency: &Bound<'py, PyAny>,
        pick: impl Fn(&Spectrum) -> Vec<Complex64>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, (shape, values)) = (frequency.py(), numbers::<f64>("frequency", frequency)?);
        let frequencies = values.into_iter().map(|hz| hertz("frequency", hz));
        let frequencies: Vec<_> = frequencies.collect::<PyResult<_>>()?;
        let spectrum = py.detach(|| self.aperture.spectrum(&self.pulse, &frequencies));
        shaped(py, &shape, pick(&spectrum.or_blame("frequency")?))
    }
}

fn pulse(given: &Keywords) -> PyResult<Pulse> {
    let samples = |name| given.any(name)?.map(|value| list::<f64>(name, &value)).transpose();
    let signal = given.take::<PathBuf>("signal", "a path")?;
    match (given.number("band_edge")?, signal, samples("times")?, samples("values")?) {
        (edge, None, None, None) => {
            Ok(Pulse::bipolar_gaussian(hertz("band_edge", edge.unwrap_or(10e9))?))
        }
        (None, Some(path), None, None) => Pulse::read(&path).or_raise(),
        (None, None, Some(times), Some(values)) => {
            Pulse::sampled(&times, values).or_blame("values")
        }
        _ => Err(invalid("band_edge, signal, times with values", "give at most one pulse")),
    }
}
