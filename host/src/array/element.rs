//! The `[element]` table.

use super::section::{Kind, Section, axis, length, number, text};
use crate::Result;
use crate::aperture::{HornBody, HornSpec};
use crate::quantity::Distance;
use beamwright_core::array::{Axis, Element as Simple};
use beamwright_core::horn::Horn;
use beamwright_core::{Complex64, Direction, Frequency};

const KINDS: &[Kind] = &[
    ("isotropic", &[]),
    ("cosine", &["exponent"]),
    ("dipole", &["axis"]),
    ("short-dipole", &["axis"]),
    ("half-wave-dipole", &["axis"]),
    ("horn", &["a", "b", "lh", "le", "flare", "guide"]),
];

/// The pattern of one element at one frequency. Every element of an array has the same one.
#[derive(Clone, Debug)]
pub struct Element(pub(crate) Model);

#[derive(Clone, Debug)]
pub(crate) enum Model {
    Simple(Simple),
    Horn(HornBody, Horn<f64>),
}

impl Default for Element {
    fn default() -> Self {
        Self(Model::Simple(Simple::Isotropic))
    }
}

impl Element {
    pub(super) fn read(
        section: &Section,
        frequency: Frequency,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        match section.kind(KINDS)? {
            "horn" => Self::horn(horn(section, frequency)?, frequency, warnings),
            kind => Ok(Self(Model::Simple(simple(section, kind)?))),
        }
    }

    fn horn(body: HornBody, frequency: Frequency, warnings: &mut Vec<String>) -> Result<Self> {
        warnings.extend(body.warnings(frequency));
        Ok(Self(Model::Horn(body, body.at(frequency)?)))
    }

    /// The same element driven at another frequency.
    pub(super) fn at(&self, frequency: Frequency, warnings: &mut Vec<String>) -> Result<Self> {
        match &self.0 {
            Model::Simple(_) => Ok(self.clone()),
            Model::Horn(body, _) => Self::horn(*body, frequency, warnings),
        }
    }

    /// The field towards `direction`, whose largest size is about 1.
    pub fn field(&self, direction: Direction) -> Complex64 {
        let unit = direction.vector();
        match &self.0 {
            Model::Simple(element) => element.field([unit.x, unit.y, unit.z]).into(),
            Model::Horn(_, horn) => horn.field(direction),
        }
    }

    /// The squared size of [`Element::field`].
    pub fn power(&self, direction: Direction) -> f64 {
        self.field(direction).norm_sqr()
    }
}

fn simple(section: &Section, kind: &str) -> Result<Simple> {
    let wire = section.get("axis", axis)?.unwrap_or(Axis::X);
    let exponent = section.get("exponent", number)?.unwrap_or(1.0);
    let element = match kind {
        "isotropic" => Simple::Isotropic,
        "cosine" => Simple::Cosine { exponent },
        "short-dipole" => Simple::ShortDipole(wire),
        _ => Simple::HalfWaveDipole(wire),
    };
    element.checked().map_err(|cause| section.error("exponent", cause))
}

fn horn(section: &Section, frequency: Frequency) -> Result<HornBody> {
    let size =
        |key| section.get(key, |value| Ok(Distance::Metres(length(value, frequency)?.metres())));
    let spec = HornSpec {
        a: size("a")?,
        b: size("b")?,
        lh: size("lh")?,
        le: size("le")?,
        flare: size("flare")?,
        guide: section.get("guide", text)?,
        ..HornSpec::default()
    };
    spec.build(frequency, "element.").map_err(|cause| section.refuse(cause))
}
