//! Curves on rectangular axes.

use super::Plot;
use super::axis::PlotAxis;
use super::canvas::{Canvas, INK, PANEL, Point, REFERENCE, Rect, runs};
use super::colour::Colours;
use super::frame::Frame;
use super::labels::{Labeller, half_width};
use super::series::{Series, Stroke};
use serde_json::json;

/// The fill of what a mask forbids.
const FORBIDDEN: &str = "#f6e7e1";

/// Curves through (x, y) points. A NaN breaks a curve, and an empty label stays out of the legend.
#[derive(Default)]
pub(crate) struct Chart {
    title: String,
    x: Scale,
    y: Scale,
    floor: Option<f64>,
    series: Series,
    /// Bounds, each with the fraction of the y axis that its shading reaches to.
    bounds: Vec<(Vec<Point>, f64)>,
    family: Option<Family>,
    notes: Vec<(String, Point)>,
    spans: Vec<(String, [Point; 2])>,
}

/// Many curves, told apart by a number.
struct Family {
    colours: Colours,
    curves: Vec<(f64, Vec<Point>)>,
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
    /// The range asked for, or else that of `values` with a fraction `margin` more at each end.
    fn axis(&self, values: impl Iterator<Item = f64>, margin: f64) -> PlotAxis {
        match self.range {
            Some(ends) => PlotAxis::over(ends, self.log),
            None => {
                let fitted = PlotAxis::over(values, self.log);
                fitted.widened(margin * fitted.span())
            }
        }
    }

    /// The reference lines that lie on `axis`, each with its fraction of it.
    fn visible_references(&self, axis: PlotAxis) -> impl Iterator<Item = (&str, f64)> {
        let lines = self.references.iter().map(move |(label, at)| (&**label, axis.fraction(*at)));
        lines.filter(|(_, fraction)| (0.0..=1.0).contains(fraction))
    }
}

