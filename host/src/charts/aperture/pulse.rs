//! The responses of a pulsed aperture.

use super::RELATIVE_FIELD;
use crate::Result;
use crate::aperture::{
    Pulse, PulsedAperture, RADIATORS, Spectrum, Waveforms, level_db, nanoseconds,
};
use crate::charts::Figure;
use crate::plot::Chart;
use crate::waves::Linspace;
use beamwright_core::pulse::Radiator;
use beamwright_core::{Complex64, Length};

const TIME: &str = "Time (ns)";

/// The waveform, the pulse, and the step and impulse responses of each radiator.
pub fn pulse(aperture: &PulsedAperture, pulse: &Pulse, waveforms: &Waveforms) -> Result<Figure> {
    let (probe, signal) = (aperture.probe()?, pulse.signal()?);
    let times = || waveforms.ct.iter().copied().map(nanoseconds);
    let field = overlay(Chart::new("Field at the probe", TIME, RELATIVE_FIELD), |radiator| {
        times().zip(waveforms.fields[radiator as usize].iter().copied()).collect()
    });
    let drive = Chart::new("Pulse on the aperture", TIME, "Aperture field")
        .line("Pulse", sampled(signal.span(), 0.0, |ct| signal.at(ct)));
    let step = overlay(Chart::new("Step response", TIME, "Field for a unit step"), |radiator| {
        sampled(probe.span(), 0.05, |ct| probe.step_response(radiator, ct))
    });
    let slope = Chart::new("Impulse response", TIME, "Slope of the step response (1/m)");
    let slope = overlay(slope, |radiator| {
        sampled(probe.span(), 0.05, |ct| probe.impulse_response(radiator, ct))
    });
    let impulses = probe.impulses(Radiator::Isotropic).map(|(ct, _)| nanoseconds(ct.metres()));
    let slope = impulses.fold(slope, |chart, time| chart.vertical("Impulse", time));
    Ok(Figure::of(field).with(drive).with(step).with(slope))
}

/// The frequency response of each radiator, and the spectra on the aperture and at the probe.
pub fn spectrum(spectrum: &Spectrum) -> Figure {
    let curve = |values: &[Complex64], reference: f64| -> Vec<_> {
        let gigahertz = spectrum.frequencies.iter().map(|frequency| frequency.hz() / 1e9);
        gigahertz.zip(values.iter().map(|value| level_db(value / reference))).collect()
    };
    let largest =
        |values: &[Complex64]| values.iter().map(|value| value.norm()).fold(0.0, f64::max);
    let floor = level_db(largest(&spectrum.responses[0]).into()) - 50.0;
    let chart = |title, label| Chart::new(title, "Frequency (GHz)", label).floor(floor);
    let response = chart("Frequency response", "Field relative to the aperture field (dB)");
    let response = overlay(response, |radiator| curve(&spectrum.responses[radiator as usize], 1.0));
    let peak = largest(&spectrum.pulse);
    let at_probe = chart("Spectrum at the probe", "Level relative to the pulse's peak (dB)");
    let at_probe = overlay(at_probe, |radiator| curve(&spectrum.at_probe(radiator), peak));
    Figure::of(response).with(at_probe.dashed("Pulse", curve(&spectrum.pulse, peak)))
}

fn overlay(chart: Chart, curve: impl Fn(Radiator) -> Vec<(f64, f64)>) -> Chart {
    RADIATORS.iter().fold(chart, |chart, &(radiator, name)| chart.line(name, curve(radiator)))
}

/// `value` against the time in nanoseconds, over a span and a fraction `margin` more at each end.
fn sampled(span: [Length; 2], margin: f64, value: impl Fn(Length) -> f64) -> Vec<(f64, f64)> {
    let [from, to] = span.map(Length::metres);
    let times = Linspace::centred(0.5 * (from + to), (1.0 + 2.0 * margin) * (to - from), 1200);
    times.values().map(|ct| (nanoseconds(ct), value(Length::from_metres(ct)))).collect()
}
