//! A reflector as users describe it.

use super::{Feed, Mount, Polarisation, Reflector};
use crate::field::FarField;
use crate::horn::{HornBody, RectangularHorn};
use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::waves::{FeedPattern, FeedShape, Paraboloid};
use beamwright_core::{Angle, Frequency};
use serde::Serialize;
use std::path::PathBuf;

/// What lights the dish.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum FeedKind {
    /// A pattern with one parameter.
    Ideal(FeedShape),
    /// A rectangular horn.
    Horn(HornBody),
    /// A pattern file whose beam is along +z.
    File(PathBuf),
    /// A far field whose beam is along +z.
    Field(Box<FarField>),
}

/// A feed and how it is mounted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FeedSpec {
    /// The kind of feed; cos^q θ by default.
    pub feed: FeedKind,
    /// How many decibels an ideal feed's own pattern is down at the rim. The sign is ignored.
    pub edge_taper: Option<f64>,
    /// Where that taper is taken; by default at half the angle that the dish subtends.
    pub taper_angle: Option<Angle>,
    /// q of a cosine feed, instead of a taper.
    pub exponent: Option<f64>,
    /// The aperture radius of a Potter feed, instead of a taper.
    pub feed_radius: Option<Distance>,
    /// The beam's polarisation; x by default. A file or a field keeps its own.
    pub polarisation: Option<Polarisation>,
    /// The feed's turn from the vertex towards +x; by default to the aperture's centre.
    pub feed_tilt: Option<Angle>,
    /// The z, in the feed's own frame, that is put at the focus.
    pub phase_centre: Option<Distance>,
}

impl Default for FeedSpec {
    fn default() -> Self {
        Self {
            feed: FeedKind::Ideal(FeedShape::Cosine),
            edge_taper: None,
            taper_angle: None,
            exponent: None,
            feed_radius: None,
            polarisation: None,
            feed_tilt: None,
            phase_centre: None,
        }
    }
}

/// The feed that a [`FeedSpec`] led to.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FeedFigures {
    /// `cosine`, `gaussian`, `potter`, `horn`, `field`, or the name of the file.
    pub feed: String,
    /// The exponent of a cosine or Gaussian feed.
    pub feed_exponent: Option<f64>,
    /// The aperture radius of a Potter feed.
    pub feed_radius_m: Option<f64>,
    /// The sides a and b of a horn's aperture.
    pub feed_aperture_m: Option<[f64; 2]>,
    /// Half the angle that the dish subtends.
    pub rim_angle_deg: f64,
    /// How far the feed's own pattern is down at the angle of the taper.
    pub edge_taper_db: Option<f64>,
    /// The feed's turn from the vertex towards +x.
    pub feed_tilt_deg: f64,
}

impl FeedSpec {
    /// Puts this feed at the focus of `dish`. Its warnings become the reflector's.
    pub fn build(
        &self,
        frequency: Frequency,
        dish: Paraboloid,
    ) -> Result<(Reflector, FeedFigures)> {
        self.refuse_unused()?;
        let rim = self.taper_angle.unwrap_or(dish.rim_angle());
        if !(1e-6..180.0).contains(&rim.degrees()) {
            return Err(Error::argument("taper_angle", "it must be between 0 and 180 degrees"));
        }
        let facing = Mount::facing(&dish);
        let mount = Mount {
            tilt: self.feed_tilt.unwrap_or(facing.tilt),
            phase_centre: self.phase_centre.map_or(facing.phase_centre, |z| z.at(frequency)),
        };
        let (mut figures, mut warnings) = (FeedFigures::default(), Vec::new());
        let feed = self.feed(frequency, rim, &mut figures, &mut warnings)?;
        figures.rim_angle_deg = dish.rim_angle().degrees();
        figures.edge_taper_db =
            Some(-10.0 * feed.level_at(rim).log10()).filter(|db| db.abs() < 200.0);
        figures.feed_tilt_deg = mount.tilt.degrees();
        let mut antenna = Reflector::new(frequency, dish, feed, mount)?;
        antenna.warnings.splice(0..0, warnings);
        Ok((antenna, figures))
    }

