//! The ways to sum an array in any directions, and the choice among them.

use super::ArrayFactor;
use super::mesh::{Mesh, Plan};
use super::simd::LANES;
use beamwright_core::{Complex64, Vec3};

/// Directions go to the mesh this many vectors at a time.
const BLOCK: usize = 16;

/// A method that is not yet set up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    /// None for the direct sum.
    plan: Option<Plan>,
    /// The expected time in nanoseconds on one core.
    pub(super) cost: f64,
}

impl Choice {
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

    pub(super) fn build<'a>(&self, factor: &'a ArrayFactor) -> Method<'a> {
        Method { factor, mesh: self.plan.map(|plan| Mesh::new(factor, &plan)) }
    }
}

/// A method that is ready for directions, from any number of threads.
pub(super) struct Method<'a> {
    factor: &'a ArrayFactor,
    mesh: Option<Mesh>,
}

impl Method<'_> {
    /// Sets each `field[n]` to the array factor towards the unit vector `direction(n)`.
    pub(super) fn evaluate(&self, field: &mut [Complex64], direction: impl Fn(usize) -> Vec3) {
        let local = |n: usize| self.factor.frame.local(direction(n));
        let Some(mesh) = &self.mesh else {
            for (n, value) in field.iter_mut().enumerate() {
                *value = self.factor.sources.sum(local(n));
            }
            return;
        };
        let mut block = [[[0.0; LANES]; 3]; BLOCK];
        for (index, field) in field.chunks_mut(BLOCK * LANES).enumerate() {
            for n in 0..field.len() {
                let (vector, [u, v, w]) = (local(index * BLOCK * LANES + n), &mut block[n / LANES]);
                (u[n % LANES], v[n % LANES], w[n % LANES]) = (vector.x, vector.y, vector.z);
            }
            mesh.evaluate(&block, field);
        }
    }
}
