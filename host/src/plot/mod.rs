//! Plots fit for a report, as SVG or PNG.
//!
//! Build a [`Chart`], [`Polar`], [`HeatMap`] or [`Scatter`], or gather several in a [`Figure`],
//! and call [`Plot::save`]. Any data can be drawn: what is not a number is left out.

mod axis;
mod canvas;
mod chart;
mod colour;
mod frame;
mod map;
mod polar;
mod raster;
mod series;

pub(crate) use chart::Chart;
pub(crate) use colour::Colours;
pub(crate) use map::{HeatMap, Scatter};
pub(crate) use polar::Polar;

use crate::output::write_atomically;
use crate::{Error, Result};
pub(crate) use canvas::escape;
use canvas::{Canvas, PANEL};
use raster::rasterise;
use std::path::Path;

/// Anything that can be drawn.
pub(crate) trait Plot {
    /// Draws with the top left corner at the origin.
    fn draw(&self, canvas: &mut Canvas);

    /// The width and height in pixels.
    fn size(&self) -> (f64, f64) {
        PANEL
    }

    /// One `<svg>` element, which serves as a file and inside an HTML page.
    fn svg(&self) -> String {
        let mut canvas = Canvas::default();
        self.draw(&mut canvas);
        canvas.finish(self.size())
    }

    /// Writes a PNG if the name ends in `.png`, and otherwise an SVG.
    fn save(&self, path: &Path) -> Result<()> {
        let is_png = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"));
        let bytes = if is_png {
            let failure = || Error::input(format!("cannot draw {}", path.display()));
            rasterise(&self.svg()).and_then(|image| image.encode_png().ok()).ok_or_else(failure)?
        } else {
            self.svg().into_bytes()
        };
        write_atomically(path, |file| file.write_all(&bytes))
    }
}

/// Several plots, two to a row.
#[derive(Default)]
pub(crate) struct Figure(Vec<Box<dyn Plot>>);

impl Figure {
    /// Adds a panel.
    pub(crate) fn with(mut self, panel: impl Plot + 'static) -> Self {
        self.0.push(Box::new(panel));
        self
    }
}

impl Plot for Figure {
    fn draw(&self, canvas: &mut Canvas) {
        for (index, panel) in self.0.iter().enumerate() {
            let alone_in_row = index > 0 && index % 2 == 0 && index + 1 == self.0.len();
            let column = if alone_in_row { 0.5 } else { (index % 2) as f64 };
            canvas.shifted((column * PANEL.0, (index / 2) as f64 * PANEL.1), |c| panel.draw(c));
        }
    }

    fn size(&self) -> (f64, f64) {
        let panels = self.0.len().max(1);
        (PANEL.0 * panels.min(2) as f64, PANEL.1 * panels.div_ceil(2) as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn every_kind(text: &str, values: &[f64]) -> Figure {
        let points = || values.iter().map(|&value| (value, value));
        let span = (values.first().copied().unwrap_or(0.0), values.last().copied().unwrap_or(0.0));
        let chart = || Chart::new(text, text, text).line(text, points()).markers(text, points());
        let colours = || Colours::linear(text);
        Figure::default()
            .with(chart().horizontal(text, span.0).vertical(text, span.1).floor(span.0))
            .with(chart().dashed(text, points()).log_x().log_y())
            .with(chart().y_range(span.0, span.1))
            .with(Polar::new(text, span.0).line(text, points()).dashed(text, points()))
            .with(HeatMap::new(text, (text, span), (text, span), 2, values.to_vec(), colours()))
            .with(Scatter::new(text, text, text, values.iter().map(|&v| (v, v, v)), colours()))
    }

    #[test]
    fn awkward_data_and_text_give_a_valid_drawing() {
        let (nan, infinity) = (f64::NAN, f64::INFINITY);
        let cases: [&[f64]; 7] = [
            &[],
            &[0.0],
            &[3.0, 3.0, 3.0],
            &[nan, infinity, -infinity, nan],
            &[f64::MIN, 0.0, f64::MAX],
            &[5e-324, 1e-323],
            &[1.0, 1.0 + f64::EPSILON],
        ];
        for values in cases {
            let svg = every_kind("<script>\"a\" & \u{1}b", values).svg();
            assert!(!["<script", "NaN", "inf"].iter().any(|bad| svg.contains(bad)), "{values:?}");
            assert!(raster::parse(&svg).is_some(), "{values:?}");
        }
    }

    #[test]
    fn the_first_row_of_a_heat_map_is_at_the_bottom_and_nan_is_blank() {
        let values = vec![0.0, 1.0, f64::NAN, 0.5];
        let axis = ("", (0.0, 1.0));
        let map = HeatMap::new("", axis, axis, 2, values, Colours::linear(""));
        let image = rasterise(&map.svg()).unwrap();
        let colour = |x: u32, y: u32| {
            let pixel = image.pixel(image.width() * x / 100, image.height() * y / 100).unwrap();
            [pixel.red(), pixel.green(), pixel.blue()]
        };
        assert_eq!(colour(33, 73), [68, 1, 84]);
        assert_eq!(colour(63, 73), [253, 231, 37]);
        assert_eq!(colour(33, 23), [255, 255, 255]);
    }
}
