//! Fields at many points, each plane by the quickest of four methods.

use super::convolve::Convolution;
use super::grid::{Grid, Layout, Ruler};
use crate::{Error, Result, progress};
use beamwright_core::aperture::{Aperture, Detail, Model, Paraxial};
use beamwright_core::{Complex64, Vec3};
use indicatif::ProgressBar;
use rayon::prelude::*;

const MAX_POINTS: f64 = (1 << 24) as f64;
/// A grid or a transform of this many cells takes 256 MiB.
const MAX_CELLS: f64 = (1 << 24) as f64;
/// Costs are rough nanoseconds on one core, so this is ten minutes.
const MAX_COST: f64 = 6e11;
pub(super) const NODE_COST: f64 = 20.0;
const SPREADING_COST: f64 = 200.0;
const TRANSFORM_COST: f64 = 80.0;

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

    fn len(&self) -> usize {
        self.x.count * self.y.count
    }

    fn point(&self, index: usize) -> Vec3 {
        Vec3::new(self.x.at(index % self.x.count), self.y.at(index / self.x.count), self.z)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    /// The aperture's own integral at each point.
    Direct,
    /// A sum over a grid of sources at each point.
    Sum(Layout),
    Convolve(Layout, Convolution),
    /// The direct method along one radius, for an aperture that is round.
    Radial(Ruler),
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
    let plans: Vec<_> =
        planes.par_iter().map(|plane| cheapest(methods(aperture, model, plane))).collect();
    check_cost(plans.iter().map(|plan| plan.0).sum())?;
    let bar = progress::bar("Field", points as usize);
    let solved = planes
        .par_iter()
        .zip(plans)
        .map(|(plane, plan)| solve(aperture, model, plane, plan.1, &bar));
    Ok(solved.collect::<Result<Vec<_>>>()?.concat())
}

