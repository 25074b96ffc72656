//! The patterns whose figures the engine finds.

use crate::engine::ArrayFactor;
use crate::engine::frame::{Basis, direction};
use crate::engine::lattice_sum::LatticeSum;
use crate::field::{Grid, Maximum};
use crate::{Error, Result};
use beamwright_core::{Direction, Vec3};
use std::sync::OnceLock;

/// The power pattern that every element shares.
pub trait ElementPower: Sync {
    /// The power towards `direction`, on any scale.
    fn power(&self, direction: Direction) -> f64;

    /// Whether the power is the same in all directions, which allows closed forms.
    fn is_isotropic(&self) -> bool {
        false
    }

    /// A unit vector such that the power depends only on the angle from it, if there is one.
    /// Stating it makes the figures several times faster.
    fn symmetry_axis(&self) -> Option<Vec3> {
        None
    }

    /// The size in wavelengths of an element that is over about eight across. Unless it is stated,
    /// the search may pass over the element's own lobes.
    fn extent(&self) -> f64 {
        0.0
    }
}

impl<F: Fn(Direction) -> f64 + Sync> ElementPower for F {
    fn power(&self, direction: Direction) -> f64 {
        self(direction)
    }
}

/// An element of power 1 in every direction.
#[derive(Clone, Copy, Debug)]
pub struct Isotropic;

impl ElementPower for Isotropic {
    fn power(&self, _: Direction) -> f64 {
        1.0
    }

    fn is_isotropic(&self) -> bool {
        true
    }
}

/// The power pattern of a whole array whose elements differ, so that it has no common factor.
pub(in crate::engine) trait PowerPattern: Sync {
    /// The power towards `direction`, on any scale.
    fn power(&self, direction: Direction) -> f64;

    /// Sets each of `powers` to the power towards the matching one of `directions`.
    fn powers(&self, directions: &[Direction], powers: &mut [f64]);

    /// The time for one of those, in nanoseconds.
    fn cost(&self) -> f64;

    /// The size of one element in wavelengths, if that adds to the array's.
    fn element_extent(&self) -> f64;

    /// The axes of the pattern's own samples, if it has any.
    fn own_axes(&self) -> Option<Basis>;

    /// The power on a grid about those axes.
    fn powers_on_own_grid(&self, grid: &Grid) -> Option<Vec<f64>>;
}

/// How the elements radiate.
#[derive(Clone, Copy)]
pub(in crate::engine) enum Elements<'a> {
    Alike(&'a dyn ElementPower),
    Different(&'a dyn PowerPattern),
}

/// An array with its elements.
pub(super) struct RadiatingArray<'a> {
    pub(super) factor: &'a ArrayFactor,
    pub(super) elements: Elements<'a>,
    pub(super) weight_sum: f64,
    lattice: OnceLock<Option<LatticeSum>>,
}

impl<'a> RadiatingArray<'a> {
    pub(super) fn new(factor: &'a ArrayFactor, elements: Elements<'a>) -> Result<Self> {
        let weight_sum = factor.weight_sum();
        if weight_sum < 1e-100 {
            return Err(Error::input("every weight is zero, so the array radiates nothing"));
        }
        Ok(Self { factor, elements, weight_sum, lattice: OnceLock::new() })
    }

    pub(super) fn power(&self, at: Direction) -> f64 {
        match self.elements {
            // Behind an element there is no need for the sum.
            Elements::Alike(element) => match element.power(at) {
                0.0 => 0.0,
                power => power * self.factor_power(at),
            },
            Elements::Different(whole) => whole.power(at),
        }
    }

    fn factor_power(&self, at: Direction) -> f64 {
        match self.lattice.get_or_init(|| LatticeSum::new(self.factor)) {
            Some(lattice) => lattice.power(at.vector()),
            None => self.factor.at(at).norm_sqr(),
        }
    }

    pub(super) fn sample(&self, at: Vec3) -> Maximum {
        Maximum { direction: direction(at), power: self.power(direction(at)) }
    }

    pub(super) fn is_isotropic(&self) -> bool {
        matches!(self.elements, Elements::Alike(element) if element.is_isotropic())
    }

    /// How far the radiating currents lie from the elements' positions, in wavelengths.
    pub(super) fn element_radius(&self) -> f64 {
        let extent = match self.elements {
            Elements::Alike(element) => element.extent(),
            Elements::Different(whole) => whole.element_extent(),
        };
        0.5 * extent.max(0.0)
    }
}

pub(super) fn no_radiation() -> Error {
    Error::input("the array radiates nothing: its elements cancel or have no power")
}

pub(super) fn bad_element() -> Error {
    Error::input("the element's power must be a finite number, and not negative")
}
