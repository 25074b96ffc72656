//! The cost of each way to a plane's field, and the cheapest for a list of planes.

use super::Plane;
use super::convolve::Convolution;
use super::sources::{Layout, Ruler};
use crate::waves::Linspace;
use crate::{Error, Result};
use beamwright_core::Vec3;
use beamwright_core::aperture::{Aperture, Detail, Model};
use rayon::prelude::*;

/// A grid or a transform of this many cells takes 256 MiB.
const MAX_CELLS: f64 = (1 << 24) as f64;
/// Costs are rough nanoseconds on one core, so this is ten minutes.
pub(super) const MAX_COST: f64 = 6e11;
pub(super) const NODE_COST: f64 = 20.0;
const SPREADING_COST: f64 = 200.0;
/// The most points at which the work of a job is estimated, so that a refusal comes at once.
const MAX_ESTIMATES: usize = 1 << 17;
const TRANSFORM_COST: f64 = 80.0;
/// Planes share a grid that has at most this many times the cells that any of them needs.
const SHARING_WASTE: f64 = 1.5;

#[derive(Clone, Copy, Debug)]
pub(super) enum Strategy {
    /// The aperture's own integral at each point.
    Direct,
    /// The direct method along one radius, for an aperture that is round.
    Radial(Ruler),
    /// A sum over a grid of sources at each point.
    Sum,
    Convolve(Convolution),
}

/// What the kernels of some points have to resolve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Workload {
    /// The bounds of the direction cosines.
    low: [f64; 2],
    high: [f64; 2],
    /// The lowest point that is close to the aperture.
    near: Option<Vec3>,
    /// The work of the direct method.
    nodes: f64,
}

impl Workload {
    const EMPTY: Self = Self { low: [f64::MAX; 2], high: [f64::MIN; 2], near: None, nodes: 0.0 };

    /// From each point's detail and direct work.
    pub(super) fn of(points: impl Iterator<Item = (Detail, f64)>) -> Self {
        let single = |(detail, nodes): (Detail, f64)| {
            let bound = |sign: f64| [0, 1].map(|n| detail.ray[n] + sign * detail.spread[n]);
            Self { low: bound(-1.0), high: bound(1.0), near: detail.near, nodes }
        };
        points.map(single).fold(Self::EMPTY, Self::join)
    }

    /// From about `most` points of the plane, among them its corners.
    pub(super) fn of_plane(aperture: &Aperture, model: Model, plane: &Plane, most: usize) -> Self {
        let per_side = if plane.y.count == 1 { most } else { most.isqrt() }.max(9);
        let [x, y] =
            [plane.x, plane.y].map(|side| Linspace { count: side.count.min(per_side), ..side });
        let coarse = Plane { x, y, z: plane.z };
        // The work changes slowly over the plane, so one estimate serves a run of points.
        let mut work = 0.0;
        let workload = Self::of(coarse.points().enumerate().map(|(index, point)| {
            if index % 17 == 0 {
                work = aperture.field_work(model, point);
            }
            let paraxial =
                aperture.paraxial(model, point).map(|(kernel, _)| aperture.paraxial_detail(kernel));
            (paraxial.unwrap_or_else(|| aperture.spherical_detail(point)), work)
        }));
        workload.times(plane.len() as f64 / coarse.len() as f64)
    }

    /// The same for `factor` times as many points.
    pub(super) fn times(self, factor: f64) -> Self {
        Self { nodes: factor * self.nodes, ..self }
    }

    fn join(self, other: Self) -> Self {
        Self {
            low: [0, 1].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1].map(|axis| self.high[axis].max(other.high[axis])),
            near: self.near.into_iter().chain(other.near).min_by(|a, b| a.z.total_cmp(&b.z)),
            nodes: self.nodes + other.nodes,
        }
    }

    pub(super) fn layout(&self, aperture: &Aperture) -> Layout {
        Layout::new(aperture, Detail { near: self.near, ..between(self.low, self.high) })
    }

    fn direct_cost(&self) -> f64 {
        NODE_COST * self.nodes
    }
}

/// Neighbouring planes with one grid of sources. Filling a grid costs far more than using it.
#[derive(Debug)]
pub(super) struct Batch<'a> {
    pub(super) planes: &'a [Plane],
    pub(super) methods: Vec<Strategy>,
    /// `None` if no method needs a grid.
    pub(super) layout: Option<Layout>,
    cost: f64,
}

impl<'a> Batch<'a> {
    fn new(aperture: &Aperture, model: Model, planes: &'a [Plane], workloads: &[Workload]) -> Self {
        let on = |layout: Option<Layout>| {
            let cheapest = |(plane, workload)| {
                let methods =
                    methods(aperture, model, plane, workload, layout.as_ref()).into_iter();
                methods.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, Strategy::Direct))
            };
            let (costs, methods): (Vec<f64>, _) =
                planes.iter().zip(workloads).map(cheapest).unzip();
            let filling = layout.map_or(0.0, |layout| filling_cost(aperture, &layout));
            Self { planes, methods, layout, cost: filling + costs.iter().sum::<f64>() }
        };
        let whole = workloads.iter().copied().fold(Workload::EMPTY, Workload::join);
        let (without, with) = (on(None), on(Some(whole.layout(aperture))));
        if with.cost < without.cost { with } else { without }
    }
}

