//! Coloured dots on a plane.

use super::Plot;
use super::axis::PlotAxis;
use super::canvas::{Anchor, Canvas, LABEL_SIZE, PANEL, Point, REFERENCE};
use super::colour::Colours;
use super::frame::{Frame, ROOM};
use super::labels::half_width;

/// Coloured dots, with one scale on both axes. A dot whose value is NaN is hollow.
pub(crate) struct Scatter {
    title: String,
    axis_labels: [String; 2],
    dots: Vec<(f64, f64, f64)>,
    colours: Colours,
    labels: Vec<String>,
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
        let (axis_labels, dots) = ([x_label.into(), y_label.into()], dots.into_iter().collect());
        Self { title: title.into(), axis_labels, dots, colours, labels: Vec::new() }
    }

    /// Writes one text on each dot, if all of them have room.
    pub(crate) fn labels(self, labels: impl IntoIterator<Item = String>) -> Self {
        Self { labels: labels.into_iter().collect(), ..self }
    }

    fn frame(&self) -> Frame {
        let across = extent(self.dots.iter().map(|dot| dot.0));
        let up = extent(self.dots.iter().map(|dot| dot.1));
        // A line of dots has no width of its own, so the longer side sets the size of both.
        let size = across.1.max(up.1);
        let axis = |(middle, half): (f64, f64)| {
            let half = half.max(0.2 * size) + 0.14 * size;
            PlotAxis::over([middle - half, middle + half], false)
        };
        let (x, y) = (axis(across), axis(up));
        let is_drawable = (0.1..10.0).contains(&(x.span() / y.span()));
        if is_drawable { Frame::to_scale(x, y) } else { Frame { area: ROOM, x, y } }
    }
}

/// The usual distance from one of `pixels` to its nearest neighbour.
pub(super) fn spacing(pixels: &[Point]) -> f64 {
    let nearest = |from: &Point| {
        let distances = pixels.iter().map(|to| (to.0 - from.0).hypot(to.1 - from.1));
        distances.filter(|&distance| distance > 0.0).fold(f64::INFINITY, f64::min)
    };
    let mut gaps: Vec<_> = pixels.iter().step_by(pixels.len() / 32 + 1).map(nearest).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).copied().unwrap_or(0.0)
}

/// The middle of the finite values, and how far they reach from it.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let halves = values.filter(|value| value.is_finite()).map(|value| value / 2.0);
    let (low, high) = halves.fold((f64::NAN, f64::NAN), |(low, high), v| (low.min(v), high.max(v)));
    (low + high, high - low)
}

impl Plot for Scatter {
    fn draw(&self, canvas: &mut Canvas) {
        canvas.title(&self.title);
        let frame = self.frame();
        let scale = self.colours.axis(self.dots.iter().map(|dot| dot.2));
        let pixels: Vec<_> = self.dots.iter().map(|dot| frame.place((dot.0, dot.1))).collect();
        let spacing = spacing(&pixels);
        let radius = (0.45 * spacing).clamp(1.0, 16.0);
        frame.draw_grid(canvas);
        for (&pixel, dot) in pixels.iter().zip(&self.dots) {
            match self.colours.hex(scale.fraction(dot.2)) {
                Some(fill) => canvas.circle(pixel, radius, &fill, "none"),
                None => canvas.circle(pixel, radius, "#fff", REFERENCE),
            }
        }
        let needed = self.labels.iter().map(|label| 2.0 * half_width(label));
        if needed.fold(LABEL_SIZE, f64::max) < spacing {
            for (&pixel, label) in pixels.iter().zip(&self.labels) {
                canvas.label(pixel, Anchor::Middle, label);
            }
        }
        frame.draw_axes(canvas, &self.axis_labels[0], &self.axis_labels[1]);
        self.colours.draw_bar(canvas, scale, frame.area);
    }

    fn height(&self) -> f64 {
        PANEL.1 - ROOM.height + self.frame().area.height
    }
}
