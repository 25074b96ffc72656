//! The pattern of one element.

use crate::engine::{ElementField, ElementPower};
use crate::field::FarField;
use crate::horn::HornBody;
use crate::{Error, Result};
use beamwright_core::array::{
    Axis, Element as ClosedForm, Orientation, ludwig_axes, spherical_axes,
};
use beamwright_core::horn::{Dimensions, Horn};
use beamwright_core::wire::Dipole;
use beamwright_core::{Complex64, Direction, Frequency, Length, Vec3};
use std::f64::consts::FRAC_PI_2;
use std::path::PathBuf;
use std::sync::Arc;

/// An element up to this many wavelengths across has lobes so wide that every search sees them.
const SMALL: f64 = 8.0;

/// A Cartesian far field.
pub(super) type Vector = [Complex64; 3];

/// The pattern of one element at one frequency.
#[derive(Clone, Debug, Default)]
pub struct Element {
    model: Model,
    ground: Option<Ground>,
    /// Its axes, unless they are the global ones.
    turn: Option<Orientation>,
    /// The size in wavelengths of a horn, of a dipole with its image, or of a large antenna whose
    /// pattern is sampled.
    extent: f64,
}

#[derive(Clone, Debug)]
enum Model {
    ClosedForm(ClosedForm),
    /// One mode of a solved wire.
    Mode(Dipole, Axis),
    Horn(HornBody, Horn<f64>),
    /// The file if there is one, the sampled field, and the field's greatest power.
    Sampled(Option<PathBuf>, Arc<FarField>, f64),
}

/// A perfect ground plane under a dipole.
#[derive(Clone, Copy, Debug)]
struct Ground {
    height: Length,
    /// The height times the wavenumber.
    phase: f64,
}

impl Default for Model {
    fn default() -> Self {
        Self::ClosedForm(ClosedForm::Isotropic)
    }
}

impl Element {
    /// An element whose pattern has a closed form.
    pub fn new(element: ClosedForm) -> Result<Self> {
        Ok(Self::of(Model::ClosedForm(element.checked()?)))
    }

    /// An element with a simulated or measured pattern, which it keeps at every frequency.
    pub fn from_far_field(field: FarField) -> Result<Self> {
        Self::sampled(None, field)
    }

    /// A horn with its H plane along x.
    pub fn from_horn(body: HornBody, frequency: Frequency) -> Result<Self> {
        let extent = body.size.a.hypot(body.size.b) / frequency.wavelength().metres();
        Ok(Self { extent, ..Self::of(Model::Horn(body, body.at(frequency)?)) })
    }

    /// The same dipole, `height` above a perfect ground plane. Its position is then the point of
    /// the plane under it, and nothing radiates behind.
    pub fn over_ground(self, height: Length, frequency: Frequency) -> Result<Self> {
        let is_upright =
            matches!(self.model, Model::ClosedForm(ClosedForm::HalfWaveDipole(Axis::Z)));
        let cause = match height.wavelengths(frequency) {
            _ if self.wire().is_none() => "only a dipole can be put over a ground plane",
            ..0.2499 if is_upright => {
                "an upright half-wave dipole must be a quarter of a wavelength up or more"
            }
            1e-6..=1e3 => return Ok(self.with_ground(height, frequency)),
            _ => "the height must be above zero and at most 1000 wavelengths",
        };
        Err(Error::argument("ground", cause))
    }

    pub(super) fn with_ground(self, height: Length, frequency: Frequency) -> Self {
        Self {
            extent: 2.0 * height.wavelengths(frequency),
            ground: Some(Ground { height, phase: frequency.wavenumber() * height.metres() }),
            ..self
        }
    }

    fn of(model: Model) -> Self {
        Self { model, ..Self::default() }
    }

    pub(super) fn of_mode(mode: Dipole, axis: Axis) -> Self {
        Self::of(Model::Mode(mode, axis))
    }

    pub(super) fn of_file(
        path: PathBuf,
        frequency: Frequency,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (field, notes) = FarField::read(&path, Some(frequency))?;
        warnings.extend(notes);
        Self::sampled(Some(path.clone()), field).map_err(|error| error.at(path.display()))
    }

