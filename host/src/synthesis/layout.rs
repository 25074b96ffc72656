//! An array's elements as synthesis sees them.

use crate::array::{Array, Shared};
use crate::engine::phasor_sums;
use crate::{Error, Result};
use beamwright_core::{Angle, Complex64, Direction, Vec3};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// Elements this close to a line, in radians of phase, are on it.
const ON_LINE: f64 = 1e-3;

/// An array, turned so that x lies in the plane of the wanted pattern.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(super) array: Array,
    pub(crate) phi: Angle,
    /// In radians of phase from the centre.
    pub(super) positions: Vec<Vec3>,
    /// Whether the elements, seen from the axis, lie on one line.
    pub(crate) is_line: bool,
}

impl Layout {
    /// By default the plane is φ = 0, or the one that holds a line of elements.
    pub(super) fn new(array: &Array, phi: Option<Angle>) -> Result<Self> {
        let centred = centred_phases(array);
        let bearing = line_bearing(&centred);
        let phi = phi.or(bearing).unwrap_or_default();
        let positions = centred.iter().map(|&p| turned(p, -phi.radians())).collect();
        let layout = Self { array: array.clone(), phi, positions, is_line: bearing.is_some() };
        if layout.positions.iter().all(|p| p.x.abs() < ON_LINE) {
            let cause = "the array has no length in the plane of the pattern, so it cannot shape a beam there";
            return Err(Error::input(cause));
        }
        if layout.span() > TAU * if layout.is_line { 4000.0 } else { 150.0 } {
            let cause = "synthesis takes a line up to 4000 wavelengths long, or another array up to 150 across";
            return Err(Error::input(cause));
        }
        Ok(layout)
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

    /// The array factor of `weights` at each vector (u, v, w), visible or not.
    pub(crate) fn factors(&self, weights: &[Complex64], vectors: &[Vec3]) -> Vec<Complex64> {
        phasor_sums(&self.positions, weights, vectors)
    }

    /// The array factor times the size of the element's field.
    pub(crate) fn fields(&self, weights: &[Complex64], directions: &[Vec3]) -> Vec<Complex64> {
        self.factors(weights, directions)
            .iter()
            .zip(directions)
            .map(|(f, &d)| f * self.gain(d))
            .collect()
    }

    /// The fields at each θ in the plane of the pattern.
    pub(crate) fn cut(&self, weights: &[Complex64], thetas: &[f64]) -> Vec<Complex64> {
        self.fields(weights, &thetas.iter().map(|&theta| in_plane(theta)).collect::<Vec<_>>())
    }

    /// The size of the element's field.
    pub(super) fn gain(&self, direction: Vec3) -> f64 {
        let direction = Direction::of(turned(direction, self.phi.radians()));
        direction.map_or(0.0, |direction| self.array.element().power(direction).sqrt())
    }

    /// The greatest width in radians of phase.
    pub(super) fn span(&self) -> f64 {
        2.0 * self.positions.iter().map(|p| p.norm()).fold(0.0, f64::max)
    }

    /// The elements in their order along a straight line; `None` unless they are evenly spaced.
    pub(super) fn even_order(&self) -> Option<Vec<usize>> {
        let (count, length) = (self.positions.len(), self.wavelengths());
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| self.positions[a].x.total_cmp(&self.positions[b].x));
        let is_placed = |(rank, &n): (usize, &usize)| {
            let place = PI * length * ((2 * rank + 1) as f64 / count as f64 - 1.0);
            (self.positions[n].x - place).hypot(self.positions[n].z) < ON_LINE
        };
        (self.is_line && order.iter().enumerate().all(is_placed)).then_some(order)
    }

    /// The nearest weights that the array can have: zero where an element is dead, and one value
    /// for the elements that share a phase shifter.
    pub(super) fn feasible(&self, weights: &[Complex64]) -> Vec<Complex64> {
        let weights = self.shared(weights).into_iter().zip(self.array.dead());
        weights.map(|(weight, &dead)| if dead { Complex64::ZERO } else { weight }).collect()
    }

    /// The weights with each shared phase shifter set to the mean of its live elements.
    pub(crate) fn shared(&self, weights: &[Complex64]) -> Vec<Complex64> {
        let Some(subarrays) = self.array.subarrays().filter(|s| s.shared == Shared::Phase) else {
            return weights.to_vec();
        };
        let mut sums = vec![(Complex64::ZERO, 0.0); subarrays.count];
        let members = subarrays.numbers.iter().zip(weights).zip(self.array.dead());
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

/// The direction at `theta` in the plane y = 0.
pub(super) fn in_plane(theta: f64) -> Vec3 {
    Vec3::new(theta.sin(), 0.0, theta.cos())
}

/// The positions in radians of phase from their centre.
pub(crate) fn centred_phases(array: &Array) -> Vec<Vec3> {
    let sum = array.positions().iter().fold(Vec3::ZERO, |sum, &p| sum + p);
    let centre = sum * (array.positions().len() as f64).recip();
    array.positions().iter().map(|&p| (p - centre) * array.frequency().wavenumber()).collect()
}

/// `vector` turned about z, from x towards y.
fn turned(vector: Vec3, radians: f64) -> Vec3 {
    let (sin, cos) = radians.sin_cos();
    Vec3::new(vector.x * cos - vector.y * sin, vector.x * sin + vector.y * cos, vector.z)
}

/// The φ, above −90° and up to 90°, of the plane through the axis that holds every element.
fn line_bearing(centred: &[Vec3]) -> Option<Angle> {
    let far = centred.iter().max_by(|a, b| a.x.hypot(a.y).total_cmp(&b.x.hypot(b.y)))?;
    let bearing = if far.x.abs() < ON_LINE { FRAC_PI_2 } else { (far.y / far.x).atan() };
    let is_line = centred.iter().all(|&p| turned(p, -bearing).y.abs() < ON_LINE);
    is_line.then_some(Angle::from_radians(bearing + 0.0))
}
