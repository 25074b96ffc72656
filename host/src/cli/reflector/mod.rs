//! The `reflector` command.

mod feed;

use super::grid::GridArgs;
use super::report::measure;
use super::waves::near::{MAP_FILES, NearArgs, describe_points};
use super::{Out, Report};
use crate::formats::EXTENSIONS;
use crate::quantity::{self, Distance};
use crate::reflector::{GainPattern, RadiationMethod, ReflectorFigures};
use crate::waves::{NearField, PointFields};
use crate::{Error, Result, charts};
use beamwright_core::waves::{Hand, Paraboloid};
use beamwright_core::{Angle, Frequency};
use clap::builder::PossibleValue;
use std::path::Path;

/// Find the gain, pattern, currents and near field of a paraboloid
///
/// The vertex is at the origin, the focus at z = the focal length, and the beam along +z. The feed
/// radiates one watt. Its own field is included; blockage is not.
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help(
    "Write the pattern as a picture (.png, .svg, .pdf), a table (.csv), its co-polar field \
     (.npy), or .cut, .sph, .ffe, .ffd, .ffs or .msi; may be repeated"
)))]
#[command(after_help = "Examples:
  beamwright reflector --frequency 10GHz --diameter 20lambda --focal-length 16lambda --edge-taper 11
  beamwright reflector --frequency 12GHz --diameter 1m --focal-length 600mm --offset 520mm --feed gaussian --edge-taper 12 --out dish.png
  beamwright reflector --frequency 10GHz --diameter 60cm --focal-length 48cm --feed horn --horn-guide WR-90 --horn-gain 14 --at 5,0")]
pub(super) struct Args {
    /// The frequency, as in 10GHz
    #[arg(long, value_parser = quantity::frequency)]
    frequency: Frequency,
    /// The diameter of the aperture, seen along the axis
    #[arg(long, value_name = "LEN")]
    diameter: Distance,
    /// From the vertex to the focus
    #[arg(long, value_name = "LEN")]
    focal_length: Distance,
    /// From the axis to the aperture's centre, along +x
    #[arg(long, value_name = "LEN", default_value = "0")]
    offset: Distance,
    /// How the current is turned into a field
    #[arg(long, default_value = "po", ignore_case = true)]
    method: RadiationMethod,
    /// Give the gain in this direction; may be repeated
    #[arg(long, value_name = "T,P", value_parser = quantity::theta_phi)]
    at: Vec<(Angle, Angle)>,
    /// Make tables and pictures of the surface current instead of the pattern
    #[arg(long, requires = "out", conflicts_with = "surface")]
    currents: bool,
    #[command(flatten)]
    out: Out,
    #[command(flatten)]
    grid: GridArgs,
    #[command(flatten)]
    feed: feed::FeedArgs,
    #[command(flatten)]
    near: NearArgs,
    /// Keep only this hand of the near field
    #[arg(long, ignore_case = true, value_parser = super::waves::hands(), help_heading = "The near field")]
    hand: Option<Hand>,
}

/// The points across a map of the current.
const CURRENT_SAMPLES: usize = 201;

