//! The plane in which an array's pattern is given, in the array's own frame.

use crate::array::{Array, Beam, Span};
use crate::{Error, Result};
use beamwright_core::array::Orientation;
use beamwright_core::{Angle, Direction, Vec3};
use std::f64::consts::FRAC_PI_2;

/// Elements this close to a plane, in radians of phase, are in it.
pub(super) const IN_PLANE: f64 = 1e-3;
/// A sine that counts as zero.
const TINY: f64 = 1e-7;
const UP: Vec3 = Vec3::new(0.0, 0.0, 1.0);

/// A plane through an array's broadside.
///
/// If it holds the z axis, the user's angles in it are θ, as everywhere else. Otherwise they are
/// measured from broadside. Inside the library they always are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PatternPlane {
    /// z is broadside, and angles rise towards x.
    pub(crate) axes: Orientation,
    /// The user's angle of broadside, in radians.
    pub(crate) broadside: f64,
    /// The plane's φ, if it holds the z axis.
    pub(crate) phi: Option<Angle>,
}

impl PatternPlane {
    /// The plane `phi`. The default holds a line of elements, or else the z axis and broadside.
    pub(crate) fn new(array: &Array, phi: Option<Angle>) -> Result<Self> {
        let mut own = array.frame(&array.default_beam());
        if let Some(phi) = phi.filter(|_| own.z().z.abs() < TINY) {
            own = array.frame(&Beam::new(Angle::from_radians(FRAC_PI_2), phi));
        }
        if let Some(bearing) = arc_bearing(array, own) {
            return Self::upright(phi.unwrap_or(bearing), 0.0);
        }
        let (normal, is_thin) = (own.z(), is_thin(array, own));
        if faces_up(normal) {
            let along = if is_thin { own.x() } else { array.orientation(0).x() };
            return Self::upright(phi.unwrap_or_else(|| bearing(along)), 0.0);
        }
        if !is_thin {
            // The plane φ misses the broadside of most arrays, so it is turned about that instead.
            let facing = Direction::of(normal)?;
            let level = Self::upright(facing.phi(), facing.theta().radians())?.axes;
            let turn = phi.map_or(0.0, |phi| phi.radians() - facing.phi().radians());
            let along = level.x() * turn.cos() + level.y() * turn.sin();
            return Self::spanned(along, normal, Some(phi.unwrap_or(facing.phi())));
        }
        let sideways = Some(Direction::of(normal)?.phi()).filter(|_| normal.z.abs() < TINY);
        let plane = Self::spanned(own.x(), normal, phi.or(sideways))?;
        match plane.phi.zip(phi) {
            Some((own, asked)) if (own.radians() - asked.radians()).sin().abs() > 1e-3 => {
                let cause = format!("this line shapes its beam in the plane {:.2}°", own.degrees());
                Err(Error::argument("phi", cause))
            }
            _ => Ok(plane),
        }
    }

    /// The plane through the beam at (`theta`, `phi`) that holds a line of elements, or else the
    /// array's broadside.
    pub(crate) fn through(array: &Array, theta: Angle, phi: Angle) -> Result<Self> {
        let beam = Beam::new(theta, phi);
        let (own, towards) = (array.frame(&beam), beam.direction().vector());
        if array.span() == Span::Line {
            let side = across(towards, own.x()).unwrap_or(own.z());
            return Self::spanned(own.x(), side, Some(phi));
        }
        let is_in_arc = own.z().dot(towards).abs() < TINY && arc_bearing(array, own).is_some();
        let normal = if is_in_arc { UP } else { own.z() };
        let normal = if towards.dot(normal) < -TINY { -normal } else { normal };
        match across(towards, normal) {
            _ if faces_up(normal) => Self::upright(phi, 0.0),
            Some(along) => Self::spanned(along, normal, Some(phi)),
            None => Self::spanned(own.x(), normal, Some(phi)),
        }
    }

    /// The plane `phi`, with broadside at θ = `broadside`.
    fn upright(phi: Angle, broadside: f64) -> Result<Self> {
        let ((y, x), (sin, cos)) = (phi.sin_cos(), broadside.sin_cos());
        let normal = Direction::of(Vec3::new(x * sin, y * sin, cos))?;
        let axes = Orientation::from_axes(Vec3::new(x * cos, y * cos, -sin), normal)?;
        Ok(Self { axes, broadside, phi: Some(phi) })
    }

