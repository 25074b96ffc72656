//! The flags that describe a reflector's feed.

use crate::cli::Report;
use crate::formats::{FarField, volts};
use crate::horn::HornSpec;
use crate::quantity::{self, Distance};
use crate::reflector::{Feed, Mount, Polarisation};
use crate::{Error, Result};
use beamwright_core::waves::spherical::degree_for;
use beamwright_core::waves::{FeedPattern, FeedShape, Paraboloid, Polarised};
use beamwright_core::{Angle, Direction, Frequency};
use std::f64::consts::FRAC_PI_2;
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The feed")]
pub(super) struct FeedArgs {
    /// cosine (cos^q), gaussian, potter, horn, or a pattern file whose beam is along +z
    #[arg(long, value_name = "KIND|FILE", default_value = "cosine")]
    feed: PathBuf,
    /// How far the feed's own pattern is down at the rim, in dB; sizes the first three kinds
    #[arg(long, value_name = "DB", value_parser = loss)]
    edge_taper: Option<f64>,
    /// Where that taper is taken [default: half the angle that the dish subtends]
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees)]
    taper_angle: Option<Angle>,
    /// q of a cosine feed, instead of a taper
    #[arg(long, value_name = "Q", value_parser = quantity::number, conflicts_with = "edge_taper")]
    exponent: Option<f64>,
    /// The aperture radius of a Potter feed, instead of a taper
    #[arg(long, value_name = "LEN", conflicts_with = "edge_taper")]
    feed_radius: Option<Distance>,
    /// The beam's polarisation; the feed gets the opposite hand. For a file this only says what is
    /// co-polar [default: x, or what suits the file]
    #[arg(long, alias = "polarization", ignore_case = true)]
    pub(super) polarisation: Option<Polarisation>,
    /// The feed's turn from the vertex towards +x [default: to the aperture's centre]
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees)]
    feed_tilt: Option<Angle>,
    /// The z, in the feed's own frame, that is put at the focus; negative inside a horn [default: 0]
    #[arg(long, value_name = "LEN")]
    phase_centre: Option<Distance>,
    #[command(flatten)]
    horn: HornArgs,
}

#[derive(Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "With --feed horn (see `beamwright horn`)")]
struct HornArgs {
    /// The mouth's width in the H plane
    #[arg(long, value_name = "LEN")]
    horn_a: Option<Distance>,
    /// The mouth's height in the E plane
    #[arg(long, value_name = "LEN")]
    horn_b: Option<Distance>,
    /// From the H plane's apex to the mouth
    #[arg(long, value_name = "LEN")]
    horn_lh: Option<Distance>,
    /// From the E plane's apex to the mouth
    #[arg(long, value_name = "LEN")]
    horn_le: Option<Distance>,
    /// From the guide to the mouth
    #[arg(long, value_name = "LEN")]
    horn_flare: Option<Distance>,
    /// The waveguide, as in WR-90
    #[arg(long, value_name = "NAME")]
    horn_guide: Option<String>,
    /// Design the horn for this directivity
    #[arg(long, value_name = "DBI", value_parser = quantity::level)]
    horn_gain: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Ideal(FeedShape),
    Horn,
    File,
}

/// A taper is a loss whichever sign it is typed with.
fn loss(text: &str) -> Result<f64> {
    quantity::level(text).map(f64::abs)
}

impl FeedArgs {
    pub(super) fn mount(&self, frequency: Frequency, dish: &Paraboloid) -> Mount {
        let facing = Mount::facing(dish);
        Mount {
            tilt: self.feed_tilt.unwrap_or(facing.tilt),
            phase_centre: self.phase_centre.map_or(facing.phase_centre, |z| z.at(frequency)),
        }
    }

    /// Builds the feed and reports what it is.
    pub(super) fn build(
        &self,
        frequency: Frequency,
        dish: &Paraboloid,
        report: &mut Report,
    ) -> Result<Feed> {
        let (kind, rim) = (self.kind()?, self.taper_angle.unwrap_or(dish.rim_angle()));
        if !(1e-6..180.0).contains(&rim.degrees()) {
            return Err(Error::input("--taper-angle must be between 0 and 180 degrees"));
        }
        let beam = self.polarisation.unwrap_or(Polarisation::X);
        let feed = match kind {
            Kind::Ideal(shape) => Feed::ideal(self.pattern(shape, frequency, rim, report)?, beam)?,
            Kind::Horn => self.horn.build(frequency, beam, report)?,
            Kind::File => read(&self.feed, frequency, report)?,
        };
        report.number("rim_angle_deg", "Rim's half angle", dish.rim_angle().degrees(), 2, "°");
        let taper = Some(-10.0 * feed.level_at(rim).log10()).filter(|db| db.abs() < 200.0);
        report.number("edge_taper_db", "Feed's taper", taper, 2, "dB");
        Ok(feed)
    }

