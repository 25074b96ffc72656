//! `device pattern`.

use super::status;
use crate::cli::{Out, Report};
use crate::link::Link;
use crate::output::write_csv;
use crate::plot::{Chart, Plot};
use crate::quantity::decibels;
use crate::{Result, quantity};
use beamwright_core::Angle;
use beamwright_firmware::protocol::{Heading, Request};

/// Have the controller compute a cut through the beam in force, from θ = -90° to 90°
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright device pattern --array examples/cn0566.toml --theta 30 --out cut.png
  beamwright device pattern --phi 90 --out cut.csv --target /dev/ttyUSB0")]
#[command(mut_arg("out", |arg| arg.help("Write the cut as .csv, .svg or .png; may be repeated")))]
pub(super) struct Args {
    /// The plane of the cut [default: that of the beam in force]
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees)]
    phi: Option<Angle>,
    /// Steer to this angle in the plane of the cut first
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees)]
    theta: Option<Angle>,
    /// The number of directions in the files
    #[arg(long, value_name = "N", default_value_t = 721, value_parser = clap::value_parser!(u32).range(2..=18_001))]
    points: u32,
    #[command(flatten)]
    out: Out,
}

impl Args {
    pub(super) fn run(&self, link: &mut Link, report: &mut Report) -> Result<()> {
        self.out.check(&["csv", "svg", "png"])?;
        let mut plane =
            Heading::nearest(self.theta.unwrap_or_default(), self.phi.unwrap_or_default());
        if self.theta.is_some() {
            link.command(&Request::Steer(plane.into()))?;
        }
        let status = link.status()?;
        if let (None, Some(beam)) = (self.phi, status.beam.beam()) {
            plane = beam.heading;
        }
        let (figures, phi) = (link.figures(plane.phi)?, plane.degrees()[1]);
        status::beam(&status, report);
        status::warn(&status, report);
        report.number("peak_phi_deg", "Cut at φ", phi, 2, "°");
        report.number("peak_theta_deg", "Peak at θ", f64::from(figures.peak_theta_deg), 2, "°");
        report.number("hpbw_deg", "Half-power width", figures.hpbw_deg.map(f64::from), 2, "°");
        report.number(
            "sidelobe_db",
            "Side-lobe level",
            figures.sidelobe_db.map(f64::from),
            2,
            "dB",
        );
        if !self.out.wants(&["csv", "svg", "png"]) {
            return Ok(());
        }

        let step = 180_000_000 / (self.points as i32 - 1);
        let points =
            link.pattern(Heading { theta: -90_000_000, ..plane }, step, self.points as usize)?;
        let rows = points.iter().map(|(heading, field)| {
            let level = decibels((field / f64::from(figures.peak_field)).norm_sqr());
            [heading.degrees()[0], phi, level, field.re, field.im]
        });
        self.out.write(report, |path, extension, _| match extension {
            "csv" => write_csv(
                path,
                &["theta_deg", "phi_deg", "level_db", "field_re", "field_im"],
                rows.clone(),
            ),
            _ => Chart::new(
                &format!("{}: the controller's cut at φ = {phi}°", status.name),
                "θ (°)",
                "Level (dB)",
            )
            .line("", rows.clone().map(|row| (row[0], row[2])))
            .floor((f64::from(figures.sidelobe_db.unwrap_or(0.0)) - 30.0).min(-40.0))
            .save(path),
        })
    }
}
