//! The flags that give a taper.

use crate::aperture::{TaperKind, TaperSpec};
use crate::{Result, quantity};
use beamwright_core::taper::Taper;
use clap::builder::{PossibleValuesParser, TypedValueParser};

#[derive(Debug, Default, PartialEq, clap::Args)]
pub(in crate::cli) struct TaperArgs {
    /// The amplitude from the centre, y = 0, to the edge, y = 1: cosine is cos^n(πy/2), and
    /// parabolic is (1 − y²)^n [default: uniform]
    #[arg(long, ignore_case = true, value_parser = kinds())]
    taper: Option<TaperKind>,
    /// The n of a cosine or parabolic taper [default: 1]
    #[arg(long, value_name = "N", value_parser = quantity::number)]
    exponent: Option<f64>,
    /// How far the edge is below the centre; sizes a Gaussian, and gives other tapers a pedestal
    #[arg(long, value_name = "DB", value_parser = quantity::level)]
    edge_taper: Option<f64>,
    /// The side-lobe level of a Taylor, Chebyshev or Bayliss taper
    #[arg(long, value_name = "DB", value_parser = quantity::level)]
    sidelobe_db: Option<f64>,
    /// One more than the number of lobes that a Taylor or Bayliss taper holds level [default: 4]
    #[arg(long, value_name = "N")]
    nbar: Option<usize>,
}

fn kinds() -> impl TypedValueParser<Value = TaperKind> {
    PossibleValuesParser::new(TaperKind::NAMES.map(|kind| kind.1)).try_map(|name| name.parse())
}

impl TaperArgs {
    pub(in crate::cli) fn is_given(&self) -> bool {
        *self != Self::default()
    }

    pub(in crate::cli) fn taper(&self) -> Result<Taper> {
        let Self { taper, exponent, edge_taper, sidelobe_db, nbar } = *self;
        TaperSpec { kind: taper.unwrap_or_default(), exponent, edge_taper, sidelobe_db, nbar }
            .build()
    }
}
