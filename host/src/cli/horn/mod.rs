//! The `horn` command.

mod exposure;
mod sweep;

use super::aperture::far::{FarArgs, Radiation, level_db};
use super::aperture::shape::name;
use super::{Out, Report};
use crate::Result;
use crate::horn::{HornBody, HornSpec};
use crate::output::write_csv;
use crate::plot::{Chart, Figure, Polar};
use crate::quantity::{self, Distance};
use beamwright_core::horn::{Horn, Method, Plane};
use beamwright_core::{Angle, Direction, Frequency, Length};
use exposure::ExposureArgs;
use std::path::Path;
use sweep::{Band, Sweep};

/// Analyse or design a pyramidal or sectoral horn, or an open waveguide
///
/// The mouth is a along x (the H plane) by b along y (the E plane). A plane without a length is
/// not flared. A side left out is the optimum one for the length given, or else the guide's.
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help_heading("Output").help(
    "Write a plot (.png, .svg), the cuts or the sweep (.csv), the complex far field (.npy) or a \
     file for another tool (.cut, .sph, .ffe, .ffd, .ffs, .msi); may be repeated")))]
#[command(after_help = "Examples:
  beamwright horn --frequency 10.5GHz --a 109.25mm --b 79mm --flare 232.5mm --guide WR-90 --out horn.png
  beamwright horn --frequency 11GHz --gain 22.6 --guide WR-90 --sweep 8.2GHz,12.4GHz,8
  beamwright horn --frequency 10GHz --lh 6lambda --le 6lambda --power 20W --limit 10W/m2")]
pub(super) struct Args {
    /// The frequency, as in 10GHz
    #[arg(long, value_parser = quantity::frequency)]
    frequency: Frequency,
    /// The mouth's inside width in the H plane
    #[arg(long, value_name = "LEN")]
    a: Option<Distance>,
    /// The mouth's inside height in the E plane
    #[arg(long, value_name = "LEN")]
    b: Option<Distance>,
    /// The axial distance from the H plane's apex to the mouth
    #[arg(long, value_name = "LEN")]
    lh: Option<Distance>,
    /// The axial distance from the E plane's apex to the mouth
    #[arg(long, value_name = "LEN")]
    le: Option<Distance>,
    /// The axial length from the guide to the mouth, instead of --lh and --le
    #[arg(long, value_name = "LEN")]
    flare: Option<Distance>,
    /// The waveguide, from WR-2300 to WR-3
    #[arg(long, value_name = "WR-N")]
    guide: Option<String>,
    /// Design the optimum horn of this directivity on the guide
    #[arg(long, value_name = "DBI", value_parser = quantity::level)]
    gain: Option<f64>,
    /// How the Fresnel integrals are evaluated
    #[arg(long, ignore_case = true, default_value = "exact")]
    method: Choice,
    /// Also analyse the same horn over a band [default count: 21]
    #[arg(long, value_name = "FROM,TO[,N]")]
    sweep: Option<Band>,
    #[command(flatten)]
    exposure: ExposureArgs,
    #[command(flatten)]
    far: FarArgs,
    #[command(flatten)]
    out: Out,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Choice {
    /// To rounding error
    Exact,
    /// By a rational form, within 2.3e-3
    Fast,
}

const PLANES: [(Plane, &str); 2] = [(Plane::H, "H"), (Plane::E, "E")];

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.far.check(&self.out, true)?;
        let Self { a, b, lh, le, flare, gain, frequency, .. } = *self;
        let method = if self.method == Choice::Fast { Method::Fast } else { Method::Exact };
        let spec = HornSpec { a, b, lh, le, flare, guide: self.guide.clone(), gain, method };
        let body = spec.build(frequency, "--")?;
        let horn = &body.at(frequency)?;
        body.warnings(frequency).into_iter().for_each(|warning| report.warn(warning));
        report_body(&body, report);
        report.data("frequency_hz", frequency.hz());
        report.text("method", "Method", name(self.method));
        report_figures(horn, report);
        self.far.report_levels(self.far.directions().map(|towards| horn.field(towards)), report);
        let exposure = self.exposure.run(horn, frequency, report)?;
        let sweep = self.sweep.map(|band| Sweep::new(&body, band, report)).transpose()?;

        let extent = Length::from_metres(body.size.a.hypot(body.size.b)).wavelengths(frequency);
        let scale = horn.directivity().sqrt();
        let field = |directions: &[Direction]| {
            Ok(directions.iter().map(|&d| horn.field(d) * scale).collect())
        };
        self.out.write(report, |path, extension, report| match (extension, &sweep) {
            ("png" | "svg", _) => {
                let charts = sweep
                    .iter()
                    .flat_map(Sweep::charts)
                    .chain(exposure.iter().flat_map(|e| e.charts(horn)));
                charts.fold(plot(horn, extent), Figure::with).save(path)
            }
            ("csv", Some(sweep)) => sweep.write(path),
            ("csv", None) => write_cuts(horn, extent, path),
            _ => self.far.write(
                &Radiation { frequency, extent, field: &field },
                path,
                extension,
                report,
            ),
        })
    }
}

