//! The flags that give an outline and a taper, which `aperture` and `pulse` share.

use super::taper::TaperArgs;
use crate::aperture::{ApertureShape, Distribution, length};
use crate::cli::Report;
use crate::quantity::{self, Distance};
use crate::{Error, Result};
use beamwright_core::Frequency;
use clap::ValueEnum;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum ShapeKind {
    Line,
    #[value(alias = "rect")]
    Rectangle,
    #[value(aliases = ["disk", "circle"])]
    Disc,
    Polygon,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The aperture")]
pub(in crate::cli) struct ShapeArgs {
    /// The outline [default: the one that the sizes given imply]
    #[arg(long, ignore_case = true)]
    shape: Option<ShapeKind>,
    /// A disc's diameter
    #[arg(long, value_name = "LEN")]
    diameter: Option<Distance>,
    /// A rectangle's side along x
    #[arg(long, value_name = "LEN")]
    width: Option<Distance>,
    /// A rectangle's side along y
    #[arg(long, value_name = "LEN")]
    height: Option<Distance>,
    /// A line's length, along x
    #[arg(long, value_name = "LEN")]
    length: Option<Distance>,
    /// A polygon's corner; repeat it for each, in order
    #[arg(long, value_name = "X,Y", value_parser = quantity::distance_pair)]
    vertex: Vec<[Distance; 2]>,
    /// A table of a polygon's corners, with the columns x and y
    #[arg(long, value_name = "FILE", conflicts_with = "vertex")]
    vertices: Option<PathBuf>,
    /// The unit of length in a table that names none
    #[arg(long)]
    unit: Option<String>,
    #[command(flatten)]
    pub(in crate::cli) taper: TaperArgs,
}

impl ShapeArgs {
    /// Each flag that gives a size, with the shape that it belongs to, if it was used.
    fn sizes(&self) -> impl Iterator<Item = (&'static str, ShapeKind)> {
        let flags = [
            ("--diameter", ShapeKind::Disc, self.diameter.is_some()),
            ("--width", ShapeKind::Rectangle, self.width.is_some()),
            ("--height", ShapeKind::Rectangle, self.height.is_some()),
            ("--length", ShapeKind::Line, self.length.is_some()),
            ("--vertex", ShapeKind::Polygon, !self.vertex.is_empty()),
            ("--vertices", ShapeKind::Polygon, self.vertices.is_some()),
        ];
        flags.into_iter().filter(|flag| flag.2).map(|flag| (flag.0, flag.1))
    }

    /// The shape. Without a frequency its lengths cannot be in wavelengths.
    pub(in crate::cli) fn shape(
        &self,
        frequency: Option<Frequency>,
        report: &mut Report,
    ) -> Result<ApertureShape> {
        let kind = self.shape.or(self.sizes().next().map(|size| size.1)).ok_or_else(|| {
            Error::input("give the aperture's shape and size, as in --shape disc --diameter 300mm")
        })?;
        if let Some((flag, _)) = self.sizes().find(|size| size.1 != kind) {
            return Err(Error::input(format!("{flag} does not apply to a {}", name(kind))));
        }
        if self.unit.is_some() && self.vertices.is_none() {
            return Err(Error::input("--unit applies only to lengths in a table"));
        }
        let size = |flag: &str, size: Option<Distance>| match size {
            Some(size) => length(size, frequency).map_err(|error| error.at(flag)),
            None => Err(Error::input(format!("a {} needs {flag}", name(kind)))),
        };
        match (kind, &self.vertices) {
            (ShapeKind::Line, _) => size("--length", self.length).map(ApertureShape::Line),
            (ShapeKind::Disc, _) => size("--diameter", self.diameter).map(ApertureShape::Disc),
            (ShapeKind::Rectangle, _) => Ok(ApertureShape::Rectangle(
                size("--width", self.width)?,
                size("--height", self.height)?,
            )),
            (ShapeKind::Polygon, Some(path)) => {
                let (shape, warnings) =
                    ApertureShape::read_polygon(path, self.unit.as_deref(), frequency)?;
                warnings.iter().for_each(|warning| report.warn(warning));
                Ok(shape)
            }
            _ if self.vertex.is_empty() => {
                Err(Error::input("a polygon needs --vertex or --vertices"))
            }
            _ => ApertureShape::through(&self.vertex, frequency)
                .map_err(|error| error.at("--vertex")),
        }
    }

    /// The shape that a table of samples spans. Sizes, and any other shape, are refused.
    pub(super) fn sampled(&self, path: &Path, frequency: Frequency) -> Result<ApertureShape> {
        if let Some((flag, _)) = self.sizes().next() {
            return Err(Error::input(format!(
                "--distribution gives the size, so leave out {flag}"
            )));
        }
        let shape =
            ApertureShape::Sampled(Distribution::read(path, self.unit.as_deref(), frequency)?);
        match self.shape.map(name).filter(|asked| asked != shape.name()) {
            Some(asked) => {
                Err(Error::input(format!("--distribution spans a {}, not a {asked}", shape.name())))
            }
            None => Ok(shape),
        }
    }
}

/// A choice as it is typed.
pub(in crate::cli) fn name(choice: impl ValueEnum) -> String {
    choice.to_possible_value().map_or(String::new(), |value| value.get_name().into())
}
