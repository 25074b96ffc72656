//! The field that a pulse makes at a probe.

use super::{Probe, Radiator, Signal};
use crate::Length;
use crate::aperture::{Panels, lagrange_weights};
use crate::error::{Error, Result, require};

/// Interpolation and differentiation each reach this many samples to either side.
const MARGIN: usize = 3;

impl Probe<'_> {
    /// The length of ct from the first motion of the field to the last.
    pub fn duration(&self, signal: &Signal) -> Length {
        let ([first, last], [start, end]) = (self.delays(), signal.span());
        Length::from_metres(last - first + end.metres() - start.metres())
    }

    /// Fills `field` with S′ ∗ Ê at steps of `step` in ct, and returns the time of its first
    /// sample, which is six steps before the first motion. `scratch` is as long as `field`.
    ///
    /// The step may not exceed the signal's [`resolution`](Signal::resolution). For the bipolar
    /// Gaussian the error there is below 3e-5 of the field's peak, and it falls as step⁶.
    pub fn waveform(
        &self,
        radiator: Radiator,
        signal: &Signal,
        step: Length,
        field: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<Length> {
        if scratch.len() != field.len() {
            return Err(Error::Count {
                what: "scratch values",
                expected: field.len(),
                actual: scratch.len(),
            });
        }
        let (step, resolution) = (step.metres(), signal.resolution().metres());
        require(
            step > 0.0 && step <= resolution,
            "the time step",
            "above zero and within the pulse's resolution",
        )?;
        let ([first, last], [start, end]) = (self.delays(), signal.span().map(Length::metres));
        let samples = |length: f64| {
            ((length / step) as usize).saturating_add(2 * MARGIN + 2).min(field.len())
        };
        let (response_samples, slopes) =
            (samples(last - first), &mut scratch[..samples(end - start)]);
        differentiate(signal, start - MARGIN as f64 * step, step, slopes);

        // Spreading each node over its neighbours puts Ê on the grid without blurring its jumps,
        // even where the whole response is shorter than a step.
        field.fill(0.0);
        let until = first + field.len() as f64 * step;
        self.visit_step(radiator, signal.bandwidth(), until, |delay, area| {
            let (index, weights) =
                lagrange_weights::<{ 2 * MARGIN }>((delay - first).max(0.0) / step + MARGIN as f64);
            for (slot, weight) in field.iter_mut().skip(index as usize).zip(weights) {
                *slot += area * weight;
            }
        });
        // Going backwards, each sample is used up before anything is added to it.
        for index in (0..response_samples).rev() {
            let area = core::mem::take(&mut field[index]);
            field[index..].iter_mut().zip(&*slopes).for_each(|(slot, slope)| *slot += area * slope);
        }
        Ok(Length::from_metres(self.z + first + start - (2 * MARGIN) as f64 * step))
    }

    /// Calls `visit` with the delay and Ê times the weight at each node of a quadrature over ct,
    /// up to the delay `until`, against a function of `rate` cycles a metre.
    pub(super) fn visit_step(
        &self,
        radiator: Radiator,
        rate: f64,
        until: f64,
        mut visit: impl FnMut(f64, f64),
    ) {
        let [mut from, last] = self.delays();
        let end = last.min(until);
        let rate = rate + 4.0 / (last - from);
        let plan = Panels { poles: &[(-self.z, 0.0)], rough: true, ..self.rules.panels(rate) };
        while from < end {
            let to = self.next_kink(from).map_or(end, |kink| kink.min(end));
            plan.visit(from, to, |delay, weight| {
                visit(delay, self.respond(radiator, delay).0 * weight)
            });
            from = to;
        }
    }
}

/// S′ by central differences of sixth order, whose sum is the signal's whole rise however
/// sharp its edges are.
fn differentiate(signal: &Signal, start: f64, step: f64, slopes: &mut [f64]) {
    let value =
        |n: usize| signal.at(Length::from_metres(start + (n as f64 - MARGIN as f64) * step));
    let mut s: [f64; 2 * MARGIN + 1] = core::array::from_fn(value);
    for (n, slope) in slopes.iter_mut().enumerate() {
        *slope = (45.0 * (s[4] - s[2]) - 9.0 * (s[5] - s[1]) + (s[6] - s[0])) / (60.0 * step);
        s = [s[1], s[2], s[3], s[4], s[5], s[6], value(n + s.len())];
    }
}
