//! Labelled curves, and their legend.

use super::canvas::{Anchor, Canvas, PANEL, Point, is_finite, text_width};
use serde_json::{Value, json};

const LEGEND_ROW: f64 = 18.0;
const LEGEND_ROWS: usize = 6;
/// The most points of one curve that a page keeps for reading values off it.
const READOUT_POINTS: usize = 4000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stroke {
    Solid,
    Dashed,
    Markers,
}

struct Curve {
    label: String,
    /// The label whose colour it has.
    colour_of: String,
    stroke: Stroke,
    points: Vec<Point>,
}

impl Curve {
    fn draw(&self, canvas: &mut Canvas, pixels: &[Point]) {
        let colour = canvas.palette.colour(&self.colour_of);
        if self.stroke == Stroke::Markers {
            pixels.iter().for_each(|&pixel| canvas.circle(pixel, 3.0, colour, "none"));
        } else {
            canvas.path(pixels, colour, 1.6, self.stroke == Stroke::Dashed);
        }
    }

    fn readout(&self) -> Value {
        let stride = self.points.len().div_ceil(READOUT_POINTS).max(1);
        let highest = |run: &[Point]| {
            run.iter().copied().filter(|&point| is_finite(point)).max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let round = |value: f64| format!("{value:.4e}").parse().unwrap_or(value);
        let points = self.points.chunks(stride).filter_map(highest);
        let points: Vec<_> = points.map(|(x, y)| [round(x), round(y)]).collect();
        json!({ "label": self.label, "points": points })
    }
}

/// The curves of one panel.
#[derive(Default)]
pub(super) struct Series(Vec<Curve>);

impl Series {
    pub(super) fn add(
        &mut self,
        label: &str,
        colour_of: &str,
        stroke: Stroke,
        points: impl IntoIterator<Item = Point>,
    ) {
        let (label, colour_of) = (label.into(), colour_of.into());
        self.0.push(Curve { label, colour_of, stroke, points: points.into_iter().collect() });
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point> {
        self.0.iter().flat_map(|curve| curve.points.iter().copied())
    }

    pub(super) fn colour_labels(&self) -> Vec<&str> {
        self.0.iter().map(|curve| &*curve.colour_of).collect()
    }

    pub(super) fn has_markers(&self) -> bool {
        self.0.iter().any(|curve| curve.stroke == Stroke::Markers)
    }

    /// Draws the curves, and returns the pixels of each.
    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        place: impl Fn(Point) -> Point,
    ) -> Vec<Vec<Point>> {
        let draw = |curve: &Curve| {
            let pixels: Vec<_> = curve.points.iter().map(|&point| place(point)).collect();
            curve.draw(canvas, &pixels);
            pixels
        };
        self.0.iter().map(draw).collect()
    }

    /// The labels and the points, for a page's script.
    pub(super) fn readout(&self) -> Value {
        self.0.iter().map(Curve::readout).collect()
    }

    /// The entries of the legend, row by row. A repeated label is listed once.
    fn legend(&self) -> Vec<Vec<&Curve>> {
        let mut rows: Vec<Vec<&Curve>> = Vec::new();
        for curve in self.0.iter().filter(|curve| !curve.label.is_empty()) {
            if rows.iter().flatten().any(|listed| listed.label == curve.label) {
                continue;
            }
            match rows.last_mut() {
                Some(row) if row_width(row) + row_width(&[curve]) < PANEL.0 - 20.0 => {
                    row.push(curve)
                }
                _ => rows.push(vec![curve]),
            }
        }
        rows.truncate(LEGEND_ROWS);
        rows
    }

    pub(super) fn legend_height(&self) -> f64 {
        self.legend().len() as f64 * LEGEND_ROW
    }

    /// Draws the legend above the height `foot`, where it hides no data.
    pub(super) fn draw_legend(&self, canvas: &mut Canvas, foot: f64) {
        let top = foot - self.legend_height() + 3.0;
        for (number, row) in self.legend().iter().enumerate() {
            let y = top + number as f64 * LEGEND_ROW;
            let mut x = ((PANEL.0 - row_width(row)) / 2.0).max(0.0) + 10.0;
            for &curve in row {
                match curve.stroke {
                    Stroke::Markers => curve.draw(canvas, &[(x + 17.0, y)]),
                    _ => curve.draw(canvas, &[(x, y), (x + 26.0, y)]),
                }
                canvas.text((x + 32.0, y), Anchor::Start, &curve.label);
                x += row_width(&[curve]);
            }
        }
    }
}

fn row_width(row: &[&Curve]) -> f64 {
    row.iter().map(|curve| text_width(&curve.label) + 48.0).sum()
}