    /// The plane of two unit vectors at right angles. If it holds the z axis, positive θ is on the
    /// side of `towards`.
    fn spanned(along: Vec3, normal: Vec3, towards: Option<Angle>) -> Result<Self> {
        let side = normal.cross(along);
        if side.z.abs() > TINY {
            let axes = Orientation::from_axes(along, Direction::of(normal)?)?;
            return Ok(Self { axes, broadside: 0.0, phi: None });
        }
        let mut phi = bearing(side.cross(UP));
        if towards.is_some_and(|towards| (towards.radians() - phi.radians()).cos() < -TINY) {
            phi = Angle::from_degrees(phi.degrees() + 180.0);
        }
        let (y, x) = phi.sin_cos();
        Self::upright(phi, (normal.x * x + normal.y * y).atan2(normal.z))
    }

    /// The global direction of a vector in the plane's axes.
    pub(crate) fn global(&self, local: Vec3) -> Direction {
        Direction::of(self.axes.global(local)).unwrap_or(Direction::BORESIGHT)
    }

    /// The angle from broadside, in radians, of `direction` as seen in the plane.
    pub(crate) fn angle_of(&self, direction: Direction) -> f64 {
        let local = self.axes.local(direction.vector());
        local.x.atan2(local.z)
    }

    /// The user's degrees for an angle from broadside in radians.
    pub(crate) fn degrees(&self, angle: f64) -> f64 {
        // Rounding keeps the conversion from radians out of the last digits.
        ((self.broadside + angle).to_degrees() * 1e10).round() / 1e10 + 0.0
    }

    /// The label of the user's angles on a chart.
    pub(crate) fn label(&self) -> &'static str {
        if self.phi.is_some() { "θ (°)" } else { "Angle from broadside (°)" }
    }

    /// Says so if the user's angles are not θ.
    pub(crate) fn warning(&self) -> Option<String> {
        self.phi.is_none().then(|| {
            let [normal, along] = [UP, Vec3::new(1.0, 0.0, 0.0)].map(|axis| self.global(axis));
            let angles = |d: Direction| {
                format!("θ {:.1}°, φ {:.1}°", d.theta().degrees(), d.phi().degrees())
            };
            format!(
                "the plane of the pattern does not hold the z axis, so its angles run from \
                 broadside ({}) towards {}",
                angles(normal),
                angles(along)
            )
        })
    }
}

/// The direction at `angle` from broadside, in a plane's own axes.
pub(crate) fn in_plane(angle: f64) -> Vec3 {
    Vec3::new(angle.sin(), 0.0, angle.cos())
}

/// The mean of the positions, in metres.
pub(super) fn centre(array: &Array) -> Vec3 {
    let sum = array.positions().iter().fold(Vec3::ZERO, |sum, &p| sum + p);
    sum * (array.positions().len() as f64).recip()
}

/// The positions in radians of phase from their centre.
pub(super) fn centred_phases(array: &Array) -> Vec<Vec3> {
    let (centre, wavenumber) = (centre(array), array.frequency().wavenumber());
    array.positions().iter().map(|&p| (p - centre) * wavenumber).collect()
}

fn faces_up(normal: Vec3) -> bool {
    normal.z > 0.0 && normal.x.hypot(normal.y) < TINY
}

/// Whether the elements lie in the x–z plane of the array's `own` axes, as a line or a ring does.
fn is_thin(array: &Array, own: Orientation) -> bool {
    array.span() <= Span::Line
        || centred_phases(array).iter().all(|p| p.dot(own.y()).abs() < IN_PLANE)
}

/// The φ of an arch: a single curved row of elements in an upright plane. It is used within its
/// plane, unlike a panel that stands upright.
fn arc_bearing(array: &Array, own: Orientation) -> Option<Angle> {
    if array.span() != Span::Plane || own.z().z.abs() > TINY {
        return None;
    }
    let (level, positions) = (own.z().cross(UP), centred_phases(array));
    let is_upright = positions.iter().all(|p| p.dot(own.z()).abs() < IN_PLANE);
    let mut places: Vec<f64> = positions.iter().map(|p| p.dot(level)).collect();
    places.sort_by(f64::total_cmp);
    let faces_sideways = array.orientation(0).z().dot(own.z()).abs() > 0.5;
    let is_single_row = places.windows(2).all(|pair| pair[1] - pair[0] > 0.3);
    (is_upright && is_single_row && !faces_sideways).then(|| bearing(level))
}

/// The φ, above −90° and up to 90°, of the upright plane that holds `vector`.
fn bearing(vector: Vec3) -> Angle {
    let is_along_y = vector.x.abs() < TINY && vector.y.abs() >= TINY;
    let slope = if vector.y.abs() < TINY { 0.0 } else { vector.y / vector.x };
    Angle::from_radians(if is_along_y { FRAC_PI_2 } else { slope.atan() })
}

/// The unit vector along the part of `vector` that is at right angles to `axis`.
fn across(vector: Vec3, axis: Vec3) -> Option<Vec3> {
    let part = vector - axis * axis.dot(vector);
    (part.norm() > TINY).then(|| part * part.norm().recip())
}
