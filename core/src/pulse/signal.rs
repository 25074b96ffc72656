//! The pulse that drives an aperture.

use crate::aperture::{Panels, Rules, locate};
use crate::error::{Error, Result, require};
use crate::math::find_root;
use crate::math::special::cis_pi;
use crate::{Complex64, Frequency, Length, SPEED_OF_LIGHT};
use core::f64::consts::TAU;
use libm::exp;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind<'a> {
    Bipolar { sigma: f64 },
    Sampled { ct: &'a [f64], values: &'a [f64] },
}

/// The field on the aperture as a function of the time ct.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signal<'a>(Kind<'a>);

impl<'a> Signal<'a> {
    /// The bipolar Gaussian pulse −(t/σ) e^{(1 − t²/σ²)/2}, whose spectrum is 20 dB below its
    /// peak at `band_edge`. It swings to +1 at t = −σ and to −1 at t = σ.
    pub fn bipolar_gaussian(band_edge: Frequency) -> Self {
        // The spectrum has the pulse's own shape, in ωσ.
        let edge = find_root(1.0, 5.0, 1e-15, |x| bipolar(-x) - 0.1).unwrap_or(f64::NAN);
        Self(Kind::Bipolar { sigma: edge / band_edge.wavenumber() })
    }

    /// Samples at rising times ct in metres, joined by cubics. The first value holds before them
    /// and the last after.
    pub fn sampled(ct: &'a [f64], values: &'a [f64]) -> Result<Self> {
        if ct.len() != values.len() {
            return Err(Error::Count { what: "values", expected: ct.len(), actual: values.len() });
        }
        let rises = ct.len() >= 2 && ct.windows(2).all(|pair| pair[1] - pair[0] > 1e-15);
        require(rises, "the pulse's times", "two or more, and rising")?;
        let is_sane = ct.iter().chain(values).all(|number| number.abs() < 1e50);
        require(is_sane, "every time and value of the pulse", "below 1e50")?;
        require(
            values.iter().any(|&value| value != values[0]),
            "the pulse",
            "more than a constant",
        )?;
        Ok(Self(Kind::Sampled { ct, values }))
    }

    /// The times outside which the signal is steady.
    pub fn span(&self) -> [Length; 2] {
        match self.0 {
            Kind::Bipolar { sigma } => [-7.0 * sigma, 7.0 * sigma],
            Kind::Sampled { ct, .. } => [ct[0], ct[ct.len() - 1]],
        }
        .map(Length::from_metres)
    }

    /// The longest step in ct that follows the signal: σ/8, or half of the closest samples'
    /// spacing but at least 1/32 of the mean spacing.
    pub fn resolution(&self) -> Length {
        Length::from_metres(match self.0 {
            Kind::Bipolar { sigma } => sigma / 8.0,
            Kind::Sampled { ct, .. } => {
                let closest = ct.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min);
                closest.max((ct[ct.len() - 1] - ct[0]) / (16 * ct.len()) as f64) / 2.0
            }
        })
    }

    /// The cycles per metre of ct beyond which the spectrum is negligible.
    pub fn bandwidth(&self) -> f64 {
        let steps_per_cycle = if matches!(self.0, Kind::Bipolar { .. }) { 10.0 } else { 4.0 };
        (steps_per_cycle * self.resolution().metres()).recip()
    }

    /// Fills `spectrum` with ∫ S e^{−iωt} dt, in seconds, at each of `frequencies`. A steady level
    /// adds nothing, so a signal that ends above its start has the spectrum of a step.
    pub fn spectrum(&self, frequencies: &[Frequency], spectrum: &mut [Complex64]) -> Result<()> {
        let rate = highest_rate(frequencies, spectrum)?;
        let (times, values) = match self.0 {
            Kind::Sampled { ct, values } => (ct, values),
            Kind::Bipolar { sigma } => {
                for (value, frequency) in spectrum.iter_mut().zip(frequencies) {
                    let size = bipolar(-frequency.wavenumber() * sigma) * libm::sqrt(TAU);
                    *value = Complex64::new(0.0, size * sigma / SPEED_OF_LIGHT);
                }
                return Ok(());
            }
        };
        let (start, end) = (times[0], times[times.len() - 1]);
        let holds = rate * (end - start) <= 1e5;
        require(holds, "the pulse's duration", "at most 100 000 cycles of each frequency")?;
        for (sum, &frequency) in spectrum.iter_mut().zip(frequencies) {
            let rise = values[values.len() - 1] - values[0];
            *sum = delay(frequency, end) * rise / Complex64::new(0.0, TAU * frequency.hz());
        }
        let rules = Rules::default();
        Panels { knots: times, ..rules.panels(rate) }.visit(start, end, |ct, weight| {
            let area = (hermite(times, values, ct) - values[0]) * weight / SPEED_OF_LIGHT;
            for (sum, &frequency) in spectrum.iter_mut().zip(frequencies) {
                *sum += delay(frequency, ct) * area;
            }
        });
        Ok(())
    }

    /// The value at a time.
    pub fn at(&self, ct: Length) -> f64 {
        match self.0 {
            Kind::Bipolar { sigma } => bipolar(ct.metres() / sigma),
            Kind::Sampled { ct: times, values } => hermite(times, values, ct.metres()),
        }
    }
}

/// e^{−ik·ct}.
pub(super) fn delay(frequency: Frequency, ct: f64) -> Complex64 {
    cis_pi(-2.0 * ct / frequency.wavelength().metres())
}

/// The cycles per metre of the highest frequency, if there is a value for each.
pub(super) fn highest_rate(frequencies: &[Frequency], values: &[Complex64]) -> Result<f64> {
    let (expected, actual) = (frequencies.len(), values.len());
    if expected != actual {
        return Err(Error::Count { what: "values", expected, actual });
    }
    Ok(frequencies.iter().map(|frequency| frequency.hz() / SPEED_OF_LIGHT).fold(0.0, f64::max))
}

fn bipolar(x: f64) -> f64 {
    -x * exp((1.0 - x * x) / 2.0)
}

/// The cubic whose slope at each sample is that of the parabola through it and its neighbours.
fn hermite(times: &[f64], values: &[f64], time: f64) -> f64 {
    let width = |n: usize| times[n + 1] - times[n];
    let chord = |n: usize| (values[n + 1] - values[n]) / width(n);
    let slope = |n: usize| match n {
        0 => chord(0),
        _ if n + 1 == times.len() => chord(n - 1),
        _ => (chord(n - 1) * width(n) + chord(n) * width(n - 1)) / (width(n - 1) + width(n)),
    };
    let (n, across) = locate(times, time);
    let t = across.clamp(0.0, 1.0);
    let bow = (1.0 - t) * (slope(n) - chord(n)) - t * (slope(n + 1) - chord(n));
    values[n] + width(n) * t * (chord(n) + (1.0 - t) * bow)
}
