//! Fields at many points, each plane by the quickest of four methods.

use super::grid::Grid;
use super::plan::{Batch, Method, Survey, batches, paraxial_layout};
use crate::{Error, Result, progress};
use beamwright_core::aperture::{Aperture, Model, Paraxial};
use beamwright_core::{Complex64, Vec3};
use indicatif::ProgressBar;
use rayon::prelude::*;

const MAX_POINTS: f64 = (1 << 24) as f64;

/// Evenly spaced values, both ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// The first value.
    pub from: f64,
    /// The last value, unless there is only one.
    pub to: f64,
    /// How many there are.
    pub count: usize,
}

impl Axis {
    /// One value.
    pub const fn single(value: f64) -> Self {
        Self { from: value, to: value, count: 1 }
    }

    /// The value of this index.
    pub fn at(&self, index: usize) -> f64 {
        let share = index as f64 / (self.count.max(2) - 1) as f64;
        if self.from == self.to { self.from } else { self.from * (1.0 - share) + self.to * share }
    }

    /// Every value in turn.
    pub fn values(self) -> impl ExactSizeIterator<Item = f64> + Clone {
        (0..self.count).map(move |index| self.at(index))
    }
}

/// A grid of points parallel to the aperture, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    /// The columns.
    pub x: Axis,
    /// The rows.
    pub y: Axis,
    /// The distance from the aperture.
    pub z: f64,
}

impl Plane {
    /// The points, row after row.
    pub fn points(self) -> impl Iterator<Item = Vec3> + Clone {
        (0..self.len()).map(move |index| self.point(index))
    }

    pub(super) fn len(&self) -> usize {
        self.x.count * self.y.count
    }

    pub(super) fn point(&self, index: usize) -> Vec3 {
        Vec3::new(self.x.at(index % self.x.count), self.y.at(index / self.x.count), self.z)
    }
}

/// The field at the points of each plane in turn.
///
/// It is within 1e-5 of the aperture's largest field near by, and of the field on the beam's
/// axis far away. At most 2²⁴ points are taken, and a job of over about ten minutes is refused.
pub fn fields(aperture: &Aperture, model: Model, planes: &[Plane]) -> Result<Vec<Complex64>> {
    let points: f64 = planes.iter().map(|plane| plane.x.count as f64 * plane.y.count as f64).sum();
    if points > MAX_POINTS || planes.iter().any(|plane| plane.len() == 0) {
        return Err(Error::input("the number of points must be from 1 to 16 777 216"));
    }
    if model == Model::Vector && aperture.outline().is_line() {
        return Err(Error::input("the vector model needs a surface, not a line"));
    }
    for plane in planes {
        aperture.check_point(plane.point(0))?;
        aperture.check_point(plane.point(plane.len() - 1))?;
    }
    let batches = batches(aperture, model, planes)?;
    let bar = progress::bar("Field", points as usize);
    let solved = batches.par_iter().map(|Batch { planes, methods, layout, .. }| {
        let grid = layout.map(|layout| Grid::new(aperture, layout)).transpose()?;
        let field = |(plane, &method)| solve(aperture, model, plane, method, grid.as_ref(), &bar);
        Ok(planes.par_iter().zip(methods).map(field).collect::<Result<Vec<_>>>()?.concat())
    });
    Ok(solved.collect::<Result<Vec<_>>>()?.concat())
}

/// The Fraunhofer integral at each pair of direction cosines (u, v).
pub(crate) fn far_integrals(aperture: &Aperture, rays: &[[f64; 2]]) -> Result<Vec<Complex64>> {
    let kernel = |index: usize| Paraxial { ray: rays[index], curvature: 0.0 };
    let survey = (0..rays.len())
        .map(|n| (aperture.paraxial_detail(kernel(n)), aperture.integral_work(kernel(n))));
    let layout = paraxial_layout(aperture, &Survey::of(survey), rays.len())?;
    let bar = progress::bar("Far field", rays.len());
    let Some(layout) = layout else {
        return each(rays.len(), &bar, |n| Ok(aperture.integral(kernel(n))?));
    };
    let grid = Grid::new(aperture, layout)?;
    each(rays.len(), &bar, |n| Ok(grid.integral(kernel(n))))
}

pub(super) fn solve(
    aperture: &Aperture,
    model: Model,
    plane: &Plane,
    method: Method,
    grid: Option<&Grid>,
    bar: &ProgressBar,
) -> Result<Vec<Complex64>> {
    match (method, grid) {
        (Method::Sum, Some(grid)) => {
            each(plane.len(), bar, |n| Ok(grid.field(aperture, model, plane.point(n))))
        }
        (Method::Convolve(convolution), Some(grid)) => {
            let field = convolution.run(aperture, model, grid, plane);
            bar.inc(field.len() as u64);
            Ok(field)
        }
        (Method::Radial(ruler), _) => {
            bar.inc_length(ruler.count as u64);
            let along = each(ruler.count, bar, |n| {
                Ok(aperture.field(model, Vec3::new(ruler.at(n), 0.0, plane.z))?)
            })?;
            each(plane.len(), bar, |n| {
                let (first, weights) = ruler.stencil(plane.point(n).x.hypot(plane.point(n).y));
                Ok(along[first..].iter().zip(weights).map(|(field, weight)| field * weight).sum())
            })
        }
        (Method::Direct, _) | (_, None) => {
            each(plane.len(), bar, |n| Ok(aperture.field(model, plane.point(n))?))
        }
    }
}

/// Evaluates `count` points on every core.
pub(super) fn each<T: Send>(
    count: usize,
    bar: &ProgressBar,
    point: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    const BATCH: usize = 64;
    let counted = |index: usize| {
        if index.is_multiple_of(BATCH) {
            bar.inc(BATCH.min(count - index) as u64);
        }
        point(index)
    };
    (0..count).into_par_iter().map(counted).collect()
}