fn report_body(body: &HornBody, report: &mut Report) {
    report.text("kind", "Horn", body.kind());
    if let Some(guide) = body.guide {
        report.text("guide", "Guide", guide.to_string());
        report.data("cutoff_hz", guide.cutoff_hz());
    }
    for (key, label, metres) in [
        ("a_m", "Mouth a (H plane)", body.size.a),
        ("b_m", "Mouth b (E plane)", body.size.b),
        ("flare_m", "Flare length", body.flare.map_or(f64::INFINITY, Length::metres)),
        ("lh_m", "Apex distance, H plane", body.size.lh),
        ("le_m", "Apex distance, E plane", body.size.le),
    ] {
        report.data(key, metres);
        if metres.is_finite() {
            report.row(label, super::report::measure(1e3 * metres, 3, "mm"));
        }
    }
}

fn report_figures(horn: &Horn<f64>, report: &mut Report) {
    report.number("directivity_dbi", "Directivity", 10.0 * horn.directivity().log10(), 2, "dBi");
    report.number("efficiency", "Aperture efficiency", horn.efficiency(), 4, "");
    estimate("efficiency_estimate", horn.estimated_efficiency(), 2, "", report);
    for (plane, name) in PLANES {
        let (beam, key) = (horn.beam(plane), name.to_lowercase());
        let label = format!("Half-power width, {name} plane");
        report.number(&format!("hpbw_{key}_deg"), &label, beam.width.map(Angle::degrees), 2, "°");
        let quick = horn.estimated_beamwidth(plane).map(Angle::degrees);
        estimate(&format!("hpbw_{key}_estimate_deg"), quick, 1, "°", report);
        let sidelobe = beam.sidelobe.map(|power| 10.0 * power.log10());
        report.number(
            &format!("sidelobe_{key}_db"),
            &format!("Highest side lobe, {name} plane"),
            sidelobe,
            2,
            "dB",
        );
        let lag = 90.0 * horn.flare_parameter(plane).powi(2);
        report.number(
            &format!("edge_phase_{key}_deg"),
            &format!("Phase lag at the edge, {name} plane"),
            lag,
            1,
            "°",
        );
        if beam.peak_power > 1.01 {
            report.warn(format!(
                "the {name}-plane beam is split: at ±{:.1}° it is {:.2} dB above the axis, to which the \
                 directivity and the exposure distance refer",
                beam.peak.degrees(),
                10.0 * beam.peak_power.log10()
            ));
        }
    }
}

/// A quick estimate, which the summary shows only where it holds.
fn estimate(key: &str, value: Option<f64>, decimals: usize, unit: &str, report: &mut Report) {
    match value {
        Some(value) => report.number(key, "  quick estimate", value, decimals, unit),
        None => report.data(key, value),
    }
}

/// θ over the whole circle in degrees, finely enough for a mouth of `extent` wavelengths.
fn angles(extent: f64) -> impl Iterator<Item = f64> + Clone {
    let steps = 720 * (extent / 10.0).ceil().min(50.0) as usize;
    (0..=steps).map(move |n| (2.0 * n as f64 - steps as f64) * 180.0 / steps as f64)
}

fn write_cuts(horn: &Horn<f64>, extent: f64, path: &Path) -> Result<()> {
    let rows = angles(extent).map(|theta| {
        let [h, e] = PLANES.map(|(plane, _)| horn.cut(plane, Angle::from_degrees(theta)));
        [theta, level_db(h), h.arg().to_degrees(), level_db(e), e.arg().to_degrees()]
    });
    write_csv(path, &["theta_deg", "h_level_db", "h_phase_deg", "e_level_db", "e_phase_deg"], rows)
}

fn plot(horn: &Horn<f64>, extent: f64) -> Figure {
    let cut = |plane| {
        angles(extent)
            .map(move |theta| (theta, level_db(horn.cut(plane, Angle::from_degrees(theta)))))
    };
    let widest = PLANES.map(|(plane, _)| horn.beam(plane).width.map_or(90.0, Angle::degrees));
    let limit = (6.0 * widest[0].max(widest[1])).min(90.0);
    let title = format!("Horn pattern, {:.2} dBi", 10.0 * horn.directivity().log10());
    let (mut chart, mut polar) = (
        Chart::new(&title, "θ (°)", "Level (dB)").floor(-50.0),
        Polar::new("Principal planes", -50.0),
    );
    for (plane, name) in PLANES {
        chart =
            chart.line(&format!("{name} plane"), cut(plane).filter(|point| point.0.abs() <= limit));
        polar = polar.line(&format!("{name} plane"), cut(plane));
    }
    Figure::default().with(chart).with(polar)
}
