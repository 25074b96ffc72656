//! The `pulse` command.

use super::aperture::shape::ShapeArgs;
use super::out::PICTURES;
use super::report::measure;
use super::{Out, Report};
use crate::aperture::{Pulse, PulsedAperture, RADIATORS, StepResponse, Waveforms, length};
use crate::quantity::{self, Distance, Point};
use crate::{Result, charts};
use beamwright_core::pulse::Radiator;
use beamwright_core::{Frequency, Length, Vec3};
use serde_json::Map;
use std::path::PathBuf;

/// The step response and the waveform of a pulsed aperture at a probe
///
/// The aperture lies in z = 0 and its field is polarised along y. Fields are relative to its own.
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help_heading("Output").help(
    "Write the responses of all four radiators as a plot (.png, .svg, .pdf) or a table (.csv); \
     may be repeated")))]
#[command(mut_arg("length", |arg| arg.hide(true)))]
#[command(after_help = "Examples:
  beamwright pulse --shape disc --diameter 2m --at-point 0.2m,0m,0.2m --radiator dipole --ct 0.5m
  beamwright pulse --shape rectangle --width 40cm --height 20cm --at-point 5cm,0cm,15cm --out pulse.png")]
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
        let is_wanted = self.samples.is_some() || self.signal.is_some() || self.out.wants(&files);
        let waveforms = match aperture.waveforms(&pulse, self.samples) {
            Err(cause) if self.ct.is_some() && !is_wanted => {
                report.warn(format!("there is no waveform: {cause}"));
                return Ok(());
            }
            waveforms => waveforms?,
        };
        describe_peaks(&waveforms, radiator, report);
        self.out.write(report, |path, extension, _| match extension {
            "csv" => aperture.write_csv(&waveforms, path),
            _ => self.out.save(charts::aperture::pulse(&aperture, &pulse, &waveforms)?, path),
        })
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
