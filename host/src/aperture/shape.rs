//! The shapes of apertures, with the data that they own.

use super::distribution::{Distribution, X, Y};
use crate::input::Table;
use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::aperture::{Aperture, Outline};
use beamwright_core::{Frequency, Length};
use std::path::Path;

/// What an aperture in the plane z = 0 looks like.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ApertureShape {
    /// A line of this length along x, centred on the origin.
    Line(Length),
    /// A rectangle with these sides along x and y, centred on the origin.
    Rectangle(Length, Length),
    /// A disc of this diameter, centred on the origin.
    Disc(Length),
    /// The polygon through these corners (x, y), in metres.
    Polygon(Vec<[f64; 2]>),
    /// The outline that these samples span, with their field on it.
    Sampled(Distribution),
}

impl ApertureShape {
    /// The polygon through `corners`, in metres. A corner that is repeated, as drawing programs
    /// repeat the first at the end, counts once.
    pub fn polygon(mut corners: Vec<[f64; 2]>) -> Result<Self> {
        corners.dedup();
        if corners.len() > 1 && corners.first() == corners.last() {
            corners.pop();
        }
        Outline::polygon(&corners)?;
        Ok(Self::Polygon(corners))
    }

    /// The polygon in a table with the columns `x` and `y`, and warnings. `unit` is that of
    /// positions which carry none, and only with a `frequency` can it be the wavelength.
    pub fn read_polygon(
        path: &Path,
        unit: Option<&str>,
        frequency: Option<Frequency>,
    ) -> Result<(Self, Vec<String>)> {
        let table = Table::read(path, &[X, Y])?;
        let (x, y) = (table.require(X)?.distances(unit)?, table.require(Y)?.distances(unit)?);
        let corners: Vec<_> = x.into_iter().zip(y).map(<[Distance; 2]>::from).collect();
        let shape = Self::through(&corners, frequency).map_err(|error| error.at(path.display()))?;
        Ok((shape, table.warnings()))
    }

    /// The polygon through corners as they were typed.
    pub(crate) fn through(corners: &[[Distance; 2]], frequency: Option<Frequency>) -> Result<Self> {
        let metres = |distance| length(distance, frequency).map(Length::metres);
        let corners = corners.iter().map(|&[x, y]| Ok([metres(x)?, metres(y)?]));
        Self::polygon(corners.collect::<Result<_>>()?)
    }

    /// `line`, `rectangle`, `disc` or `polygon`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Line(_) => "line",
            Self::Rectangle(..) => "rectangle",
            Self::Disc(_) => "disc",
            Self::Polygon(_) => "polygon",
            Self::Sampled(distribution) => distribution.shape(),
        }
    }

    /// The outline of a shape without samples.
    pub(super) fn outline(&self) -> Result<Outline<'_>> {
        Ok(match self {
            Self::Line(length) => Outline::line(*length),
            Self::Rectangle(width, height) => Outline::rectangle(*width, *height),
            Self::Disc(diameter) => Outline::disc(*diameter),
            Self::Polygon(corners) => Outline::polygon(corners),
            Self::Sampled(_) => return Err(Error::input("samples hold a field at one frequency")),
        }?)
    }

    pub(super) fn at(&self, frequency: Frequency) -> Result<Aperture<'_>> {
        Ok(match self {
            Self::Sampled(distribution) => Aperture::sampled(distribution.samples()?, frequency),
            _ => Aperture::new(self.outline()?, frequency),
        }?)
    }
}

/// A length, which may be in wavelengths only if there is a frequency.
pub(crate) fn length(distance: Distance, frequency: Option<Frequency>) -> Result<Length> {
    match (distance, frequency) {
        (_, Some(frequency)) => Ok(distance.at(frequency)),
        (Distance::Metres(metres), None) => Ok(Length::from_metres(metres)),
        (Distance::Wavelengths(_), None) => {
            Err(Error::input("a pulse has no wavelength; give lengths in m, cm, mm or in"))
        }
    }
}
