//! The frequency response at a probe.

use super::signal::{delay, highest_rate};
use super::{Probe, Radiator};
use crate::error::{Result, require};
use crate::{Complex64, Frequency};

/// The most cycles that the highest frequency may make while the response lasts.
const MAX_CYCLES: f64 = 1e5;

impl Probe<'_> {
    /// Fills `response` with the field over the aperture's at each of `frequencies`, with the time
    /// factor e^{+iωt}. It is the transform of the impulse response, ik ∫ Ê e^{−ik·ct} d(ct).
    pub fn frequency_response(
        &self,
        radiator: Radiator,
        frequencies: &[Frequency],
        response: &mut [Complex64],
    ) -> Result<()> {
        let (rate, [first, last]) = (highest_rate(frequencies, response)?, self.delays());
        let holds = rate * (last - first) <= MAX_CYCLES;
        require(holds, "the response's duration", "at most 100 000 cycles of each frequency")?;
        response.fill(Complex64::ZERO);
        self.visit_step(radiator, rate, f64::INFINITY, |ct, area| {
            for (sum, &frequency) in response.iter_mut().zip(frequencies) {
                *sum += delay(frequency, ct) * area;
            }
        });
        for (sum, &frequency) in response.iter_mut().zip(frequencies) {
            *sum *= Complex64::new(0.0, frequency.wavenumber()) * delay(frequency, self.z);
        }
        Ok(())
    }
}
