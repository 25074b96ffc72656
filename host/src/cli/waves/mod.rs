//! The `waves` command.

mod input;

use super::inspect::describe_field;
use super::screen::{GridArgs, MAP_FILES, NearArgs, describe_points, write_map};
use super::{Out, Report};
use crate::formats::{EXTENSIONS, FarField, Pattern, plot_field};
use crate::quantity::{self, Distance, decibels};
use crate::waves::{Expansion, Grid, Map, Radiator, plot_degrees};
use crate::{Error, Result};
use beamwright_core::waves::Hand;
use beamwright_core::{Angle, Frequency, Length};
use input::{Input, InputArgs, known};
use std::f64::consts::PI;
use std::path::Path;

/// Expand a field in spherical waves: near field to far field, and back
///
/// Starts from a far field or a .sph file, from the tangential E on a sphere (--radius), or from a
/// table of currents (--currents). A table of a field has the columns theta_deg, phi_deg,
/// e_theta_re, e_theta_im, e_phi_re and e_phi_im. A table of currents has x, y and z with a unit,
/// and any of j_x_re … j_z_im in A·m and m_x_re … m_z_im in V·m.
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help(
    "Write the pattern and the power in each degree as a picture (.png, .svg), the series (.sph), \
     or its far field (.csv, .cut, .ffe, .ffd, .ffs, .msi); may be repeated"
)))]
#[command(after_help = "Examples:
  beamwright waves examples/dipoles.csv --currents --frequency 3GHz --out dipoles.sph --out dipoles.png
  beamwright waves dipoles.sph --at-point 0m,0m,30cm --sphere 30cm --out near.csv
  beamwright waves near.csv --frequency 3GHz --out far.cut")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Stop the series at this degree
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1500))]
    degree: Option<u16>,
    /// Stop once the degrees carry less than this share of the power [default: the data's noise]
    #[arg(long, value_name = "SHARE", value_parser = share, conflicts_with = "degree")]
    threshold: Option<f64>,
    /// The radius about the origin that holds all sources [default: the significant degree over k]
    #[arg(long, value_name = "LEN")]
    min_radius: Option<Distance>,
    #[command(flatten)]
    out: Out,
    #[command(flatten)]
    grid: GridArgs,
    #[command(flatten)]
    near: NearArgs,
}

