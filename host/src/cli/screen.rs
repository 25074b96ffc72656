//! The flags that say where a vector field is wanted, for `waves` and `reflector`.

use super::Report;
use super::report::measure;
use crate::quantity::{self, Distance, Point};
use crate::waves::{Grid, Map, Screen};
use crate::{Error, Result};
use beamwright_core::waves::{ComplexVec3, Field, axial_ratio};
use beamwright_core::{Angle, Frequency, Vec3};
use serde_json::{Value, json};
use std::path::Path;

/// The furthest point, in wavelengths. Beyond it the phase would be lost to rounding.
const REACH: f64 = 1e9;

/// The grid of a far field.
#[derive(Debug, clap::Args)]
pub(super) struct GridArgs {
    /// The values of θ and of φ in far-field files, ends included [default: steps of 1° or finer]
    #[arg(long, value_name = "NTxNP", value_parser = shape)]
    grid: Option<(usize, usize)>,
    /// Where far-field files end in θ [default: 180]
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees)]
    theta_max: Option<Angle>,
}

impl GridArgs {
    /// The grid that is asked for. `fitting` gives the default for a range of θ, and `is_used`
    /// says whether a file will hold it.
    pub(super) fn grid(&self, is_used: bool, fitting: impl Fn(Angle) -> Grid) -> Result<Grid> {
        if !is_used && (self.grid.is_some() || self.theta_max.is_some()) {
            return Err(Error::input(
                "--grid and --theta-max need an --out file of far-field samples",
            ));
        }
        let theta_max = self.theta_max.unwrap_or(Angle::from_degrees(180.0));
        if !(1e-6..=180.0).contains(&theta_max.degrees()) {
            return Err(Error::input("--theta-max must be above 0 and at most 180 degrees"));
        }
        Ok(self.grid.map_or_else(|| fitting(theta_max), |shape| Grid { shape, theta_max }))
    }
}

/// Points, planes and spheres in the near field.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The near field")]
#[command(group(clap::ArgGroup::new("screen").args(["plane", "section", "sphere"]).requires("out")))]
pub(super) struct NearArgs {
    /// Give E, H and the power flow at this point; may be repeated
    #[arg(long, value_name = "X,Y,Z")]
    at_point: Vec<Point>,
    /// Make tables and pictures of the plane at this z
    #[arg(long, value_name = "Z")]
    plane: Option<Distance>,
    /// Make them of the xz plane between two values of z
    #[arg(long, value_name = "FROM,TO", value_parser = quantity::distance_pair)]
    section: Option<[Distance; 2]>,
    /// Make them of the sphere of this radius about the origin
    #[arg(long, value_name = "RADIUS")]
    sphere: Option<Distance>,
    /// The width of a plane or a section [default: enough for the antenna]
    #[arg(long, value_name = "LEN", requires = "screen", conflicts_with = "sphere")]
    span: Option<Distance>,
    /// How many points: N, or NXxNY, NXxNZ or NTxNP [default: 201x201; on a sphere 181x361]
    #[arg(long, value_name = "N", value_parser = shape, requires = "screen")]
    samples: Option<(usize, usize)>,
}

impl NearArgs {
    pub(super) fn has_screen(&self) -> bool {
        self.plane.is_some() || self.section.is_some() || self.sphere.is_some()
    }

    pub(super) fn is_given(&self) -> bool {
        self.has_screen() || !self.at_point.is_empty()
    }

    pub(super) fn points(&self, frequency: Frequency) -> Result<Vec<Vec3>> {
        let check = |point: &Point| {
            point.0.iter().try_for_each(|&part| metres("--at-point", part, frequency).map(drop))?;
            Ok(point.at(frequency))
        };
        self.at_point.iter().map(check).collect()
    }

