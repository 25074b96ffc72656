//! Curves on rectangular axes.

use super::Plot;
use super::axis::Axis;
use super::canvas::{Anchor, Canvas, PANEL, Point, Rect};
use super::frame::Frame;
use super::series::{Series, Stroke};

const REFERENCE: &str = "#666";

/// Curves through (x, y) points. A NaN breaks a curve, and an empty label stays out of the legend.
#[derive(Default)]
pub(crate) struct Chart {
    title: String,
    x: Scale,
    y: Scale,
    floor: Option<f64>,
    series: Series,
}

/// What was asked of one axis.
#[derive(Default)]
struct Scale {
    label: String,
    log: bool,
    range: Option<[f64; 2]>,
    references: Vec<(String, f64)>,
}

impl Scale {
    /// The range asked for, or else that of `values` with a share `margin` more at each end.
    fn axis(&self, values: impl Iterator<Item = f64>, margin: f64) -> Axis {
        let fitted = Axis::over(values, self.log);
        self.range.map_or(fitted.widened(margin * fitted.span()), |ends| Axis::over(ends, self.log))
    }

    /// The reference lines that lie on `axis`, each with its share of it.
    fn visible_references(&self, axis: Axis) -> impl Iterator<Item = (&str, f64)> {
        let lines = self.references.iter().map(move |(label, at)| (&**label, axis.share(*at)));
        lines.filter(|(_, share)| (0.0..=1.0).contains(share))
    }
}

impl Chart {
    pub(crate) fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let scale = |label: &str| Scale { label: label.into(), ..Scale::default() };
        Self { title: title.into(), x: scale(x_label), y: scale(y_label), ..Self::default() }
    }

    pub(crate) fn line(mut self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.series.add(label, Stroke::Solid, points);
        self
    }

    pub(crate) fn dashed(mut self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.series.add(label, Stroke::Dashed, points);
        self
    }

    pub(crate) fn markers(mut self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.series.add(label, Stroke::Markers, points);
        self
    }

    /// A reference line at the height `y`.
    pub(crate) fn horizontal(mut self, label: &str, y: f64) -> Self {
        self.y.references.push((label.into(), y));
        self
    }

    /// A reference line at `x`, shown if the curves reach that far.
    pub(crate) fn vertical(mut self, label: &str, x: f64) -> Self {
        self.x.references.push((label.into(), x));
        self
    }

    pub(crate) fn log_x(mut self) -> Self {
        self.x.log = true;
        self
    }

    pub(crate) fn log_y(mut self) -> Self {
        self.y.log = true;
        self
    }

    pub(crate) fn y_range(mut self, low: f64, high: f64) -> Self {
        self.y.range = Some([low, high]);
        self
    }

    /// Ends the y axis at `floor` if the curves go lower, as the nulls of a pattern in dB do.
    pub(crate) fn floor(mut self, floor: f64) -> Self {
        self.floor = Some(floor);
        self
    }

    fn frame(&self, area: Rect) -> Frame {
        let margin = if self.series.has_markers() { 0.02 } else { 0.0 };
        let x = self.x.axis(self.series.points().map(|point| point.0), margin);
        let floor = self.floor.unwrap_or(f64::NEG_INFINITY);
        let shown = self.series.points().filter(|p| (0.0..=1.0).contains(&x.share(p.0)));
        let heights = shown.map(|p| p.1).chain(self.y.references.iter().map(|line| line.1));
        let y = self.y.axis(heights.map(|y| if y < floor { floor } else { y }), 0.04);
        Frame { area, x, y: y.above(floor) }
    }

    fn draw_references(&self, canvas: &mut Canvas, frame: &Frame) {
        for (label, up) in self.y.visible_references(frame.y) {
            let end = frame.area.at(1.0, up);
            canvas.path(&[frame.area.at(0.0, up), end], REFERENCE, 1.0, true);
            let offset = if up > 0.94 { 9.0 } else { -9.0 };
            canvas.text((end.0 - 5.0, end.1 + offset), Anchor::End, label);
        }
        for (index, (label, across)) in self.x.visible_references(frame.x).enumerate() {
            let top = frame.area.at(across, 1.0);
            canvas.path(&[frame.area.at(across, 0.0), top], REFERENCE, 1.0, true);
            let (offset, anchor) =
                if across > 0.7 { (-5.0, Anchor::End) } else { (5.0, Anchor::Start) };
            canvas.text((top.0 + offset, top.1 + 11.0 + 15.0 * (index % 4) as f64), anchor, label);
        }
    }
}

impl Plot for Chart {
    fn draw(&self, canvas: &mut Canvas) {
        canvas.title(&self.title);
        let height = PANEL.1 - 92.0 - self.series.draw_legend(canvas);
        let frame = self.frame(Rect { left: 78.0, top: 40.0, width: PANEL.0 - 106.0, height });
        frame.draw_grid(canvas);
        canvas.clipped(frame.area, |canvas| self.series.draw(canvas, |point| frame.place(point)));
        self.draw_references(canvas, &frame);
        frame.draw_axes(canvas, &self.x.label, &self.y.label);
    }
}
