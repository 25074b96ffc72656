//! A pattern in three dimensions: a surface whose distance and colour show the level in decibels.

use super::Plot;
use super::axis::PlotAxis;
use super::camera::{AXES, Camera, STAGE};
use super::canvas::Canvas;
use super::colour::Colours;
use super::frame::ROOM;
use crate::field::Grid;
use base64::Engine;
use beamwright_core::Vec3;
use serde_json::{Value, json};

/// Pixels of the image to each pixel of the drawing.
const FINENESS: f64 = 2.5;
/// Where the light comes from: rightwards, upwards and towards the viewer.
const LIGHT: Vec3 = Vec3::new(-0.36, 0.48, 0.8);
/// The most steps in θ that a page keeps for turning the surface.
const LIVE_STEPS: usize = 360;

/// Levels over the whole sphere.
pub(crate) struct Surface {
    title: String,
    grid: Grid,
    scale: PlotAxis,
    /// Each direction's level, from 0 at the floor to 1 at the top.
    radii: Vec<f64>,
    colours: Colours,
    /// How far x, y and z are drawn. The peak is at 1.
    axes: [f64; 3],
}

/// A corner of the mesh, on the image.
#[derive(Clone, Copy)]
struct Vertex {
    at: Vec3,
    radius: f64,
}

impl Surface {
    /// `levels` are on `grid`, row by row. Those at the bottom of `range` lie at the origin.
    pub(crate) fn new(
        title: &str,
        label: &str,
        grid: Grid,
        levels: &[f64],
        range: [f64; 2],
    ) -> Self {
        let scale = PlotAxis::over(range, false);
        let radius =
            |&level: &f64| if level > range[0] { scale.fraction(level).min(1.0) } else { 0.0 };
        let colours = Colours::between(label, range[0], range[1]);
        let radii: Vec<f64> = levels.iter().map(radius).collect();
        let widths = radii.chunks(grid.columns()).enumerate().map(|(row, radii)| {
            grid.theta(row).radians().sin() * radii.iter().copied().fold(0.0, f64::max)
        });
        let across = (1.3 * widths.fold(0.0, f64::max)).max(0.75);
        Self { title: title.into(), grid, scale, radii, colours, axes: [across, across, 1.1] }
    }

    /// A view from which the highest lobe is seen from the side, and all three axes show.
    fn camera(&self, points: &[Vec3]) -> Camera {
        let peak = points.iter().max_by(|a, b| a.norm().total_cmp(&b.norm()));
        let peak = peak.copied().unwrap_or_default();
        let tips = AXES.iter().zip(self.axes).map(|(axis, length)| axis.1 * length);
        let end_on = |azimuth: &f64| {
            let (sin, cos) = azimuth.to_radians().sin_cos();
            (peak.x * cos + peak.y * sin - 0.2).abs()
        };
        let azimuth = [35.0, 62.0, -35.0, -62.0, 125.0].into_iter().min_by(|a, b| {
            // The usual view is kept unless another is clearly better.
            (end_on(a).max(0.3)).total_cmp(&end_on(b).max(0.3))
        });
        Camera::framing([azimuth.unwrap_or(35.0), 22.0], points.iter().copied().chain(tips))
    }

    fn paint(&self, camera: &Camera, points: &[Vec3]) -> Image {
        let vertex = |(&point, &radius): (&Vec3, &f64)| {
            let ((x, y), nearness) = camera.project(point);
            Vertex { at: Vec3::new(x - STAGE.left, y - STAGE.top, nearness) * FINENESS, radius }
        };
        let vertices: Vec<_> = points.iter().zip(&self.radii).map(vertex).collect();
        let rows: Vec<_> = vertices.chunks_exact(self.grid.columns()).collect();
        let mut image = Image::new((STAGE.width * FINENESS) as usize);
        for pair in rows.windows(2) {
            for (upper, lower) in pair[0].windows(2).zip(pair[1].windows(2)) {
                let normal = (lower[1].at - upper[0].at).cross(upper[1].at - lower[0].at);
                // The image's y runs downwards.
                let facing = Vec3::new(normal.x, -normal.y, normal.z).dot(LIGHT) / normal.norm();
                let brightness = 0.62 + 0.38 * facing.abs();
                for corners in [[upper[0], lower[0], lower[1]], [upper[0], lower[1], upper[1]]] {
                    image.fill(corners, |radius| shaded(self.colours.at(radius), brightness));
                }
            }
        }
        image
    }

