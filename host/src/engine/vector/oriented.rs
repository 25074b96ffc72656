//! Copies of one element that face different ways. Those that face alike share an array factor.

use super::Vector;
use crate::Result;
use crate::engine::ArrayFactor;
use crate::engine::summation::{PricedMethod, Summation};
use beamwright_core::array::Orientation;
use beamwright_core::{Complex64, Direction, Vec3};
use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// The time for an element's field in one direction, in nanoseconds.
const ELEMENT_COST: f64 = 30.0;

/// The far field of one element, in its own frame.
pub(crate) trait ElementField: Debug + Send + Sync + RefUnwindSafe {
    /// The x, y and z of the field towards `local`.
    fn field(&self, local: Direction) -> [Complex64; 3];

    /// The element's size in wavelengths, if that adds to the array's.
    fn extent(&self) -> f64 {
        0.0
    }

    /// Whether there is any field where z is negative. Saying that there is none halves the work.
    fn radiates_behind(&self) -> bool {
        true
    }
}

#[derive(Debug)]
pub(super) struct Oriented {
    element: Arc<dyn ElementField>,
    /// In wavelengths.
    points: Vec<Vec3>,
    /// Each orientation with the elements that have it.
    groups: Vec<(Orientation, Vec<usize>)>,
}

impl Oriented {
    pub(super) fn new(
        points: Vec<Vec3>,
        orientations: &[Orientation],
        element: Arc<dyn ElementField>,
    ) -> Self {
        let mut groups = BTreeMap::new();
        for (index, &own) in orientations.iter().enumerate() {
            let key =
                [own.x(), own.z()].map(|v| [v.x, v.y, v.z].map(|c| (c * 1e13).round() as i64));
            groups.entry(key).or_insert((own, Vec::new())).1.push(index);
        }
        Self { element, points, groups: groups.into_values().collect() }
    }

    pub(super) fn responses(&self, direction: Direction) -> Vec<Vector> {
        let mut responses = vec![Vector::default(); self.points.len()];
        for (orientation, members) in &self.groups {
            let field = turned_field(&*self.element, orientation, direction);
            for &n in members {
                let phasor = Complex64::cis(TAU * self.points[n].dot(direction.vector()));
                responses[n] = field.map(|part| part * phasor);
            }
        }
        responses
    }

    pub(super) fn excite(&self, weights: &[Complex64]) -> Result<OrientedSum> {
        let is_live = |members: &[usize]| members.iter().any(|&n| weights[n] != Complex64::ZERO);
        let group = |(orientation, members): &(Orientation, Vec<usize>)| {
            let (points, weights): (Vec<_>, Vec<_>) =
                members.iter().map(|&n| (self.points[n], weights[n])).unzip();
            Ok((*orientation, ArrayFactor::in_wavelengths(&points, &weights)?))
        };
        let live = self.groups.iter().filter(|(_, members)| is_live(members));
        Ok(OrientedSum {
            element: self.element.clone(),
            groups: live.map(group).collect::<Result<_>>()?,
        })
    }
}

fn turned_field(element: &dyn ElementField, orientation: &Orientation, at: Direction) -> Vector {
    orientation.global_field(element.field(orientation.local_direction(at)))
}

fn add_scaled(sum: &mut Vector, field: Vector, factor: Complex64) {
    sum.iter_mut().zip(field).for_each(|(sum, part)| *sum += part * factor);
}

#[derive(Clone, Debug)]
pub(super) struct OrientedSum {
    element: Arc<dyn ElementField>,
    groups: Vec<(Orientation, ArrayFactor)>,
}

impl OrientedSum {
    pub(super) fn at(&self, direction: Direction) -> Vector {
        let mut sum = Vector::default();
        for (orientation, factor) in &self.groups {
            let field = turned_field(&*self.element, orientation, direction);
            if field != Vector::default() {
                add_scaled(&mut sum, field, factor.at(direction));
            }
        }
        sum
    }

    pub(super) fn element_extent(&self) -> f64 {
        self.element.extent()
    }

    pub(super) fn prepare(&self, directions: usize, tolerance: f64) -> GroupSums<'_> {
        let mut sums = GroupSums { element: &*self.element, groups: Vec::new(), cost: 0.0 };
        for (orientation, factor) in &self.groups {
            let choice = PricedMethod::cheapest(factor, directions, tolerance);
            sums.cost += ELEMENT_COST + choice.cost / directions.max(1) as f64;
            sums.groups.push((*orientation, choice.build(factor)));
        }
        sums
    }
}

/// The cheapest way to sum each group.
pub(super) struct GroupSums<'a> {
    element: &'a dyn ElementField,
    groups: Vec<(Orientation, Summation<'a>)>,
    /// The time for one direction, in nanoseconds.
    pub(super) cost: f64,
}

impl GroupSums<'_> {
    pub(super) fn add(&self, directions: &[Direction], fields: &mut [Vector]) {
        let least_cosine = if self.element.radiates_behind() { -2.0 } else { -1e-9 };
        let (mut lit, mut factors) = (Vec::new(), Vec::new());
        for (orientation, summation) in &self.groups {
            let is_lit = |&n: &usize| directions[n].vector().dot(orientation.z()) > least_cosine;
            lit.clear();
            lit.extend((0..directions.len()).filter(is_lit));
            factors.resize(lit.len(), Complex64::ZERO);
            summation.evaluate(&mut factors, |n| directions[lit[n]].vector());
            for (&n, &factor) in lit.iter().zip(&factors) {
                let field = turned_field(self.element, orientation, directions[n]);
                add_scaled(&mut fields[n], field, factor);
            }
        }
    }
}
