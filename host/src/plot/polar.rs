//! Patterns in decibels on polar axes.

use super::Plot;
use super::axis::PlotAxis;
use super::canvas::{Anchor, Canvas, GRID, INK, PANEL, Point, Rect};
use super::series::{Series, Stroke};
use serde_json::json;

/// Curves through (degrees, dB) points, with 0° at the top and positive angles to the right.
/// Where nothing shows behind, only the front half is drawn.
pub(crate) struct Polar {
    title: String,
    unit: &'static str,
    floor_db: f64,
    series: Series,
}

/// Where the circles lie.
struct Dial {
    centre: Point,
    radius: f64,
    /// How far it reaches each way from the top, in degrees.
    half_angle: i32,
}

impl Dial {
    fn at(&self, degrees: f64, fraction: f64) -> Point {
        let (sin, cos) = degrees.to_radians().sin_cos();
        (self.centre.0 + fraction * self.radius * sin, self.centre.1 - fraction * self.radius * cos)
    }

    fn arc(&self, fraction: f64) -> Vec<Point> {
        (-self.half_angle..=self.half_angle).map(|angle| self.at(angle.into(), fraction)).collect()
    }

    fn area(&self) -> Rect {
        let (left, top) = (self.centre.0 - self.radius, self.centre.1 - self.radius);
        let height = self.radius * f64::from(self.half_angle / 90);
        Rect { left, top, width: 2.0 * self.radius, height }
    }
}

impl Polar {
    /// A chart with `floor_db` at its centre.
    pub(crate) fn new(title: &str, floor_db: f64) -> Self {
        Self { title: title.into(), unit: "dB", floor_db, series: Series::default() }
    }

    /// Names the levels' unit, such as dBi.
    pub(crate) fn in_unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub(crate) fn line(mut self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.series.add(label, label, Stroke::Solid, points);
        self
    }

    pub(crate) fn dashed(mut self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.series.add(label, label, Stroke::Dashed, points);
        self
    }

    fn dial(&self) -> Dial {
        let height = PANEL.1 - 92.0 - self.series.legend_height();
        let is_behind =
            |(degrees, db): Point| db > self.floor_db && degrees.to_radians().cos() < -1e-9;
        if self.series.points().any(is_behind) {
            let radius = height / 2.0;
            return Dial { centre: (PANEL.0 / 2.0, 60.0 + radius), radius, half_angle: 180 };
        }
        let radius = 250.0;
        Dial { centre: (PANEL.0 / 2.0 + 35.0, 64.0 + radius), radius, half_angle: 90 }
    }

    /// The rings, with their levels on a scale beside the dial, where no curve can reach them.
    fn draw_rings(&self, canvas: &mut Canvas, dial: &Dial, levels: PlotAxis) {
        let x = dial.centre.0 - dial.radius - 60.0;
        for (fraction, label) in levels.ticks(6.0) {
            let top = dial.at(0.0, fraction.max(0.0));
            canvas.path(&dial.arc(fraction.max(0.0)), GRID, 1.0, false);
            if fraction > 0.01 {
                canvas.path(&[(x, top.1), top], GRID, 0.7, true);
            }
            canvas.rule((x, top.1), (x - 4.0, top.1), INK);
            canvas.text((x - 7.0, top.1), Anchor::End, &label);
        }
        let top = dial.centre.1 - dial.radius;
        canvas.rule((x, top), (x, dial.centre.1), INK);
        canvas.text((x - 7.0, top - 18.0), Anchor::End, self.unit);
        canvas.path(&dial.arc(1.0), INK, 1.0, false);
    }
}

impl Plot for Polar {
    fn draw(&self, canvas: &mut Canvas) {
        canvas.title(&self.title);
        self.series.draw_legend(canvas, self.height());
        let dial = self.dial();
        // The rim is the multiple of 5 dB that just holds the curves.
        let rims = self.series.points().map(|(_, db)| ((db - 0.05) / 5.0).ceil() * 5.0);
        let levels =
            PlotAxis::over(rims.filter(|&db| db > self.floor_db).chain([self.floor_db]), false);
        let spokes = || (-dial.half_angle.min(150)..=dial.half_angle).step_by(30);
        spokes().for_each(|degrees| canvas.rule(dial.centre, dial.at(degrees.into(), 1.0), GRID));
        self.draw_rings(canvas, &dial, levels);
        for degrees in spokes() {
            let (x, y) = dial.at(degrees.into(), 1.0 + 13.0 / dial.radius);
            let x = x + 10.0 * (x - dial.centre.0) / dial.radius;
            canvas.label((x, y), Anchor::Middle, &format!("{degrees}°").replace('-', "−"));
        }

        let place = |(degrees, db): Point| dial.at(degrees, levels.fraction(db).clamp(0.0, 1.0));
        self.series.draw(canvas, place);
        canvas.attach(dial.area(), "curves", || {
            json!({
                "names": ["Angle (°)", format!("Level ({})", self.unit)],
                "centre": [dial.centre.0, dial.centre.1],
                "curves": self.series.readout(),
            })
        });
    }

    fn height(&self) -> f64 {
        self.dial().area().bottom() + 32.0 + self.series.legend_height()
    }

    fn colour_labels(&self) -> Vec<&str> {
        self.series.colour_labels()
    }
}
