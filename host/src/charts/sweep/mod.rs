//! Charts of a sweep of beams.

mod coverage;
mod merits;

use super::Figure;
use crate::sweep::{AnglePair, Sweep};
use crate::{Error, Result};
use std::str::FromStr;

/// The pictures of a sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SweepView {
    /// Gain, side lobe, width, pointing error and VSWR over the scan volume.
    Figures,
    /// The best gain in each direction, and its distribution.
    Coverage,
}

impl FromStr for SweepView {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_lowercase().as_str() {
            "figures" => Ok(Self::Figures),
            "coverage" => Ok(Self::Coverage),
            _ => Err(Error::input("it must be figures or coverage")),
        }
    }
}

/// The panels of each of `views`. With none, it is all that the sweep has.
pub fn figure(sweep: &Sweep, views: &[SweepView]) -> Result<Figure> {
    let mut figure = Figure::default();
    if views.is_empty() || views.contains(&SweepView::Figures) {
        figure = figure.beside(merits::panels(sweep));
    }
    match (&sweep.coverage, views.contains(&SweepView::Coverage)) {
        (Some(found), is_wanted) if is_wanted || views.is_empty() => {
            Ok(figure.beside(coverage::panels(sweep, found)))
        }
        (None, true) => {
            Err(Error::argument("plot", "beams that all point one way have no coverage"))
        }
        _ => Ok(figure),
    }
}

/// The labels of the axes for the first and the second angle.
fn axis_labels(pair: AnglePair) -> [String; 2] {
    pair.labels().map(|name| format!("{name} (°)"))
}
