//! Pictures of a pattern and of a layout.

use super::{Pattern, Squint, cut_angles};
use crate::Result;
use crate::array::{Array, Beam};
use crate::plot::{Chart, Colours, Figure, HeatMap, Polar, Scatter};
use beamwright_core::array::{Axis, Bounds};
use beamwright_core::{Angle, Complex64, Direction, Vec3};

/// The most dots in a picture of a layout.
const MAX_DOTS: usize = 20_000;

/// One kind of picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum View {
    /// The cut in the beam's plane
    Cut,
    /// The same cut on polar axes
    Polar,
    /// The front half of the sphere over u and v
    Uv,
    /// The elements, coloured by phase and by amplitude
    Layout,
    /// The pointing error and the level over --band
    Squint,
}

/// Everything that the pictures of one beam are drawn from.
pub(crate) struct Pictures<'a> {
    pub(crate) beam: &'a Beam,
    pub(crate) shown: &'a Pattern<'a>,
    /// The pattern to compare a quantised one with.
    pub(crate) ideal: Option<&'a Pattern<'a>>,
    /// The weights behind `shown`.
    pub(crate) weights: &'a [Complex64],
    /// The angles of the cut, in degrees.
    pub(crate) thetas: &'a [f64],
    pub(crate) squint: Option<&'a Squint>,
    pub(crate) floor_db: f64,
}

type Curve = Vec<(f64, f64)>;

impl Pictures<'_> {
    /// The panels of `views`, in order.
    pub(crate) fn figure(&self, views: &[View]) -> Result<Figure> {
        views.iter().try_fold(Figure::default(), |figure, view| {
            Ok(match view {
                View::Cut => figure.with(self.cartesian()?),
                View::Polar => figure.with(self.polar()?),
                View::Uv => figure.with(self.map()?),
                View::Layout => layout_plot(figure, self.shown.array, self.weights),
                View::Squint => {
                    self.squint.into_iter().flat_map(Squint::charts).fold(figure, Figure::with)
                }
            })
        })
    }

    fn cut_title(&self) -> String {
        let phi = (self.beam.phi.degrees() * 100.0).round() / 100.0 + 0.0;
        format!("{} at {}, φ = {phi}°", self.shown.array.name(), self.shown.array.frequency())
    }

    fn curve(&self, pattern: &Pattern, thetas: &[f64]) -> Result<Curve> {
        let levels = pattern.cut(thetas, self.beam.phi)?.into_iter().map(pattern.scale()?);
        Ok(thetas.iter().copied().zip(levels).collect())
    }

    fn cartesian(&self) -> Result<Chart> {
        let chart = Chart::new(&self.cut_title(), "θ (°)", "Level relative to the peak (dB)");
        let shown = self.curve(self.shown, self.thetas)?;
        let chart = match self.ideal {
            Some(ideal) => {
                chart.line("Quantised", shown).dashed("Ideal", self.curve(ideal, self.thetas)?)
            }
            None => chart.line("Ideal", shown),
        };
        let nulls = self.beam.nulls.iter().filter_map(|&null| theta_in_plane(null, self.beam.phi));
        Ok(nulls
            .fold(chart, |chart, theta| chart.vertical("null", theta))
            .y_range(self.floor_db, 2.0))
    }

    fn polar(&self) -> Result<Polar> {
        let thetas = cut_angles(180.0, self.shown.array.cut_step());
        let (polar, shown) =
            (Polar::new(&self.cut_title(), self.floor_db), self.curve(self.shown, &thetas)?);
        Ok(match self.ideal {
            Some(ideal) => {
                polar.line("Quantised", shown).dashed("Ideal", self.curve(ideal, &thetas)?)
            }
            None => polar.line("Ideal", shown),
        })
    }

    fn map(&self) -> Result<HeatMap> {
        let half = (4.0 / self.shown.array.lobe_width()).clamp(160.0, 500.0) as i32;
        let sines = || (-half..=half).map(|n| f64::from(n) / f64::from(half));
        let direction =
            |u: f64, v: f64| Direction::of(Vec3::new(u, v, (1.0 - u * u - v * v).sqrt())).ok();
        let pixels: Vec<_> = sines().flat_map(|v| sines().map(move |u| direction(u, v))).collect();
        let visible: Vec<_> = pixels.iter().flatten().copied().collect();
        let mut levels = self.shown.fields(&visible)?.into_iter().map(self.shown.scale()?);
        let values =
            pixels.iter().map(|pixel| pixel.and_then(|_| levels.next()).unwrap_or(f64::NAN));
        Ok(HeatMap::new(
            if self.ideal.is_some() {
                "Quantised pattern in front"
            } else {
                "Ideal pattern in front"
            },
            ("u = sin θ cos φ", (-1.0, 1.0)),
            ("v = sin θ sin φ", (-1.0, 1.0)),
            sines().count(),
            values.collect(),
            Colours::between("Level (dB)", self.floor_db, 0.0),
        ))
    }
}

/// The signed θ of `direction` in degrees, if it lies in the plane `phi`.
fn theta_in_plane(direction: Direction, phi: Angle) -> Option<f64> {
    let (unit, (sin, cos)) = (direction.vector(), phi.sin_cos());
    let is_in_plane = (unit.y * cos - unit.x * sin).abs() < 1e-6;
    is_in_plane.then(|| (unit.x * cos + unit.y * sin).atan2(unit.z).to_degrees())
}

/// Adds the elements to `figure`, coloured by phase and by amplitude. One that is off is hollow.
pub(crate) fn layout_plot(figure: Figure, array: &Array, weights: &[Complex64]) -> Figure {
    let size = Bounds::of(array.positions().iter().copied()).size();
    let [across, up] = match size {
        _ if size.z > 0.0 && size.y == 0.0 => [(Axis::X, "x"), (Axis::Z, "z")],
        _ if size.z > 0.0 && size.x == 0.0 => [(Axis::Y, "y"), (Axis::Z, "z")],
        _ => [(Axis::X, "x"), (Axis::Y, "y")],
    };
    let (scale, unit) = if size.norm() < 2.0 { (1e3, "mm") } else { (1.0, "m") };
    let stride = weights.len().div_ceil(MAX_DOTS);
    let panel = |title: &str, value: fn(Complex64) -> f64, colours| {
        let dots = array.positions().iter().zip(weights).step_by(stride).map(|(&at, &weight)| {
            let value = if weight.norm() < 1e-12 { f64::NAN } else { value(weight) };
            (across.0.of(at) * scale, up.0.of(at) * scale, value)
        });
        let title =
            if stride > 1 { format!("{title}, one element in {stride}") } else { title.into() };
        let [x, y] = [across, up].map(|(_, name)| format!("{name} ({unit})"));
        Scatter::new(&title, &x, &y, dots, colours)
    };
    figure
        .with(panel(
            "Element phases",
            |weight| weight.arg().to_degrees(),
            Colours::phase("Phase (°)"),
        ))
        .with(panel("Element amplitudes", Complex64::norm, Colours::between("Amplitude", 0.0, 1.0)))
}