    fn sampled(path: Option<PathBuf>, field: FarField) -> Result<Self> {
        let peak = field.find_peak();
        if !peak.intensity.is_normal() {
            return Err(Error::input("the pattern is zero everywhere"));
        }
        // The beam of a strongly tapered aperture is 1.5 λ/L wide.
        let widths = field.beamwidths(peak, &mut Vec::new()).into_iter().flatten();
        let extents = widths.map(|width| 1.5 / width.to_radians());
        let extent = extents.filter(|&extent| extent > SMALL).fold(0.0, f64::max);
        Ok(Self { extent, ..Self::of(Model::Sampled(path, Arc::new(field), peak.intensity)) })
    }

    /// The same element with these axes.
    pub(super) fn turned(self, axes: Orientation) -> Self {
        Self { turn: (axes != Orientation::IDENTITY).then_some(axes), ..self }
    }

    /// The same element driven at another frequency, and not turned.
    pub(super) fn at(&self, frequency: Frequency, warnings: &mut Vec<String>) -> Result<Self> {
        let element = match &self.model {
            Model::Horn(body, _) => {
                warnings.extend(body.warnings(frequency));
                Self::from_horn(*body, frequency)?
            }
            Model::Sampled(Some(path), ..) => Self::of_file(path.clone(), frequency, warnings)?,
            model => Self { extent: self.extent, ..Self::of(model.clone()) },
        };
        Ok(self
            .ground
            .into_iter()
            .fold(element, |element, ground| element.with_ground(ground.height, frequency)))
    }

    /// The closed form of the pattern in the global axes, if it has one.
    pub fn closed_form(&self) -> Option<ClosedForm> {
        let Model::ClosedForm(element) = self.model else { return None };
        (self.ground.is_none() && (self.turn.is_none() || self.is_round())).then_some(element)
    }

    /// The size in metres of a horn that is not turned, if the element is one.
    pub fn horn(&self) -> Option<Dimensions<f64>> {
        let Model::Horn(body, _) = self.model else { return None };
        self.turn.is_none().then_some(body.size)
    }

    /// The field towards `direction`, whose largest size is about 1. For a pattern file it is
    /// the size of both polarisations together, with no phase.
    pub fn field(&self, direction: Direction) -> Complex64 {
        self.local_field(self.turn.map_or(direction, |turn| turn.local_direction(direction)))
    }

    /// The squared size of [`Element::field`].
    pub fn power(&self, direction: Direction) -> f64 {
        self.field(direction).norm_sqr()
    }

    fn local_field(&self, direction: Direction) -> Complex64 {
        let unit = direction.vector();
        let free: Complex64 = match &self.model {
            Model::ClosedForm(element) => element.field([unit.x, unit.y, unit.z]).into(),
            Model::Mode(mode, axis) => mode.pattern(axis.of(unit)).into(),
            Model::Horn(_, horn) => horn.field(direction),
            Model::Sampled(_, field, peak) => (field.power_at(direction) / peak).sqrt().into(),
        };
        match self.ground {
            None => free,
            Some(_) if unit.z < -1e-12 => Complex64::ZERO,
            Some(Ground { phase, .. }) if self.wire() == Some(Axis::Z) => {
                free * (phase * unit.z).cos()
            }
            Some(Ground { phase, .. }) => {
                free * ((phase * unit.z).sin() / phase.min(FRAC_PI_2).sin())
            }
        }
    }

    /// What [`Element::field`] leaves out of the sum of a horizontal dipole and its image.
    pub(super) fn image_factor(&self) -> Complex64 {
        let ground = self.ground.filter(|_| self.wire() != Some(Axis::Z));
        ground.map_or(Complex64::ONE, |ground| {
            Complex64::new(0.0, 2.0 * ground.phase.min(FRAC_PI_2).sin())
        })
    }

    /// [`Element::field`] with its polarisation. An element with none of its own is polarised
    /// along x in Ludwig's third definition.
    pub(super) fn vector(&self, direction: Direction) -> Vector {
        self.turn
            .map_or_else(|| self.local_vector(direction), |turn| self.vector_with(&turn, direction))
    }

    /// [`Element::vector`] of an element with these `axes`.
    pub(super) fn vector_with(&self, axes: &Orientation, direction: Direction) -> Vector {
        axes.global_field(self.local_vector(axes.local_direction(direction)))
    }

