//! The `reflector` command.

mod feed;

use super::report::measure;
use super::screen::{GridArgs, MAP_FILES, NearArgs, describe_points, write_map};
use super::{Out, Report};
use crate::formats::{EXTENSIONS, FarField, volts};
use crate::output::write_npy;
use crate::quantity::{self, Distance, decibels};
use crate::reflector::{Figures, Method, Radiation, Reflector};
use crate::waves::{Grid, Map};
use crate::{Error, Result};
use beamwright_core::waves::{Paraboloid, Polarised};
use beamwright_core::{Angle, Direction, Frequency};
use serde_json::json;
use std::f64::consts::PI;
use std::path::Path;

/// Find the gain, pattern, currents and near field of a paraboloid
///
/// The vertex is at the origin, the focus at z = the focal length, and the beam along +z. The feed
/// radiates one watt. Its own field is included; blockage is not.
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help(
    "Write the pattern as a picture (.png, .svg), a table (.csv), its co-polar field (.npy), or \
     .cut, .sph, .ffe, .ffd, .ffs or .msi; may be repeated"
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
    /// How the current is turned into a far field
    #[arg(long, default_value = "po", ignore_case = true)]
    method: Method,
    /// Give the gain in this direction; may be repeated
    #[arg(long, value_name = "T,P", value_parser = quantity::theta_phi)]
    at: Vec<(Angle, Angle)>,
    /// Make tables and pictures of the surface current instead of the pattern
    #[arg(long, requires = "out", conflicts_with = "screen")]
    currents: bool,
    #[command(flatten)]
    out: Out,
    #[command(flatten)]
    grid: GridArgs,
    #[command(flatten)]
    feed: feed::FeedArgs,
    #[command(flatten)]
    near: NearArgs,
}

/// The points across a map of the current.
const CURRENT_SAMPLES: (usize, usize) = (201, 201);

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        let maps = self.currents || self.near.has_screen();
        self.out.check(&[&MAP_FILES[..], &["npy"], &EXTENSIONS].concat())?;
        if maps && !self.out.wants(&MAP_FILES) {
            return Err(Error::input("currents and near fields need an --out .csv, .png or .svg"));
        }
        let antenna = self.build(report)?;
        let wants_grid = self.out.wants(&EXTENSIONS)
            || self.out.wants(&["npy"])
            || (!maps && self.out.wants(&["csv"]));
        let grid = self.grid.grid(wants_grid, |theta_max| antenna.fitting_grid(theta_max))?;
        let dish = antenna.dish();
        let screen = self.near.screen(self.frequency, dish.offset(), 3.0 * dish.radius())?;
        let points = self.near.points(self.frequency)?;

        let wants_picture = !maps && self.out.wants(&["png", "svg"]);
        let radiation = self.prepare(&antenna, wants_grid.then_some(grid), wants_picture)?;
        let figures = radiation.figures(self.feed.polarisation)?;
        describe(&radiation, &figures, report);
        self.describe_directions(&radiation, &figures, report)?;
        if !points.is_empty() {
            describe_points(&points, &near_fields(&antenna, &points, report)?, report);
        }
        let map = screen.map(|screen| {
            near_fields(&antenna, &screen.points(), report).map(|fields| Map { screen, fields })
        });
        let map = map.transpose()?;
        let currents = self.currents.then(|| antenna.current_map(CURRENT_SAMPLES));
        let field = if wants_grid {
            radiation.far_field(&grid.thetas(), &grid.phis())?
        } else {
            Vec::new()
        };
        self.out.write(report, |path, extension, report| match (extension, &map, &currents) {
            ("csv" | "png" | "svg", Some(map), _) => write_map(map, path, extension),
            ("csv", _, Some(currents)) => currents.write_csv(path),
            ("png" | "svg", _, Some(currents)) => currents.figure().save(path),
            ("png" | "svg", ..) => radiation.figure(&figures)?.save(path),
            _ => self.write_pattern((grid, &field), &figures, path, extension, report),
        })
    }

    fn build(&self, report: &mut Report) -> Result<Reflector> {
        let [diameter, focal_length, offset] =
            [self.diameter, self.focal_length, self.offset].map(|length| length.at(self.frequency));
        let dish = Paraboloid::new(diameter, focal_length, offset)?;
        let feed = self.feed.build(self.frequency, &dish, report)?;
        let mount = self.feed.mount(self.frequency, &dish);
        report.number("feed_tilt_deg", "Feed's tilt", mount.tilt.degrees(), 2, "°");
        let antenna = Reflector::new(self.frequency, dish, feed, mount)?;
        antenna.warnings().iter().for_each(|warning| report.warn(warning));
        Ok(antenna)
    }

    /// Prepares the narrowest cone that holds all that is asked for. A picture shows the whole
    /// sphere too, unless the dish is too large for that.
    fn prepare<'a>(
        &self,
        antenna: &'a Reflector,
        grid: Option<Grid>,
        wants_picture: bool,
    ) -> Result<Radiation<'a>> {
        let thetas =
            self.at.iter().map(|&(theta, phi)| Direction::from_theta_phi(theta, phi).theta());
        let cone =
            thetas.chain(grid.map(|grid| grid.theta_max)).map(Angle::radians).fold(0.0, f64::max);
        let whole = (wants_picture && antenna.wavelengths_across() <= 1000.0)
            .then(|| antenna.radiation(self.method, Angle::from_radians(PI)).ok());
        whole
            .flatten()
            .map_or_else(|| antenna.radiation(self.method, Angle::from_radians(cone)), Ok)
    }

    fn describe_directions(
        &self,
        radiation: &Radiation<'_>,
        figures: &Figures,
        report: &mut Report,
    ) -> Result<()> {
        let mut described = Vec::new();
        for &(theta, phi) in &self.at {
            let towards = Direction::from_theta_phi(theta, phi);
            let field = radiation.far_field(&[towards.theta()], &[towards.phi()])?[0];
            let [co, cross] = figures.polarisation.gains_dbi(field, towards.phi());
            let gain = decibels(4.0 * PI * field.intensity());
            let [t, p] = [theta, phi].map(|angle| (angle.degrees() * 1e9).round() / 1e9);
            let [shown_co, shown_cross] = [co, cross].map(|db| measure(db, 2, "dBi"));
            report.row(&format!("At {t}°, {p}°"), format!("co {shown_co}, cross {shown_cross}"));
            described.push(json!({
                "theta_deg": t, "phi_deg": p, "gain_dbi": gain, "co_dbi": co, "cross_dbi": cross,
                "level_db": gain - decibels(figures.gain),
            }));
        }
        report.data("at", described);
        Ok(())
    }

    /// Tables hold volts for one watt. The other files are scaled so that |F|² is the gain.
    fn write_pattern(
        &self,
        (grid, field): (Grid, &[Polarised]),
        figures: &Figures,
        path: &Path,
        extension: &str,
        report: &mut Report,
    ) -> Result<()> {
        let (kind, scale) = (figures.polarisation, (4.0 * PI).sqrt() / volts());
        let step = grid.theta_max.radians() / (grid.shape.0 - 1) as f64;
        if figures.widths[0].is_some_and(|width| width.radians() < 2.0 * step) {
            report.warn(
                "the grid is too coarse for the beam; give a finer --grid or a smaller --theta-max",
            );
        }
        match extension {
            "csv" => grid.write_csv(path, field, ["co_dbi", "cross_dbi"], |value, phi| {
                kind.gains_dbi(value, phi)
            }),
            "npy" => {
                let co = |(index, &value)| kind.split(value, grid.angles(index).1)[0] * scale;
                write_npy(path, grid.shape, &field.iter().enumerate().map(co).collect::<Vec<_>>())
            }
            _ => {
                let samples = field.iter().map(|value| [value.theta * scale, value.phi * scale]);
                let field = FarField::from_samples(grid.shape, grid.theta_max, samples.collect())?;
                let losses = field
                    .with_frequency(self.frequency)
                    .with_radiated_power(4.0 * PI)
                    .write(path)?;
                losses.iter().for_each(|loss| report.warn(loss));
                Ok(())
            }
        }
    }
}

