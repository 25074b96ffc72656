//! The flags that describe a Potter horn.

use super::beam::describe_beam;
use crate::cli::Report;
use crate::horn::{PotterFigures, PotterHorn};
use crate::quantity::{self, Distance};
use crate::{Error, Result};
use beamwright_core::{Angle, Frequency};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "A Potter horn")]
pub(super) struct PotterArgs {
    /// Take a dual-mode conical horn, sized by --radius, --gain or --edge-taper
    #[arg(long, conflicts_with_all = [
        "a", "b", "lh", "le", "flare", "guide", "method", "sweep", "at_point", "power", "limit",
    ])]
    potter: bool,
    /// The aperture's inside radius
    #[arg(long, value_name = "LEN")]
    radius: Option<Distance>,
    /// How far the pattern is down at --taper-angle, as at the rim of a dish
    #[arg(long, value_name = "DB", value_parser = quantity::level, requires = "taper_angle")]
    edge_taper: Option<f64>,
    /// The angle from the axis at which that taper is taken
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees, requires = "edge_taper")]
    taper_angle: Option<Angle>,
}

impl PotterArgs {
    /// The Potter horn, if one is asked for.
    pub(super) fn horn(
        &self,
        gain: Option<f64>,
        frequency: Frequency,
    ) -> Result<Option<PotterHorn>> {
        match (self.potter, self.radius, gain, self.edge_taper.zip(self.taper_angle)) {
            (false, None, _, None) => return Ok(None),
            (false, ..) => Err(Error::input("--radius and --edge-taper need --potter")),
            (_, Some(radius), None, None) => PotterHorn::new(radius.at(frequency), frequency),
            (_, None, Some(dbi), None) => PotterHorn::with_gain(dbi, frequency),
            (_, None, None, Some((db, angle))) => PotterHorn::with_taper(db, angle, frequency),
            _ => Err(Error::input("--potter needs one of --radius, --gain and --edge-taper")),
        }
        .map(Some)
    }
}

pub(super) fn describe(figures: &PotterFigures, report: &mut Report) {
    report.merge(figures);
    report.row("Horn", figures.kind);
    report.figure("Aperture radius", 1e3 * figures.radius_m, 3, "mm");
    report.figure("Directivity", figures.directivity_dbi, 2, "dBi");
    report.figure("Aperture efficiency", figures.efficiency, 4, "");
    describe_beam(&figures.beam, [None; 2], report);
    report.figure("Cross-polar peak", figures.cross_polar_db, 2, "dB");
}