/// The planes in order, each with its method. Too long a job is refused.
pub(super) fn batches<'a>(
    aperture: &Aperture,
    model: Model,
    mut planes: &'a [Plane],
) -> Result<Vec<Batch<'a>>> {
    let most = MAX_ESTIMATES / planes.len().max(1);
    let workloads: Vec<_> =
        planes.par_iter().map(|plane| Workload::of_plane(aperture, model, plane, most)).collect();
    let (mut batches, mut workloads) = (Vec::new(), &workloads[..]);
    while !planes.is_empty() {
        let count = count_alike(aperture, workloads);
        let (alike, their_workloads) = (&planes[..count], &workloads[..count]);
        let together = Batch::new(aperture, model, alike, their_workloads);
        let singly = alike.chunks(1).zip(their_workloads.chunks(1));
        let apart: Vec<_> =
            singly.map(|(plane, workload)| Batch::new(aperture, model, plane, workload)).collect();
        // A shared grid is a little finer, which can push a transform past its limit. The
        // margin keeps rounding from splitting planes that cost the same either way.
        if total_cost(&apart) < 0.9 * together.cost {
            batches.extend(apart);
        } else {
            batches.push(together);
        }
        (planes, workloads) = (&planes[count..], &workloads[count..]);
    }
    check_cost(total_cost(&batches))?;
    Ok(batches)
}

fn total_cost(batches: &[Batch]) -> f64 {
    batches.iter().map(|batch| batch.cost).sum()
}

/// How many of the first planes need much the same grid: at least one.
fn count_alike(aperture: &Aperture, workloads: &[Workload]) -> usize {
    let (mut whole, mut least) = (Workload::EMPTY, f64::INFINITY);
    let fits = |workload: &&Workload| {
        (whole, least) = (whole.join(**workload), least.min(workload.layout(aperture).cells()));
        whole.layout(aperture).cells() <= SHARING_WASTE * least
    };
    workloads.iter().take_while(fits).count().max(1)
}

/// Each method that fits in memory, with its cost once any grid is filled.
pub(super) fn methods(
    aperture: &Aperture,
    model: Model,
    plane: &Plane,
    workload: &Workload,
    layout: Option<&Layout>,
) -> Vec<(f64, Strategy)> {
    let is_paraxial = aperture.paraxial(model, plane.point(0)).is_some();
    let points = plane.len() as f64;
    let mut methods = vec![(workload.direct_cost(), Strategy::Direct)];
    if let Some(layout) = layout.filter(|layout| layout.cells() <= MAX_CELLS) {
        let cell_cost = if is_paraxial { 1.0 } else { NODE_COST };
        methods.push((points * sum_cost(layout, cell_cost), Strategy::Sum));
        let convolution = Convolution::new(layout, plane);
        if !is_paraxial && convolution.cells() <= MAX_CELLS {
            methods.push((TRANSFORM_COST * convolution.cells(), Strategy::Convolve(convolution)));
        }
    }
    if aperture.is_symmetric() && plane.len() > 1 {
        let ruler = radii(aperture, plane, is_paraxial);
        methods
            .push((workload.direct_cost() * ruler.count as f64 / points, Strategy::Radial(ruler)));
    }
    methods
}

/// The grid for `count` paraxial integrals, if it pays. Too long a job is refused.
pub(super) fn paraxial_layout(
    aperture: &Aperture,
    workload: &Workload,
    count: usize,
) -> Result<Option<Layout>> {
    let layout = (count > 0).then(|| workload.layout(aperture));
    let cost =
        |layout: &Layout| filling_cost(aperture, layout) + count as f64 * sum_cost(layout, 1.0);
    let layout = layout
        .filter(|layout| layout.cells() <= MAX_CELLS && cost(layout) < workload.direct_cost());
    check_cost(layout.as_ref().map_or(workload.direct_cost(), cost))?;
    Ok(layout)
}

fn filling_cost(aperture: &Aperture, layout: &Layout) -> f64 {
    SPREADING_COST * aperture.node_count(layout.detail)
}

/// Of one point.
fn sum_cost(layout: &Layout, cell_cost: f64) -> f64 {
    cell_cost * layout.cells() + 10.0 * (layout.rulers[0].count + layout.rulers[1].count) as f64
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

/// The detail of plane waves whose direction cosines lie between two bounds.
pub(super) fn between(low: [f64; 2], high: [f64; 2]) -> Detail {
    let half = |sign: f64| [0, 1].map(|axis| (high[axis] + sign * low[axis]) / 2.0);
    Detail { ray: half(1.0), spread: half(-1.0), near: None }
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
