//! One sampled pattern for each element.
//!
//! The phase of an element far from its reference point changes too quickly to interpolate. So the
//! elements are put in clusters that the grid resolves, with their phase taken from the cluster's
//! centre. The weighted samples of a cluster are added first and interpolated once.

use super::Vector;
use crate::engine::frame::{Span, X, Y, Z, longest};
use crate::engine::simd::rotate;
use crate::field::{FarField, Grid};
use crate::{Error, Result};
use beamwright_core::array::Orientation;
use beamwright_core::{Angle, Complex64, Direction, Vec3};
use rayon::prelude::*;
use std::f64::consts::TAU;

/// The least samples in a period of the phase of a cluster's outermost element.
const SAMPLES_IN_PERIOD: f64 = 8.0;
/// The samples that are summed at a time, which the fastest cache can hold.
const BLOCK: usize = 256;
/// The time to interpolate one pattern in one direction, in nanoseconds.
const INTERPOLATION_COST: f64 = 300.0;

/// Eθ and Eφ.
type Sample = [Complex64; 2];
/// The sines and cosines of θ and of φ.
type Trigonometry = ((f64, f64), (f64, f64));

#[derive(Debug)]
pub(super) struct Embedded {
    turn: Orientation,
    /// Each element's pattern, with its phase from the centre of its cluster.
    patterns: Vec<FarField>,
    /// Each centre, in wavelengths in the patterns' frame, with its elements.
    clusters: Vec<(Vec3, Vec<usize>)>,
}

impl Embedded {
    pub(super) fn new(
        points: &[Vec3],
        mut patterns: Vec<FarField>,
        phase_at_element: bool,
        turn: Orientation,
    ) -> Result<Self> {
        let (theta, phi) = (patterns[0].theta.clone(), patterns[0].phi.clone());
        let differs = |other: &FarField| !(theta.is_like(&other.theta) && phi.is_like(&other.phi));
        if let Some(n) = patterns.iter().position(differs) {
            return Err(Error::input(format!(
                "the patterns of elements 0 and {n} have different grids"
            )));
        }
        let points: Vec<_> = points.iter().map(|&point| turn.local(point)).collect();
        let radius = (SAMPLES_IN_PERIOD * theta.step().max(phi.step()).to_radians()).recip();
        let clusters = clusters(&points, (0..points.len()).collect(), radius);
        let mut shifts = vec![Vec3::ZERO; points.len()];
        for (centre, members) in &clusters {
            for &n in members {
                shifts[n] = if phase_at_element { points[n] - *centre } else { -*centre };
            }
        }
        patterns.par_iter_mut().zip(shifts).try_for_each(|(pattern, shift)| {
            let mut samples = pattern.samples().to_vec();
            shift_phase(&mut samples, &theta, &phi, shift);
            FarField::new(theta.clone(), phi.clone(), samples).map(|shifted| *pattern = shifted)
        })?;
        Ok(Self { turn, patterns, clusters })
    }

    pub(super) fn responses(&self, direction: Direction) -> Vec<Vector> {
        let view = View::new(self.turn, direction);
        let mut responses = vec![Vector::default(); self.patterns.len()];
        for (centre, members) in &self.clusters {
            for &n in members {
                responses[n] = view.global(view.sample(&self.patterns[n], *centre));
            }
        }
        responses
    }

    pub(super) fn excite(&self, weights: &[Complex64]) -> Result<EmbeddedSum> {
        let first = &self.patterns[0];
        let cluster = |(centre, members): &(Vec3, Vec<usize>)| {
            let terms: Vec<_> =
                members.iter().map(|&n| (weights[n], self.patterns[n].samples())).collect();
            let samples = weighted_sum(&terms, first.samples().len());
            Ok((*centre, FarField::new(first.theta.clone(), first.phi.clone(), samples)?))
        };
        let clusters = self.clusters.iter().map(cluster).collect::<Result<_>>()?;
        Ok(EmbeddedSum { turn: self.turn, clusters })
    }
}

/// Halves `members` along their longest side until each part lies within `radius` of its centre.
fn clusters(points: &[Vec3], members: Vec<usize>, radius: f64) -> Vec<(Vec3, Vec<usize>)> {
    let own: Vec<_> = members.iter().map(|&n| points[n]).collect();
    let [x, y, z] = [X, Y, Z].map(|axis| Span::along(axis, &own));
    let centre = Vec3::new(x.middle(), y.middle(), z.middle());
    if longest(own.iter().map(|&point| point - centre)).norm() <= radius {
        return vec![(centre, members)];
    }
    let side = longest([X * x.length(), Y * y.length(), Z * z.length()].into_iter());
    let (low, high) = members.iter().partition(|&&n| (points[n] - centre).dot(side) < 0.0);
    [low, high].into_iter().flat_map(|half| clusters(points, half, radius)).collect()
}

