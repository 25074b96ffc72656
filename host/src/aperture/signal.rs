//! The pulse that drives an aperture.

use crate::Result;
use crate::input::{Field, Table};
use beamwright_core::pulse::Signal;
use beamwright_core::{Frequency, SPEED_OF_LIGHT};
use std::path::Path;

const TIME: Field = &["time", "t"];
const VALUE: Field = &["amplitude", "value", "signal", "voltage", "field"];

/// The field on a pulsed aperture as a function of time.
#[derive(Clone, Debug)]
pub struct Pulse {
    shape: PulseShape,
    pub(super) warnings: Vec<String>,
}

#[derive(Clone, Debug)]
enum PulseShape {
    Bipolar(Frequency),
    Sampled { ct: Vec<f64>, values: Vec<f64> },
}

impl Pulse {
    /// The bipolar Gaussian with a peak of 1 whose spectrum is 20 dB down at `band_edge`.
    pub fn bipolar_gaussian(band_edge: Frequency) -> Self {
        Self { shape: PulseShape::Bipolar(band_edge), warnings: Vec::new() }
    }

    /// Samples at rising times in seconds, joined by cubics. The first value holds before them
    /// and the last after.
    pub fn sampled(seconds: &[f64], values: Vec<f64>) -> Result<Self> {
        let ct: Vec<_> = seconds.iter().map(|seconds| seconds * SPEED_OF_LIGHT).collect();
        Signal::sampled(&ct, &values)?;
        let start = values[0];
        let warning = values.iter().all(|value| value.abs() < 100.0 * start.abs()).then(|| {
            format!(
                "the pulse starts at {start}, not at zero; that level is taken as steady and \
                 radiates nothing"
            )
        });
        Ok(Self { shape: PulseShape::Sampled { ct, values }, warnings: Vec::from_iter(warning) })
    }

    /// Reads a table with the columns `time`, which has a unit, and `amplitude`.
    pub fn read(path: &Path) -> Result<Self> {
        let table = Table::read(path, &[TIME, VALUE])?;
        let (time, values) = (table.require(TIME)?, table.require(VALUE)?.amplitudes()?);
        let seconds = time.seconds()?;
        if let Some(row) = seconds.windows(2).position(|pair| pair[1] <= pair[0]) {
            return Err(time.error(row + 1, "the times must rise"));
        }
        let mut pulse =
            Self::sampled(&seconds, values).map_err(|error| error.at(path.display()))?;
        pulse.warnings.extend(table.warnings());
        Ok(pulse)
    }

    /// The same pulse for the kernels of core.
    pub fn signal(&self) -> Result<Signal<'_>> {
        Ok(match &self.shape {
            PulseShape::Bipolar(band_edge) => Signal::bipolar_gaussian(*band_edge),
            PulseShape::Sampled { ct, values } => Signal::sampled(ct, values)?,
        })
    }
}
