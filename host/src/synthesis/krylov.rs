//! Solving (G + μ)x = b for many μ, with a Hermitian G that is only multiplied by.
//!
//! Lanczos's process makes G tridiagonal in a basis that does not depend on μ. It runs only as far
//! as the smallest μ so far has needed: a few hundred steps, where a full factorisation of a
//! thousand elements would take seconds.

use super::algebra::{Vector, combination, spanned};
use super::ridge::Ridge;

/// The largest |(G + μ)x − b|, relative to |b|.
const TOLERANCE: f64 = 1e-10;

/// A regularised problem whose G and visible power are given as functions.
pub(super) struct Krylov<G, V> {
    gram: G,
    visible_power: V,
    projection: Vector,
    least_mu: f64,
    /// Orthonormal; one longer than `steps`.
    basis: Vec<Vector>,
    /// The diagonal of the tridiagonal matrix, and the entry under it.
    steps: Vec<(f64, f64)>,
}

impl<G: Fn(&Vector) -> Vector, V> Krylov<G, V> {
    /// `heaviest` is the largest weight, which sets the size of G.
    pub(super) fn new(gram: G, visible_power: V, projection: Vector, heaviest: f64) -> Self {
        let basis = vec![projection.normalize()];
        Self {
            gram,
            visible_power,
            projection,
            least_mu: 1e-8 * heaviest,
            basis,
            steps: Vec::new(),
        }
    }

    fn extend(&mut self) {
        let newest = &self.basis[self.steps.len()];
        let mut next = (self.gram)(newest);
        let diagonal = newest.dotc(&next).re;
        // The last two hold all but rounding; a pass over the whole basis then removes that.
        next -= spanned(&self.basis[self.basis.len().saturating_sub(2)..], &next);
        next -= spanned(&self.basis, &next);
        let below = next.try_normalize_mut(0.0).unwrap_or(0.0);
        self.steps.push((diagonal, below));
        self.basis.push(next);
    }

    /// The coefficients of x/|b| in the basis, and the relative residual.
    fn coefficients(&self, mu: f64) -> (Vec<f64>, f64) {
        let (mut carried, mut right) = (0.0, 1.0);
        let mut rows = Vec::with_capacity(self.steps.len());
        for &(diagonal, below) in &self.steps {
            let pivot = diagonal + mu - carried;
            rows.push((right / pivot, below / pivot));
            (carried, right) = (below * below / pivot, -right * below / pivot);
        }
        let mut solution = vec![0.0; rows.len()];
        let mut after = 0.0;
        for (slot, (value, factor)) in solution.iter_mut().zip(rows).rev() {
            *slot = value - factor * after;
            after = *slot;
        }
        (solution, right.abs())
    }
}

impl<G: Fn(&Vector) -> Vector, V: Fn(&Vector) -> f64> Ridge for Krylov<G, V> {
    fn projection(&self) -> &Vector {
        &self.projection
    }

    fn least_mu(&self) -> f64 {
        self.least_mu
    }

    fn solve(&mut self, mu: f64) -> Vector {
        while self.steps.len() < self.projection.len() && self.coefficients(mu).1 > TOLERANCE {
            self.extend();
        }
        combination(&self.basis, &self.coefficients(mu).0).scale(self.projection.norm())
    }

    fn visible_power(&self, x: &Vector) -> f64 {
        (self.visible_power)(x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use beamwright_core::math::cis;
    use nalgebra::DMatrix;

    #[test]
    fn agrees_with_cholesky_on_a_nearly_singular_matrix() {
        let rows = DMatrix::from_fn(90, 60, |j, n| cis(0.03 * (j * n) as f64) / 15.0);
        let gram = rows.ad_mul(&rows);
        let right = rows.ad_mul(&Vector::from_fn(90, |j, _| f64::from(j < 40).into()));
        let mut krylov = Krylov::new(|x: &Vector| &gram * x, |_: &Vector| 1.0, right.clone(), 1.0);
        for mu in [1.0, 1e-6, 1e-2] {
            let shifted = &gram + DMatrix::identity(60, 60).scale(mu);
            let direct = shifted.cholesky().unwrap().solve(&right);
            assert!((krylov.solve(mu) - &direct).norm() < 1e-9 / mu.sqrt() * direct.norm());
        }
    }
}
