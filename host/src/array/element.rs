//! The pattern of one element, and the `[element]` table.

use super::section::{Kind, Section, axis, length, number, text};
use crate::engine::ElementPower;
use crate::field::FarField;
use crate::horn::{HornBody, HornSpec};
use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::array::{Axis, Element as Simple, ludwig_axes, spherical_axes};
use beamwright_core::horn::{Dimensions, Horn};
use beamwright_core::{Angle, Complex64, Direction, Frequency, Vec3};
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
pub struct Element(Model);

#[derive(Clone, Debug)]
enum Model {
    Simple(Simple),
    Horn(HornBody, Horn<f64>),
    /// The file if there is one, the sampled field, and the field's greatest power.
    File(Option<PathBuf>, Arc<FarField>, f64),
}

impl Default for Element {
    fn default() -> Self {
        Self(Model::Simple(Simple::Isotropic))
    }
}

impl Element {
    /// An element whose pattern has a closed form.
    pub fn new(element: Simple) -> Result<Self> {
        Ok(Self(Model::Simple(element.checked()?)))
    }

    /// An element with a simulated or measured pattern, which it keeps at every frequency.
    pub fn from_far_field(field: FarField) -> Result<Self> {
        Self::sampled(None, field)
    }

    /// The closed form of the pattern, if it has one.
    pub fn closed_form(&self) -> Option<Simple> {
        if let Model::Simple(element) = self.0 { Some(element) } else { None }
    }

    /// The size in metres of a horn that faces +z, if the element is one.
    pub fn horn(&self) -> Option<Dimensions<f64>> {
        if let Model::Horn(body, _) = self.0 { Some(body.size) } else { None }
    }

    /// The pattern file, if there is one.
    pub(super) fn path(&self) -> Option<&PathBuf> {
        if let Model::File(path, ..) = &self.0 { path.as_ref() } else { None }
    }

    pub(super) fn read(
        section: &Section,
        frequency: Frequency,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        match section.kind(KINDS)? {
            "horn" => Self::of_horn(horn(section, frequency)?, frequency, warnings),
            "file" => Self::file(section.file()?, frequency, warnings),
            kind => Ok(Self(Model::Simple(simple(section, kind)?))),
        }
    }

    fn of_horn(body: HornBody, frequency: Frequency, warnings: &mut Vec<String>) -> Result<Self> {
        warnings.extend(body.warnings(frequency));
        Ok(Self(Model::Horn(body, body.at(frequency)?)))
    }

    fn file(path: PathBuf, frequency: Frequency, warnings: &mut Vec<String>) -> Result<Self> {
        let (field, notes) = FarField::read(&path, Some(frequency))?;
        warnings.extend(notes);
        Self::sampled(Some(path.clone()), field).map_err(|error| error.at(path.display()))
    }

    fn sampled(path: Option<PathBuf>, field: FarField) -> Result<Self> {
        let peak = field.peak().1;
        if !peak.is_normal() {
            return Err(Error::input("the pattern is zero everywhere"));
        }
        Ok(Self(Model::File(path, Arc::new(field), peak)))
    }

    /// The same element driven at another frequency.
    pub(super) fn at(&self, frequency: Frequency, warnings: &mut Vec<String>) -> Result<Self> {
        match &self.0 {
            Model::Simple(_) | Model::File(None, ..) => Ok(self.clone()),
            Model::Horn(body, _) => Self::of_horn(*body, frequency, warnings),
            Model::File(Some(path), ..) => Self::file(path.clone(), frequency, warnings),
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

    /// [`Element::field`] as a Cartesian vector.
    pub(super) fn vector(&self, direction: Direction) -> [Complex64; 3] {
        let along = |unit: Vec3, size: Complex64| [unit.x, unit.y, unit.z].map(|part| size * part);
        let unit = match &self.0 {
            Model::File(..) => {
                let ([theta, phi], [a, b]) = (
                    spherical_axes(direction),
                    self.components(direction.theta(), direction.phi()),
                );
                return [0, 1, 2].map(|n| along(theta, a)[n] + along(phi, b)[n]);
            }
            Model::Simple(Simple::ShortDipole(wire) | Simple::HalfWaveDipole(wire)) => {
                let transverse = wire.unit() - direction.vector() * wire.of(direction.vector());
                transverse * transverse.norm().max(f64::MIN_POSITIVE).recip()
            }
            Model::Simple(_) => ludwig_axes(direction)[0],
            Model::Horn(..) => ludwig_axes(direction)[1],
        };
        along(unit, self.field(direction))
    }

    /// Whether the pattern opposite the unit vector `front` is empty, or the mirror image of that
    /// on its side.
    pub(super) fn is_plain_behind(&self, front: Vec3) -> bool {
        match self.0 {
            Model::Simple(Simple::Isotropic) => true,
            Model::Simple(_) => front.z > 1.0 - 1e-9,
            _ => false,
        }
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