/// The Fraunhofer integral at each pair of direction cosines (u, v).
pub(crate) fn far_integrals(aperture: &Aperture, rays: &[[f64; 2]]) -> Result<Vec<Complex64>> {
    let kernel = |index: usize| Paraxial { ray: rays[index], curvature: 0.0 };
    let survey = (0..rays.len())
        .map(|n| (aperture.paraxial_detail(kernel(n)), aperture.integral_work(kernel(n))));
    let (cost, method) = cheapest(pointwise(aperture, survey, 1.0));
    check_cost(cost)?;
    let bar = progress::bar("Far field", rays.len());
    let Method::Sum(layout) = method else {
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
    bar: &ProgressBar,
) -> Result<Vec<Complex64>> {
    match method {
        Method::Direct => each(plane.len(), bar, |n| Ok(aperture.field(model, plane.point(n))?)),
        Method::Sum(layout) => {
            let grid = Grid::new(aperture, layout)?;
            each(plane.len(), bar, |n| Ok(grid.field(aperture, model, plane.point(n))))
        }
        Method::Convolve(layout, convolution) => {
            let field = convolution.run(aperture, model, &Grid::new(aperture, layout)?, plane);
            bar.inc(field.len() as u64);
            Ok(field)
        }
        Method::Radial(ruler) => {
            bar.inc_length(ruler.count as u64);
            let along = each(ruler.count, bar, |n| {
                Ok(aperture.field(model, Vec3::new(ruler.at(n), 0.0, plane.z))?)
            })?;
            each(plane.len(), bar, |n| {
                let (first, weights) = ruler.stencil(plane.point(n).x.hypot(plane.point(n).y));
                Ok(along[first..].iter().zip(weights).map(|(field, weight)| field * weight).sum())
            })
        }
    }
}

/// Each method that fits in memory, with its cost.
pub(super) fn methods(aperture: &Aperture, model: Model, plane: &Plane) -> Vec<(f64, Method)> {
    // The work changes slowly over the plane, so one estimate serves a run of points.
    let mut work = 0.0;
    let survey = plane.points().enumerate().map(|(index, point)| {
        if index % 17 == 0 {
            work = aperture.field_work(model, point);
        }
        let paraxial =
            aperture.paraxial(model, point).map(|(kernel, _)| aperture.paraxial_detail(kernel));
        (paraxial.unwrap_or_else(|| aperture.spherical_detail(point)), work)
    });
    let is_paraxial = aperture.paraxial(model, plane.point(0)).is_some();
    let mut methods = pointwise(aperture, survey, if is_paraxial { 1.0 } else { NODE_COST });
    if let (false, Some(&(_, Method::Sum(layout)))) = (is_paraxial, methods.last()) {
        let convolution = Convolution::new(&layout, plane);
        let cost = SPREADING_COST * aperture.node_count(layout.detail)
            + TRANSFORM_COST * convolution.cells();
        methods.extend(
            (convolution.cells() <= MAX_CELLS)
                .then_some((cost, Method::Convolve(layout, convolution))),
        );
    }
    if aperture.is_symmetric() && plane.len() > 1 {
        let ruler = radii(aperture, plane, is_paraxial);
        let cost = methods[0].0 * ruler.count as f64 / plane.len() as f64;
        methods.push((cost, Method::Radial(ruler)));
    }
    methods
}

/// Radii that cover a plane, close enough to interpolate between.
fn radii(aperture: &Aperture, plane: &Plane, is_paraxial: bool) -> Ruler {
    let [x, y] = [plane.x, plane.y].map(|side| side.from.abs().max(side.to.abs()));
    let wavelength = aperture.wavelength().metres();
    // The wave front goes on curving under the stencil's overhang, so a Fresnel zone is added.
    let reach = aperture.outline().reach() + (wavelength * plane.z).sqrt();
    // The approximate models' rays can be steeper than any real one.
    let sine = x.hypot(y) / x.hypot(y).hypot(plane.z) + reach / plane.z;
    let period = wavelength / if is_paraxial { sine } else { sine.min(1.0) };
    Ruler::over(0.0, x.hypot(y), period.min(plane.z) / 8.0)
}

/// The direct method and the sum, given each point's detail and direct work.
fn pointwise(
    aperture: &Aperture,
    survey: impl Iterator<Item = (Detail, f64)>,
    cell_cost: f64,
) -> Vec<(f64, Method)> {
    let (mut low, mut high, mut near) = ([f64::MAX; 2], [f64::MIN; 2], None);
    let (mut points, mut nodes) = (0.0, 0.0);
    for (detail, work) in survey {
        low = [0, 1].map(|axis| low[axis].min(detail.ray[axis] - detail.spread[axis]));
        high = [0, 1].map(|axis| high[axis].max(detail.ray[axis] + detail.spread[axis]));
        (near, points, nodes) = (detail.near, points + 1.0, nodes + work);
    }
    let mut methods = vec![(NODE_COST * nodes, Method::Direct)];
    if points > 0.0 {
        let layout = Layout::new(aperture, Detail { near, ..between(low, high) });
        let per_point = cell_cost * layout.cells()
            + 10.0 * (layout.rulers[0].count + layout.rulers[1].count) as f64;
        let cost = SPREADING_COST * aperture.node_count(layout.detail) + points * per_point;
        methods.extend((layout.cells() <= MAX_CELLS).then_some((cost, Method::Sum(layout))));
    }
    methods
}

/// The detail of plane waves whose direction cosines lie between two bounds.
pub(super) fn between(low: [f64; 2], high: [f64; 2]) -> Detail {
    let half = |sign: f64| [0, 1].map(|axis| (high[axis] + sign * low[axis]) / 2.0);
    Detail { ray: half(1.0), spread: half(-1.0), near: None }
}

fn cheapest(methods: Vec<(f64, Method)>) -> (f64, Method) {
    methods.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, Method::Direct))
}

pub(super) fn check_cost(cost: f64) -> Result<()> {
    if cost <= MAX_COST {
        return Ok(());
    }
    Err(Error::input(format!(
        "this would take about {:.0} times the limit of ten minutes; ask for fewer points, a smaller span or a greater distance",
        (cost / MAX_COST).ceil()
    )))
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
