//! An array's elements as synthesis sees them.

use super::plane::{IN_PLANE, PatternPlane, centre, centred_phases, in_plane};
use crate::array::{Array, Beam, Shared, Span};
use crate::engine::{ArrayFactor, Engine, phasor_sums};
use crate::{Error, Result};
use beamwright_core::math::cis;
use beamwright_core::{Complex64, Direction, Vec3};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

/// An array in the axes of a plane through its broadside. Directions are in those axes too, and
/// phases are taken about the array's centre.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) array: Array,
    pub(crate) plane: PatternPlane,
    /// In radians of phase from the centre.
    pub(crate) positions: Vec<Vec3>,
    /// Whether the elements, seen from broadside, lie on one line.
    pub(crate) is_line: bool,
    /// Whether they lie in the plane z = 0.
    pub(super) is_level: bool,
    /// Whether they lie too near that plane to tell front from back, so that only the front counts.
    pub(crate) is_flat: bool,
    /// Whether each element is left out of a design: dead, or facing too far from the beam.
    pub(super) off: Vec<bool>,
    /// The beam whose polarisation is wanted.
    beam: Beam,
    /// The centre, in radians of phase from the origin.
    centre: Vec3,
    /// The factor that gives the strongest of unlike elements a largest field of about 1.
    scale: f64,
}

impl Layout {
    /// `array` in `plane`, for a beam at the angle `aim` from broadside.
    pub(crate) fn new(array: &Array, plane: PatternPlane, aim: f64) -> Self {
        let mut positions: Vec<Vec3> =
            centred_phases(array).into_iter().map(|p| plane.axes.local(p)).collect();
        let is_level = positions.iter().all(|p| p.z.abs() < 1e-9);
        positions.iter_mut().filter(|_| is_level).for_each(|p| p.z = 0.0);
        let mut layout = Self {
            array: array.clone(),
            plane,
            is_line: array.span() <= Span::Line || positions.iter().all(|p| p.y.abs() < IN_PLANE),
            is_level,
            is_flat: array.span() <= Span::Line || positions.iter().all(|p| p.z.abs() < 0.5),
            positions,
            off: array.dead().to_vec(),
            beam: Beam::towards(plane.global(in_plane(aim))),
            centre: plane.axes.local(centre(array)) * array.frequency().wavenumber(),
            scale: 1.0,
        };
        if !array.is_separable() {
            let fields =
                (-9..=9).flat_map(|step| layout.polarised(in_plane(0.17 * f64::from(step))));
            let largest =
                fields.map(|[co, cross]| co.norm().hypot(cross.norm())).fold(0.0, f64::max);
            layout.scale = if largest.is_normal() { largest.recip() } else { 1.0 };
        }
        layout
    }

    /// The same ready for a design, unless the array cannot shape a beam in its plane or is too large.
    pub(super) fn checked(mut self) -> Result<Self> {
        if self.positions.iter().all(|p| p.x.abs() < IN_PLANE) {
            let cause = "the array has no length in the plane of the pattern, so it cannot shape a beam there";
            return Err(Error::input(cause));
        }
        if self.span() > TAU * if self.is_line { 4000.0 } else { 150.0 } {
            let cause = "synthesis takes a line up to 4000 wavelengths long, or another array up to 150 across";
            return Err(Error::input(cause));
        }
        let uniform = self.array.clone().with_weights(vec![Complex64::ONE; self.off.len()])?;
        self.off = uniform.weights(&self.beam)?.iter().map(|&w| w == Complex64::ZERO).collect();
        Ok(self)
    }

    /// Each element's place in wavelengths from the centre.
    pub(crate) fn places(&self) -> Vec<Vec3> {
        self.positions.iter().map(|&p| p * TAU.recip()).collect()
    }

    /// The length along the plane in wavelengths, with half a spacing added at each end.
    pub(crate) fn wavelengths(&self) -> f64 {
        let mut places: Vec<f64> = self.places().iter().map(|p| p.x).collect();
        places.sort_by(f64::total_cmp);
        places.dedup_by(|a, b| (*a - *b).abs() < 1e-9);
        let count = places.len() as f64;
        (places[places.len() - 1] - places[0]) * count / (count - 1.0)
    }

