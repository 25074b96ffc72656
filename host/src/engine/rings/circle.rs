//! Fourier series round a ring of constant θ.

use crate::engine::fft::{self, Transform};
use crate::engine::simd::{rotate, unit_circle};
use beamwright_core::{Complex64, Vec3};
use std::f64::consts::TAU;

/// Equal steps of φ round a ring.
pub(super) struct Circle {
    /// e^{iφ} at each step.
    pub(super) points: Vec<Complex64>,
    /// The pivot's horizontal part along each φ; empty if it has none.
    leads: Vec<f64>,
    height: f64,
    pub(super) transform: Transform,
}

impl Circle {
    pub(super) fn new(length: usize, pivot: Vec3) -> Self {
        let points = unit_circle(length);
        let lead = |point: &Complex64| pivot.x * point.re + pivot.y * point.im;
        let leads = points.iter().filter(|_| (pivot.x, pivot.y) != (0.0, 0.0)).map(lead).collect();
        Self { points, leads, height: pivot.z, transform: fft::plan(length) }
    }

    /// Multiplies by the phasor of the pivot, or for a `sign` of −1 divides by it.
    pub(super) fn shift(&self, field: &mut [Complex64], (sin, cos): (f64, f64), sign: f64) {
        if !self.leads.is_empty() {
            rotate(field, &self.leads, sign * sin, sign * cos * self.height);
        } else if self.height != 0.0 {
            let phasor = Complex64::cis(TAU * sign * cos * self.height);
            field.iter_mut().for_each(|value| *value *= phasor);
        }
    }

    /// Adds to a `field` of zeros the Fourier `series`, whose middle term has m = 0. Terms too
    /// fast for the steps alias exactly onto slower ones.
    pub(super) fn sum(
        &self,
        series: &[Complex64],
        field: &mut [Complex64],
        scratch: &mut Vec<Complex64>,
    ) {
        let (mut rest, mut bin) =
            (series, (field.len() - series.len() / 2 % field.len()) % field.len());
        while !rest.is_empty() {
            let part;
            (part, rest) = rest.split_at(rest.len().min(field.len() - bin));
            field[bin..].iter_mut().zip(part).for_each(|(value, term)| *value += term);
            bin = 0;
        }
        fft::apply(&self.transform, field, scratch);
    }
}
