//! Putting labels where they cover least.

use super::canvas::{Anchor, Canvas, FONT_SIZE, INK, LABEL_SIZE, Point, Rect, runs, text_width};

/// The side of a cell, in pixels.
const CELL: f64 = 3.0;
/// How much worse it is to cover a cell of text, or to leave the area, than to cover a curve.
const CLASH: f64 = 20.0;

/// What has been drawn on an area so far.
pub(super) struct Labeller {
    area: Rect,
    columns: usize,
    /// The cost of covering each cell.
    costs: Vec<f64>,
}

impl Labeller {
    pub(super) fn new(area: Rect) -> Self {
        let [columns, rows] = [area.width, area.height].map(|side| (side / CELL) as usize + 1);
        Self { area, columns, costs: vec![0.0; columns * rows] }
    }

    fn cell(&self, (x, y): Point) -> Option<usize> {
        let (x, y) = (x - self.area.left, y - self.area.top);
        let is_inside = (0.0..self.area.width).contains(&x) && (0.0..self.area.height).contains(&y);
        is_inside.then(|| (y / CELL) as usize * self.columns + (x / CELL) as usize)
    }

    fn take(&mut self, point: Point, cost: f64) {
        if let Some(cell) = self.cell(point) {
            self.costs[cell] = self.costs[cell].max(cost);
        }
    }

    /// Keeps labels off the line through these pixels.
    pub(super) fn avoid(&mut self, pixels: &[Point]) {
        for pair in runs(pixels).flat_map(|run| run.windows(2)) {
            let (dx, dy) = (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
            let steps = (dx.hypot(dy) / CELL).clamp(1.0, 1000.0).ceil();
            for along in (0..=steps as usize).map(|step| step as f64 / steps) {
                self.take((pair[0].0 + along * dx, pair[0].1 + along * dy), 1.0);
            }
        }
    }

    /// Draws `text` centred on whichever of `places` is clearest, the earlier ones for choice.
    pub(super) fn write(
        &mut self,
        canvas: &mut Canvas,
        text: &str,
        places: impl IntoIterator<Item = Point>,
    ) -> Option<Point> {
        let cost = |(rank, place): &(usize, Point)| {
            let cells = footprint(text, *place).map(|point| self.cell(point));
            cells.map(|cell| cell.map_or(CLASH, |cell| self.costs[cell])).sum::<f64>()
                + 0.2 * *rank as f64
        };
        let (_, best) =
            places.into_iter().enumerate().min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
        footprint(text, best).for_each(|point| self.take(point, CLASH));
        canvas.label(best, Anchor::Middle, text);
        Some(best)
    }

    /// Marks the point at `pixel` with a ring, and writes `text` near it.
    pub(super) fn note(&mut self, canvas: &mut Canvas, text: &str, pixel: Point) {
        if self.cell(pixel).is_none() {
            return;
        }
        canvas.circle(pixel, 3.5, "#fff", INK);
        let half = half_width(text);
        let around = |gap: f64| {
            let (dx, dy) = (half + gap, 5.0 + gap);
            let (near, above) = (dx - 4.0, -dy + 2.0);
            [(0.0, -dy), (dx, 0.0), (-dx, 0.0), (near, above), (-near, above), (0.0, dy)]
        };
        let offsets = [8.0, 20.0, 38.0].into_iter().flat_map(around);
        let Some((x, y)) =
            self.write(canvas, text, offsets.map(|(x, y)| (pixel.0 + x, pixel.1 + y)))
        else {
            return;
        };
        let edge = (pixel.0.clamp(x - half, x + half), pixel.1.clamp(y - 7.0, y + 7.0));
        let distance = (edge.0 - pixel.0).hypot(edge.1 - pixel.1);
        if distance > 13.0 {
            let start = |from: f64, to: f64| from + (to - from) * 3.5 / distance;
            canvas.path(&[(start(pixel.0, edge.0), start(pixel.1, edge.1)), edge], INK, 0.7, false);
        }
    }
}

/// Half the width of a label, with a little room.
pub(super) fn half_width(text: &str) -> f64 {
    text_width(text) * LABEL_SIZE / FONT_SIZE / 2.0 + 1.0
}

/// A point in each cell under `text`.
fn footprint(text: &str, (x, y): Point) -> impl Iterator<Item = Point> + use<> {
    let reach = (half_width(text) / CELL).min(200.0) as i32;
    let column = move |column| (-2..=2).map(move |row| (f64::from(column), f64::from(row)));
    (-reach..=reach).flat_map(column).map(move |(dx, dy)| (x + dx * CELL, y + dy * CELL))
}