    /// Σ wₙ e^{+i pₙ·a} for each vector a of `at`. Either the `points` or those vectors are the
    /// array's positions or their lags.
    pub(super) fn sums(
        &self,
        points: &[Vec3],
        weights: &[Complex64],
        at: &[Vec3],
    ) -> Vec<Complex64> {
        let by_engine = || {
            // z counts for nothing with a flat array, so the vectors can be made into directions.
            let size = at.iter().map(|a| a.x.hypot(a.y)).fold(1e-9, f64::max);
            let frequency = self.array.frequency();
            let metres = size / frequency.wavenumber();
            let sources: Vec<Vec3> =
                points.iter().map(|p| Vec3::new(p.x, p.y, 0.0) * metres).collect();
            let lifted = |a: &Vec3| {
                let (u, v) = (a.x / size, a.y / size);
                Direction::of(Vec3::new(u, v, (1.0 - u * u - v * v).max(0.0).sqrt())).ok()
            };
            let directions: Vec<Direction> = at.iter().map(lifted).collect::<Option<_>>()?;
            let factor = ArrayFactor::new(&sources, weights, frequency).ok()?;
            Engine::default().with_tolerance(1e-12).ok()?.towards(&factor, &directions).ok()
        };
        let is_large = self.is_level && points.len() >= 200 && points.len() * at.len() > 10_000_000;
        is_large.then(by_engine).flatten().unwrap_or_else(|| phasor_sums(points, weights, at))
    }

    /// The array factor of `weights` at each vector (u, v, w), visible or not.
    pub(crate) fn factors(&self, weights: &[Complex64], vectors: &[Vec3]) -> Vec<Complex64> {
        self.sums(&self.positions, weights, vectors)
    }

    /// The co-polar and the cross-polar field of each element, for a weight of 1. Where the
    /// elements are alike, the phase and the polarisation that they share are left out.
    pub(crate) fn polarised(&self, direction: Vec3) -> Vec<[Complex64; 2]> {
        if self.array.is_separable() {
            let gain = self.gain(direction);
            let field = |p: &Vec3| [cis(p.dot(direction)) * gain, Complex64::ZERO];
            return self.positions.iter().map(field).collect();
        }
        let factor = cis(-self.centre.dot(direction)) * self.scale;
        let responses = self.array.polarised_responses(self.plane.global(direction), &self.beam);
        responses.into_iter().map(|parts| parts.map(|part| part * factor)).collect()
    }

    /// The co-polar field of each element, for a weight of 1.
    pub(super) fn responses(&self, direction: Vec3) -> Vec<Complex64> {
        self.polarised(direction).into_iter().map(|[co, _]| co).collect()
    }

    /// The co-polar and the cross-polar field of `weights` in each of `directions`.
    pub(crate) fn components(
        &self,
        weights: &[Complex64],
        directions: &[Vec3],
    ) -> Vec<[Complex64; 2]> {
        if self.array.is_separable() {
            let factors = self.factors(weights, directions).into_iter().zip(directions);
            return factors.map(|(factor, &d)| [factor * self.gain(d), Complex64::ZERO]).collect();
        }
        let sum = |&direction: &Vec3| {
            let terms = self.polarised(direction).into_iter().zip(weights);
            terms.fold([Complex64::ZERO; 2], |sum, (r, w)| [sum[0] + r[0] * w, sum[1] + r[1] * w])
        };
        directions.par_iter().map(sum).collect()
    }

    /// The co-polar field.
    pub(crate) fn fields(&self, weights: &[Complex64], directions: &[Vec3]) -> Vec<Complex64> {
        self.components(weights, directions).into_iter().map(|[co, _]| co).collect()
    }

