//! Beams, their codes and their patterns.

use super::{MAX_NULLS, POINTS_PER_MESSAGE};
use beamwright_core::array::Axis;
use beamwright_core::control::{Cosines, Turn};
use beamwright_core::horn::{Dimensions, Method};
use beamwright_core::{Angle, Direction};
use heapless::Vec;
use serde::{Deserialize, Serialize};

/// A direction in millionths of a degree. A negative θ leans away from φ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Heading {
    /// θ, from +z.
    pub theta: i32,
    /// φ, from +x towards +y.
    pub phi: i32,
}

impl Heading {
    /// The nearest heading. Angles beyond ±360° lose their whole turns.
    pub fn nearest(theta: Angle, phi: Angle) -> Self {
        let units = |angle: Angle| {
            let units = libm::round(angle.degrees() * 1e6) as i64;
            (if units.unsigned_abs() > 360_000_000 { units % 360_000_000 } else { units }) as i32
        };
        Self { theta: units(theta), phi: units(phi) }
    }

    /// θ and φ in degrees.
    pub fn degrees(self) -> [f64; 2] {
        [self.theta, self.phi].map(|units| f64::from(units) / 1e6)
    }

    /// The unit vector.
    pub fn direction(self) -> Direction {
        let [theta, phi] = self.degrees().map(Angle::from_degrees);
        Direction::from_theta_phi(theta, phi)
    }

    /// The unit vector as the kernels take it.
    pub fn cosines(self) -> Cosines {
        Cosines::new(Turn::from_microdegrees(self.theta), Turn::from_microdegrees(self.phi))
    }
}

/// A beam. The default points along +z.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Beam {
    /// Where it points.
    pub heading: Heading,
    /// The distance from the origin at which it focuses, in metres.
    pub focus_m: Option<f64>,
    /// Makes it a monopulse difference beam, which changes sign along this axis.
    pub difference: Option<Axis>,
    /// Directions in which it has nulls.
    pub nulls: Vec<Heading, MAX_NULLS>,
}

impl From<Heading> for Beam {
    fn from(heading: Heading) -> Self {
        Self { heading, ..Self::default() }
    }
}

/// The settings of one element's chips.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Code {
    /// The phase index.
    pub phase: u16,
    /// The gain code.
    pub gain: u16,
}

/// What goes with a beam that the host has computed and sent as codes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CodedBeam {
    /// Where it points.
    pub heading: Heading,
    /// The frequency that the codes are for, in hertz.
    pub frequency_hz: f64,
}

/// Evenly spaced directions at one φ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cut {
    /// The first direction.
    pub start: Heading,
    /// The step in θ, in millionths of a degree.
    pub step: i32,
    /// The number of directions.
    pub count: u8,
}

impl Cut {
    /// The directions in order.
    pub fn headings(self) -> impl Iterator<Item = Heading> {
        let theta =
            move |n: u8| self.start.theta.saturating_add(self.step.saturating_mul(n.into()));
        (0..self.count).map(move |n| Heading { theta: theta(n), ..self.start })
    }
}

/// The real and imaginary parts of the field along a [`Cut`].
pub type Fields = Vec<[f32; 2], POINTS_PER_MESSAGE>;

/// A horn to analyse. It need not be part of an array.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct HornQuery {
    /// Its size, in any one unit.
    pub size: Dimensions<f32>,
    /// The wavelength, in the same unit.
    pub wavelength: f32,
    /// How the Fresnel integrals are evaluated.
    pub method: Method,
    /// The directions of the pattern, which may be none.
    pub cut: Cut,
}

/// The figures of a cut from θ = −90° to 90°.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figures {
    /// The signed θ of the peak, in degrees.
    pub peak_theta_deg: f32,
    /// The size of the field there.
    pub peak_field: f32,
    /// The half-power width in degrees, if the pattern falls that far.
    pub hpbw_deg: Option<f32>,
    /// The highest side lobe relative to the peak, in decibels, if there is one.
    pub sidelobe_db: Option<f32>,
}

/// A walk through the beam table that starts again after its last position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scan {
    /// The first position.
    pub first: u8,
    /// The last position.
    pub last: u8,
    /// What moves it on, besides a step command.
    pub pace: Pace,
}

/// What moves a scan to its next beam.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Pace {
    /// Only a command.
    Command,
    /// A timer with this period in microseconds.
    Timer(u32),
    /// A rising edge on the trigger pin.
    Trigger,
}