    /// What a page's script needs to draw the surface from any side.
    fn mesh(&self, camera: &Camera) -> Value {
        let steps = self.grid.rows() - 1;
        let stride = (1..=steps).find(|n| steps.is_multiple_of(*n) && steps / n <= LIVE_STEPS);
        let stride = stride.unwrap_or(1);
        let rows = self.radii.chunks_exact(self.grid.columns()).step_by(stride);
        let radii = rows.flat_map(|row| row.iter().step_by(stride));
        let radii: Vec<_> = radii.map(|radius| (radius * 255.0).round() as u8).collect();
        let colours = (0..=255).flat_map(|step| self.colours.at(f64::from(step) / 255.0));
        let base64 = |bytes: &[u8]| base64::engine::general_purpose::STANDARD.encode(bytes);
        json!({
            "rows": steps / stride + 1,
            "radii": base64(&radii),
            "colours": base64(&colours.collect::<Vec<_>>()),
            "angles": camera.angles,
            "light": [LIGHT.x, LIGHT.y, LIGHT.z],
            "axes": self.axes,
        })
    }
}

fn shaded([red, green, blue, _]: [u8; 4], brightness: f64) -> [u8; 4] {
    // Few distinct shades keep an embedded image small.
    let brightness = (brightness * 48.0).round() / 48.0;
    let [red, green, blue] = [red, green, blue].map(|part| (f64::from(part) * brightness) as u8);
    [red, green, blue, 255]
}

/// A square of pixels, each showing the nearest triangle so far.
struct Image {
    side: usize,
    pixels: Vec<[u8; 4]>,
    nearness: Vec<f64>,
}

impl Image {
    fn new(side: usize) -> Self {
        let area = side * side;
        Self { side, pixels: vec![[255; 4]; area], nearness: vec![f64::NEG_INFINITY; area] }
    }

    fn fill(&mut self, corners: [Vertex; 3], colour: impl Fn(f64) -> [u8; 4]) {
        let [a, b, c] = corners.map(|corner| corner.at);
        let area = (b - a).cross(c - a).z;
        if !area.is_normal() {
            return;
        }
        let span = |[a, b, c]: [f64; 3]| {
            a.min(b).min(c).ceil() as usize..(a.max(b).max(c) as usize + 1).min(self.side)
        };
        let (columns, rows) = (span([a.x, b.x, c.x]), span([a.y, b.y, c.y]));
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            let point = Vec3::new(column as f64, row as f64, 0.0);
            let weights =
                [(b, c), (c, a), (a, b)].map(|(p, q)| (p - point).cross(q - point).z / area);
            let blend = |of: fn(&Vertex) -> f64| (0..3).map(|n| weights[n] * of(&corners[n])).sum();
            let (index, nearness) = (row * self.side + column, blend(|corner| corner.at.z));
            if weights.iter().all(|&weight| weight > -1e-9) && nearness > self.nearness[index] {
                self.nearness[index] = nearness;
                self.pixels[index] = colour(blend(|corner| corner.radius));
            }
        }
    }

    fn hides(&self, camera: &Camera, point: Vec3) -> bool {
        let ((x, y), nearness) = camera.project(point);
        let [column, row] = [x - STAGE.left, y - STAGE.top].map(|at| (at * FINENESS) as usize);
        self.nearness.get(row * self.side + column).is_some_and(|&near| near > nearness * FINENESS)
    }
}

impl Plot for Surface {
    fn draw(&self, canvas: &mut Canvas) {
        let directions = self.grid.directions().zip(&self.radii);
        let points: Vec<_> = directions.map(|(unit, &radius)| unit.vector() * radius).collect();
        let camera = self.camera(&points);
        let image = self.paint(&camera, &points);
        canvas.image(STAGE, image.side, &image.pixels);
        for ((name, axis), length) in AXES.into_iter().zip(self.axes) {
            // An axis is drawn from where it last comes out of the surface.
            let inwards = (0..200).rev().map(|step| axis * (length * f64::from(step) / 200.0));
            let start = inwards.take_while(|&point| !image.hides(&camera, point)).last();
            let tip = axis * length;
            camera.draw_axis(canvas, name, [start.unwrap_or(tip * 0.99), tip]);
        }
        canvas.title(&self.title);
        self.colours.draw_bar(canvas, self.scale, ROOM);
        canvas.attach(STAGE, "surface", || self.mesh(&camera));
    }
}
