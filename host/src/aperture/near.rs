//! An aperture's field at points and on surfaces.

use super::far::level_db;
use super::plan::{NODE_COST, check_cost};
use super::planes::each;
use super::sphere::on_sphere;
use super::{FlatAperture, Plane, SpherePoint, fields};
use crate::output::{write_csv, write_npy};
use crate::waves::{Linspace, MAX_SURFACE_POINTS, MAX_VECTOR_POINTS};
use crate::waves::{Surface, SurfaceDefaults, SurfaceSpec};
use crate::{Error, Result, progress};
use beamwright_core::aperture::{Aperture, Model};
use beamwright_core::{Complex64, Length, Vec3};
use serde::Serialize;
use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::path::Path;

/// The most values of z. Each is planned on its own.
const MAX_DISTANCES: usize = 100_000;

/// A complex number, as the JSON form gives it.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Phasor {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
}

/// A vector of phasors.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct PhasorVector {
    /// The component along x.
    pub x: Phasor,
    /// The component along y.
    pub y: Phasor,
    /// The component along z.
    pub z: Phasor,
}

/// The field at one point, relative to the aperture's own.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AperturePoint {
    /// The point's x.
    pub x_m: f64,
    /// The point's y.
    pub y_m: f64,
    /// The point's z.
    pub z_m: f64,
    /// `reactive`, `near`, `Fresnel` or `far`.
    pub zone: &'static str,
    /// The real part.
    pub field_re: f64,
    /// The imaginary part.
    pub field_im: f64,
    /// The level.
    pub field_db: f64,
    /// The phase.
    pub field_phase_deg: f64,
    /// The whole vector, by the vector model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub e: Option<PhasorVector>,
    /// Its size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field_total: Option<f64>,
    /// Says so if the model does not hold there.
    pub warnings: Vec<String>,
}

/// The field at each point of a surface, relative to the aperture's own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ApertureScan {
    /// Where it is sampled.
    pub surface: Surface,
    /// The field, row after row. On a sphere it is the right-hand component about the radius.
    pub field: Vec<Complex64>,
    /// On a sphere, the other components and the power flow; otherwise empty.
    pub components: Vec<SpherePoint>,
    /// Says so if the model does not hold somewhere.
    pub warnings: Vec<String>,
}

impl FlatAperture {
    /// The field at `point`, in metres.
    pub fn field_at(&self, model: Model, point: Vec3) -> Result<AperturePoint> {
        let source = self.source()?;
        let blame = |cause| Error::from(cause).about("at_point");
        let field = source.field(model, point).map_err(blame)?;
        let e = (model == Model::Vector).then(|| source.vector_field(point));
        let e = e.transpose().map_err(blame)?;
        let components = e.map(|e| e.components().map(|part| Phasor { re: part.re, im: part.im }));
        Ok(AperturePoint {
            x_m: point.x,
            y_m: point.y,
            z_m: point.z,
            zone: self.zone(&source, point),
            field_re: field.re,
            field_im: field.im,
            field_db: level_db(field),
            field_phase_deg: field.arg().to_degrees(),
            e: components.map(|[x, y, z]| PhasorVector { x, y, z }),
            field_total: e.map(|e| e.norm()),
            warnings: self.range_warning(&source, model, [point].into_iter()).into_iter().collect(),
        })
    }

    /// The field at each of `points`, in metres, and warnings.
    pub fn fields_at(
        &self,
        model: Model,
        points: &[Vec3],
    ) -> Result<(Vec<Complex64>, Vec<String>)> {
        let source = self.source()?;
        points.iter().try_for_each(|&point| source.check_point(point))?;
        let sampled = points.iter().step_by(points.len() / 1000 + 1);
        let work: f64 = sampled.clone().map(|&point| source.field_work(model, point)).sum();
        check_cost(NODE_COST * work * points.len() as f64 / sampled.len().max(1) as f64)?;
        let bar = progress::bar("Field", points.len());
        let fields = each(points.len(), &bar, |n| Ok(source.field(model, points[n])?))?;
        Ok((fields, Vec::from_iter(self.range_warning(&source, model, points.iter().copied()))))
    }

