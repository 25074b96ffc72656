//! Values over a plane, shown as colours.

use super::Plot;
use super::axis::PlotAxis;
use super::canvas::{Canvas, INK, PANEL, Point};
use super::colour::Colours;
use super::frame::{Frame, ROOM};

/// Samples on a regular grid. NaN is left blank.
pub(crate) struct HeatMap {
    title: String,
    labels: [String; 2],
    ends: [(f64, f64); 2],
    columns: usize,
    values: Vec<f64>,
    colours: Colours,
    is_to_scale: bool,
    boundary: Option<Vec<Point>>,
    outlines: Vec<Vec<Point>>,
    dots: Vec<Point>,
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
        Self {
            title: title.into(),
            labels: [x.0.into(), y.0.into()],
            ends: [x.1, y.1],
            columns: columns.max(1),
            values,
            colours,
            is_to_scale: false,
            boundary: None,
            outlines: Vec::new(),
            dots: Vec::new(),
        }
    }

    /// Gives both axes one scale, unless one is over eight times as long as the other.
    #[allow(clippy::wrong_self_convention)]
    pub(crate) fn to_scale(self) -> Self {
        Self { is_to_scale: true, ..self }
    }

    /// Shows only what is inside `polygon`, with a smooth edge.
    pub(crate) fn within(mut self, polygon: impl IntoIterator<Item = Point>) -> Self {
        // Cells that the edge cuts may have their centres outside, and so no value.
        (0..2).for_each(|_| self.spread());
        Self { boundary: Some(polygon.into_iter().collect()), ..self }
    }

    /// Draws a line over the map. A NaN breaks it.
    pub(crate) fn outline(mut self, points: impl IntoIterator<Item = Point>) -> Self {
        self.outlines.push(points.into_iter().collect());
        self
    }

    /// Marks points on the map.
    pub(crate) fn dots(mut self, points: impl IntoIterator<Item = Point>) -> Self {
        self.dots.extend(points);
        self
    }

    /// Gives each blank cell the value of a neighbour, if it has one.
    fn spread(&mut self) {
        let (old, columns) = (self.values.clone(), self.columns);
        for (n, value) in self.values.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
            let left = (n % columns > 0).then(|| n - 1);
            let right = (n % columns + 1 < columns).then_some(n + 1);
            let neighbours = [left, right, n.checked_sub(columns), Some(n + columns)];
            let mut known = neighbours.into_iter().filter_map(|n| old.get(n?).copied());
            *value = known.find(|value| !value.is_nan()).unwrap_or(f64::NAN);
        }
    }

    fn frame(&self) -> Frame {
        let x = cell_axis(self.ends[0], self.columns);
        let y = cell_axis(self.ends[1], self.values.len() / self.columns);
        let most = if self.is_to_scale { 8.0 } else { 2.5 };
        let is_alike = (1.0 / most..most).contains(&(x.span() / y.span()));
        if is_alike { Frame::to_scale(x, y) } else { Frame { area: ROOM, x, y } }
    }

    /// The colours of the cells, from the top left.
    fn pixels(&self, scale: PlotAxis) -> Vec<[u8; 4]> {
        let [across, up] = self.ends;
        let mut rows: Vec<Vec<_>> = (self.values.chunks_exact(self.columns))
            .map(|row| row.iter().map(|&value| self.colours.at(scale.fraction(value))).collect())
            .collect();
        if across.0 > across.1 {
            rows.iter_mut().for_each(|row| row.reverse());
        }
        if up.0 < up.1 {
            rows.reverse();
        }
        rows.concat()
    }
}

/// The axis that holds `count` cells, centred on samples from `first` to `last`.
fn cell_axis((first, last): (f64, f64), count: usize) -> PlotAxis {
    let axis = PlotAxis::over([first, last], false);
    axis.widened(axis.span() / (2 * count.saturating_sub(1).max(1)) as f64)
}

/// The closed outline of an ellipse with these half axes.
pub(crate) fn ellipse(centre: Point, radii: (f64, f64)) -> Vec<Point> {
    let corner = |degrees: u16| {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        (centre.0 + radii.0 * cos, centre.1 + radii.1 * sin)
    };
    (0..=360).map(corner).collect()
}

impl Plot for HeatMap {
    fn draw(&self, canvas: &mut Canvas) {
        canvas.title(&self.title);
        let (frame, scale) = (self.frame(), self.colours.axis(self.values.iter().copied()));
        let paint =
            |canvas: &mut Canvas| canvas.image(frame.area, self.columns, &self.pixels(scale));
        match &self.boundary {
            Some(polygon) => canvas.clipped_to(&frame.place_all(polygon), paint),
            None => paint(canvas),
        }
        canvas.clipped(frame.area, |canvas| {
            for pixels in self.outlines.iter().map(|outline| frame.place_all(outline)) {
                canvas.path(&pixels, INK, 3.0, false);
                canvas.path(&pixels, "#fff", 1.6, false);
            }
            let radius = if self.dots.len() > 200 { 1.2 } else { 2.5 };
            self.dots.iter().for_each(|&dot| canvas.circle(frame.place(dot), radius, "#fff", INK));
        });
        frame.draw_axes(canvas, &self.labels[0], &self.labels[1]);
        self.colours.draw_bar(canvas, scale, frame.area);
    }

    fn height(&self) -> f64 {
        PANEL.1 - ROOM.height + self.frame().area.height
    }
}
