//! The `pulse` command.

use super::aperture::shape::{ShapeArgs, length, name};
use super::{Out, Report};
use crate::aperture::{Axis, Recording, Waveforms};
use crate::output::write_csv;
use crate::plot::{Chart, Figure};
use crate::quantity::{self, Distance, Point};
use crate::{Error, Result};
use beamwright_core::pulse::{Probe, Radiator, Signal};
use beamwright_core::{Frequency, Length, SPEED_OF_LIGHT, Vec3};
use serde_json::{Map, json};
use std::path::{Path, PathBuf};

/// The step response and the waveform of a pulsed aperture at a probe
///
/// The aperture lies in z = 0 and its field is polarised along y. Fields are relative to its own.
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help_heading("Output").help(
    "Write the responses of all four radiators as a plot (.png, .svg) or a table (.csv); may be repeated")))]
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
    radiator: Choice,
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
enum Choice {
    /// The same in every direction
    Isotropic,
    /// cos γ, with γ from the normal
    Cosine,
    /// (1 + cos γ)/2
    Huygens,
    /// A short dipole along y
    Dipole,
}

/// In the order of [`Choice`].
const RADIATORS: [Radiator; 4] =
    [Radiator::Isotropic, Radiator::Cosine, Radiator::Huygens, Radiator::Dipole];
const NAMES: [&str; 4] = ["isotropic", "cosine", "huygens", "dipole"];

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.out.check(&["png", "svg", "csv"])?;
        let mut corners = Vec::new();
        let outline = self.shape.outline(None, &mut corners, report)?;
        let [x, y, z] = self
            .at_point
            .0
            .map(|part| length(part, None).map(Length::metres).map_err(|e| e.at("--at-point")));
        let probe = &Probe::new(outline, self.shape.taper()?, Vec3::new(x?, y?, z?))?;
        report.text("radiator", "Radiator", name(self.radiator));
        self.report_responses(probe, report)?;

        let recording = self.signal.as_deref().map(Recording::read).transpose()?;
        recording
            .iter()
            .flat_map(|recording| &recording.warnings)
            .for_each(|warning| report.warn(warning));
        let signal = recording
            .as_ref()
            .map_or(Ok(Signal::bipolar_gaussian(self.band_edge)), Recording::signal)?;
        let is_incidental = self.ct.is_some()
            && self.samples.is_none()
            && self.signal.is_none()
            && !self.out.wants(&["png", "svg", "csv"]);
        let waveforms = match Waveforms::new(probe, &signal, &RADIATORS, self.samples) {
            Err(cause) if is_incidental => {
                report.warn(format!("there is no waveform: {cause}"));
                return Ok(());
            }
            waveforms => waveforms?,
        };
        self.report_peaks(&waveforms, report);
        self.out.write(report, |path, extension, _| match extension {
            "csv" => write_table(probe, &waveforms, path),
            _ => plot(probe, &signal, &waveforms).save(path),
        })
    }

    fn report_responses(&self, probe: &Probe, report: &mut Report) -> Result<()> {
        let (radiator, [first, last]) = (RADIATORS[self.radiator as usize], probe.span());
        report.number("first_arrival_ct_m", "Response begins at ct", first.metres(), 6, "m");
        report.number("last_arrival_ct_m", "Response ends at ct", last.metres(), 6, "m");
        let impulses = probe
            .impulses(radiator)
            .map(|(ct, weight)| json!({"ct_m": ct.metres(), "weight": weight}));
        report.data("impulses", impulses.collect::<Vec<_>>());
        let Some(ct) = self.ct else {
            report.data("step_response", None::<f64>);
            return Ok(());
        };
        let ct = length(ct, None).map_err(|error| error.at("--ct"))?;
        if ct.metres() < 0.0 {
            return Err(Error::input("--ct must not be negative: the step is applied at ct = 0"));
        }
        report.number("step_response", "Step response", probe.step_response(radiator, ct), 6, "");
        report.number(
            "impulse_response_per_m",
            "Impulse response",
            probe.impulse_response(radiator, ct),
            6,
            "/m",
        );
        Ok(())
    }

    fn report_peaks(&self, waveforms: &Waveforms, report: &mut Report) {
        let (ct, peak) = waveforms.peak(self.radiator as usize);
        report.number("peak_field", "Waveform's peak", peak, 6, "");
        report.data("peak_time_s", ct / SPEED_OF_LIGHT);
        report.row("  at", super::report::measure(nanoseconds(ct), 4, "ns"));
        report.data("samples", waveforms.ct.len());
        let peaks: Map<_, _> = NAMES
            .iter()
            .enumerate()
            .map(|(n, &name)| (name.into(), waveforms.peak(n).1.into()))
            .collect();
        report.data("peaks", peaks);
    }
}

