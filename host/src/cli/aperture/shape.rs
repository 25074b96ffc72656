//! The flags that give an outline and a taper, which `aperture` and `pulse` share.

use crate::aperture::read_corners;
use crate::cli::Report;
use crate::quantity::{self, Distance};
use crate::{Error, Result};
use beamwright_core::aperture::{Outline, Taper};
use beamwright_core::{Frequency, Length};
use clap::ValueEnum;
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Shape {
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
    shape: Option<Shape>,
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
    pub(super) unit: Option<String>,
    #[command(flatten)]
    taper: super::taper::TaperArgs,
}

impl ShapeArgs {
    /// Each flag that gives a size, with the shape that it belongs to, if it was used.
    fn sizes(&self) -> impl Iterator<Item = (&'static str, Shape)> {
        let flags = [
            ("--diameter", Shape::Disc, self.diameter.is_some()),
            ("--width", Shape::Rectangle, self.width.is_some()),
            ("--height", Shape::Rectangle, self.height.is_some()),
            ("--length", Shape::Line, self.length.is_some()),
            ("--vertex", Shape::Polygon, !self.vertex.is_empty()),
            ("--vertices", Shape::Polygon, self.vertices.is_some()),
        ];
        flags.into_iter().filter(|flag| flag.2).map(|flag| (flag.0, flag.1))
    }

    /// The outline. A polygon keeps its corners in `corners`.
    pub(in crate::cli) fn outline<'a>(
        &self,
        frequency: Option<Frequency>,
        corners: &'a mut Vec<[f64; 2]>,
        report: &mut Report,
    ) -> Result<Outline<'a>> {
        let shape = self.shape.or(self.sizes().next().map(|size| size.1)).ok_or_else(|| {
            Error::input("give the aperture's shape and size, as in --shape disc --diameter 300mm")
        })?;
        if let Some((flag, _)) = self.sizes().find(|size| size.1 != shape) {
            return Err(Error::input(format!("{flag} does not apply to a {}", name(shape))));
        }
        if self.unit.is_some() && self.vertices.is_none() {
            return Err(Error::input("--unit applies only to lengths in a table"));
        }
        let size = |flag: &str, size: Option<Distance>| match size {
            Some(size) => length(size, frequency).map_err(|error| error.at(flag)),
            None => Err(Error::input(format!("a {} needs {flag}", name(shape)))),
        };
        let outline = match shape {
            Shape::Line => Outline::line(size("--length", self.length)?)?,
            Shape::Disc => Outline::disc(size("--diameter", self.diameter)?)?,
            Shape::Rectangle => {
                Outline::rectangle(size("--width", self.width)?, size("--height", self.height)?)?
            }
            Shape::Polygon => {
                let place = self
                    .vertices
                    .as_ref()
                    .map_or("--vertex".into(), |path| path.display().to_string());
                *corners = self.corners(frequency, report)?;
                Outline::polygon(corners).map_err(|error| Error::from(error).at(place))?
            }
        };
        report.text("shape", "Shape", name(shape));
        Ok(outline)
    }

    fn corners(&self, frequency: Option<Frequency>, report: &mut Report) -> Result<Vec<[f64; 2]>> {
        let (mut given, warning) = match &self.vertices {
            Some(path) => read_corners(path, self.unit.as_deref())?,
            None if self.vertex.is_empty() => {
                return Err(Error::input("a polygon needs --vertex or --vertices"));
            }
            None => (self.vertex.clone(), None),
        };
        warning.into_iter().for_each(|warning| report.warn(warning));
        // Drawing programs repeat the first corner at the end.
        given.dedup();
        if given.len() > 1 && given.first() == given.last() {
            given.pop();
        }
        given
            .into_iter()
            .map(|[x, y]| Ok([length(x, frequency)?.metres(), length(y, frequency)?.metres()]))
            .collect()
    }

    /// Refuses sizes, and any shape but the one that a table of samples spans.
    pub(super) fn check_sampled(&self, spanned: &str) -> Result<()> {
        if let Some((flag, _)) = self.sizes().next() {
            return Err(Error::input(format!(
                "--distribution gives the size, so leave out {flag}"
            )));
        }
        match self.shape.map(name).filter(|shape| shape != spanned) {
            Some(shape) => {
                Err(Error::input(format!("--distribution spans a {spanned}, not a {shape}")))
            }
            None => Ok(()),
        }
    }

    pub(in crate::cli) fn taper(&self) -> Result<Taper> {
        self.taper.taper()
    }
}

/// A choice as it is typed.
pub(in crate::cli) fn name(choice: impl ValueEnum) -> String {
    choice.to_possible_value().map_or(String::new(), |value| value.get_name().into())
}

/// A length, which may be in wavelengths only if there is a frequency.
pub(in crate::cli) fn length(distance: Distance, frequency: Option<Frequency>) -> Result<Length> {
    match (distance, frequency) {
        (_, Some(frequency)) => Ok(distance.at(frequency)),
        (Distance::Metres(metres), None) => Ok(Length::from_metres(metres)),
        (Distance::Wavelengths(_), None) => {
            Err(Error::input("a pulse has no wavelength; give lengths in m, cm, mm or in"))
        }
    }
}
