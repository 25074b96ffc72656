//! The ways to sum an array in any directions, and the choice among them.

use super::ArrayFactor;
use super::mesh::{BLOCK, Mesh, Plan};
use beamwright_core::{Complex64, Vec3};

/// A method that is not yet set up.
#[derive(Clone, Copy, Debug)]
pub(super) struct PricedMethod {
    /// None for the direct sum.
    plan: Option<Plan>,
    /// The expected time in nanoseconds on one core.
    pub(super) cost: f64,
}

impl PricedMethod {
    pub(super) fn direct(factor: &ArrayFactor, directions: usize) -> Self {
        Self { plan: None, cost: factor.sources.cost() * directions as f64 }
    }

    /// The methods on a mesh that keep to `tolerance`.
    pub(super) fn meshes(
        factor: &ArrayFactor,
        directions: usize,
        tolerance: f64,
    ) -> impl Iterator<Item = Self> {
        let priced = move |plan: Plan| Self {
            plan: Some(plan),
            cost: plan.cost(factor.points.len(), directions),
        };
        Plan::all(factor, tolerance).into_iter().map(priced)
    }

    pub(super) fn cheapest(factor: &ArrayFactor, directions: usize, tolerance: f64) -> Self {
        let direct = Self::direct(factor, directions);
        // Planning would take longer than so small a sum.
        if direct.cost < 2e4 {
            return direct;
        }
        let cheaper = |a: Self, b: Self| if b.cost < a.cost { b } else { a };
        Self::meshes(factor, directions, tolerance).fold(direct, cheaper)
    }

    pub(super) fn build<'a>(&self, factor: &'a ArrayFactor) -> Summation<'a> {
        Summation { factor, mesh: self.plan.map(|plan| Mesh::new(factor, &plan)) }
    }
}

/// A method that is ready for directions, from any number of threads.
pub(super) struct Summation<'a> {
    factor: &'a ArrayFactor,
    mesh: Option<Mesh>,
}

impl Summation<'_> {
    /// Sets each `field[n]` to the array factor towards the unit vector `direction(n)`.
    pub(super) fn evaluate(&self, field: &mut [Complex64], direction: impl Fn(usize) -> Vec3) {
        let Some(mesh) = &self.mesh else {
            for (n, value) in field.iter_mut().enumerate() {
                *value = self.factor.sources.sum(self.factor.frame.local(direction(n)));
            }
            return;
        };
        let mut block = [[0.0; BLOCK]; 3];
        for (index, field) in field.chunks_mut(BLOCK).enumerate() {
            let [u, v, w] = &mut block;
            for n in 0..field.len() {
                Vec3 { x: u[n], y: v[n], z: w[n] } = direction(index * BLOCK + n);
            }
            mesh.evaluate(&block, field);
        }
    }
}