    /// The surface that `spec` asks for. By default it holds the aperture, its beam and a few
    /// side lobes.
    pub fn surface(&self, spec: &SurfaceSpec) -> Result<Surface> {
        let source = self.source()?;
        let (outline, wavelength) = (source.outline(), source.wavelength().metres());
        let ([u, v], [x, y]) = (source.central_ray(), outline.centre());
        let tangent = (u.hypot(v) / (1.0 - u * u - v * v).max(0.0).sqrt()).min(3.0);
        let halves = outline.half_sides().into_iter().filter(|&half| half > 0.0);
        let spread = (2.0 * wavelength / halves.fold(f64::MAX, f64::min)).min(1.5);
        let width = &|z: f64| {
            2.0 * ((1.5 * outline.reach()).max(z * spread) + x.abs().max(y.abs()) + z * tangent)
        };
        let defaults =
            SurfaceDefaults { middle: 0.0, width, phis: 73, is_strip: outline.is_line() };
        spec.resolve(self.frequency, &defaults)
    }

    /// The field on a surface, within 1e-5 of the beam's. A sphere needs [`Model::Vector`].
    pub fn scan(&self, model: Model, surface: &Surface) -> Result<ApertureScan> {
        let source = self.source()?;
        let blame = |error: Error| error.about(surface.name());
        let mut scan = ApertureScan {
            surface: *surface,
            field: Vec::new(),
            components: Vec::new(),
            warnings: Vec::new(),
        };
        if let Surface::Sphere { radius, grid } = surface {
            if model != Model::Vector {
                let cause = "it needs `model` vector, the only one that holds behind the aperture";
                return Err(Error::argument("sphere", cause));
            }
            surface.check_size(MAX_VECTOR_POINTS)?;
            scan.components = on_sphere(&source, *radius, grid).map_err(blame)?;
            scan.field = scan.components.iter().map(|point| point.right).collect();
        } else {
            surface.check_size(MAX_SURFACE_POINTS)?;
            scan.field = fields(&source, model, &planes(surface)?).map_err(blame)?;
            scan.warnings.extend(self.range_warning(&source, model, surface.points()));
        }
        Ok(scan)
    }

    /// The zone of a point, by its distance from the aperture's centre.
    fn zone(&self, source: &Aperture, point: Vec3) -> &'static str {
        let [x, y] = source.outline().centre();
        let y = if source.outline().is_line() { point.y } else { y };
        let range = Length::from_metres((point - Vec3::new(x, y, 0.0)).norm());
        match range {
            _ if range < self.zones.reactive_to => "reactive",
            _ if range >= self.zones.far_field_from => "far",
            _ if range >= self.zones.fresnel_from => "Fresnel",
            _ => "near",
        }
    }

    /// Says so if an approximate model is used where it does not hold.
    fn range_warning(
        &self,
        source: &Aperture,
        model: Model,
        points: impl Iterator<Item = Vec3>,
    ) -> Option<String> {
        let (name, from) = match model {
            Model::Fraunhofer => ("Fraunhofer", self.zones.far_field_from),
            Model::Fresnel => ("Fresnel", self.zones.fresnel_from),
            _ => return None,
        };
        let from = from.metres().max(self.zones.reactive_to.metres());
        let limit = self.spec.phase_limit.radians() * (1.0 + 1e-9);
        let is_poor = |point: Vec3| {
            let point = if source.outline().is_line() { Vec3 { y: 0.0, ..point } } else { point };
            (point.norm() < from * (1.0 - 1e-9), phase_error(source, model, point) > limit)
        };
        let fault = match points.map(is_poor).max()? {
            (true, _) => format!("the {name} model holds only from {from:.4} m"),
            (_, true) if source.outline().centre() != [0.0; 2] => format!(
                "the {name} model exceeds the phase limit, since the aperture or the point is too \
                 far off the axis"
            ),
            (_, true) => format!("this far off the axis the {name} model exceeds the phase limit"),
            _ => return None,
        };
        Some(fault + "; use the exact model")
    }
}

