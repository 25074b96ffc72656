//! The `pulse` command.

use super::aperture::shape::ShapeArgs;
use super::horn::band::Band;
use super::out::PICTURES;
use super::report::measure;
use super::{Out, Report};
use crate::aperture::{
    Pulse, PulsedAperture, RADIATORS, Spectrum, StepResponse, Waveforms, band, length,
};
use crate::quantity::{self, Distance, Point};
use crate::{Result, charts};
use beamwright_core::pulse::Radiator;
use beamwright_core::{Frequency, Length, Vec3};
use serde_json::Map;
use std::path::PathBuf;

/// The step response, the waveform and the spectrum of a pulsed aperture at a probe
///
/// The aperture lies in z = 0 and its field is polarised along y. Fields are relative to its own.
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help_heading("Output").help(
    "Write the responses of all four radiators as a plot (.png, .svg, .pdf) or a table (.csv); \
     may be repeated")))]
#[command(mut_arg("length", |arg| arg.hide(true)))]
#[command(after_help = "Examples:
  beamwright pulse --shape disc --diameter 2m --at-point 0.2m,0m,0.2m --radiator dipole --ct 0.5m
  beamwright pulse --shape rectangle --width 40cm --height 20cm --at-point 5cm,0cm,15cm --out pulse.png
  beamwright pulse --diameter 50cm --at-point 0m,0m,1m --band 1GHz,10GHz,10 --out spectrum.csv")]
pub(super) struct Args {
    /// Where the probe is
    #[arg(long, value_name = "X,Y,Z")]
    at_point: Point,
    /// What each element of the aperture radiates like
    #[arg(long, ignore_case = true, default_value = "dipole")]
    radiator: RadiatorChoice,
    /// Report the step and impulse responses at this time, given as the length ct
    #[arg(long, value_name = "LEN")]
    ct: Option<Distance>,
    /// Where the bipolar Gaussian pulse's spectrum is 20 dB down
    #[arg(long, value_name = "FREQ", value_parser = quantity::frequency, default_value = "10GHz")]
    band_edge: Frequency,
    /// A table of your own pulse instead, with the columns time and amplitude
    #[arg(long, value_name = "FILE", conflicts_with = "band_edge")]
    signal: Option<PathBuf>,
    /// The waveform's samples [default: 4096, or as many more as the pulse needs]
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// Report the frequency response and the spectrum at this frequency; may be repeated
    #[arg(long, value_name = "FREQ", value_parser = quantity::frequency, conflicts_with = "band")]
    frequency: Vec<Frequency>,
    /// Report them over a band; a table then holds them, not the waveform [default count: 201]
    #[arg(long, value_name = "FROM,TO[,N]")]
    band: Option<Band>,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    out: Out,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum RadiatorChoice {
    /// The same in every direction
    Isotropic,
    /// cos γ, with γ from the normal
    Cosine,
    /// (1 + cos γ)/2
    Huygens,
    /// A short dipole along y
    Dipole,
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        let files = [&PICTURES[..], &["csv"]].concat();
        self.out.check(&files)?;
        let (aperture, radiator) = (self.build(report)?, RADIATORS[self.radiator as usize].0);
        let ct = self.ct.map(|ct| length(ct, None).map_err(|error| error.about("ct")));
        describe_response(&aperture.response(radiator, ct.transpose()?)?, report);
        let pulse = match &self.signal {
            Some(path) => Pulse::read(path)?,
            None => Pulse::bipolar_gaussian(self.band_edge),
        };
        let frequencies = match self.band {
            Some(Band { from, to, count }) => band(from.hz(), to.hz(), count.unwrap_or(201))?,
            None => self.frequency.clone(),
        };
        let waveforms = match aperture.waveforms(&pulse, self.samples) {
            Err(cause) if !self.needs_waveforms() => {
                report.warn(format!("there is no waveform: {cause}"));
                None
            }
            waveforms => Some(waveforms?),
        };
        waveforms.iter().for_each(|waveforms| describe_peaks(waveforms, radiator, report));
        let spectrum = (!frequencies.is_empty()).then(|| aperture.spectrum(&pulse, &frequencies));
        let spectrum = spectrum.transpose()?;
        spectrum.iter().for_each(|spectrum| describe_spectrum(spectrum, radiator, report));
        let over_band = spectrum.filter(|_| self.band.is_some());
        self.out.write(report, |path, extension, _| match (extension, &waveforms, &over_band) {
            ("csv", _, Some(spectrum)) => spectrum.write_csv(path),
            ("csv", Some(waveforms), _) => aperture.write_csv(waveforms, path),
            (_, Some(waveforms), _) => {
                let spectrum = match &over_band {
                    Some(spectrum) => charts::aperture::spectrum(spectrum),
                    None => charts::aperture::spectrum(&aperture.spectrum(&pulse, &pulse.band()?)?),
                };
                let in_time = charts::aperture::pulse(&aperture, &pulse, waveforms)?;
                self.out.save(in_time.beside(spectrum), path)
            }
            (_, None, _) => Ok(()),
        })
    }

    /// Whether the waveform was asked for, and does not just come with another answer.
    fn needs_waveforms(&self) -> bool {
        let has_other = self.ct.is_some() || self.band.is_some() || !self.frequency.is_empty();
        let is_tabulated = self.band.is_none() && self.out.wants(&["csv"]);
        !has_other || self.samples.is_some() || is_tabulated || self.out.wants(&PICTURES)
    }

    fn build(&self, report: &mut Report) -> Result<PulsedAperture> {
        let shape = self.shape.shape(None, report)?;
        let metres = |part| length(part, None).map(Length::metres).map_err(|e| e.about("at_point"));
        let [x, y, z] = self.at_point.0.map(metres);
        PulsedAperture::new(shape, self.shape.taper.taper()?, Vec3::new(x?, y?, z?))
    }
}

fn describe_response(response: &StepResponse, report: &mut Report) {
    report.merge(response);
    report.row("Shape", response.shape);
    report.row("Radiator", response.radiator);
    report.figure("Response begins at ct", response.first_arrival_ct_m, 6, "m");
    report.figure("Response ends at ct", response.last_arrival_ct_m, 6, "m");
    if response.step_response.is_some() {
        report.figure("Step response", response.step_response, 6, "");
        report.figure("Impulse response", response.impulse_response_per_m, 6, "/m");
    }
}

fn describe_peaks(waveforms: &Waveforms, radiator: Radiator, report: &mut Report) {
    let (seconds, peak) = waveforms.peak(radiator);
    report.number("peak_field", "Waveform's peak", peak, 6, "");
    report.data("peak_time_s", seconds);
    report.row("  at", measure(1e9 * seconds, 4, "ns"));
    report.data("samples", waveforms.ct.len());
    let peaks = RADIATORS.map(|(radiator, name)| (name.into(), waveforms.peak(radiator).1.into()));
    report.data("peaks", Map::from_iter(peaks));
    waveforms.warnings.iter().for_each(|warning| report.warn(warning));
}

fn describe_spectrum(spectrum: &Spectrum, radiator: Radiator, report: &mut Report) {
    let values = spectrum.values(radiator);
    report.line("\n       GHz  response (dB)  phase (°)  spectrum (s)");
    for value in &values {
        let (ghz, db, phase) =
            (value.frequency_hz / 1e9, value.response_db, value.response_phase_deg);
        report.line(format!("{ghz:10.4}  {db:13.2}  {phase:9.1}  {:12.4e}", value.spectrum_s));
    }
    report.data("spectrum", serde_json::json!(values));
}
