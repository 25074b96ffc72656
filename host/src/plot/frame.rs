//! A rectangle with two labelled axes.

use super::axis::PlotAxis;
use super::canvas::{Anchor, Canvas, GRID, INK, PANEL, Point, Rect, text_width};

/// The room for a map, beside its colour bar.
pub(super) const ROOM: Rect =
    Rect { left: 78.0, top: 40.0, width: PANEL.0 - 200.0, height: PANEL.1 - 92.0 };

pub(super) struct Frame {
    pub(super) area: Rect,
    pub(super) x: PlotAxis,
    pub(super) y: PlotAxis,
}

impl Frame {
    /// The largest frame in [`ROOM`] that gives both axes the same scale, close under the title.
    pub(super) fn to_scale(x: PlotAxis, y: PlotAxis) -> Self {
        let ratio = x.span() / y.span();
        let width = ROOM.width.min(ROOM.height * ratio);
        let left = ROOM.left + (ROOM.width - width) / 2.0;
        Self { area: Rect { left, width, height: width / ratio, ..ROOM }, x, y }
    }

    pub(super) fn place(&self, (x, y): Point) -> Point {
        self.area.at(self.x.fraction(x), self.y.fraction(y))
    }

    /// The pixels of each of `points`.
    pub(super) fn place_all(&self, points: &[Point]) -> Vec<Point> {
        points.iter().map(|&point| self.place(point)).collect()
    }

    fn ticks(&self) -> [Vec<(f64, String)>; 2] {
        [self.x.ticks(self.area.width / 55.0), self.y.ticks((self.area.height / 36.0).max(3.0))]
    }

    pub(super) fn draw_grid(&self, canvas: &mut Canvas) {
        let [across, up] = self.ticks();
        for (fraction, _) in across {
            canvas.rule(self.area.at(fraction, 0.0), self.area.at(fraction, 1.0), GRID);
        }
        for (fraction, _) in up {
            canvas.rule(self.area.at(0.0, fraction), self.area.at(1.0, fraction), GRID);
        }
    }

    pub(super) fn draw_axes(&self, canvas: &mut Canvas, x_label: &str, y_label: &str) {
        let [across, up] = self.ticks();
        for (fraction, label) in &across {
            let (x, y) = self.area.at(*fraction, 0.0);
            canvas.rule((x, y), (x, y + 4.0), INK);
            canvas.text((x, y + 15.0), Anchor::Middle, label);
        }
        for (fraction, label) in &up {
            let (x, y) = self.area.at(0.0, *fraction);
            canvas.rule((x, y), (x - 4.0, y), INK);
            canvas.text((x - 7.0, y), Anchor::End, label);
        }
        canvas.outline(self.area);
        let (x, y) = self.area.at(0.5, 0.0);
        canvas.text((x, y + 35.0), Anchor::Middle, x_label);
        let (x, y) = self.area.at(0.0, 0.5);
        canvas.text(((x - 24.0 - widest(&up)).max(9.0), y), Anchor::Upright, y_label);
    }
}

/// The width of the longest label.
pub(super) fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks.iter().map(|(_, label)| text_width(label)).fold(0.0, f64::max)
}