    /// The kind of feed, if no flag is for another kind.
    fn kind(&self) -> Result<Kind> {
        let kind = match self.feed.to_string_lossy().to_lowercase().as_str() {
            "cosine" | "cos" => Kind::Ideal(FeedShape::Cosine),
            "gaussian" => Kind::Ideal(FeedShape::Gaussian),
            "potter" => Kind::Ideal(FeedShape::Potter),
            "horn" => Kind::Horn,
            _ if self.feed.exists() => Kind::File,
            _ => {
                return Err(Error::input(format!(
                    "--feed {}: this is neither a file nor one of cosine, gaussian, potter, horn",
                    self.feed.display()
                )));
            }
        };
        let rules = [
            (
                self.edge_taper.is_some(),
                matches!(kind, Kind::Ideal(_)),
                "--edge-taper needs --feed cosine, gaussian or potter; a horn or a file has its own taper",
            ),
            (
                self.exponent.is_some(),
                kind == Kind::Ideal(FeedShape::Cosine),
                "--exponent needs --feed cosine",
            ),
            (
                self.feed_radius.is_some(),
                kind == Kind::Ideal(FeedShape::Potter),
                "--feed-radius needs --feed potter",
            ),
            (
                self.horn != HornArgs::default(),
                kind == Kind::Horn,
                "the --horn-… flags need --feed horn",
            ),
        ];
        rules
            .iter()
            .find(|rule| rule.0 && !rule.1)
            .map_or(Ok(kind), |rule| Err(Error::input(rule.2)))
    }

    fn pattern(
        &self,
        shape: FeedShape,
        frequency: Frequency,
        rim: Angle,
        report: &mut Report,
    ) -> Result<FeedPattern> {
        let radius = self.feed_radius.map(|radius| radius.at(frequency).wavelengths(frequency));
        let pattern = match (self.edge_taper, self.exponent.or(radius)) {
            (Some(db), _) => FeedPattern::with_taper(shape, db, rim)
                .map_err(|e| Error::from(e).at("--edge-taper"))?,
            (_, Some(parameter)) => FeedPattern::new(shape, parameter)?,
            _ => {
                return Err(Error::input(
                    "the feed needs a size: give --edge-taper, as in --edge-taper 11, or --feed with \
                     a pattern file",
                ));
            }
        };
        let name = if shape == FeedShape::Potter {
            "Potter"
        } else if shape == FeedShape::Cosine {
            "cosine"
        } else {
            "Gaussian"
        };
        report.row("Feed", name);
        report.data("feed", name.to_lowercase());
        if shape == FeedShape::Potter {
            let radius = pattern.parameter() * frequency.wavelength().metres();
            report.number("feed_radius_m", "Feed's radius", radius, 5, "m");
        } else {
            report.number("feed_exponent", "Feed's exponent", pattern.parameter(), 3, "");
        }
        Ok(pattern)
    }
}

impl HornArgs {
    fn build(&self, frequency: Frequency, beam: Polarisation, report: &mut Report) -> Result<Feed> {
        let spec = HornSpec {
            a: self.horn_a,
            b: self.horn_b,
            lh: self.horn_lh,
            le: self.horn_le,
            flare: self.horn_flare,
            guide: self.horn_guide.clone(),
            gain: self.horn_gain,
            ..HornSpec::default()
        };
        let body = spec.build(frequency, "--horn-")?;
        let (horn, size) = (body.at(frequency)?, body.size);
        report.data("feed", "horn");
        report.row(
            "Feed",
            format!("horn with a mouth of {:.2} × {:.2} mm", 1e3 * size.a, 1e3 * size.b),
        );
        body.warnings(frequency).iter().for_each(|warning| report.warn(warning));
        if matches!(beam, Polarisation::Right | Polarisation::Left) && size.a != size.b {
            report.warn("circular polarisation pairs the horn with a copy turned by 90°, which describes only a square horn");
        }
        let degree = degree_for(0.5 * frequency.wavenumber() * size.a.hypot(size.b), 8.0) + 2;
        // The horn's own field is along y, so it is turned a quarter round.
        Feed::from_linear(degree, beam, move |theta, phi| {
            let own =
                Direction::from_theta_phi(theta, Angle::from_radians(phi.radians() + FRAC_PI_2));
            let (level, (sin, cos)) = (horn.field(own), phi.sin_cos());
            Polarised { theta: level * cos, phi: -level * sin }
        })
    }
}

fn read(path: &Path, frequency: Frequency, report: &mut Report) -> Result<Feed> {
    let (field, warnings) = FarField::read(path, Some(frequency))?;
    warnings.iter().for_each(|warning| report.warn(warning));
    report.text("feed", "Feed", path.display().to_string());
    let waves = field.expansion().map_err(|error| error.at(path.display()))?;
    let pattern = move |theta, phi| {
        let [theta, phi] = field.at(theta, phi).map(|part| part * volts());
        Polarised { theta, phi }
    };
    Feed::with_waves(&waves, Box::new(pattern)).map_err(|error| error.at(path.display()))
}
