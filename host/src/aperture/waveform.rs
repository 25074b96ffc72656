//! Sampled pulses, and the waveforms that a pulse makes at a probe.

use crate::input::{Field, Table};
use crate::{Error, Result};
use beamwright_core::pulse::{Probe, Radiator, Signal};
use beamwright_core::{Length, SPEED_OF_LIGHT};
use rayon::prelude::*;
use std::path::Path;

const TIME: Field = &["time", "t"];
const VALUE: Field = &["amplitude", "value", "signal", "voltage", "field"];

const DEFAULT_SAMPLES: usize = 4096;
const MAX_SAMPLES: usize = 1 << 18;
/// The samples that a waveform has before its first motion and after its last.
const MARGINS: usize = 13;

/// A pulse read from a table.
pub(crate) struct Recording {
    ct: Vec<f64>,
    values: Vec<f64>,
    pub(crate) warnings: Vec<String>,
}

impl Recording {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let table = Table::read(path, &[TIME, VALUE])?;
        let (time, values) = (table.require(TIME)?, table.require(VALUE)?.amplitudes()?);
        let ct: Vec<_> =
            time.seconds()?.into_iter().map(|seconds| seconds * SPEED_OF_LIGHT).collect();
        if let Some(row) = ct.windows(2).position(|pair| pair[1] <= pair[0]) {
            return Err(time.error(row + 1, "the times must rise"));
        }
        let mut warnings: Vec<_> = table.ignored().into_iter().collect();
        if values.iter().all(|value| value.abs() < 100.0 * values[0].abs()) {
            warnings.push(format!(
                "the pulse starts at {}, not at zero; that level is taken as steady and radiates nothing",
                values[0]
            ));
        }
        let recording = Self { ct, values, warnings };
        recording.signal().map_err(|error| error.at(path.display()))?;
        Ok(recording)
    }

    pub(crate) fn signal(&self) -> Result<Signal<'_>> {
        Ok(Signal::sampled(&self.ct, &self.values)?)
    }
}

/// The field of each radiator at the same even times.
pub(crate) struct Waveforms {
    /// In metres.
    pub(crate) ct: Vec<f64>,
    pub(crate) fields: Vec<Vec<f64>>,
}

impl Waveforms {
    /// Spans the whole response with `samples`, or with 4096 or as many more as the pulse needs.
    pub(crate) fn new(
        probe: &Probe,
        signal: &Signal,
        radiators: &[Radiator],
        samples: Option<usize>,
    ) -> Result<Self> {
        let duration = probe.duration(signal).metres();
        let needed =
            ((duration / signal.resolution().metres()) as usize).saturating_add(MARGINS + 1);
        if needed > MAX_SAMPLES {
            return Err(Error::input(format!(
                "the response is so much longer than the pulse's detail that it needs {needed} samples, and the limit is {MAX_SAMPLES}"
            )));
        }
        let samples = samples.unwrap_or(needed.max(DEFAULT_SAMPLES));
        if !(needed..=MAX_SAMPLES).contains(&samples) {
            return Err(Error::input(format!(
                "--samples must be from {needed}, to follow this pulse, to {MAX_SAMPLES}"
            )));
        }
        let step = duration / (samples - MARGINS) as f64;
        let one = |&radiator| {
            let (mut field, mut scratch) = (vec![0.0; samples], vec![0.0; samples]);
            let start = probe.waveform(
                radiator,
                signal,
                Length::from_metres(step),
                &mut field,
                &mut scratch,
            )?;
            Ok((start.metres(), field))
        };
        let (starts, fields): (Vec<_>, _) = radiators.par_iter().map(one).collect::<Result<_>>()?;
        let start = starts.first().copied().unwrap_or_default();
        Ok(Self { ct: (0..samples).map(|n| start + n as f64 * step).collect(), fields })
    }

    /// The time ct and the signed value of one field's largest swing. Of swings within
    /// 0.1 % of each other, as a bipolar pulse has, it is the first.
    pub(crate) fn peak(&self, index: usize) -> (f64, f64) {
        let field = &self.fields[index];
        let tops = field
            .windows(3)
            .enumerate()
            .filter(|(_, w)| w[1].abs() > w[0].abs() && w[1].abs() >= w[2].abs());
        let refined = tops.map(|(n, w)| {
            let shift = (w[0] - w[2]) / (2.0 * (w[0] - 2.0 * w[1] + w[2]));
            (self.ct[n + 1] + shift * (self.ct[1] - self.ct[0]), w[1] - shift * (w[0] - w[2]) / 4.0)
        });
        refined.fold((self.ct[0], 0.0), |best, top| {
            if top.1.abs() > best.1.abs() * (1.0 + 1e-3) { top } else { best }
        })
    }
}
