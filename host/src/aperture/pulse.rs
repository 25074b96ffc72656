//! A pulsed aperture, seen from one point.

use super::figures::taper_warning;
use super::{ApertureShape, Pulse};
use crate::output::write_csv;
use crate::{Error, Result};
use beamwright_core::pulse::{Probe, Radiator};
use beamwright_core::taper::Taper;
use beamwright_core::{Length, SPEED_OF_LIGHT, Vec3};
use rayon::prelude::*;
use serde::Serialize;
use std::path::Path;

const DEFAULT_SAMPLES: usize = 4096;
const MAX_SAMPLES: usize = 1 << 18;
/// The samples that a waveform has before its first motion and after its last.
const MARGINS: usize = 13;

/// Every elementary radiator with its name, in the order of the results that hold all four.
pub const RADIATORS: [(Radiator, &str); 4] = [
    (Radiator::Isotropic, "isotropic"),
    (Radiator::Cosine, "cosine"),
    (Radiator::Huygens, "huygens"),
    (Radiator::Dipole, "dipole"),
];

/// An aperture in z = 0 that is driven everywhere at once and polarised along y, and a probe.
#[derive(Clone, Debug)]
pub struct PulsedAperture {
    shape: ApertureShape,
    taper: Taper,
    point: Vec3,
}

/// A δ in the impulse response.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Impulse {
    /// When it arrives, as the length ct.
    pub ct_m: f64,
    /// The jump that it makes in the step response.
    pub weight: f64,
}

/// The response to a step.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StepResponse {
    /// `rectangle`, `disc` or `polygon`.
    pub shape: &'static str,
    /// The elementary radiator.
    pub radiator: &'static str,
    /// When the response begins.
    pub first_arrival_ct_m: f64,
    /// When it ends.
    pub last_arrival_ct_m: f64,
    /// Its jumps.
    pub impulses: Vec<Impulse>,
    /// Its value at the time that was asked for; at a jump, the value just after.
    pub step_response: Option<f64>,
    /// Its derivative by ct at that time, without the jumps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impulse_response_per_m: Option<f64>,
    /// What was assumed.
    pub warnings: Vec<String>,
}

/// The field of each radiator at the same even times.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Waveforms {
    /// The times, as the length ct in metres.
    pub ct: Vec<f64>,
    /// One field for each of the [`RADIATORS`].
    pub fields: Vec<Vec<f64>>,
    /// What was assumed about the pulse.
    pub warnings: Vec<String>,
}

impl PulsedAperture {
    /// A probe at `point`, in metres, before a disc, a rectangle or a polygon.
    pub fn new(shape: ApertureShape, taper: Taper, point: Vec3) -> Result<Self> {
        let aperture = Self { shape, taper, point };
        aperture.probe()?;
        Ok(aperture)
    }

