//! `device pattern`.

use super::status;
use crate::array::Beam;
use crate::cli::out::PICTURES;
use crate::cli::{Out, Report};
use crate::link::Link;
use crate::{Result, charts, quantity};
use beamwright_core::Angle;

/// Have the controller compute a cut through the beam in force, from θ = -90° to 90°
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright device pattern --array examples/cn0566.toml --theta 30 --out cut.png
  beamwright device pattern --phi 90 --out cut.csv --target /dev/ttyUSB0")]
#[command(mut_arg("out", |arg| arg.help("Write the cut as .csv, .svg, .png or .pdf; may be repeated")))]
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
        let kinds = [&["csv"], &PICTURES[..]].concat();
        self.out.check(&kinds)?;
        if let Some(theta) = self.theta {
            let warnings = link.steer(&Beam::new(theta, self.phi.unwrap_or_default()))?;
            warnings.iter().for_each(|warning| report.warn(warning));
        }
        let points = if self.out.wants(&kinds) { self.points as usize } else { 0 };
        let cut = link.cut(self.phi, points)?;

        report.merge(&cut);
        status::beam(&cut.beam, report);
        report.figure("Cut at φ", cut.peak_phi_deg, 2, "°");
        report.figure("Peak at θ", cut.peak_theta_deg, 2, "°");
        report.figure("Half-power width", cut.hpbw_deg, 2, "°");
        report.figure("Side-lobe level", cut.sidelobe_db, 2, "dB");
        self.out.write(report, |path, extension, _| match extension {
            "csv" => cut.write_csv(path),
            _ => self.out.save(charts::controller::cut(&cut), path),
        })
    }
}
