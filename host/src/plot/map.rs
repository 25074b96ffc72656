//! Values over a plane, shown as colours.

use super::Plot;
use super::axis::Axis;
use super::canvas::{Canvas, PANEL, Rect};
use super::colour::Colours;
use super::frame::Frame;

/// The room for a map, beside its colour bar.
const ROOM: Rect = Rect { left: 78.0, top: 40.0, width: PANEL.0 - 200.0, height: PANEL.1 - 92.0 };

/// The largest area in [`ROOM`] that gives both axes the same scale.
fn equal_aspect(x: Axis, y: Axis) -> Rect {
    let ratio = x.span() / y.span();
    let width = ROOM.width.min(ROOM.height * ratio);
    let height = width / ratio;
    let (left, top) =
        (ROOM.left + (ROOM.width - width) / 2.0, ROOM.top + (ROOM.height - height) / 2.0);
    Rect { left, top, width, height }
}

/// Samples on a regular grid. NaN is left blank.
pub(crate) struct HeatMap {
    title: String,
    labels: [String; 2],
    ends: [(f64, f64); 2],
    columns: usize,
    values: Vec<f64>,
    colours: Colours,
}

impl HeatMap {
    /// Each axis is a label with the places of its first and last sample. `values` holds rows of
    /// `columns` samples along x, the row at the first y first. Axes of like length share a scale.
    pub(crate) fn new(
        title: &str,
        x: (&str, (f64, f64)),
        y: (&str, (f64, f64)),
        columns: usize,
        values: Vec<f64>,
        colours: Colours,
    ) -> Self {
        let (labels, ends) = ([x.0.into(), y.0.into()], [x.1, y.1]);
        Self { title: title.into(), labels, ends, columns: columns.max(1), values, colours }
    }
}

/// The axis that holds `count` cells, centred on samples from `first` to `last`.
fn cell_axis((first, last): (f64, f64), count: usize) -> Axis {
    let axis = Axis::over([first, last], false);
    axis.widened(axis.span() / (2 * count.saturating_sub(1).max(1)) as f64)
}

impl Plot for HeatMap {
    fn draw(&self, canvas: &mut Canvas) {
        canvas.title(&self.title);
        let scale = self.colours.axis(self.values.iter().copied());
        let [across, up] = self.ends;
        let mut rows: Vec<Vec<_>> = (self.values.chunks_exact(self.columns))
            .map(|row| row.iter().map(|&value| self.colours.at(scale.share(value))).collect())
            .collect();
        if across.0 > across.1 {
            rows.iter_mut().for_each(|row| row.reverse());
        }
        if up.0 < up.1 {
            rows.reverse();
        }
        let (x, y) = (cell_axis(across, self.columns), cell_axis(up, rows.len()));
        let alike = (0.4..2.5).contains(&(x.span() / y.span()));
        let frame = Frame { area: if alike { equal_aspect(x, y) } else { ROOM }, x, y };
        canvas.image(frame.area, self.columns, &rows.concat());
        frame.draw_axes(canvas, &self.labels[0], &self.labels[1]);
        self.colours.draw_bar(canvas, scale, frame.area);
    }
}

/// Coloured dots, with one scale on both axes. A dot whose value is NaN is hollow.
pub(crate) struct Scatter {
    title: String,
    labels: [String; 2],
    dots: Vec<(f64, f64, f64)>,
    colours: Colours,
}

impl Scatter {
    /// Each dot is (x, y, value).
    pub(crate) fn new(
        title: &str,
        x_label: &str,
        y_label: &str,
        dots: impl IntoIterator<Item = (f64, f64, f64)>,
        colours: Colours,
    ) -> Self {
        let labels = [x_label.into(), y_label.into()];
        Self { title: title.into(), labels, dots: dots.into_iter().collect(), colours }
    }

    fn frame(&self) -> Frame {
        let xs = || self.dots.iter().map(|dot| dot.0);
        let ys = || self.dots.iter().map(|dot| dot.1);
        // A line of dots has no width of its own, so the longer side sets the size of both.
        let size = extent(xs()).1.max(extent(ys()).1);
        let axis = |(middle, reach): (f64, f64)| {
            let reach = reach.max(0.4 * size) + 0.12 * size;
            Axis::over([middle - reach, middle + reach], false)
        };
        let (x, y) = (axis(extent(xs())), axis(extent(ys())));
        let drawable = (0.1..10.0).contains(&(x.span() / y.span()));
        Frame { area: if drawable { equal_aspect(x, y) } else { ROOM }, x, y }
    }

    /// A radius at which most dots stay clear of their neighbours.
    fn radius(&self, frame: &Frame) -> f64 {
        let pixels: Vec<_> = self.dots.iter().map(|dot| frame.place((dot.0, dot.1))).collect();
        let nearest = |from: &(f64, f64)| {
            let distances = pixels.iter().map(|to| (to.0 - from.0).hypot(to.1 - from.1));
            distances.filter(|&distance| distance > 0.0).fold(f64::INFINITY, f64::min)
        };
        let mut gaps: Vec<_> = pixels.iter().step_by(pixels.len() / 32 + 1).map(nearest).collect();
        gaps.sort_by(f64::total_cmp);
        gaps.get(gaps.len() / 2).map_or(1.0, |gap| (0.45 * gap).clamp(1.0, 14.0))
    }
}

/// The middle of the finite values, and how far they reach from it.
fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let halves = values.filter(|value| value.is_finite()).map(|value| value / 2.0);
    let (low, high) = halves.fold((f64::NAN, f64::NAN), |(low, high), v| (low.min(v), high.max(v)));
    (low + high, high - low)
}

impl Plot for Scatter {
    fn draw(&self, canvas: &mut Canvas) {
        canvas.title(&self.title);
        let frame = self.frame();
        let scale = self.colours.axis(self.dots.iter().map(|dot| dot.2));
        let radius = self.radius(&frame);
        frame.draw_grid(canvas);
        for &(x, y, value) in &self.dots {
            let (fill, stroke) = match self.colours.at(scale.share(value)) {
                [.., 0] => ("#fff".to_owned(), "#666"),
                [red, green, blue, _] => (format!("#{red:02x}{green:02x}{blue:02x}"), "none"),
            };
            canvas.circle(frame.place((x, y)), radius, &fill, stroke);
        }
        frame.draw_axes(canvas, &self.labels[0], &self.labels[1]);
        self.colours.draw_bar(canvas, scale, frame.area);
    }
}