/// Multiplies rows of samples by the phasor of a source at `position`. Angles are in degrees.
fn shift_phase(samples: &mut [Sample], thetas: &[f64], phis: &[f64], position: Vec3) {
    if position == Vec3::ZERO {
        return;
    }
    let along = |phi: &f64| {
        let (sin, cos) = phi.to_radians().sin_cos();
        [position.x * cos + position.y * sin; 2]
    };
    let leads: Vec<_> = phis.iter().flat_map(along).collect();
    for (row, theta) in samples.chunks_mut(phis.len()).zip(thetas) {
        let (sin, cos) = theta.to_radians().sin_cos();
        rotate(row.as_flattened_mut(), &leads, sin, cos * position.z);
    }
}

fn weighted_sum(terms: &[(Complex64, &[Sample])], count: usize) -> Vec<Sample> {
    let mut sum = bytemuck::zeroed_vec::<Sample>(count);
    sum.par_chunks_mut(BLOCK).enumerate().for_each(|(block, sum)| {
        // Real multiples of both parts vectorise, where complex products would not.
        let mut of_imaginary = [Sample::default(); BLOCK];
        for (weight, samples) in terms.iter().filter(|term| term.0 != Complex64::ZERO) {
            let parts: &[f64] = bytemuck::cast_slice(&samples[block * BLOCK..]);
            let real: &mut [f64] = bytemuck::cast_slice_mut(sum);
            let imaginary: &mut [f64] = bytemuck::cast_slice_mut(&mut of_imaginary);
            for ((real, imaginary), part) in real.iter_mut().zip(imaginary).zip(parts) {
                *real += weight.re * part;
                *imaginary += weight.im * part;
            }
        }
        for (sum, rest) in sum.as_flattened_mut().iter_mut().zip(of_imaginary.as_flattened()) {
            *sum += Complex64::new(-rest.im, rest.re);
        }
    });
    sum
}

/// The summed pattern of each cluster, with its centre.
#[derive(Clone, Debug)]
pub(super) struct EmbeddedSum {
    pub(super) turn: Orientation,
    clusters: Vec<(Vec3, FarField)>,
}

impl EmbeddedSum {
    pub(super) fn at(&self, direction: Direction) -> Vector {
        let view = View::new(self.turn, direction);
        let samples = self.clusters.iter().map(|(centre, pattern)| view.sample(pattern, *centre));
        view.global(samples.fold(Sample::default(), |sum, one| [sum[0] + one[0], sum[1] + one[1]]))
    }

    /// The time of [`Self::at`], in nanoseconds.
    pub(super) fn cost(&self) -> f64 {
        INTERPOLATION_COST * self.clusters.len() as f64
    }

    /// The field on a grid in the patterns' frame.
    pub(super) fn on_own_grid(&self, grid: &Grid) -> Vec<Sample> {
        let [thetas, phis]: [Vec<_>; 2] =
            [grid.thetas(), grid.phis()].map(|all| all.into_iter().map(Angle::degrees).collect());
        let fields = self.clusters.iter().map(|(centre, pattern)| {
            let mut samples = pattern.on_grid(grid);
            shift_phase(&mut samples, &thetas, &phis, *centre);
            samples
        });
        let add = |mut sum: Vec<Sample>, one: Vec<Sample>| {
            sum.as_flattened_mut().iter_mut().zip(one.as_flattened()).for_each(|(a, b)| *a += b);
            sum
        };
        fields.reduce(add).unwrap_or_default()
    }
}

/// A direction as the patterns see it.
struct View {
    turn: Orientation,
    local: Vec3,
    theta: Angle,
    phi: Angle,
}

impl View {
    fn new(turn: Orientation, direction: Direction) -> Self {
        let local = turn.local_direction(direction);
        Self { turn, local: local.vector(), theta: local.theta(), phi: local.phi() }
    }

    /// The field of a pattern whose phase is taken from `centre`, with its phase from the origin.
    fn sample(&self, pattern: &FarField, centre: Vec3) -> Sample {
        let phasor = Complex64::cis(TAU * centre.dot(self.local));
        pattern.at(self.theta, self.phi).map(|part| part * phasor)
    }

    fn global(&self, sample: Sample) -> Vector {
        self.turn.global_field(cartesian(sample, (self.theta.sin_cos(), self.phi.sin_cos())))
    }
}

pub(super) fn cartesian(
    [theta, phi]: Sample,
    ((sin, cos), (sin_phi, cos_phi)): Trigonometry,
) -> Vector {
    let level = theta * cos;
    [level * cos_phi - phi * sin_phi, level * sin_phi + phi * cos_phi, -theta * sin]
}
