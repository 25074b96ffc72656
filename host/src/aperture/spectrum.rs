//! The spectrum and the frequency response of a pulsed aperture at a probe.

use super::far::level_db;
use super::{Pulse, PulsedAperture, RADIATORS};
use crate::output::write_csv;
use crate::waves::Linspace;
use crate::{Error, Result};
use beamwright_core::pulse::Radiator;
use beamwright_core::{Complex64, Frequency, SPEED_OF_LIGHT};
use rayon::prelude::*;
use serde::Serialize;
use std::path::Path;

const MAX_FREQUENCIES: usize = 10_001;
/// The most frequencies times the cycles of the highest in the response: about a minute's work.
const MAX_WORK: f64 = 1e8;
/// A pulse's band ends where its spectrum has fallen to this fraction of its peak, 40 dB.
const BAND_END: f64 = 0.01;

/// A pulse and a probe's response at some frequencies. The time factor is e^{+iωt}.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spectrum {
    /// The frequencies.
    pub frequencies: Vec<Frequency>,
    /// The Fourier transform of the pulse on the aperture, in seconds.
    pub pulse: Vec<Complex64>,
    /// The field at the probe over that on the aperture, for each of the [`RADIATORS`].
    pub responses: Vec<Vec<Complex64>>,
}

/// One radiator at one frequency.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct SpectrumValue {
    /// The frequency.
    pub frequency_hz: f64,
    /// The real part of the frequency response.
    pub response_re: f64,
    /// Its imaginary part.
    pub response_im: f64,
    /// Its level.
    pub response_db: f64,
    /// Its phase, which includes the time of flight.
    pub response_phase_deg: f64,
    /// The size of the transform of the pulse on the aperture.
    pub pulse_spectrum_s: f64,
    /// The size of the transform of the field at the probe.
    pub spectrum_s: f64,
    /// The phase of that transform.
    pub spectrum_phase_deg: f64,
}

/// `count` evenly spaced frequencies, both ends included.
pub(crate) fn band(from: f64, to: f64, count: usize) -> Result<Vec<Frequency>> {
    if from >= to || !(2..=MAX_FREQUENCIES).contains(&count) {
        let cause = format!("it must rise, and have from 2 to {MAX_FREQUENCIES} frequencies");
        return Err(Error::argument("band", cause));
    }
    Linspace { from, to, count }.values().map(|hz| Ok(Frequency::from_hz(hz)?)).collect()
}

impl Pulse {
    /// 400 frequencies, up to where the spectrum is 40 dB down.
    pub fn band(&self) -> Result<Vec<Frequency>> {
        let highest = self.signal()?.bandwidth() * SPEED_OF_LIGHT;
        // A finely sampled pulse may fill only a small part of what its samples could hold.
        let trial = Linspace { from: -12.0, to: 0.0, count: 73 }.values();
        let trial: Vec<_> =
            trial.filter_map(|n| Frequency::from_hz(highest * n.exp2()).ok()).collect();
        let sizes: Vec<_> = self.spectrum(&trial)?.iter().map(|value| value.norm()).collect();
        let least = BAND_END * sizes.iter().copied().fold(0.0, f64::max);
        let last = sizes.iter().rposition(|&size| size >= least);
        let end = last.and_then(|last| trial.get(last + 1)).map_or(highest, |end| end.hz());
        band(end / 400.0, end, 400)
    }

    /// The Fourier transform in seconds at each of `frequencies`.
    pub fn spectrum(&self, frequencies: &[Frequency]) -> Result<Vec<Complex64>> {
        let (signal, mut values) = (self.signal()?, vec![Complex64::ZERO; frequencies.len()]);
        let runs = values.par_chunks_mut(32).zip(frequencies.par_chunks(32));
        runs.try_for_each(|(values, frequencies)| signal.spectrum(frequencies, values))?;
        Ok(values)
    }
}

impl PulsedAperture {
    /// The frequency response of each radiator, and the spectrum of `pulse`.
    pub fn spectrum(&self, pulse: &Pulse, frequencies: &[Frequency]) -> Result<Spectrum> {
        let probe = self.probe()?;
        let [first, last] = probe.span().map(|ct| ct.metres());
        let highest = frequencies.iter().map(|frequency| frequency.hz()).fold(0.0, f64::max);
        let cycles = highest * (last - first) / SPEED_OF_LIGHT;
        let most = MAX_FREQUENCIES.min((MAX_WORK / cycles) as usize);
        if frequencies.len() > most {
            return Err(Error::input(format!("this probe takes up to {most} such frequencies")));
        }
        let response = |&(radiator, _): &(Radiator, &str)| {
            let mut values = vec![Complex64::ZERO; frequencies.len()];
            probe.frequency_response(radiator, frequencies, &mut values)?;
            Ok(values)
        };
        let responses = RADIATORS.par_iter().map(response).collect::<Result<_>>()?;
        Ok(Spectrum {
            frequencies: frequencies.to_vec(),
            pulse: pulse.spectrum(frequencies)?,
            responses,
        })
    }
}

impl Spectrum {
    /// The Fourier transform of the field at the probe, in seconds.
    pub fn at_probe(&self, radiator: Radiator) -> Vec<Complex64> {
        self.responses[radiator as usize].iter().zip(&self.pulse).map(|(a, b)| a * b).collect()
    }

    /// The levels and phases of one radiator.
    pub fn values(&self, radiator: Radiator) -> Vec<SpectrumValue> {
        let value = |(n, field): (usize, Complex64)| {
            let response = self.responses[radiator as usize][n];
            SpectrumValue {
                frequency_hz: self.frequencies[n].hz(),
                response_re: response.re,
                response_im: response.im,
                response_db: level_db(response),
                response_phase_deg: response.arg().to_degrees(),
                pulse_spectrum_s: self.pulse[n].norm(),
                spectrum_s: field.norm(),
                spectrum_phase_deg: field.arg().to_degrees(),
            }
        };
        self.at_probe(radiator).into_iter().enumerate().map(value).collect()
    }

    /// Writes the pulse's spectrum, and each radiator's response and spectrum at the probe.
    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let columns = ["response_db", "response_phase_deg", "spectrum_s"];
        let names = RADIATORS.map(|(_, name)| columns.map(|column| format!("{name}_{column}")));
        let names = names.as_flattened().iter().map(String::as_str);
        let names: Vec<_> = ["frequency_hz", "pulse_spectrum_s"].into_iter().chain(names).collect();
        let values = RADIATORS.map(|(radiator, _)| self.values(radiator));
        let rows =
            self.frequencies.iter().zip(&self.pulse).enumerate().map(|(n, (frequency, pulse))| {
                let cells = values.iter().map(|all| all[n]);
                let cells =
                    cells.flat_map(|at| [at.response_db, at.response_phase_deg, at.spectrum_s]);
                [frequency.hz(), pulse.norm()].into_iter().chain(cells).collect::<Vec<_>>()
            });
        write_csv(path, &names, rows)
    }
}
