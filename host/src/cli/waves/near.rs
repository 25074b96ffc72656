//! The flags that say where a near field is wanted, for `aperture`, `waves` and `reflector`.

use crate::cli::report::measure;
use crate::cli::{Out, Report, grid};
use crate::quantity::{Distance, Point, distance_pair};
use crate::waves::{Placement, PointFields, SurfaceSpec};
use crate::{Error, Result};
use beamwright_core::{Frequency, Vec3};

/// The kinds of file that hold a vector field on a surface.
pub(in crate::cli) const MAP_FILES: [&str; 4] = ["csv", "svg", "png", "pdf"];

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The near field")]
#[command(group(clap::ArgGroup::new("surface").args(["axis", "plane", "section", "sphere"])))]
pub(in crate::cli) struct NearArgs {
    /// Report the field at this point; may be repeated
    #[arg(long, value_name = "X,Y,Z")]
    at_point: Vec<Point>,
    /// Make tables and pictures of the field along the z axis, between two values of z
    #[arg(long, value_name = "FROM,TO", value_parser = distance_pair)]
    axis: Option<[Distance; 2]>,
    /// Make them of the plane at this z
    #[arg(long, value_name = "Z")]
    plane: Option<Distance>,
    /// Make them of the xz plane, between two values of z
    #[arg(long, value_name = "FROM,TO", value_parser = distance_pair)]
    section: Option<[Distance; 2]>,
    /// Make them of the sphere of this radius about the origin
    #[arg(long, value_name = "RADIUS")]
    sphere: Option<Distance>,
    /// The width of a plane or a section [default: enough for the antenna]
    #[arg(long, value_name = "LEN", requires = "surface")]
    span: Option<Distance>,
    /// How many points: N, or NXxNY, NXxNZ or NTxNP [default: 1001 on a line, 201x201 on a plane,
    /// 181 values of θ on a sphere]
    #[arg(long, value_name = "N", value_parser = counts, requires = "surface")]
    samples: Option<(usize, usize)>,
}

/// One count may be for a line, so its square is not held to the limit of a grid.
fn counts(text: &str) -> Result<(usize, usize)> {
    text.trim().parse().map(|count| (count, count)).or_else(|_| grid::shape(text))
}

impl NearArgs {
    pub(in crate::cli) fn surface(&self) -> Option<SurfaceSpec> {
        let placement = (self.axis.map(Placement::Axis))
            .or(self.plane.map(Placement::Plane))
            .or(self.section.map(Placement::Section))
            .or(self.sphere.map(Placement::Sphere))?;
        Some(SurfaceSpec { placement, span: self.span, samples: self.samples })
    }

    pub(in crate::cli) fn is_given(&self) -> bool {
        self.surface().is_some() || !self.at_point.is_empty()
    }

    pub(in crate::cli) fn points(&self, frequency: Frequency) -> Vec<Vec3> {
        self.at_point.iter().map(|point| point.at(frequency)).collect()
    }

    /// Refuses a surface that no file would hold.
    pub(in crate::cli) fn require_output(&self, out: &Out) -> Result<()> {
        if self.surface().is_some() && !out.wants(&MAP_FILES) {
            return Err(Error::input("a near field on a surface needs an --out .csv or a picture"));
        }
        Ok(())
    }
}

/// The label of a row about a point.
pub(in crate::cli) fn point_label(place: [f64; 3]) -> String {
    format!("At {} m", place.map(|part| measure(part, 3, "")).join(", "))
}

pub(in crate::cli) fn describe_points(fields: &PointFields, report: &mut Report) {
    report.merge(fields);
    for point in &fields.points {
        let ratio = point.axial_ratio_db.map(|db| format!("axial ratio {}", measure(db, 2, "dB")));
        let summary = point.field.map_or("none".into(), |field| {
            format!(
                "E {}, H {}, flux {}, {}",
                measure(field.e().norm(), 4, "V/m"),
                measure(field.h().norm(), 4, "A/m"),
                measure(field.power_flow().norm(), 4, "W/m²"),
                ratio.unwrap_or("linear".into())
            )
        });
        report.row(&point_label([point.x_m, point.y_m, point.z_m]), summary);
    }
}
