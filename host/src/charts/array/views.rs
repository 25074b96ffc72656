//! The kinds of picture, and the report that holds them all.

use super::plot::PatternPlot;
use super::{cuts, elements, sphere, squint};
use crate::array::{CutPlane, Span};
use crate::input::unknown;
use crate::plot::{Figure, Page};
use crate::{Error, Result};
use std::str::FromStr;

/// One kind of picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// Each cut, on rectangular axes.
    Cut,
    /// Each cut, on polar axes.
    Polar,
    /// The half of the sphere in front of the array, over u and v.
    Uv,
    /// The whole sphere, in three dimensions.
    Surface,
    /// The elements, coloured by phase and by amplitude.
    Layout,
    /// The elements, with their chips and channels.
    Wiring,
    /// The pointing error and the level over a band.
    Squint,
}

impl View {
    /// The names that [`str::parse`] takes.
    pub const NAMES: [&str; 7] = ["cut", "polar", "uv", "3d", "layout", "wiring", "squint"];
    const ALL: [Self; 7] =
        [Self::Cut, Self::Polar, Self::Uv, Self::Surface, Self::Layout, Self::Wiring, Self::Squint];

    /// Refuses a view that `array` does not have.
    #[cfg(feature = "cli")]
    pub(crate) fn check(self, array: &crate::array::Array) -> Result<()> {
        if self == Self::Wiring && array.hardware().channel(0).is_none() {
            return Err(no_wiring());
        }
        Ok(())
    }
}

fn no_wiring() -> Error {
    Error::argument("plot", "the wiring needs a chip to be named in [hardware]")
}

impl FromStr for View {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let index = Self::NAMES.iter().position(|name| name.eq_ignore_ascii_case(text.trim()));
        index
            .map(|index| Self::ALL[index])
            .ok_or_else(|| Error::input(unknown("view", text, &Self::NAMES)))
    }
}

impl PatternPlot<'_> {
    /// The panels of `views`, in order.
    pub fn figure(&self, views: &[View]) -> Result<Figure> {
        views
            .iter()
            .try_fold(Figure::default(), |figure, &view| Ok(figure.beside(self.view(view)?)))
    }

    fn view(&self, view: View) -> Result<Figure> {
        let (array, beam) = (self.pattern.array(), self.pattern.beam());
        match view {
            View::Cut => cuts::rectangular(self),
            View::Polar => cuts::polar(self),
            View::Uv => sphere::map(self).map(Figure::of),
            View::Surface => sphere::surface(self).map(Figure::of),
            View::Layout => Ok(elements::weights(array, beam, self.pattern.weights())),
            View::Wiring => elements::wiring(array, beam).ok_or_else(no_wiring),
            View::Squint => self
                .squint
                .map(squint::charts)
                .ok_or_else(|| Error::argument("plot", "the squint needs a `band` to sweep")),
        }
    }

    /// A page with `warnings`, a table of labelled values, and every view that applies.
    pub fn report(
        &self,
        title: Option<&str>,
        rows: &[(&str, &str)],
        warnings: &[String],
    ) -> Result<Page> {
        let (array, beam) = (self.pattern.array(), self.pattern.beam());
        let mut page = Page::new(title.unwrap_or(&format!("Pattern of {}", array.name())));
        warnings.iter().for_each(|warning| page.warning(warning));
        page.values(rows.iter().copied());
        page.heading("Cuts");
        page.figure(&self.figure(&[View::Cut, View::Polar])?);
        if self.cuts.len() < 2 && !matches!(array.span(), Span::Point | Span::Line) {
            let planes = [CutPlane::Azimuth, CutPlane::Elevation];
            let cuts = planes.into_iter().map(|plane| self.pattern.plane(plane));
            let mut cuts = cuts.collect::<Result<Vec<_>>>()?;
            cuts.retain(|cut| cut.warnings.is_empty());
            if !cuts.is_empty() {
                page.figure(&Self { cuts, ..self.clone() }.figure(&[View::Cut])?);
            }
        }
        page.heading("Over the sphere");
        page.figure(&self.figure(&[View::Surface, View::Uv])?);
        page.heading("Elements");
        page.figure(
            &self
                .figure(&[View::Layout])?
                .beside(elements::wiring(array, beam).unwrap_or_default()),
        );
        if let Some(squint) = self.squint {
            page.heading("Over the band");
            page.figure(&squint::charts(squint));
        }
        Ok(page)
    }
}