    /// The same probe for the kernels of core.
    pub fn probe(&self) -> Result<Probe<'_>> {
        Ok(Probe::new(self.shape.outline()?, self.taper, self.point)?)
    }

    /// The arrivals, and the responses at the time `ct` if one is given.
    pub fn response(&self, radiator: Radiator, ct: Option<Length>) -> Result<StepResponse> {
        if ct.is_some_and(|ct| !(0.0..f64::INFINITY).contains(&ct.metres())) {
            return Err(Error::argument("ct", "it must not be negative: the step is at ct = 0"));
        }
        let probe = self.probe()?;
        let [first_arrival_ct_m, last_arrival_ct_m] = probe.span().map(Length::metres);
        let impulse = |(ct, weight): (Length, f64)| Impulse { ct_m: ct.metres(), weight };
        Ok(StepResponse {
            shape: self.shape.name(),
            radiator: RADIATORS[radiator as usize].1,
            first_arrival_ct_m,
            last_arrival_ct_m,
            impulses: probe.impulses(radiator).map(impulse).collect(),
            step_response: ct.map(|ct| probe.step_response(radiator, ct)),
            impulse_response_per_m: ct.map(|ct| probe.impulse_response(radiator, ct)),
            warnings: Vec::from_iter(taper_warning(self.taper, &self.shape)),
        })
    }

    /// Spans the whole response with `samples`, or with 4096 or as many more as the pulse needs.
    pub fn waveforms(&self, pulse: &Pulse, samples: Option<usize>) -> Result<Waveforms> {
        let (probe, signal) = (self.probe()?, pulse.signal()?);
        let duration = probe.duration(&signal).metres();
        let needed =
            ((duration / signal.resolution().metres()) as usize).saturating_add(MARGINS + 1);
        if needed > MAX_SAMPLES {
            return Err(Error::input(format!(
                "the response is so much longer than the pulse's detail that it needs {needed} \
                 samples, and the limit is {MAX_SAMPLES}"
            )));
        }
        let samples = samples.unwrap_or(needed.max(DEFAULT_SAMPLES));
        if !(needed..=MAX_SAMPLES).contains(&samples) {
            let cause = format!("it must be from {needed}, to follow this pulse, to {MAX_SAMPLES}");
            return Err(Error::argument("samples", cause));
        }
        let step = Length::from_metres(duration / (samples - MARGINS) as f64);
        let one = |&(radiator, _): &(Radiator, &str)| {
            let (mut field, mut scratch) = (vec![0.0; samples], vec![0.0; samples]);
            let start = probe.waveform(radiator, &signal, step, &mut field, &mut scratch)?;
            Ok((start.metres(), field))
        };
        let (starts, fields): (Vec<_>, _) = RADIATORS.par_iter().map(one).collect::<Result<_>>()?;
        let ct = (0..samples).map(|n| starts[0] + n as f64 * step.metres()).collect();
        Ok(Waveforms { ct, fields, warnings: pulse.warnings.clone() })
    }

    /// Writes the waveform, the step response and the impulse response of each radiator.
    pub fn write_csv(&self, waveforms: &Waveforms, path: &Path) -> Result<()> {
        let probe = self.probe()?;
        let names =
            ["", "step_", "impulse_"].map(|kind| RADIATORS.map(|r| format!("{kind}{}", r.1)));
        let names = names.as_flattened().iter().map(String::as_str);
        let names: Vec<_> = ["time_ns", "ct_m"].into_iter().chain(names).collect();
        let rows = waveforms.ct.iter().enumerate().map(|(n, &metres)| {
            let (mut row, ct) = (vec![nanoseconds(metres), metres], Length::from_metres(metres));
            row.extend(waveforms.fields.iter().map(|field| field[n]));
            row.extend(RADIATORS.map(|(radiator, _)| probe.step_response(radiator, ct)));
            row.extend(RADIATORS.map(|(radiator, _)| probe.impulse_response(radiator, ct)));
            row
        });
        write_csv(path, &names, rows)
    }
}

/// The time that light takes for `ct` metres.
pub(crate) fn nanoseconds(ct: f64) -> f64 {
    1e9 * ct / SPEED_OF_LIGHT
}

impl Waveforms {
    /// The time of each sample in seconds.
    pub fn seconds(&self) -> Vec<f64> {
        self.ct.iter().map(|ct| ct / SPEED_OF_LIGHT).collect()
    }

    /// The time in seconds and the signed value of a radiator's largest swing. Of swings within
    /// 0.1 % of each other, as a bipolar pulse has, it is the first.
    pub fn peak(&self, radiator: Radiator) -> (f64, f64) {
        let is_top = |w: &[f64]| w[1].abs() > w[0].abs() && w[1].abs() >= w[2].abs();
        let tops = self.fields[radiator as usize].windows(3).zip(1..).filter(|top| is_top(top.0));
        let refined = tops.map(|(w, n): (_, usize)| {
            let shift = (w[0] - w[2]) / (2.0 * (w[0] - 2.0 * w[1] + w[2]));
            (self.ct[n] + shift * (self.ct[1] - self.ct[0]), w[1] - shift * (w[0] - w[2]) / 4.0)
        });
        let (ct, value) = refined.fold((self.ct[0], 0.0), |best: (f64, f64), top| {
            if top.1.abs() > best.1.abs() * (1.0 + 1e-3) { top } else { best }
        });
        (ct / SPEED_OF_LIGHT, value)
    }
}