fn nanoseconds(ct: f64) -> f64 {
    1e9 * ct / SPEED_OF_LIGHT
}

fn write_table(probe: &Probe, waveforms: &Waveforms, path: &Path) -> Result<()> {
    let names = ["", "step_", "impulse_"].map(|prefix| NAMES.map(|name| format!("{prefix}{name}")));
    let columns: Vec<_> = ["time_ns", "ct_m"]
        .into_iter()
        .chain(names.as_flattened().iter().map(String::as_str))
        .collect();
    let rows = waveforms.ct.iter().enumerate().map(|(n, &ct)| {
        let responses = |response: fn(&Probe, Radiator, Length) -> f64| {
            RADIATORS.map(|r| response(probe, r, Length::from_metres(ct)))
        };
        let fields = [0, 1, 2, 3].map(|radiator| waveforms.fields[radiator][n]);
        [
            &[nanoseconds(ct), ct][..],
            &fields,
            &responses(|p, r, ct| p.step_response(r, ct)),
            &responses(|p, r, ct| p.impulse_response(r, ct)),
        ]
        .concat()
    });
    write_csv(path, &columns, rows)
}

fn plot(probe: &Probe, signal: &Signal, waveforms: &Waveforms) -> Figure {
    let overlay = |title, label, curve: &dyn Fn(usize) -> Vec<(f64, f64)>| {
        (0..4)
            .fold(Chart::new(title, "Time (ns)", label), |chart, n| chart.line(NAMES[n], curve(n)))
    };
    let sampled = |[from, to]: [Length; 2], margin: f64, value: &dyn Fn(Length) -> f64| -> Vec<_> {
        let margin = margin * (to.metres() - from.metres());
        let times =
            Axis { from: from.metres() - margin, to: to.metres() + margin, count: 1200 }.values();
        times.map(|ct| (nanoseconds(ct), value(Length::from_metres(ct)))).collect()
    };
    let field = |n: usize| {
        waveforms
            .ct
            .iter()
            .map(|&ct| nanoseconds(ct))
            .zip(waveforms.fields[n].iter().copied())
            .collect()
    };
    let step = |n: usize| sampled(probe.span(), 0.05, &|ct| probe.step_response(RADIATORS[n], ct));
    let impulse =
        |n: usize| sampled(probe.span(), 0.05, &|ct| probe.impulse_response(RADIATORS[n], ct));
    let impulses = overlay("Impulse response", "∂Ê/∂(ct) (1/m)", &impulse);
    let marked = probe
        .impulses(Radiator::Isotropic)
        .fold(impulses, |chart, (ct, _)| chart.vertical("δ", nanoseconds(ct.metres())));
    Figure::default()
        .with(overlay("Field at the probe", "Field over the aperture's", &field))
        .with(
            Chart::new("Pulse on the aperture", "Time (ns)", "Field")
                .line("", sampled(signal.span(), 0.0, &|ct| signal.at(ct))),
        )
        .with(overlay("Step response", "Ê", &step))
        .with(marked)
}