    fn local_vector(&self, direction: Direction) -> Vector {
        let along = |unit: Vec3, size: Complex64| [unit.x, unit.y, unit.z].map(|part| size * part);
        let unit = match (&self.model, self.wire()) {
            (Model::Sampled(_, field, peak), _) => {
                let ([theta, phi], scale) = (spherical_axes(direction), peak.sqrt().recip());
                let [a, b] = field.at(direction.theta(), direction.phi());
                let (first, second) = (along(theta, a * scale), along(phi, b * scale));
                return [0, 1, 2].map(|n| first[n] + second[n]);
            }
            (_, Some(wire)) => {
                let transverse = wire.unit() - direction.vector() * wire.of(direction.vector());
                transverse * transverse.norm().max(1e-100).recip()
            }
            (Model::Horn(..), _) => ludwig_axes(direction)[1],
            _ => ludwig_axes(direction)[0],
        };
        along(unit, self.local_field(direction))
    }

    /// Its own axis along which a dipole lies.
    fn wire(&self) -> Option<Axis> {
        match self.model {
            Model::ClosedForm(ClosedForm::ShortDipole(axis) | ClosedForm::HalfWaveDipole(axis))
            | Model::Mode(_, axis) => Some(axis),
            _ => None,
        }
    }

    pub(super) fn normal(&self) -> Vec3 {
        self.turn.unwrap_or_default().z()
    }

    /// Whether it is known to radiate mainly along its normal.
    pub(super) fn has_front(&self) -> bool {
        self.ground.is_some()
            || matches!(self.model, Model::ClosedForm(ClosedForm::Cosine { .. }) | Model::Horn(..))
    }

    /// Whether its polarisation is its own, and not a convention.
    pub(super) fn is_polarised(&self) -> bool {
        !matches!(self.model, Model::ClosedForm(ClosedForm::Isotropic | ClosedForm::Cosine { .. }))
    }

    /// The fraction of the power that it accepts which it radiates, as far as its file says.
    pub(super) fn efficiency(&self) -> f64 {
        let Model::Sampled(_, field, _) = &self.model else { return 1.0 };
        field
            .accepted_power()
            .zip(field.radiated_power())
            .map_or(1.0, |(accepted, radiated)| (radiated / accepted).min(1.0))
    }

    /// Whether the pattern opposite the unit vector `front` is empty, or the mirror image of that
    /// on its side.
    pub(super) fn is_plain_behind(&self, front: Vec3) -> bool {
        let is_closed_form = matches!(self.model, Model::ClosedForm(_) | Model::Mode(..));
        self.is_isotropic() || (is_closed_form && self.normal().dot(front) > 1.0 - 1e-9)
    }

    /// Whether the field depends on θ alone.
    pub(super) fn is_round(&self) -> bool {
        self.is_isotropic() || (!self.is_polarised() && self.normal().z == 1.0)
    }
}

impl ElementPower for Element {
    fn power(&self, direction: Direction) -> f64 {
        self.power(direction)
    }

    fn is_isotropic(&self) -> bool {
        matches!(self.model, Model::ClosedForm(ClosedForm::Isotropic))
    }

    fn symmetry_axis(&self) -> Option<Vec3> {
        match self.wire() {
            Some(wire) if self.ground.is_none() || wire == Axis::Z => {
                Some(self.turn.unwrap_or_default().global(wire.unit()))
            }
            _ => (!self.is_polarised()).then(|| self.normal()),
        }
    }

    fn extent(&self) -> f64 {
        if self.extent > SMALL { self.extent } else { 0.0 }
    }
}

/// An element as the engine takes it when each one is turned its own way.
#[derive(Debug)]
pub(super) struct Unturned(pub(super) Element);

impl ElementField for Unturned {
    fn field(&self, local: Direction) -> Vector {
        self.0.local_vector(local)
    }

    fn radiates_behind(&self) -> bool {
        self.0.ground.is_none()
            && !matches!(self.0.model, Model::ClosedForm(ClosedForm::Cosine { .. }))
    }

    fn extent(&self) -> f64 {
        self.0.extent
    }
}