fn near_fields(
    antenna: &Reflector,
    points: &[beamwright_core::Vec3],
    report: &mut Report,
) -> Result<Vec<Option<beamwright_core::waves::Field>>> {
    let fields = antenna.near_fields(points)?;
    if fields.contains(&None) {
        report.warn("no field is given for points on the dish or inside the feed's minimum sphere");
    }
    Ok(fields)
}

fn describe(radiation: &Radiation<'_>, figures: &Figures, report: &mut Report) {
    let method = if radiation.waves().is_some() { "source-matching" } else { "po" };
    report.data("method", method);
    if let Some(waves) = radiation.waves() {
        report.text("nmax", "Highest degree", waves.degree());
        report.text("significant_degree", "Significant degree", waves.significant_degree());
    }
    report.text("polarisation", "Polarisation", figures.polarisation.name());
    report.number("gain_dbi", "Gain", decibels(figures.gain), 3, "dBi");
    report.number("efficiency", "Aperture efficiency", figures.efficiency, 4, "");
    let spillover = figures.spillover_efficiency;
    report.number("spillover_efficiency", "  from spillover", spillover, 4, "");
    let rest = (spillover > 1e-9).then(|| figures.efficiency / spillover);
    report.number("illumination_efficiency", "  from taper, phase, polarisation", rest, 4, "");
    report.number("peak_theta_deg", "Peak θ", figures.peak.theta().degrees(), 3, "°");
    report.number("peak_phi_deg", "Peak φ", figures.peak.phi().degrees(), 1, "°");
    let [along_x, along_y] = figures.widths.map(|width| width.map(Angle::degrees));
    report.number("hpbw_x_deg", "Beamwidth along x", along_x, 3, "°");
    report.number("hpbw_y_deg", "Beamwidth along y", along_y, 3, "°");
    report.number("sidelobe_db", "Side lobes", figures.sidelobe.map(decibels), 2, "dB");
    report.number("cross_polar_db", "Cross-polar peak", decibels(figures.cross_polar), 2, "dB");
    if spillover < 0.25 {
        report.warn("most of the feed's power misses the dish; check the feed's width and that it looks along its +z axis");
    }
    if figures.cross_polar > 0.45 {
        report
            .warn("the beam is not mainly of this --polarisation; a reflector swaps a feed's hand");
    }
}