    fn refuse_unused(&self) -> Result<()> {
        let shape = if let FeedKind::Ideal(shape) = self.feed { Some(shape) } else { None };
        let is_sized = self.exponent.is_some() || self.feed_radius.is_some();
        let (name, cause) = match shape {
            None if self.edge_taper.is_some() => (
                "edge_taper",
                "it needs `feed` cosine, gaussian or potter; a horn or a file has its own taper",
            ),
            _ if self.exponent.is_some() && shape != Some(FeedShape::Cosine) => {
                ("exponent", "it needs `feed` cosine")
            }
            _ if self.feed_radius.is_some() && shape != Some(FeedShape::Potter) => {
                ("feed_radius", "it needs `feed` potter")
            }
            _ if is_sized && self.edge_taper.is_some() => {
                ("edge_taper", "it sizes the feed, so leave out `exponent` and `feed_radius`")
            }
            _ => return Ok(()),
        };
        Err(Error::argument(name, cause))
    }

    fn feed(
        &self,
        frequency: Frequency,
        rim: Angle,
        figures: &mut FeedFigures,
        warnings: &mut Vec<String>,
    ) -> Result<Feed> {
        let beam = self.polarisation.unwrap_or(Polarisation::X);
        match &self.feed {
            FeedKind::Ideal(shape) => {
                Feed::ideal(self.pattern(*shape, frequency, rim, figures)?, beam)
            }
            FeedKind::Horn(body) => {
                let horn =
                    RectangularHorn::of(*body, frequency).map_err(|error| error.about("feed"))?;
                let size = horn.body().size();
                (figures.feed, figures.feed_aperture_m) = ("horn".into(), Some([size.a, size.b]));
                warnings.extend(horn.body().warnings(frequency));
                if matches!(beam, Polarisation::Right | Polarisation::Left) && size.a != size.b {
                    warnings.push(
                        "circular polarisation pairs the horn with a copy turned by 90°, which \
                         describes only a square horn"
                            .into(),
                    );
                }
                Feed::horn(horn, beam)
            }
            FeedKind::File(path) => {
                let (field, assumed) = FarField::read(path, Some(frequency))?;
                warnings.extend(assumed);
                figures.feed = path.display().to_string();
                Feed::from_far_field(field).map_err(|error| error.at(path.display()))
            }
            FeedKind::Field(field) => {
                warnings.extend(field.warnings());
                figures.feed = "field".into();
                Feed::from_far_field(FarField::clone(field)).map_err(|error| error.about("feed"))
            }
        }
    }

    fn pattern(
        &self,
        shape: FeedShape,
        frequency: Frequency,
        rim: Angle,
        figures: &mut FeedFigures,
    ) -> Result<FeedPattern> {
        let radius = self.feed_radius.map(|radius| radius.at(frequency).wavelengths(frequency));
        let pattern = match (self.edge_taper, self.exponent.or(radius)) {
            (Some(db), _) => FeedPattern::with_taper(shape, db.abs(), rim)
                .map_err(|cause| Error::from(cause).about("edge_taper"))?,
            (_, Some(parameter)) => FeedPattern::new(shape, parameter)?,
            _ => {
                let cause = "an ideal feed needs a size: give `edge_taper`, such as 11";
                return Err(Error::argument("feed", cause));
            }
        };
        figures.feed = match shape {
            FeedShape::Potter => "potter",
            FeedShape::Cosine => "cosine",
            _ => "gaussian",
        }
        .into();
        if shape == FeedShape::Potter {
            figures.feed_radius_m = Some(pattern.parameter() * frequency.wavelength().metres());
        } else {
            figures.feed_exponent = Some(pattern.parameter());
        }
        Ok(pattern)
    }
}