impl Chart {
    pub(crate) fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let scale = |label: &str| Scale { label: label.into(), ..Scale::default() };
        Self { title: title.into(), x: scale(x_label), y: scale(y_label), ..Self::default() }
    }

    pub(crate) fn line(mut self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.series.add(label, label, Stroke::Solid, points);
        self
    }

    pub(crate) fn dashed(self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.dashed_like(label, label, points)
    }

    /// A dashed curve in the colour of the curve labelled `partner`.
    pub(crate) fn dashed_like(
        mut self,
        partner: &str,
        label: &str,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        self.series.add(label, partner, Stroke::Dashed, points);
        self
    }

    pub(crate) fn markers(mut self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.series.add(label, label, Stroke::Markers, points);
        self
    }

    /// A limit, with what lies above it shaded.
    pub(crate) fn upper_bound(self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.bound(label, points.into_iter().collect(), 1.0)
    }

    /// A limit, with what lies below it shaded.
    pub(crate) fn lower_bound(self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.bound(label, points.into_iter().collect(), 0.0)
    }

    fn bound(mut self, label: &str, points: Vec<Point>, edge: f64) -> Self {
        self.bounds.push((points.clone(), edge));
        self.line(label, points)
    }

    /// Many curves, each coloured by its number, with a colour bar for a legend.
    pub(crate) fn family(
        mut self,
        colours: Colours,
        curves: impl IntoIterator<Item = (f64, Vec<Point>)>,
    ) -> Self {
        self.family = Some(Family { colours, curves: curves.into_iter().collect() });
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

    /// Marks a point, and writes `text` beside it.
    pub(crate) fn note(mut self, text: &str, point: Point) -> Self {
        self.notes.push((text.into(), point));
        self
    }

    /// Marks the width between `ends` at the height `y`.
    pub(crate) fn span(mut self, text: &str, ends: [f64; 2], y: f64) -> Self {
        self.spans.push((text.into(), ends.map(|x| (x, y))));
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

    pub(crate) fn x_range(mut self, low: f64, high: f64) -> Self {
        self.x.range = Some([low, high]);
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

    fn points(&self) -> impl Iterator<Item = Point> {
        let members = self.family.iter().flat_map(|family| &family.curves);
        self.series.points().chain(members.flat_map(|curve| curve.1.iter().copied()))
    }

    fn frame(&self) -> Frame {
        let width = PANEL.0 - if self.family.is_some() { 180.0 } else { 106.0 };
        let height = PANEL.1 - 92.0 - self.series.legend_height();
        let margin = if self.series.has_markers() { 0.02 } else { 0.0 };
        let x = self.x.axis(self.points().map(|point| point.0), margin);
        let floor = self.floor.unwrap_or(f64::NEG_INFINITY);
        let shown = self.points().filter(|p| (0.0..=1.0).contains(&x.fraction(p.0)));
        let heights = shown.map(|p| p.1).chain(self.y.references.iter().map(|line| line.1));
        let y = self.y.axis(heights.map(|y| if y < floor { floor } else { y }), 0.04);
        Frame { area: Rect { left: 78.0, top: 40.0, width, height }, x, y: y.above(floor) }
    }

    fn shade_bounds(&self, canvas: &mut Canvas, frame: &Frame) {
        for (points, edge) in &self.bounds {
            let y = frame.area.at(0.0, *edge).1;
            for run in runs(&frame.place_all(points)) {
                canvas
                    .fill(&[run, &[(run[run.len() - 1].0, y), (run[0].0, y)]].concat(), FORBIDDEN);
            }
        }
    }

    fn draw_references(&self, canvas: &mut Canvas, frame: &Frame, labeller: &mut Labeller) {
        let area = frame.area;
        let horizontals = || self.y.visible_references(frame.y);
        let verticals = || self.x.visible_references(frame.x);
        let across = horizontals().map(|(_, up)| [area.at(0.0, up), area.at(1.0, up)]);
        for line in across.chain(verticals().map(|(_, x)| [area.at(x, 0.0), area.at(x, 1.0)])) {
            canvas.path(&line, REFERENCE, 1.0, true);
            labeller.avoid(&line);
        }
        let steps = || (0..10).map(|step| f64::from(step) / 10.0);
        for (label, up) in horizontals() {
            let ((end, y), half) = (area.at(1.0, up), half_width(label) + 4.0);
            let xs = steps().map(|step| end - half - step * area.width);
            labeller.write(canvas, label, xs.flat_map(|x| [(x, y - 10.0), (x, y + 11.0)]));
        }
        for (label, across) in verticals() {
            let ((x, top), half) = (area.at(across, 1.0), half_width(label) + 5.0);
            let ys = steps().map(|step| top + 11.0 + step * area.height / 2.0);
            labeller.write(canvas, label, ys.flat_map(|y| [(x + half, y), (x - half, y)]));
        }
    }

    fn draw_marks(&self, canvas: &mut Canvas, frame: &Frame, labeller: &mut Labeller) {
        for (text, ends) in &self.spans {
            let [from, to] = ends.map(|end| frame.place(end));
            canvas.clipped(frame.area, |canvas| {
                canvas.rule(from, to, INK);
                [from, to].iter().for_each(|&(x, y)| canvas.rule((x, y - 4.0), (x, y + 4.0), INK));
            });
            let beside = |gap: f64| {
                let offset = half_width(text) + gap;
                [(to.0 + offset, to.1), (from.0 - offset, from.1)]
            };
            labeller.write(canvas, text, [7.0, 14.0, 24.0].into_iter().flat_map(beside));
        }
        self.notes.iter().for_each(|(text, at)| labeller.note(canvas, text, frame.place(*at)));
    }
}

impl Family {
    fn draw(&self, canvas: &mut Canvas, frame: &Frame) {
        let scale = self.colours.axis(self.curves.iter().map(|curve| curve.0));
        canvas.clipped(frame.area, |canvas| {
            for (value, points) in &self.curves {
                let colour = self.colours.hex(scale.fraction(*value));
                let colour = colour.as_deref().unwrap_or(REFERENCE);
                canvas.path(&frame.place_all(points), colour, 1.3, false);
            }
        });
        self.colours.draw_bar(canvas, scale, frame.area);
    }
}

impl Plot for Chart {
    fn draw(&self, canvas: &mut Canvas) {
        let frame = self.frame();
        let mut labeller = Labeller::new(frame.area);
        canvas.title(&self.title);
        self.series.draw_legend(canvas, PANEL.1);
        canvas.clipped(frame.area, |canvas| self.shade_bounds(canvas, &frame));
        frame.draw_grid(canvas);
        self.family.iter().for_each(|family| family.draw(canvas, &frame));
        canvas.clipped(frame.area, |canvas| {
            let curves = self.series.draw(canvas, |point| frame.place(point));
            curves.iter().for_each(|pixels| labeller.avoid(pixels));
        });
        self.draw_references(canvas, &frame, &mut labeller);
        self.draw_marks(canvas, &frame, &mut labeller);
        frame.draw_axes(canvas, &self.x.label, &self.y.label);
        canvas.attach(frame.area, "curves", || {
            json!({
                "names": [self.x.label, self.y.label],
                "ends": frame.x.ends(),
                "log": self.x.log,
                "curves": self.series.readout(),
            })
        });
    }

    fn colour_labels(&self) -> Vec<&str> {
        self.series.colour_labels()
    }
}
