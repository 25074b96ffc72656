//! The Potter horn: a round aperture that carries the TE₁₁ and TM₁₁ modes.

use super::{BeamWidths, HornPattern, PLANES};
use crate::quantity::decibels;
use crate::{Error, Result};
use beamwright_core::aperture::Beam;
use beamwright_core::math::{GaussLegendre, find_root};
use beamwright_core::waves::{FeedPattern, FeedShape};
use beamwright_core::{Angle, Complex64, Direction, Frequency, Length};
use serde::Serialize;
use std::f64::consts::{PI, TAU};

/// The radii in wavelengths that the model takes, from the cut-off of TM₁₁ upwards.
const RADII: [f64; 2] = [0.61, 100.0];

/// A dual-mode conical horn with a flat phase over its aperture. Its far field comes from
/// [`HornPattern`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PotterHorn {
    pattern: FeedPattern,
    frequency: Frequency,
    directivity: f64,
}

/// What a data sheet says of a Potter horn.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PotterFigures {
    /// `Potter`.
    pub kind: &'static str,
    /// The aperture's inside radius.
    pub radius_m: f64,
    /// The frequency.
    pub frequency_hz: f64,
    /// The directivity, from the pattern's integral over the sphere.
    pub directivity_dbi: f64,
    /// The directivity over (2πa/λ)².
    pub efficiency: f64,
    /// The widths and the side lobes.
    #[serde(flatten)]
    pub beam: BeamWidths,
    /// The highest cross-polar level, which is in the plane φ = 45°, relative to the peak.
    pub cross_polar_db: f64,
    /// Where the model is outside its range.
    pub warnings: Vec<String>,
}

impl PotterHorn {
    /// The horn whose aperture has this `radius`.
    pub fn new(radius: Length, frequency: Frequency) -> Result<Self> {
        let pattern = FeedPattern::new(FeedShape::Potter, radius.wavelengths(frequency));
        Ok(Self::of(pattern.map_err(|cause| Error::from(cause).about("radius"))?, frequency))
    }

    /// The horn with a directivity of `dbi`.
    pub fn with_gain(dbi: f64, frequency: Frequency) -> Result<Self> {
        let horn = |radius| {
            Self::new(Length::from_metres(radius * frequency.wavelength().metres()), frequency)
        };
        let gain = |radius| horn(radius).map_or(f64::NAN, |horn| decibels(horn.directivity));
        let [least, most] = [RADII[0], RADII[1] * (1.0 - 1e-12)];
        let radius = find_root(least, most, 1e-12, |radius| gain(radius) - dbi);
        radius.map(horn).unwrap_or_else(|| {
            let cause =
                format!("a Potter horn has from {:.2} to {:.2} dBi", gain(least), gain(most));
            Err(Error::argument("gain", cause))
        })
    }

    /// The horn whose pattern is `edge_taper` decibels down at `angle`, as at the rim of a dish.
    pub fn with_taper(edge_taper: f64, angle: Angle, frequency: Frequency) -> Result<Self> {
        let pattern = FeedPattern::with_taper(FeedShape::Potter, edge_taper.abs(), angle);
        Ok(Self::of(pattern.map_err(|cause| Error::from(cause).about("edge_taper"))?, frequency))
    }

    fn of(pattern: FeedPattern, frequency: Frequency) -> Self {
        let ring = |theta: f64| {
            let [e, h] = pattern.planes(Angle::from_radians(theta));
            (e * e + h * h) * theta.sin()
        };
        let panels = (4.0 * pattern.parameter()) as usize + 4;
        let directivity = 4.0 / GaussLegendre::<16>::new().integrate(0.0, PI, panels, ring);
        Self { pattern, frequency, directivity }
    }

    /// The size and the figures of merit.
    pub fn figures(&self) -> PotterFigures {
        let radius = self.pattern.parameter();
        let diagonal = |theta| Direction::from_theta_phi(theta, Angle::from_degrees(45.0));
        let cross =
            Beam::of_cut(self.extent(), PI, |theta| self.components(diagonal(theta))[1].powi(2));
        let warning = "the aperture's radius is under 0.8 wavelengths, close to the cut-off of the \
                       TM11 mode, where aperture theory is rough";
        PotterFigures {
            kind: "Potter",
            radius_m: radius * self.frequency.wavelength().metres(),
            frequency_hz: self.frequency.hz(),
            directivity_dbi: decibels(self.directivity),
            efficiency: self.directivity / (TAU * radius).powi(2),
            beam: BeamWidths::new(PLANES.map(|(plane, _)| self.beam(plane))),
            cross_polar_db: decibels(cross.peak_power),
            warnings: Vec::from_iter((radius < 0.8).then(|| warning.into())),
        }
    }

    /// The co-polar and the cross-polar field, by Ludwig's third definition.
    fn components(&self, towards: Direction) -> [f64; 2] {
        let ([e, h], (sin, cos)) = (self.pattern.planes(towards.theta()), towards.phi().sin_cos());
        [e * sin * sin + h * cos * cos, (e - h) * sin * cos]
    }
}

impl HornPattern for PotterHorn {
    fn frequency(&self) -> Frequency {
        self.frequency
    }

    fn extent(&self) -> f64 {
        2.0 * self.pattern.parameter()
    }

    fn directivity(&self) -> f64 {
        self.directivity
    }

    fn field(&self, towards: Direction) -> Complex64 {
        self.components(towards)[0].into()
    }

    fn cross_polar(&self, towards: Direction) -> Option<Complex64> {
        Some(self.components(towards)[1].into())
    }
}
