//! Chooses the mesh, and how to sum it.

use super::axis::{MeshAxis, Window};
use super::kernel::KernelShape;
use super::single;
use crate::engine::{ArrayFactor, fft, lattice};

/// The most complex numbers that a mesh and its spectrum hold together: 160 MB.
const MAX_CELLS: f64 = 1e7;

/// A mesh yet to be built.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Plan {
    pub(super) axes: [MeshAxis; 3],
    /// The kernel that interpolates the spectrum; none for the factored sum.
    pub(super) interpolation: Option<KernelShape>,
    /// Whether the spectrum is interpolated in single precision.
    pub(super) is_single: bool,
}

impl Plan {
    /// Every plan that keeps to `tolerance` and fits in memory.
    pub(in crate::engine) fn all(factor: &ArrayFactor, tolerance: f64) -> Vec<Self> {
        let lattices = [0, 1, 2].map(|axis| on_lattice(factor, axis, tolerance));
        let spread_axes = lattices.iter().filter(|axis| axis.is_none()).count();
        // Moving elements onto a lattice may take a tenth of the tolerance.
        let error = 0.9 * tolerance / (spread_axes + 2) as f64;
        let spreads: Vec<_> = match spread_axes {
            0 => vec![None],
            _ => KernelShape::meeting(error).map(Some).collect(),
        };
        let mut plans = Vec::new();
        for spread in spreads {
            let axis = |n: usize| lattices[n].or(spread.map(|shape| spread_over(factor, n, shape)));
            let [Some(x), Some(y), Some(z)] = [0, 1, 2].map(axis) else { continue };
            let interpolations =
                KernelShape::meeting(error / spread.map_or(1.0, KernelShape::gain)).map(Some);
            let plan = |interpolation| Self { axes: [x, y, z], interpolation, is_single: false };
            plans.extend(interpolations.chain([None]).map(plan));
        }
        plans.extend(Self::in_single_precision(factor, lattices, tolerance));
        plans.retain(|plan| plan.cells() <= MAX_CELLS);
        plans
    }

    /// The plan for a flat array that leaves half of `tolerance` to rounding, if that is enough.
    fn in_single_precision(
        factor: &ArrayFactor,
        lattices: [Option<MeshAxis>; 3],
        tolerance: f64,
    ) -> Option<Self> {
        let [x, y, Some(z @ MeshAxis { count: 1, .. })] = lattices else { return None };
        // The divisions by the kernels' transforms magnify the rounding.
        let mut gain = 0.5 * tolerance / single::ROUNDING;
        let (mut error, mut spread) = (0.2 * tolerance, None);
        if x.is_none() || y.is_none() {
            let shape = KernelShape::gentle(single::WIDTH, 0.6 * error, gain.sqrt())?;
            (error, gain, spread) = (0.4 * error / shape.gain(), gain / shape.gain(), Some(shape));
        }
        let axis = |n: usize| lattices[n].or(spread.map(|shape| spread_over(factor, n, shape)));
        let axes = [axis(0)?, axis(1)?, z];
        let interpolation = Some(KernelShape::gentle(single::WIDTH, error, gain.sqrt())?);
        axes[..2].iter().all(|axis| axis.count > 1).then_some(Self {
            axes,
            interpolation,
            is_single: true,
        })
    }

    pub(super) fn windows(&self) -> Option<[Window; 2]> {
        self.interpolation.map(|shape| [0, 1].map(|n| Window::new(self.axes[n], shape)))
    }

    fn counts(&self) -> [f64; 3] {
        self.axes.map(|axis| axis.count as f64)
    }

    fn cells(&self) -> f64 {
        let [x, y, z] = self.counts();
        let spectrum = |[u, v]: [Window; 2]| (x + u.count as f64 * z) * v.count as f64;
        x * y * z + self.windows().map_or(0.0, spectrum)
    }

    /// The time to build the mesh and sum it in `directions`, in nanoseconds on one core.
    pub(in crate::engine) fn cost(&self, elements: usize, directions: usize) -> f64 {
        let [x, y, z] = self.counts();
        let widths = self.axes.map(|axis| axis.spread.map_or(1, |shape| shape.width));
        let kernels = widths.iter().filter(|&&width| width > 1).count() as f64;
        let quads = (widths[0].div_ceil(4) * widths[1] * widths[2]) as f64;
        let spreading = 2e4 * kernels + elements as f64 * (8.0 + quads) + 3.0 * self.cells();
        let Some([u, v]) = self.windows() else {
            return spreading + directions as f64 * (8.0 + (0.25 * x + 0.5) * y * z);
        };
        let transforms = x * fft::cost(v.length) + v.count as f64 * fft::cost(u.length);
        let planning = 4e4 + 20.0 * (u.length + v.length) as f64;
        // A spectrum that outgrows the cache is slower to read.
        let reading = if self.cells() > 5e5 { 1.0 } else { 0.6 };
        let layer = 2.0 + reading * (u.width * v.width) as f64 / 4.0;
        let each = (8.0 + u.width as f64 + z * layer) * if self.is_single { 0.4 } else { 1.0 };
        spreading + planning + z * transforms + directions as f64 * each
    }
}

/// The elements' own steps along an axis, unless spreading would need fewer.
fn on_lattice(factor: &ArrayFactor, axis: usize, tolerance: f64) -> Option<MeshAxis> {
    let span = factor.spans[axis];
    let intervals =
        lattice::intervals(factor, axis, tolerance / 200.0, 16.0 + 4.0 * span.length())?;
    let step = if intervals == 0 { 1.0 } else { span.length() / intervals as f64 };
    Some(MeshAxis { origin: span.low, step, count: intervals + 1, spread: None })
}

fn spread_over(factor: &ArrayFactor, axis: usize, shape: KernelShape) -> MeshAxis {
    let (span, step) = (factor.spans[axis], 0.5 / shape.oversampling);
    let origin = span.low - step * (shape.width / 2 - 1) as f64;
    let count = (span.length() * step.recip()) as usize + shape.width;
    MeshAxis { origin, step, count, spread: Some(shape) }
}
