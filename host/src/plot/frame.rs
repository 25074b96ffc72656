//! A rectangle with two labelled axes.

use super::axis::Axis;
use super::canvas::{Anchor, Canvas, GRID, INK, Point, Rect, text_width};

pub(super) struct Frame {
    pub(super) area: Rect,
    pub(super) x: Axis,
    pub(super) y: Axis,
}

impl Frame {
    pub(super) fn place(&self, (x, y): Point) -> Point {
        self.area.at(self.x.share(x), self.y.share(y))
    }

    fn ticks(&self) -> [Vec<(f64, String)>; 2] {
        [self.x.ticks(self.area.width / 55.0), self.y.ticks(self.area.height / 36.0)]
    }

    pub(super) fn draw_grid(&self, canvas: &mut Canvas) {
        let [across, up] = self.ticks();
        for (share, _) in across {
            canvas.rule(self.area.at(share, 0.0), self.area.at(share, 1.0), GRID);
        }
        for (share, _) in up {
            canvas.rule(self.area.at(0.0, share), self.area.at(1.0, share), GRID);
        }
    }

    pub(super) fn draw_axes(&self, canvas: &mut Canvas, x_label: &str, y_label: &str) {
        let [across, up] = self.ticks();
        for (share, label) in &across {
            let (x, y) = self.area.at(*share, 0.0);
            canvas.rule((x, y), (x, y + 4.0), INK);
            canvas.text((x, y + 15.0), Anchor::Middle, label);
        }
        for (share, label) in &up {
            let (x, y) = self.area.at(0.0, *share);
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