fn share(text: &str) -> Result<f64> {
    let share = quantity::number(text)?;
    (0.0..1.0)
        .contains(&share)
        .then_some(share)
        .ok_or_else(|| Error::input("it must be from 0 to below 1"))
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.out.check(&[&MAP_FILES[..], &EXTENSIONS].concat())?;
        let has_screen = self.near.has_screen();
        if has_screen && !self.out.wants(&MAP_FILES) {
            return Err(Error::input("a plane or a sphere needs an --out .csv, .png or .svg"));
        }
        let mut input =
            self.input.read(|frequency, least| self.nearest(frequency, least), report)?;
        if !input.series.power().is_normal() {
            return Err(Error::input("the field is zero, or has nothing of the --hand asked for"));
        }
        if let Some(radius) = self.min_radius {
            let frequency = known(input.frequency, "--min-radius")?;
            if !(0.0..=1e9).contains(&radius.at(frequency).wavelengths(frequency)) {
                return Err(Error::input("--min-radius must be from 0 to 1e9 wavelengths"));
            }
            input.series = input.series.with_minimum_radius(frequency, radius.at(frequency));
        }
        let kept = self.truncate(&input, report);
        let wants_grid = self.out.wants(&["cut", "ffe", "ffd", "ffs"])
            || (!has_screen && self.out.wants(&["csv"]));
        let grid = self.grid.grid(wants_grid, |theta_max| fitting_grid(&kept, theta_max))?;
        let pattern = Pattern::Waves(kept.clone(), input.frequency);
        let field = describe_field(&pattern, report)?;
        describe_series(&input, &kept, report);
        let map =
            if self.near.is_given() { self.near_fields(&input, &kept, report)? } else { None };
        self.out.write(report, |path, extension, report| {
            let losses = match (extension, &map) {
                ("csv" | "png" | "svg", Some(map)) => return write_map(map, path, extension),
                ("png" | "svg", _) => {
                    return plot_field(&field)
                        .with(plot_degrees(&input.series, kept.degree()))
                        .save(path);
                }
                ("csv", _) => return write_table(&kept, grid, path),
                ("sph" | "msi" | "pln", _) => pattern.write(path)?,
                _ => {
                    let field = FarField::from_expansion(&kept, grid.shape, grid.theta_max)?;
                    input.frequency.into_iter().fold(field, FarField::with_frequency).write(path)?
                }
            };
            losses.iter().for_each(|loss| report.warn(loss));
            Ok(())
        })
    }

    /// The least radius, beyond `least`, of the points at which a field is wanted.
    fn nearest(&self, frequency: Frequency, least: f64) -> Result<Option<Length>> {
        let mut points = self.near.points(frequency)?;
        points.extend(self.screen(frequency, least)?.iter().flat_map(|screen| screen.points()));
        let radii = points.iter().map(|point| point.norm()).filter(|&radius| radius > least);
        Ok(radii.reduce(f64::min).map(Length::from_metres))
    }

    fn screen(&self, frequency: Frequency, radius: f64) -> Result<Option<crate::waves::Screen>> {
        self.near.screen(frequency, 0.0, 6.0 * radius.max(frequency.wavelength().metres()))
    }

    /// A series that a file gives is cut only on request.
    fn truncate(&self, input: &Input, report: &mut Report) -> Expansion {
        let series = &input.series;
        let kept = match (self.degree.map(usize::from), self.threshold) {
            (Some(degree), _) => series.limited(degree, degree),
            (_, Some(share)) => series.truncated(share),
            _ if input.is_given => series.clone(),
            _ => series.without_noise(),
        };
        let lost = (1.0 - kept.power() / series.power()).max(0.0);
        if lost > 1e-3 {
            report.warn(format!(
                "the modes that are left out carry {:.2} % of the power",
                100.0 * lost
            ));
        }
        if self.degree.is_some_and(|degree| usize::from(degree) > series.degree()) {
            report.warn(format!("--degree: the input has no degree above {}", series.degree()));
        }
        kept
    }

    /// Reports the points and returns the map. Unless the series was cut on request all of it is
    /// offered, since faint degrees grow towards the sources; each radius takes what it can use.
    fn near_fields(
        &self,
        input: &Input,
        kept: &Expansion,
        report: &mut Report,
    ) -> Result<Option<Map>> {
        let frequency = known(input.frequency, "a near field")?;
        let is_cut = self.degree.is_some() || self.threshold.is_some();
        let series = if is_cut { kept } else { &input.series };
        let currents =
            input.currents.as_ref().filter(|_| !is_cut).map(|[right, left]| [&right[..], left]);
        let radiator = Radiator { frequency, series, currents };
        let mut keep = |(fields, warnings): (_, Vec<String>)| {
            warnings.iter().for_each(|warning| report.warn(warning));
            fields
        };
        let screen = self.screen(frequency, series.minimum_radius(frequency).metres())?;
        let map = screen.map(|screen| {
            Ok::<_, Error>(Map { screen, fields: keep(radiator.on_screen(&screen)?) })
        });
        let points = self.near.points(frequency)?;
        let fields = keep(radiator.at_points(&points)?);
        describe_points(&points, &fields, report);
        map.transpose()
    }
}

/// Steps of 1°, or as much finer as the series needs.
fn fitting_grid(series: &Expansion, theta_max: Angle) -> Grid {
    let columns = (2 * series.order()).max(1).next_multiple_of(360);
    Grid { shape: (series.degree().next_multiple_of(180) + 1, columns + 1), theta_max }
}

fn describe_series(input: &Input, kept: &Expansion, report: &mut Report) {
    report.text("significant_degree", "Significant degree", kept.significant_degree());
    let radius = input.frequency.map(|frequency| kept.minimum_radius(frequency).metres());
    report.number("min_radius_m", "Minimum sphere's radius", radius, 4, "m");
    let right = kept.hand_powers(Hand::Right).iter().sum::<f64>() / kept.power();
    report.number(
        "right_hand_share",
        "Right hand's share",
        kept.power().is_normal().then_some(right),
        4,
        "",
    );
    report.data("degree_powers_w", kept.powers());
}

fn write_table(series: &Expansion, grid: Grid, path: &Path) -> Result<()> {
    let (field, watts) = (series.far_field(&grid.thetas(), &grid.phis())?, series.power());
    grid.write_csv(path, &field, ["directivity_dbi"], |value, _| {
        [decibels(4.0 * PI * value.intensity() / watts)]
    })
}
