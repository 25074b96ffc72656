//! The kinds of panel that charts are made of.
//!
//! Build a [`Chart`], [`Polar`], [`HeatMap`], [`Scatter`], [`Surface`] or [`Cloud`], and gather one
//! or more in a [`Figure`]. Any data can be drawn: what is not a number is left out.

mod axis;
mod camera;
mod canvas;
mod chart;
mod cloud;
mod colour;
mod figure;
mod frame;
mod labels;
mod map;
mod page;
mod palette;
#[cfg(feature = "render")]
mod pdf;
mod polar;
#[cfg(feature = "render")]
mod raster;
mod scatter;
mod series;
mod surface;
#[cfg(all(test, feature = "render"))]
mod tests;

pub(crate) use axis::signed;
pub(crate) use chart::Chart;
pub(crate) use cloud::{Cloud, Dot};
pub(crate) use colour::Colours;
pub use figure::Figure;
pub(crate) use map::{HeatMap, ellipse};
pub use page::Page;
pub(crate) use polar::Polar;
pub(crate) use scatter::Scatter;
pub(crate) use surface::Surface;

use canvas::{Canvas, PANEL};

/// One panel.
pub(crate) trait Plot: Send + Sync {
    /// Draws with the top left corner at the origin.
    fn draw(&self, canvas: &mut Canvas);

    /// The height in pixels. All panels have the same width.
    fn height(&self) -> f64 {
        PANEL.1
    }

    /// The labels that stand for a colour.
    fn colour_labels(&self) -> Vec<&str> {
        Vec::new()
    }
}
