//! Fields at many points, each plane by the quickest of four methods.

use super::Plane;
use super::plan::{Batch, Strategy, Workload, batches, paraxial_layout};
use super::sources::{Layout, SourceGrid};
use crate::waves::MAX_SURFACE_POINTS;
use crate::{Error, Result, progress};
use beamwright_core::aperture::{Aperture, Model, Paraxial};
use beamwright_core::{Complex64, Vec3};
use indicatif::ProgressBar;
use rayon::prelude::*;

/// The field at the points of each plane in turn.
///
/// It is within 1e-5 of the aperture's largest field near by, and of the field on the beam's
/// axis far away. At most 2²⁴ points are taken, and a job of over about ten minutes is refused.
pub fn fields(aperture: &Aperture, model: Model, planes: &[Plane]) -> Result<Vec<Complex64>> {
    let points: f64 = planes.iter().map(|plane| plane.x.count as f64 * plane.y.count as f64).sum();
    if points > MAX_SURFACE_POINTS as f64 || planes.iter().any(|plane| plane.len() == 0) {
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
        let grid = layout.map(|layout| SourceGrid::new(aperture, layout)).transpose()?;
        let field = |(plane, &method)| solve(aperture, model, plane, method, grid.as_ref(), &bar);
        Ok(planes.par_iter().zip(methods).map(field).collect::<Result<Vec<_>>>()?.concat())
    });
    Ok(solved.collect::<Result<Vec<_>>>()?.concat())
}

/// The grid of sources for `count` Fraunhofer integrals that are spread like `rays`, if one pays.
/// Too long a job is refused.
pub(super) fn far_layout(
    aperture: &Aperture,
    rays: &[[f64; 2]],
    count: usize,
) -> Result<Option<Layout>> {
    let kernels = rays.iter().map(|&ray| Paraxial { ray, curvature: 0.0 });
    let workload =
        Workload::of(kernels.map(|k| (aperture.paraxial_detail(k), aperture.integral_work(k))));
    paraxial_layout(aperture, &workload.times(count as f64 / rays.len().max(1) as f64), count)
}

/// The Fraunhofer integral at each pair of direction cosines (u, v).
pub(crate) fn far_integrals(aperture: &Aperture, rays: &[[f64; 2]]) -> Result<Vec<Complex64>> {
    let kernel = |index: usize| Paraxial { ray: rays[index], curvature: 0.0 };
    let layout = far_layout(aperture, rays, rays.len())?;
    let bar = progress::bar("Far field", rays.len());
    let Some(layout) = layout else {
        return each(rays.len(), &bar, |n| Ok(aperture.integral(kernel(n))?));
    };
    let grid = SourceGrid::new(aperture, layout)?;
    each(rays.len(), &bar, |n| Ok(grid.integral(kernel(n))))
}

pub(super) fn solve(
    aperture: &Aperture,
    model: Model,
    plane: &Plane,
    method: Strategy,
    grid: Option<&SourceGrid>,
    bar: &ProgressBar,
) -> Result<Vec<Complex64>> {
    match (method, grid) {
        (Strategy::Sum, Some(grid)) => {
            each(plane.len(), bar, |n| Ok(grid.field(aperture, model, plane.point(n))))
        }
        (Strategy::Convolve(convolution), Some(grid)) => {
            let field = convolution.run(aperture, model, grid, plane);
            bar.inc(field.len() as u64);
            Ok(field)
        }
        (Strategy::Radial(ruler), _) => {
            bar.inc_length(ruler.count as u64);
            let along = each(ruler.count, bar, |n| {
                Ok(aperture.field(model, Vec3::new(ruler.at(n), 0.0, plane.z))?)
            })?;
            each(plane.len(), bar, |n| {
                let (first, weights) = ruler.stencil(plane.point(n).x.hypot(plane.point(n).y));
                Ok(along[first..].iter().zip(weights).map(|(field, weight)| field * weight).sum())
            })
        }
        (Strategy::Direct, _) | (_, None) => {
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
