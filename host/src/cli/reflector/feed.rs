//! The flags that describe a reflector's feed.

use crate::cli::Report;
use crate::horn::{HornBody, HornSpec};
use crate::quantity::{self, Distance};
use crate::reflector::{FeedFigures, FeedKind, FeedSpec, Polarisation};
use crate::{Error, Result};
use beamwright_core::waves::FeedShape;
use beamwright_core::{Angle, Frequency};
use clap::builder::PossibleValue;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The feed")]
pub(super) struct FeedArgs {
    /// cosine (cos^q), gaussian, potter, horn, or a pattern file whose beam is along +z
    #[arg(long, value_name = "KIND|FILE", default_value = "cosine")]
    feed: PathBuf,
    /// How far the feed's own pattern is down at the rim, in dB; sizes the first three kinds
    #[arg(long, value_name = "DB", value_parser = quantity::level)]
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
    /// The aperture's width in the H plane
    #[arg(long, value_name = "LEN")]
    horn_a: Option<Distance>,
    /// The aperture's height in the E plane
    #[arg(long, value_name = "LEN")]
    horn_b: Option<Distance>,
    /// From the H plane's apex to the aperture
    #[arg(long, value_name = "LEN")]
    horn_lh: Option<Distance>,
    /// From the E plane's apex to the aperture
    #[arg(long, value_name = "LEN")]
    horn_le: Option<Distance>,
    /// From the guide to the aperture
    #[arg(long, value_name = "LEN")]
    horn_flare: Option<Distance>,
    /// The waveguide, as in WR-90
    #[arg(long, value_name = "NAME")]
    horn_guide: Option<String>,
    /// Design the horn for this directivity
    #[arg(long, value_name = "DBI", value_parser = quantity::level)]
    horn_gain: Option<f64>,
}

impl clap::ValueEnum for Polarisation {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::X, Self::Y, Self::Right, Self::Left]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let value = PossibleValue::new(self.name());
        Some(match self {
            Self::X => value.help("Linear, along x, in the plane of any offset"),
            Self::Y => value.help("Linear, along y"),
            Self::Right => value.alias("rhcp").help("Right-hand circular"),
            Self::Left => value.alias("lhcp").help("Left-hand circular"),
        })
    }
}

impl FeedArgs {
    pub(super) fn spec(&self, frequency: Frequency) -> Result<FeedSpec> {
        let feed = match self.feed.to_string_lossy().to_lowercase().as_str() {
            "cosine" | "cos" => FeedKind::Ideal(FeedShape::Cosine),
            "gaussian" => FeedKind::Ideal(FeedShape::Gaussian),
            "potter" => FeedKind::Ideal(FeedShape::Potter),
            "horn" => FeedKind::Horn(self.horn.body(frequency)?),
            _ if self.feed.exists() => FeedKind::File(self.feed.clone()),
            _ => {
                return Err(Error::input(format!(
                    "--feed {}: this is neither a file nor one of cosine, gaussian, potter, horn",
                    self.feed.display()
                )));
            }
        };
        if self.horn != HornArgs::default() && !matches!(feed, FeedKind::Horn(_)) {
            return Err(Error::input("the --horn-… flags need --feed horn"));
        }
        Ok(FeedSpec {
            feed,
            edge_taper: self.edge_taper,
            taper_angle: self.taper_angle,
            exponent: self.exponent,
            feed_radius: self.feed_radius,
            polarisation: self.polarisation,
            feed_tilt: self.feed_tilt,
            phase_centre: self.phase_centre,
        })
    }
}

impl HornArgs {
    fn body(&self, frequency: Frequency) -> Result<HornBody> {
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
        HornBody::new(&spec, frequency)
            .map_err(|error| error.respelt(|name| Some(format!("--horn-{name}"))))
    }
}

pub(super) fn describe(feed: &FeedFigures, report: &mut Report) {
    report.merge(feed);
    report.row("Feed", &feed.feed);
    if let Some([a, b]) = feed.feed_aperture_m {
        report.row("Feed's aperture", format!("{:.2} × {:.2} mm", 1e3 * a, 1e3 * b));
    }
    feed.feed_radius_m.inspect(|&radius| report.figure("Feed's radius", radius, 5, "m"));
    feed.feed_exponent.inspect(|&exponent| report.figure("Feed's exponent", exponent, 3, ""));
    report.figure("Rim's half angle", feed.rim_angle_deg, 2, "°");
    report.figure("Feed's taper", feed.edge_taper_db, 2, "dB");
    report.figure("Feed's tilt", feed.feed_tilt_deg, 2, "°");
}
