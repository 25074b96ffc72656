//! Coloured dots in space.

use super::Plot;
use super::camera::{AXES, Camera};
use super::canvas::{Anchor, Canvas, PANEL, REFERENCE};
use super::colour::Colours;
use super::frame::ROOM;
use super::scatter::spacing;
use beamwright_core::Vec3;
use beamwright_core::array::Bounds;

/// One element of a [`Cloud`].
pub(crate) struct Dot {
    pub(crate) position: Vec3,
    /// A unit vector, drawn as a short stroke.
    pub(crate) normal: Vec3,
    /// NaN makes the dot hollow.
    pub(crate) value: f64,
}

/// Dots in space, with the axes and the size of the box that holds them.
pub(crate) struct Cloud {
    pub(crate) title: String,
    /// The unit of the positions.
    pub(crate) unit: &'static str,
    pub(crate) dots: Vec<Dot>,
    pub(crate) colours: Colours,
}

impl Plot for Cloud {
    fn draw(&self, canvas: &mut Canvas) {
        canvas.title(&self.title);
        let positions = || self.dots.iter().map(|dot| dot.position);
        let bounds = Bounds::of(positions());
        let (centre, size) = (bounds.centre(), bounds.size());
        let axes = AXES.map(|(name, axis)| {
            (name, [centre, centre + axis * (size.dot(axis) / 2.0 + 0.16 * size.norm())])
        });
        let camera = Camera::framing([35.0, 24.0], positions().chain(axes.map(|axis| axis.1[1])));
        axes.iter().for_each(|(name, ends)| camera.draw_axis(canvas, name, *ends));

        let mut seen: Vec<_> =
            self.dots.iter().map(|dot| (camera.project(dot.position), dot)).collect();
        seen.sort_by(|a, b| a.0.1.total_cmp(&b.0.1));
        let pixels: Vec<_> = seen.iter().map(|((pixel, _), _)| *pixel).collect();
        let radius = (0.6 * spacing(&pixels)).clamp(2.5, 10.0);
        let scale = self.colours.axis(self.dots.iter().map(|dot| dot.value));
        for ((pixel, _), dot) in seen {
            let normal = camera.turn(dot.normal);
            let tip = (pixel.0 + 2.4 * radius * normal.x, pixel.1 - 2.4 * radius * normal.y);
            canvas.path(&[pixel, tip], REFERENCE, 0.8, false);
            match self.colours.hex(scale.fraction(dot.value)) {
                Some(fill) => canvas.circle(pixel, radius, &fill, "#fff"),
                None => canvas.circle(pixel, radius, "#fff", "#aaa"),
            }
        }
        let decimals = if size.norm() < 100.0 { 2 } else { 0 };
        let [x, y, z] = [size.x, size.y, size.z].map(|side| format!("{side:.decimals$}"));
        let caption = format!("{x} × {y} × {z} {} along x, y and z", self.unit);
        if size.norm().is_finite() {
            canvas.label((12.0, PANEL.1 - 12.0), Anchor::Start, &caption);
        }
        self.colours.draw_bar(canvas, scale, ROOM);
    }
}