    /// The plane or sphere, if any. A plane is centred on `middle` in x, and is `width` metres
    /// wide unless `--span` says otherwise.
    pub(super) fn screen(
        &self,
        frequency: Frequency,
        middle: f64,
        width: f64,
    ) -> Result<Option<Screen>> {
        let size = |flag: &str, distance| match metres(flag, distance, frequency)? {
            size if size > 0.0 => Ok(size),
            _ => Err(Error::input(format!("{flag} must be above zero"))),
        };
        if let Some(radius) = self.sphere {
            let shape = self.samples.unwrap_or((181, 361));
            let grid = Grid { shape, theta_max: Angle::from_degrees(180.0) };
            return Ok(Some(Screen::Sphere { radius: size("--sphere", radius)?, grid }));
        }
        let width = self.span.map_or(Ok(width), |span| size("--span", span))?;
        let (axes, z, height) = match (self.plane, self.section) {
            (Some(z), _) => ([0, 1], metres("--plane", z, frequency)?, width),
            (_, Some(ends)) => {
                let [from, to] = ends.map(|end| metres("--section", end, frequency));
                let (from, to) = (from?, to?);
                if from >= to {
                    return Err(Error::input(
                        "--section must run from a smaller z to a larger one",
                    ));
                }
                ([0, 2], 0.5 * (from + to), to - from)
            }
            _ => return Ok(None),
        };
        let (columns, rows) = self.samples.unwrap_or((201, 201));
        let centre = Vec3::new(middle, 0.0, z);
        Ok(Some(Screen::Plane { axes, centre, span: [width, height], shape: (rows, columns) }))
    }
}

fn metres(flag: &str, distance: Distance, frequency: Frequency) -> Result<f64> {
    let length = distance.at(frequency);
    match length.wavelengths(frequency).abs() <= REACH {
        true => Ok(length.metres()),
        false => Err(Error::input(format!("{flag} must be within {REACH:e} wavelengths"))),
    }
}

fn shape(text: &str) -> Result<(usize, usize)> {
    let shape = text.parse().map(|count| (count, count)).or_else(|_| quantity::grid(text))?;
    Grid::check(shape).map(|()| shape)
}

/// Reports the field at each point. One that is not known is `null`.
pub(super) fn describe_points(points: &[Vec3], fields: &[Option<Field>], report: &mut Report) {
    let parts = |vector: ComplexVec3| vector.components().map(|part| [part.re, part.im]);
    let mut describe = |(&Vec3 { x, y, z }, field): (&Vec3, &Option<Field>)| -> Value {
        let ratio =
            field.and_then(|field| axial_ratio(field.e())).map(|ratio| 20.0 * ratio.log10());
        let ratio = ratio.filter(|db| *db < 100.0);
        let summary = field.map_or("none".into(), |field| {
            format!(
                "E {}, H {}, flux {}, {}",
                measure(field.e().norm(), 4, "V/m"),
                measure(field.h().norm(), 4, "A/m"),
                measure(field.power_flow().norm(), 4, "W/m²"),
                ratio.map_or("linear".into(), |db| format!("axial ratio {}", measure(db, 2, "dB")))
            )
        });
        let place = [x, y, z].map(|part| measure(part, 3, "")).join(", ");
        report.row(&format!("At {place} m"), summary);
        json!({
            "x_m": x, "y_m": y, "z_m": z,
            "e_v_m": field.map(|field| parts(field.e())),
            "h_a_m": field.map(|field| parts(field.h())),
            "power_flow_w_m2": field.map(|field| field.power_flow()).map(|s| [s.x, s.y, s.z]),
            "axial_ratio_db": ratio,
        })
    };
    let described: Vec<_> = points.iter().zip(fields).map(&mut describe).collect();
    report.data("points", described);
}

/// Writes a map as a table or a picture.
pub(super) fn write_map(map: &Map, path: &Path, extension: &str) -> Result<()> {
    if extension == "csv" { map.write_csv(path) } else { map.figure().save(path) }
}

/// The kinds of file that hold a map.
pub(super) const MAP_FILES: [&str; 3] = ["csv", "png", "svg"];
