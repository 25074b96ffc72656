//! The near field over a plane or a sphere, as a table or a picture.

use super::Grid;
use crate::Result;
use crate::output::write_csv;
use crate::plot::{Colours, Figure, HeatMap};
use beamwright_core::Vec3;
use beamwright_core::waves::{Field, Triad, axial_ratio};
use std::path::Path;

/// How far below the strongest point the colours reach, in dB.
const RANGE: f64 = 50.0;
const AXES: [&str; 3] = ["x (m)", "y (m)", "z (m)"];

/// A grid of points in space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Screen {
    /// A rectangle with the sides `span`. A row runs along the first of `axes`; x is 0 and z is 2.
    Plane { axes: [usize; 2], centre: Vec3, span: [f64; 2], shape: (usize, usize) },
    /// A sphere about the origin.
    Sphere { radius: f64, grid: Grid },
}

impl Screen {
    pub(crate) fn points(&self) -> Vec<Vec3> {
        let (rows, columns) = self.shape();
        let point = |index: usize| match *self {
            Self::Plane { axes, centre, span, .. } => {
                let mut step = [0.0; 3];
                step[axes[0]] = span[0] * ((index % columns) as f64 / (columns - 1) as f64 - 0.5);
                step[axes[1]] = span[1] * ((index / columns) as f64 / (rows - 1) as f64 - 0.5);
                centre + Vec3::new(step[0], step[1], step[2])
            }
            Self::Sphere { radius, grid } => {
                let (theta, phi) = grid.angles(index);
                Triad::new(theta, phi).radial * radius
            }
        };
        (0..rows * columns).map(point).collect()
    }

    fn shape(&self) -> (usize, usize) {
        match self {
            Self::Plane { shape, .. } | Self::Sphere { grid: Grid { shape, .. }, .. } => *shape,
        }
    }
}

/// The field at each point of a screen, where it is known.
pub(crate) struct Map {
    pub(crate) screen: Screen,
    pub(crate) fields: Vec<Option<Field>>,
}

impl Map {
    /// Writes E in V/m, H in A/m and the power flow in W/m². On a sphere their components are
    /// along r, θ and φ. An unknown field leaves its cells empty.
    pub(crate) fn write_csv(&self, path: &Path) -> Result<()> {
        let (place, parts) = match self.screen {
            Screen::Plane { .. } => (["x_m", "y_m", "z_m"], ["x", "y", "z"]),
            Screen::Sphere { .. } => (["radius_m", "theta_deg", "phi_deg"], ["r", "theta", "phi"]),
        };
        let phasors =
            ["e", "h"].map(|v| parts.map(|p| ["re", "im"].map(|n| format!("{v}_{p}_{n}"))));
        let flows = parts.map(|part| format!("s_{part}"));
        let names = phasors.as_flattened().as_flattened().iter().chain(&flows).map(String::as_str);
        let names: Vec<_> = place.into_iter().chain(names).collect();
        let points = self.screen.points();
        let rows = self.fields.iter().zip(points).enumerate().map(|(index, (field, point))| {
            let (place, axes) = self.frame(index, point);
            let mut row = place.to_vec();
            if let Some(field) = field {
                let phasors =
                    [field.e(), field.h()].map(|vector| axes.map(|axis| vector.along(axis)));
                row.extend(phasors.as_flattened().iter().flat_map(|part| [part.re, part.im]));
                row.extend(axes.map(|axis| field.power_flow().dot(axis)));
            }
            row.resize(names.len(), f64::NAN);
            row
        });
        write_csv(path, &names, rows)
    }

    /// A point's coordinates, and the axes of its vectors.
    fn frame(&self, index: usize, point: Vec3) -> ([f64; 3], [Vec3; 3]) {
        let Screen::Sphere { radius, grid } = self.screen else {
            let axes =
                [Vec3::new(1.0, 0.0, 0.0), Vec3::new(0.0, 1.0, 0.0), Vec3::new(0.0, 0.0, 1.0)];
            return ([point.x, point.y, point.z], axes);
        };
        let ([theta, phi], angles) = (grid.degrees(index), grid.angles(index));
        let triad = Triad::new(angles.0, angles.1);
        ([radius, theta, phi], [triad.radial, triad.theta, triad.phi])
    }

    /// The strength of E, the power flow, the phase of the strongest component, and the axial ratio.
    pub(crate) fn figure(&self) -> Figure {
        let power = |part: usize| -> f64 {
            self.fields.iter().flatten().map(|f| f.e().components()[part].norm_sqr()).sum()
        };
        let part = (0..3).max_by(|&a, &b| power(a).total_cmp(&power(b))).unwrap_or(0);
        let phase = self.values(|field| field.e().components()[part].arg().to_degrees());
        let ratio = self
            .values(|field| axial_ratio(field.e()).map_or(f64::NAN, |r| 20.0 * r.min(1e3).log10()));
        Figure::default()
            .with(self.levels("Electric field", "Peak value (dB V/m)", |f| f.e().norm_sqr()))
            .with(self.levels("Power flow", "dB W/m²", |field| field.power_flow().norm()))
            .with(self.panel(
                &format!("Phase of E{}", &AXES[part][..1]),
                phase,
                Colours::phase("Degrees"),
            ))
            .with(self.panel("Axial ratio", ratio, Colours::between("dB", 0.0, 40.0)))
    }

    fn values(&self, value: impl Fn(&Field) -> f64) -> Vec<f64> {
        self.fields.iter().map(|field| field.as_ref().map_or(f64::NAN, &value)).collect()
    }

    fn levels(&self, title: &str, unit: &str, power: impl Fn(&Field) -> f64) -> HeatMap {
        let levels = self.values(|field| 10.0 * power(field).max(1e-300).log10());
        let top = levels.iter().copied().fold(f64::MIN, f64::max);
        let bottom = levels.iter().copied().fold(top - 1.0, f64::min).max(top - RANGE);
        self.panel(title, levels, Colours::between(unit, bottom, top))
    }

    fn panel(&self, title: &str, values: Vec<f64>, colours: Colours) -> HeatMap {
        let [x, y] = match self.screen {
            Screen::Plane { axes, centre, span, .. } => [0, 1].map(|side| {
                let (axis, span) = (axes[side], span[side]);
                let middle = [centre.x, centre.y, centre.z][axis];
                (AXES[axis], (middle - 0.5 * span, middle + 0.5 * span))
            }),
            Screen::Sphere { grid, .. } => {
                [("φ (°)", (0.0, 360.0)), ("θ (°)", (0.0, grid.theta_max.degrees()))]
            }
        };
        HeatMap::new(title, x, y, self.screen.shape().1, values, colours)
    }
}
