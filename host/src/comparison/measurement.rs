//! A measured cut or sphere.

use super::track::{Reading, Track};
use crate::field::FarField;
use crate::formats::{CURVE, LEVELS_ONLY, NO_PLANE, PatternFile, PatternTable, StoredPattern};
use crate::input::read_sheets;
use crate::{Error, Result};
use beamwright_core::{Angle, Frequency};
use std::path::Path;

/// A grid with more values than this of both angles is a surface, and not a few cuts.
const FEW_CUTS: usize = 16;

/// Measured levels in one or more cuts, or over a part of the sphere. Their unit does not matter.
#[derive(Clone, Debug)]
pub struct Measurement {
    pub(super) extent: Measured,
    pub(super) warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Measured {
    Cuts(Vec<Track>),
    /// One cut, which is taken to lie in the beam's plane.
    Unplaced(Track),
    Surface(Box<FarField>),
}

impl Measurement {
    /// Reads a pattern file or a table, at the frequency nearest to `frequency`. A table with
    /// only one angle is taken as the cut in the plane of the beam.
    pub fn read(path: impl AsRef<Path>, frequency: Option<Frequency>) -> Result<Self> {
        let path = path.as_ref();
        let mut file = PatternFile::read(path)?;
        let is_curve = file.warnings.iter().any(|warning| warning.ends_with(CURVE));
        let index = file.nearest(frequency, false)?;
        if is_curve {
            return Self::read_curve(path, index);
        }
        let lacks_plane = file.warnings.iter().any(|warning| warning.ends_with(NO_PLANE));
        file.warnings
            .retain(|warning| ![NO_PLANE, LEVELS_ONLY].iter().any(|end| warning.ends_with(end)));
        let extent = match &file.patterns[index] {
            StoredPattern::Planes(planes) => Measured::Cuts(Track::of_planes(planes)),
            pattern => match Self::of_field(&*pattern.field()?).extent {
                Measured::Cuts(mut tracks) if lacks_plane && tracks.len() == 1 => {
                    Measured::Unplaced(tracks.remove(0))
                }
                extent => extent,
            },
        };
        Ok(Self { extent, warnings: file.warnings })
    }

    /// The set with this `index` of a table whose rows follow a line, in their own directions.
    fn read_curve(path: &Path, index: usize) -> Result<Self> {
        let table = PatternTable::read(path, &read_sheets(path)?)?;
        let found = table.and_then(|table| Some((table.sets.get(index)?.curve()?, table.warnings)));
        let refusal = || Error::input("the rows are neither a grid nor a cut").at(path.display());
        let (curve, warnings) = found.ok_or_else(refusal)?;
        let readings = curve.into_iter().map(|(angle_deg, direction, power)| Reading {
            angle_deg,
            direction,
            power,
        });
        let track = Track::new("the measured directions".into(), "Angle along the cut", readings);
        Ok(Self { extent: Measured::Cuts(vec![track]), warnings })
    }

    /// The cut at `phi`, from a level in decibels for each θ in degrees. θ may be negative.
    pub fn cut(phi: Angle, theta_deg: &[f64], levels_db: &[f64]) -> Result<Self> {
        if theta_deg.len() != levels_db.len() {
            return Err(Error::argument("levels", "there must be one for each angle"));
        }
        if !theta_deg
            .iter()
            .chain(levels_db)
            .chain(&[phi.degrees()])
            .all(|value| value.abs() <= 1000.0)
        {
            return Err(Error::argument(
                "levels",
                "each, and each angle, must be a number within ±1000",
            ));
        }
        let points =
            theta_deg.iter().zip(levels_db).map(|(&theta, db)| (theta, 10f64.powf(db / 10.0)));
        Ok(Self {
            extent: Measured::Cuts(vec![Track::polar(phi.degrees(), points)]),
            warnings: Vec::new(),
        })
    }

    /// The levels of a sampled field.
    pub fn of_field(field: &FarField) -> Self {
        let extent = match field.theta.len().min(field.phi.len()) > FEW_CUTS {
            true => Measured::Surface(Box::new(field.clone())),
            false => Measured::Cuts(Track::of_grid(field)),
        };
        Self { extent, warnings: Vec::new() }
    }
}
