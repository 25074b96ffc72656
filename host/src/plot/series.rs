//! Labelled curves, and their legend.

use super::canvas::{Anchor, Canvas, PANEL, Point, text_width};

/// After Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000", "#888"];
const LEGEND_ROW: f64 = 18.0;
const LEGEND_ROWS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stroke {
    Solid,
    Dashed,
    Markers,
}

struct Curve {
    label: String,
    stroke: Stroke,
    points: Vec<Point>,
}

impl Curve {
    fn draw(&self, canvas: &mut Canvas, index: usize, pixels: &[Point]) {
        let colour = COLOURS[index % COLOURS.len()];
        if self.stroke == Stroke::Markers {
            pixels.iter().for_each(|&pixel| canvas.circle(pixel, 3.0, colour, "none"));
        } else {
            canvas.path(pixels, colour, 1.6, self.stroke == Stroke::Dashed);
        }
    }
}

/// The curves of one panel.
#[derive(Default)]
pub(super) struct Series(Vec<Curve>);

impl Series {
    pub(super) fn add(
        &mut self,
        label: &str,
        stroke: Stroke,
        points: impl IntoIterator<Item = Point>,
    ) {
        self.0.push(Curve { label: label.into(), stroke, points: points.into_iter().collect() });
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point> {
        self.0.iter().flat_map(|curve| curve.points.iter().copied())
    }

    pub(super) fn has_markers(&self) -> bool {
        self.0.iter().any(|curve| curve.stroke == Stroke::Markers)
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, place: impl Fn(Point) -> Point) {
        for (index, curve) in self.0.iter().enumerate() {
            curve.draw(canvas, index, &curve.points.iter().map(|&p| place(p)).collect::<Vec<_>>());
        }
    }

    /// Draws the legend at the foot of the panel, where it hides no data, and returns its height.
    pub(super) fn draw_legend(&self, canvas: &mut Canvas) -> f64 {
        let width = |curve: &Curve| text_width(&curve.label) + 48.0;
        let row_width = |row: &[(usize, &Curve)]| row.iter().map(|e| width(e.1)).sum::<f64>();
        let mut rows: Vec<Vec<(usize, &Curve)>> = Vec::new();
        for entry in self.0.iter().enumerate().filter(|(_, curve)| !curve.label.is_empty()) {
            match rows.last_mut() {
                Some(row) if row_width(row) + width(entry.1) < PANEL.0 - 20.0 => row.push(entry),
                _ => rows.push(vec![entry]),
            }
        }
        rows.truncate(LEGEND_ROWS);
        let height = rows.len() as f64 * LEGEND_ROW;
        for (number, row) in rows.iter().enumerate() {
            let y = PANEL.1 - height + number as f64 * LEGEND_ROW + 3.0;
            let mut x = ((PANEL.0 - row_width(row)) / 2.0).max(0.0) + 10.0;
            for &(index, curve) in row {
                match curve.stroke {
                    Stroke::Markers => curve.draw(canvas, index, &[(x + 17.0, y)]),
                    _ => curve.draw(canvas, index, &[(x, y), (x + 26.0, y)]),
                }
                canvas.text((x + 32.0, y), Anchor::Start, &curve.label);
                x += width(curve);
            }
        }
        height
    }
}
