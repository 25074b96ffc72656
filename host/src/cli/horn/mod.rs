//! The `horn` command.

pub(super) mod band;
mod beam;
mod exposure;
mod potter;

use super::aperture::far::{FarArgs, describe_values, write_far_field};
use super::report::measure;
use super::{Out, Report};
use crate::Result;
use crate::charts::{self, Figure};
use crate::field::Grid;
use crate::horn::{HornFigures, HornPattern, HornSpec, HornSweep, RectangularHorn};
use crate::quantity::{self, Distance};
use band::Band;
use beam::describe_beam;
use beamwright_core::Frequency;
use beamwright_core::horn::Method;
use exposure::ExposureArgs;

/// Analyse or design a pyramidal, sectoral or Potter horn, or an open waveguide
///
/// The aperture is a along x (the H plane) by b along y (the E plane). A plane without a length is
/// not flared. A side left out is the optimum one for the length given, or else the guide's.
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help_heading("Output").help(
    "Write a plot (.png, .svg, .pdf), the cuts or the sweep (.csv), the complex far field (.npy) \
     or a file for another tool (.cut, .sph, .ffe, .ffd, .ffs, .msi); may be repeated")))]
#[command(after_help = "Examples:
  beamwright horn --frequency 10.5GHz --a 109.25mm --b 79mm --flare 232.5mm --guide WR-90 --out horn.png
  beamwright horn --frequency 11GHz --gain 22.6 --guide WR-90 --sweep 8.2GHz,12.4GHz,8
  beamwright horn --frequency 10GHz --lh 6lambda --le 6lambda --power 20W --limit 10W/m2
  beamwright horn --frequency 12GHz --potter --edge-taper 11 --taper-angle 35")]
pub(super) struct Args {
    /// The frequency, as in 10GHz
    #[arg(long, value_parser = quantity::frequency)]
    frequency: Frequency,
    /// The aperture's inside width in the H plane
    #[arg(long, value_name = "LEN")]
    a: Option<Distance>,
    /// The aperture's inside height in the E plane
    #[arg(long, value_name = "LEN")]
    b: Option<Distance>,
    /// The axial distance from the H plane's apex to the aperture
    #[arg(long, value_name = "LEN")]
    lh: Option<Distance>,
    /// The axial distance from the E plane's apex to the aperture
    #[arg(long, value_name = "LEN")]
    le: Option<Distance>,
    /// The axial length from the guide to the aperture, instead of --lh and --le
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
    method: MethodChoice,
    /// Also analyse the same horn over a band [default count: 21]
    #[arg(long, value_name = "FROM,TO[,N]")]
    sweep: Option<Band>,
    #[command(flatten)]
    potter: potter::PotterArgs,
    #[command(flatten)]
    exposure: ExposureArgs,
    #[command(flatten)]
    far: FarArgs,
    #[command(flatten)]
    out: Out,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum MethodChoice {
    /// To rounding error
    Exact,
    /// By a rational form, within 2.3e-3
    Fast,
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        let Self { a, b, lh, le, flare, gain, frequency, .. } = *self;
        if let Some(horn) = self.potter.horn(gain, frequency)? {
            let grid = self.far.grid(&self.out, true, |end| horn.fitting_grid(end))?;
            potter::describe(&horn.figures(), report);
            describe_values(&horn.pattern_at(&self.far.at), report);
            return self.write(&horn, grid, None, || charts::horn::pattern(&horn), report);
        }
        let method = if self.method == MethodChoice::Fast { Method::Fast } else { Method::Exact };
        let spec = HornSpec { a, b, lh, le, flare, guide: self.guide.clone(), gain, method };
        let horn = RectangularHorn::new(&spec, frequency)?;
        let grid = self.far.grid(&self.out, true, |end| horn.fitting_grid(end))?;
        let sweep = self.sweep.map(|band| horn.sweep(band.from, band.to, band.count.unwrap_or(21)));
        let sweep = sweep.transpose()?;
        let exposure =
            self.exposure.spec(frequency).map(|spec| horn.exposure(&spec)).transpose()?;
        describe(&horn.figures(), report);
        describe_values(&horn.pattern_at(&self.far.at), report);
        exposure.iter().for_each(|exposure| exposure::describe(exposure, report));
        sweep.iter().for_each(|sweep| describe_sweep(sweep, report));
        let picture = || {
            let of_sweep = sweep.iter().map(charts::horn::sweep);
            let of_exposure =
                exposure.iter().map(|exposure| charts::horn::exposure(&horn, exposure));
            of_sweep.chain(of_exposure).fold(charts::horn::pattern(&horn), Figure::beside)
        };
        self.write(&horn, grid, sweep.as_ref(), picture, report)
    }

    fn write(
        &self,
        horn: &dyn HornPattern,
        grid: Option<Grid>,
        sweep: Option<&HornSweep>,
        picture: impl Fn() -> Figure,
        report: &mut Report,
    ) -> Result<()> {
        let far_field = grid.map(|grid| horn.on_grid(&grid));
        self.out.write(report, |path, extension, report| match (extension, sweep, &far_field) {
            ("png" | "svg" | "pdf", ..) => self.out.save(picture(), path),
            ("csv", Some(sweep), _) => sweep.write_csv(path),
            ("csv", ..) | (.., None) => horn.write_cuts(path),
            (.., Some(field)) => write_far_field(field, path, extension, report),
        })
    }
}

fn describe(figures: &HornFigures, report: &mut Report) {
    report.merge(figures);
    report.row("Horn", figures.kind);
    figures.guide.iter().for_each(|guide| report.row("Guide", guide));
    for (label, metres) in [
        ("Aperture a (H plane)", Some(figures.a_m)),
        ("Aperture b (E plane)", Some(figures.b_m)),
        ("Flare length", figures.flare_m),
        ("Apex distance, H plane", figures.lh_m),
        ("Apex distance, E plane", figures.le_m),
    ] {
        metres.inspect(|metres| report.figure(label, 1e3 * metres, 3, "mm"));
    }
    report.row("Method", figures.method);
    report.figure("Directivity", figures.directivity_dbi, 2, "dBi");
    if figures.peak_directivity_dbi > figures.directivity_dbi + 0.005 {
        report.figure("  at the peak, off the axis", figures.peak_directivity_dbi, 2, "dBi");
    }
    report.figure("Aperture efficiency", figures.efficiency, 4, "");
    figures.efficiency_estimate.inspect(|&value| report.figure("  quick estimate", value, 2, ""));
    describe_beam(
        &figures.beam,
        [figures.hpbw_h_estimate_deg, figures.hpbw_e_estimate_deg],
        report,
    );
    report.figure("Phase lag at the edge, H plane", figures.edge_phase_h_deg, 1, "°");
    report.figure("Phase lag at the edge, E plane", figures.edge_phase_e_deg, 1, "°");
}

fn describe_sweep(sweep: &HornSweep, report: &mut Report) {
    report.merge(sweep);
    report.line("\n       GHz     dBi  efficiency  H width  E width");
    for point in &sweep.sweep {
        let [h, e] = [point.hpbw_h_deg, point.hpbw_e_deg]
            .map(|width| width.map_or("none".into(), |width| measure(width, 2, "°")));
        let (ghz, dbi) = (point.frequency_hz / 1e9, point.directivity_dbi);
        report.line(format!("{ghz:10.4}  {dbi:6.2}  {:10.4}  {h:>7}  {e:>7}", point.efficiency));
    }
}