/// The most radians by which an approximate model misjudges the path to `point` from a circle
/// round the aperture. The models expand about the origin, wherever the aperture is.
fn phase_error(source: &Aperture, model: Model, point: Vec3) -> f64 {
    const H: f64 = FRAC_1_SQRT_2;
    const ROUND: [[f64; 2]; 4] = [[1.0, 0.0], [H, H], [0.0, 1.0], [-H, H]];
    let (outline, range) = (source.outline(), point.norm());
    let ([x, y], radius) = (outline.centre(), outline.extent().metres() / 2.0);
    let error = |[across, up]: [f64; 2], offset: f64| {
        let place = Vec3::new(x + offset * across, y + offset * up, 0.0);
        let (square, ahead) = (place.dot(place), place.dot(point));
        let excess = (square - 2.0 * ahead) / ((point - place).norm() + range);
        let curvature = if model == Model::Fresnel { 0.5 * square } else { 0.0 };
        (excess - (curvature - ahead) / range).abs()
    };
    let sides = &ROUND[..if outline.is_line() { 1 } else { 4 }];
    let errors = sides.iter().map(|&side| error(side, radius).max(error(side, -radius)));
    TAU / source.wavelength().metres() * errors.fold(0.0, f64::max)
}

/// A flat surface as planes across the axis.
fn planes(surface: &Surface) -> Result<Vec<Plane>> {
    let on_axis = Linspace::single(0.0);
    let (x, y, z) = match *surface {
        Surface::Plane { x, y, z } => (x, y, Linspace::single(z)),
        Surface::Section { x, z } => (x, on_axis, z),
        Surface::Axis { z } => (on_axis, on_axis, z),
        Surface::Sphere { .. } => return Ok(Vec::new()),
    };
    if z.count > MAX_DISTANCES {
        let cause = format!("there may be at most {MAX_DISTANCES} values of z");
        return Err(Error::argument("samples", cause));
    }
    Ok(z.values().map(|z| Plane { x, y, z }).collect())
}

impl ApertureScan {
    /// The index of the strongest sample; of equal ones, the first.
    pub fn strongest(&self) -> usize {
        let power = |index: usize| self.field[index].norm_sqr();
        let stronger = |best, n| if power(n) > power(best) * (1.0 + 1e-9) { n } else { best };
        (0..self.field.len()).fold(0, stronger)
    }

    /// The coordinates of a sample, with their names: x, y and z in metres, or θ and φ in degrees.
    pub fn coordinates(&self, index: usize) -> Vec<(&'static str, f64)> {
        if let Surface::Sphere { grid, .. } = self.surface {
            return ["theta_deg", "phi_deg"].into_iter().zip(grid.degrees(index)).collect();
        }
        let Vec3 { x, y, z } = self.surface.point(index);
        vec![("x_m", x), ("y_m", y), ("z_m", z)]
    }

    /// Writes the field as a NumPy array of the surface's shape.
    pub fn write_npy(&self, path: &Path) -> Result<()> {
        write_npy(path, self.surface.shape(), &self.field)
    }

    /// Writes each point and its field as a table.
    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let mut names: Vec<_> = self.coordinates(0).into_iter().map(|column| column.0).collect();
        names.extend(["re", "im", "level_db", "phase_deg"]);
        names.extend(self.components.first().into_iter().flat_map(|_| ["left", "radial", "flux"]));
        let rows = self.field.iter().enumerate().map(|(index, &field)| {
            let mut row: Vec<_> = self.coordinates(index).into_iter().map(|cell| cell.1).collect();
            row.extend([field.re, field.im, level_db(field), field.arg().to_degrees()]);
            row.extend(
                self.components.get(index).into_iter().flat_map(|p| [p.left, p.radial, p.flux]),
            );
            row
        });
        write_csv(path, &names, rows)
    }
}
