//! Tapers by name, as flags and keyword arguments give them.

use crate::{Error, Result};
use beamwright_core::taper::{SidelobeLevel, Taper};
use std::fmt;
use std::str::FromStr;

/// A family of tapers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TaperKind {
    /// 1.
    #[default]
    Uniform,
    /// cosⁿ(πy/2).
    Cosine,
    /// (1 − y²)ⁿ.
    Parabolic,
    /// 1 − |y|.
    Triangular,
    /// A Gaussian.
    Gaussian,
    /// 0.54 + 0.46 cos πy.
    Hamming,
    /// Taylor's line source.
    Taylor,
    /// Taylor's circular aperture.
    CircularTaylor,
    /// Dolph-Chebyshev.
    Chebyshev,
    /// Bayliss's difference taper.
    Bayliss,
}

impl TaperKind {
    pub(crate) const NAMES: [(Self, &str); 10] = [
        (Self::Uniform, "uniform"),
        (Self::Cosine, "cosine"),
        (Self::Parabolic, "parabolic"),
        (Self::Triangular, "triangular"),
        (Self::Gaussian, "gaussian"),
        (Self::Hamming, "hamming"),
        (Self::Taylor, "taylor"),
        (Self::CircularTaylor, "circular-taylor"),
        (Self::Chebyshev, "chebyshev"),
        (Self::Bayliss, "bayliss"),
    ];
}

impl fmt::Display for TaperKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize].1)
    }
}

impl FromStr for TaperKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase().replace('_', "-");
        Self::NAMES.iter().find(|kind| kind.1 == name).map(|kind| kind.0).ok_or_else(|| {
            let names = Self::NAMES.map(|kind| kind.1).join(", ");
            Error::argument("taper", format!("\"{text}\" is not one of {names}"))
        })
    }
}

/// A taper as its family and the parameters that were given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TaperSpec {
    /// The family.
    pub kind: TaperKind,
    /// The n of a cosine or parabolic taper; 1 if not given.
    pub exponent: Option<f64>,
    /// How many decibels the edge is below the centre. It sizes a Gaussian, and puts a cosine,
    /// parabolic or triangular taper on a pedestal.
    pub edge_taper: Option<f64>,
    /// The side-lobe level of a Taylor, Chebyshev or Bayliss taper.
    pub sidelobe_db: Option<f64>,
    /// One more than the number of lobes that a Taylor or Bayliss taper holds level; 4 if not given.
    pub nbar: Option<usize>,
}

impl TaperSpec {
    /// The taper. A parameter that its family does not take is refused.
    pub fn build(&self) -> Result<Taper> {
        self.refuse_unused()?;
        let blame = |name| move |cause| Error::from(cause).about(name);
        let missing = |name| Error::argument("taper", format!("{} needs `{name}`", self.kind));
        let level = || {
            let db = self.sidelobe_db.ok_or_else(|| missing("sidelobe_db"))?;
            SidelobeLevel::from_db(db).map_err(blame("sidelobe_db"))
        };
        let (exponent, nbar) = (self.exponent.unwrap_or(1.0), self.nbar.unwrap_or(4));
        let taper = match self.kind {
            TaperKind::Uniform => Taper::Uniform,
            TaperKind::Cosine => Taper::cosine(exponent).map_err(blame("exponent"))?,
            TaperKind::Parabolic => Taper::parabolic(exponent).map_err(blame("exponent"))?,
            TaperKind::Triangular => Taper::Triangular,
            TaperKind::Hamming => Taper::Hamming,
            TaperKind::Taylor => Taper::Taylor { level: level()?, nbar },
            TaperKind::CircularTaylor => Taper::CircularTaylor { level: level()?, nbar },
            TaperKind::Bayliss => Taper::Bayliss { level: level()?, nbar },
            TaperKind::Chebyshev => return Ok(Taper::Chebyshev { level: level()? }),
            TaperKind::Gaussian => {
                let edge = self.edge_taper.ok_or_else(|| missing("edge_taper"))?;
                return Taper::gaussian(edge).map_err(blame("edge_taper"));
            }
        };
        taper.profile().map_err(blame("taper"))?;
        let raised = self.edge_taper.map_or(Ok(taper), |edge| taper.on_pedestal(edge));
        raised.map_err(blame("edge_taper"))
    }

    fn refuse_unused(&self) -> Result<()> {
        use TaperKind::*;
        let rules: [(_, _, &[TaperKind]); 4] = [
            ("exponent", self.exponent.is_some(), &[Cosine, Parabolic]),
            ("edge_taper", self.edge_taper.is_some(), &[Cosine, Parabolic, Triangular, Gaussian]),
            (
                "sidelobe_db",
                self.sidelobe_db.is_some(),
                &[Taylor, CircularTaylor, Chebyshev, Bayliss],
            ),
            ("nbar", self.nbar.is_some(), &[Taylor, CircularTaylor, Bayliss]),
        ];
        for (name, is_given, kinds) in rules {
            if is_given && !kinds.contains(&self.kind) {
                let kinds: Vec<_> = kinds.iter().map(ToString::to_string).collect();
                let cause = format!("it needs `taper` to be {}", kinds.join(" or "));
                return Err(Error::argument(name, cause));
            }
        }
        Ok(())
    }
}