impl clap::ValueEnum for RadiationMethod {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::PhysicalOptics, Self::SourceMatching]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::PhysicalOptics => {
                PossibleValue::new("po").help("Integrate the current towards each direction")
            }
            Self::SourceMatching => PossibleValue::new("source-matching")
                .help("Match the current to spherical waves about the vertex, and sum those"),
        })
    }
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        let wants_grid = self.check_files()?;
        let [diameter, focal_length, offset] =
            [self.diameter, self.focal_length, self.offset].map(|length| length.at(self.frequency));
        let dish = Paraboloid::new(diameter, focal_length, offset)?;
        let (antenna, feed) = self.feed.spec(self.frequency)?.build(self.frequency, dish)?;
        let grid = self.grid.grid(|theta_max| antenna.fitting_grid(theta_max))?.polarised()?;
        let grid = wants_grid.then_some(&grid);
        let surface = self.near.surface().map(|spec| antenna.surface(&spec)).transpose()?;
        grid.iter().try_for_each(|grid| antenna.check_grid(self.method, grid))?;
        let points = Some(self.near.points(self.frequency)).filter(|points| !points.is_empty());
        let points = points.map(|points| antenna.fields_at(self.method, &points)).transpose()?;
        let points = points.map(|points| self.hand.into_iter().fold(points, PointFields::only));
        let near = surface.map(|surface| antenna.near_field(self.method, &surface)).transpose()?;
        let near = near.map(|near| self.hand.into_iter().fold(near, NearField::only));

        let radiation = antenna.radiation_for(self.method, &self.at, grid)?;
        let beam = radiation.figures(self.feed.polarisation)?;
        feed::describe(&feed, report);
        describe(&radiation.describe(&beam, &self.at)?, report);
        points.iter().for_each(|points| describe_points(points, report));
        near.iter().flat_map(|near| &near.warnings).for_each(|warning| report.warn(warning));
        let currents = self.currents.then(|| antenna.current_map(CURRENT_SAMPLES)).transpose()?;
        let pattern = grid.map(|grid| radiation.on_grid(&beam, grid)).transpose()?;
        let picture = || match (&near, &currents) {
            (Some(near), _) => Ok(charts::reflector::near_field(&antenna, near)),
            (_, Some(currents)) => Ok(charts::reflector::currents(currents)),
            _ => charts::reflector::pattern(&radiation, &beam),
        };
        self.out.write(report, |path, extension, report| {
            match (extension, &near, &currents, &pattern) {
                ("csv", Some(near), ..) => near.write_csv(path),
                ("csv", _, Some(currents), _) => currents.write_csv(path),
                ("png" | "svg" | "pdf", ..) | (.., None) => self.out.save(picture()?, path),
                (.., Some(pattern)) => write_pattern(pattern, path, extension, report),
            }
        })
    }

    /// Checks the files asked for, and says whether one of them holds the far field on a grid.
    fn check_files(&self) -> Result<bool> {
        self.out.check(&[&MAP_FILES[..], &["npy"], &EXTENSIONS].concat())?;
        self.near.require_output(&self.out)?;
        if self.hand.is_some() && !self.near.is_given() {
            return Err(Error::input(
                "--hand applies to a near field; for the far field see --polarisation",
            ));
        }
        if self.currents && !self.out.wants(&MAP_FILES) {
            return Err(Error::input("--currents needs an --out .csv or a picture"));
        }
        let has_map = self.currents || self.near.surface().is_some();
        let wants_grid = self.out.wants(&EXTENSIONS)
            || self.out.wants(&["npy"])
            || (!has_map && self.out.wants(&["csv"]));
        self.grid.require_use(wants_grid).map(|()| wants_grid)
    }
}

fn write_pattern(
    pattern: &GainPattern,
    path: &Path,
    extension: &str,
    report: &mut Report,
) -> Result<()> {
    pattern.warnings.iter().for_each(|warning| report.warn(warning));
    match extension {
        "csv" => pattern.write_csv(path),
        "npy" => pattern.write_npy(path),
        _ => pattern
            .far_field()?
            .write(path)
            .map(|lost| lost.iter().for_each(|loss| report.warn(loss))),
    }
}

fn describe(figures: &ReflectorFigures, report: &mut Report) {
    report.merge(figures);
    figures.nmax.inspect(|degree| report.row("Highest degree", degree));
    figures.significant_degree.inspect(|degree| report.row("Significant degree", degree));
    report.row("Polarisation", figures.polarisation);
    report.figure("Gain", figures.gain_dbi, 3, "dBi");
    report.figure("Aperture efficiency", figures.efficiency, 4, "");
    report.figure("  from spillover", figures.spillover_efficiency, 4, "");
    report.figure("  from taper, phase, polarisation", figures.illumination_efficiency, 4, "");
    report.figure("Peak θ", figures.peak_theta_deg, 3, "°");
    report.figure("Peak φ", figures.peak_phi_deg, 1, "°");
    report.figure("Beamwidth along x", figures.hpbw_x_deg, 3, "°");
    report.figure("Beamwidth along y", figures.hpbw_y_deg, 3, "°");
    report.figure("Side lobes", figures.sidelobe_db, 2, "dB");
    figures.sidelobe_theta_deg.inspect(|&theta| report.figure("  highest at θ", theta, 2, "°"));
    report.figure("Cross-polar peak", figures.cross_polar_db, 2, "dB");
    for value in &figures.at {
        let [co, cross] = [value.co_dbi, value.cross_dbi].map(|db| measure(db, 2, "dBi"));
        let label = format!("At {}°, {}°", value.theta_deg, value.phi_deg);
        report.row(&label, format!("co {co}, cross {cross}"));
    }
}
