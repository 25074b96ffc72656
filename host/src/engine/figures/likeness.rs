//! Whether two directions look the same to an array.

use super::pattern::RadiatingArray;
use crate::engine::PhaseSpread;
use crate::engine::direct::Sources;
use beamwright_core::{Complex64, Direction};
use std::f64::consts::FRAC_1_SQRT_2;

/// Two directions look alike if the phases between them vary by less than this many radians,
/// r.m.s., over the elements.
const ALIKE: f64 = 0.5;
/// Phases that vary by more than this and still add up must have slipped by whole turns.
const APART: f64 = 1.5;

/// The elements' positions, each weighted by its fraction of Σ|wₙ|.
pub(super) struct Likeness {
    amplitudes: Sources,
    spread: PhaseSpread,
}

impl Likeness {
    pub(super) fn new(pattern: &RadiatingArray) -> Self {
        let (factor, centre) = (pattern.factor, pattern.factor.centre());
        let fraction = |w: &Complex64| Complex64::from(w.norm_sqr().sqrt() / pattern.weight_sum);
        let fractions: Vec<_> = factor.weights.iter().map(fraction).collect();
        let points = || factor.points.iter().map(|&point| point - centre);
        let spread = PhaseSpread::new(points(), &factor.weights);
        Self { amplitudes: Sources::new(points(), &fractions), spread }
    }

    /// The field towards `b`, over that towards `a`, of elements that are in phase towards `a`.
    pub(super) fn coherence(&self, a: Direction, b: Direction) -> f64 {
        self.amplitudes.sum(b.vector() - a.vector()).norm()
    }

    pub(super) fn are_alike(&self, a: Direction, b: Direction) -> bool {
        self.spread.variance(a, b) < ALIKE * ALIKE
    }

    /// Whether the phases differ between `a` and `b` by whole turns, and by little else.
    pub(super) fn repeats(&self, a: Direction, b: Direction) -> bool {
        self.spread.variance(a, b) > APART * APART && self.coherence(a, b) > FRAC_1_SQRT_2
    }
}
