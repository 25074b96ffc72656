//! Patterns in decibels on polar axes.

use super::Plot;
use super::axis::Axis;
use super::canvas::{Anchor, Canvas, GRID, INK, PANEL, Point};
use super::series::{Series, Stroke};

/// Curves through (degrees, dB) points, with 0° at the top and positive angles to the right.
pub(crate) struct Polar {
    title: String,
    floor_db: f64,
    series: Series,
}

impl Polar {
    /// A chart with `floor_db` at its centre.
    pub(crate) fn new(title: &str, floor_db: f64) -> Self {
        Self { title: title.into(), floor_db, series: Series::default() }
    }

    pub(crate) fn line(mut self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.series.add(label, Stroke::Solid, points);
        self
    }

    pub(crate) fn dashed(mut self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.series.add(label, Stroke::Dashed, points);
        self
    }
}

impl Plot for Polar {
    fn draw(&self, canvas: &mut Canvas) {
        canvas.title(&self.title);
        let radius = (PANEL.1 - 92.0 - self.series.draw_legend(canvas)) / 2.0;
        let centre = (PANEL.0 / 2.0, 58.0 + radius);
        let place = |degrees: f64, distance: f64| {
            let (sin, cos) = degrees.to_radians().sin_cos();
            (centre.0 + distance * sin, centre.1 - distance * cos)
        };
        // The rim is the multiple of 5 dB that just holds the curves.
        let rims = self.series.points().map(|(_, db)| ((db - 0.05) / 5.0).ceil() * 5.0);
        let levels =
            Axis::over(rims.filter(|&db| db > self.floor_db).chain([self.floor_db]), false);
        let rings = levels.ticks(6.0);
        for degrees in (-150..=180).step_by(30) {
            canvas.rule(centre, place(degrees.into(), radius), GRID);
            let label = format!("{degrees}°").replace('-', "−");
            let (x, y) = place(degrees.into(), radius + 13.0);
            canvas.text((x + 12.0 * (x - centre.0) / radius, y), Anchor::Middle, &label);
        }
        for (share, _) in &rings {
            canvas.circle(centre, share.max(0.0) * radius, "none", GRID);
        }
        canvas.circle(centre, radius, "none", INK);
        self.series.draw(canvas, |(degrees, db)| {
            place(degrees, levels.share(db).clamp(0.0, 1.0) * radius)
        });
        for (share, label) in rings.iter().filter(|ring| ring.0 > 0.05) {
            let (x, y) = place(180.0, share * radius - 9.0);
            canvas.text((x + 3.0, y), Anchor::Start, &format!("{label} dB"));
        }
    }
}