    /// The power of both polarisations together.
    pub(crate) fn powers(&self, weights: &[Complex64], directions: &[Vec3]) -> Vec<f64> {
        let fields = self.components(weights, directions).into_iter();
        fields.map(|[co, cross]| co.norm_sqr() + cross.norm_sqr()).collect()
    }

    /// The co-polar field at each of `angles` from broadside in the plane.
    pub(crate) fn cut(&self, weights: &[Complex64], angles: &[f64]) -> Vec<Complex64> {
        self.fields(weights, &angles.iter().map(|&angle| in_plane(angle)).collect::<Vec<_>>())
    }

    /// The size of an element's field: the rms of their co-polar fields, if they differ.
    pub(crate) fn gain(&self, direction: Vec3) -> f64 {
        if self.array.is_separable() {
            return self.array.element().power(self.plane.global(direction)).sqrt();
        }
        let power: f64 = self.responses(direction).iter().map(Complex64::norm_sqr).sum();
        (power / self.positions.len() as f64).sqrt()
    }

    /// The co-polar power of each element that is not off, for a weight of 1.
    fn live_powers(&self, direction: Vec3) -> impl Iterator<Item = f64> {
        let elements = self.responses(direction).into_iter().zip(&self.off);
        elements.filter(|element| !element.1).map(|element| element.0.norm_sqr())
    }

    /// The most power that weights with Σ|w|² = 1 can send towards `direction`.
    pub(super) fn greatest_power(&self, direction: Vec3) -> f64 {
        self.live_powers(direction).sum()
    }

    /// The greatest power in the plane of an element with a weight of 1, as a mean over the elements.
    pub(super) fn element_power(&self) -> f64 {
        let mut peaks = vec![0.0f64; self.off.iter().filter(|&&off| !off).count()];
        for degrees in (-180..180).step_by(2) {
            let powers = self.live_powers(in_plane(f64::from(degrees).to_radians()));
            peaks.iter_mut().zip(powers).for_each(|(peak, power)| *peak = peak.max(power));
        }
        peaks.iter().sum::<f64>() / peaks.len() as f64
    }

    /// The greatest width in radians of phase.
    pub(crate) fn span(&self) -> f64 {
        2.0 * self.positions.iter().map(|p| p.norm()).fold(0.0, f64::max)
    }

    /// The elements in their order along a straight line; `None` unless they are evenly spaced.
    pub(super) fn even_order(&self) -> Option<Vec<usize>> {
        let (count, length) = (self.positions.len(), self.wavelengths());
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| self.positions[a].x.total_cmp(&self.positions[b].x));
        let is_placed = |(rank, &n): (usize, &usize)| {
            let place = PI * length * ((2 * rank + 1) as f64 / count as f64 - 1.0);
            (self.positions[n].x - place).hypot(self.positions[n].z) < IN_PLANE
        };
        (self.is_line && order.iter().enumerate().all(is_placed)).then_some(order)
    }

    /// The nearest weights that the array can have: zero where an element is dead, and one value
    /// for the elements that share a phase shifter.
    pub(super) fn feasible(&self, weights: &[Complex64]) -> Vec<Complex64> {
        let weights = self.shared(weights).into_iter().zip(&self.off);
        weights.map(|(weight, &dead)| if dead { Complex64::ZERO } else { weight }).collect()
    }

    /// The weights with each shared phase shifter set to the mean of its live elements.
    pub(crate) fn shared(&self, weights: &[Complex64]) -> Vec<Complex64> {
        let Some(subarrays) = self.array.subarrays().filter(|s| s.shared == Shared::Phase) else {
            return weights.to_vec();
        };
        let mut sums = vec![(Complex64::ZERO, 0.0); subarrays.count];
        let members = subarrays.numbers.iter().zip(weights).zip(&self.off);
        for ((&number, weight), _) in members.filter(|member| !member.1) {
            sums[number] = (sums[number].0 + weight, sums[number].1 + 1.0);
        }
        subarrays
            .numbers
            .iter()
            .map(|&number| sums[number].0 / f64::max(sums[number].1, 1.0))
            .collect()
    }
}
