//! The `[element]` table.

use super::section::{Kind, Section, axis, length, number, text};
use crate::engine::ElementPower;
use crate::formats::FarField;
use crate::horn::{HornBody, HornSpec};
use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::array::{Axis, Element as Simple};
use beamwright_core::horn::Horn;
use beamwright_core::{Angle, Complex64, Direction, Frequency};
use std::path::PathBuf;
use std::sync::Arc;

const KINDS: &[Kind] = &[
    ("isotropic", &[]),
    ("cosine", &["exponent"]),
    ("dipole", &["axis"]),
    ("short-dipole", &["axis"]),
    ("half-wave-dipole", &["axis"]),
    ("horn", &["a", "b", "lh", "le", "flare", "guide"]),
    ("file", &["file"]),
];

/// The pattern of one element at one frequency. Every element of an array has the same one.
#[derive(Clone, Debug)]
pub struct Element(pub(crate) Model);

#[derive(Clone, Debug)]
pub(crate) enum Model {
    Simple(Simple),
    Horn(HornBody, Horn<f64>),
    /// A pattern file, its field, and the field's greatest power.
    File(PathBuf, Arc<FarField>, f64),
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
            "file" => Self::file(section.file()?, frequency, warnings),
            kind => Ok(Self(Model::Simple(simple(section, kind)?))),
        }
    }

    fn horn(body: HornBody, frequency: Frequency, warnings: &mut Vec<String>) -> Result<Self> {
        warnings.extend(body.warnings(frequency));
        Ok(Self(Model::Horn(body, body.at(frequency)?)))
    }

    fn file(path: PathBuf, frequency: Frequency, warnings: &mut Vec<String>) -> Result<Self> {
        let (field, notes) = FarField::read(&path, Some(frequency))?;
        warnings.extend(notes);
        let peak = field.peak().1;
        if !peak.is_normal() {
            return Err(Error::input("the pattern is zero everywhere").at(path.display()));
        }
        Ok(Self(Model::File(path, Arc::new(field), peak)))
    }

    /// The same element driven at another frequency.
    pub(super) fn at(&self, frequency: Frequency, warnings: &mut Vec<String>) -> Result<Self> {
        match &self.0 {
            Model::Simple(_) => Ok(self.clone()),
            Model::Horn(body, _) => Self::horn(*body, frequency, warnings),
            Model::File(path, ..) => Self::file(path.clone(), frequency, warnings),
        }
    }

    /// The field towards `direction`, whose largest size is about 1. For a pattern file it is
    /// the size of both polarisations together, with no phase.
    pub fn field(&self, direction: Direction) -> Complex64 {
        let unit = direction.vector();
        match &self.0 {
            Model::Simple(element) => element.field([unit.x, unit.y, unit.z]).into(),
            Model::Horn(_, horn) => horn.field(direction),
            Model::File(_, field, peak) => (field.power_at(direction) / peak).sqrt().into(),
        }
    }

    /// The squared size of [`Element::field`].
    pub fn power(&self, direction: Direction) -> f64 {
        self.field(direction).norm_sqr()
    }

    /// [`Element::field`] as (Eθ, Eφ). An element with no polarisation of its own is polarised
    /// along x in Ludwig's third definition.
    pub(super) fn components(&self, theta: Angle, phi: Angle) -> [Complex64; 2] {
        let ((sin_theta, cos_theta), (sin_phi, cos_phi)) = (theta.sin_cos(), phi.sin_cos());
        let [x, y, z] =
            [[cos_theta * cos_phi, -sin_phi], [cos_theta * sin_phi, cos_phi], [-sin_theta, 0.0]];
        let parts = match &self.0 {
            Model::File(_, field, peak) => {
                return field.at(theta, phi).map(|part| part / peak.sqrt());
            }
            Model::Simple(Simple::ShortDipole(wire) | Simple::HalfWaveDipole(wire)) => {
                [x, y, z][*wire as usize]
            }
            Model::Simple(_) => [cos_phi, -sin_phi],
            Model::Horn(..) => [sin_phi, cos_phi],
        };
        let size = parts[0].hypot(parts[1]).max(f64::MIN_POSITIVE);
        let field = self.field(Direction::from_theta_phi(theta, phi));
        parts.map(|part| field * (part / size))
    }

    /// Whether the pattern behind is empty, or the mirror image of that in front.
    pub(super) fn is_simple(&self) -> bool {
        matches!(self.0, Model::Simple(_))
    }

    /// Whether the field depends on θ alone.
    pub(super) fn is_round(&self) -> bool {
        matches!(self.0, Model::Simple(Simple::Isotropic | Simple::Cosine { .. }))
    }
}

impl ElementPower for Element {
    fn power(&self, direction: Direction) -> f64 {
        self.power(direction)
    }

    fn is_isotropic(&self) -> bool {
        matches!(self.0, Model::Simple(Simple::Isotropic))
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
