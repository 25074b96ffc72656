//! The `[element]` table.

use super::section::{Kind, Section, axis, number};
use crate::Result;
use beamwright_core::array::{self, Axis};
use beamwright_core::{Complex64, Direction, Frequency};

const KINDS: &[Kind] = &[
    ("isotropic", &[]),
    ("cosine", &["exponent"]),
    ("dipole", &["axis"]),
    ("short-dipole", &["axis"]),
    ("half-wave-dipole", &["axis"]),
];

/// The pattern of one element. All the elements of an array have the same one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Element {
    /// A pattern with a closed form.
    Simple(array::Element),
}

impl Default for Element {
    fn default() -> Self {
        Self::Simple(array::Element::Isotropic)
    }
}

impl Element {
    pub(super) fn read(section: &Section, _: Frequency, _: &mut Vec<String>) -> Result<Self> {
        let kind = section.kind(KINDS)?;
        let wire = section.get("axis", axis)?.unwrap_or(Axis::X);
        Ok(Self::Simple(match kind {
            "isotropic" => array::Element::Isotropic,
            "cosine" => {
                let exponent = section.get("exponent", number)?.unwrap_or(1.0);
                let element = array::Element::Cosine { exponent }.checked();
                element.map_err(|cause| section.error("exponent", cause))?
            }
            "short-dipole" => array::Element::ShortDipole(wire),
            _ => array::Element::HalfWaveDipole(wire),
        }))
    }

    /// The field towards `direction`, whose largest size is about 1.
    pub fn field(&self, direction: Direction) -> Complex64 {
        let unit = direction.vector();
        match self {
            Self::Simple(element) => element.field([unit.x, unit.y, unit.z]).into(),
        }
    }

    /// The squared size of [`Element::field`].
    pub fn power(&self, direction: Direction) -> f64 {
        self.field(direction).norm_sqr()
    }
}
