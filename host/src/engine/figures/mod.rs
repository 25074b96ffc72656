//! Figures of a pattern that depend on no grid of the user's.

mod climb;
mod cut;
mod globe;
mod lobes;
mod power;
mod scan;
#[cfg(test)]
mod tests;

use super::frame::Z;
use super::{ArrayFactor, Engine};
use crate::{Error, Result};
use beamwright_core::array::taper_efficiency;
use beamwright_core::{Angle, Direction, Vec3};
use cut::Cut;
use lobes::Survey;
use std::f64::consts::PI;

/// The power pattern that every element shares.
pub trait ElementPower: Sync {
    /// The power towards `direction`, on any scale.
    fn power(&self, direction: Direction) -> f64;

    /// Whether the power is the same in all directions, which allows closed forms.
    fn is_isotropic(&self) -> bool {
        false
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

/// What the weights were meant to do. It settles ties between equal lobes, tells beams from side
/// lobes, and names the plane of the beamwidth.
#[derive(Clone, Debug)]
pub struct Aim {
    theta: Angle,
    phi: Angle,
    others: Vec<Direction>,
    difference: bool,
}

impl Aim {
    /// One beam towards (`theta`, `phi`), with its width taken in the plane φ = `phi`.
    pub fn new(theta: Angle, phi: Angle) -> Self {
        Self { theta, phi, others: Vec::new(), difference: false }
    }

    /// The same with further beams.
    #[must_use]
    pub fn with_beams(mut self, others: &[Direction]) -> Self {
        self.others.extend(others);
        self
    }

    /// The same as a difference beam: a null with a main lobe on either side.
    #[must_use]
    pub fn difference(self) -> Self {
        Self { difference: true, ..self }
    }

    fn vector(&self) -> Vec3 {
        Direction::from_theta_phi(self.theta, self.phi).vector()
    }

    /// The point of the horizon in the plane of the beamwidth.
    fn horizon(&self) -> Vec3 {
        let (sin, cos) = self.phi.sin_cos();
        Vec3::new(cos, sin, 0.0)
    }
}

/// The top of a lobe.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lobe {
    /// Where it points.
    pub direction: Direction,
    /// Its level relative to the peak, so at most 0.
    pub level_db: f64,
}

/// The figures of a pattern.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// The direction of greatest power; of several equal ones, that nearest the aim.
    pub peak: Direction,
    /// |array factor|² times the element's power at the peak.
    pub peak_power: f64,
    /// The half-power width of the main beam in the aim's plane. `None` if the power never
    /// halves there, or if the plane misses the beam.
    pub beamwidth: Option<Angle>,
    /// The half-power width on the great circle that crosses that plane at right angles.
    pub cross_beamwidth: Option<Angle>,
    /// The highest lobe on the sphere that is not a main beam. Grating lobes count; the mirror
    /// image of a planar array's beam and the cone of a line's beam do not.
    pub sidelobe: Option<Lobe>,
    /// The lobes where the elements add as they do in the main beam: the strongest 64 at most.
    pub grating_lobes: Vec<Lobe>,
    /// The peak power over the mean power, as a plain ratio.
    pub directivity: f64,
    /// Dλ²/4π in square metres.
    pub effective_area_m2: f64,
    /// (Σ|wₙ|)² / (N Σ|wₙ|²).
    pub taper_efficiency: f64,
}

impl Figures {
    /// The directivity in decibels over an isotropic source.
    pub fn directivity_dbi(&self) -> f64 {
        10.0 * self.directivity.log10()
    }
}

impl Engine {
    /// Finds the figures. They do not depend on the engine's tolerance.
    pub fn figures(
        &self,
        factor: &ArrayFactor,
        element: &dyn ElementPower,
        aim: &Aim,
    ) -> Result<Figures> {
        let pattern = Pattern::new(factor, element)?;
        self.install(|| {
            let survey = Survey::new(self, &pattern, aim)?;
            let (peak, beams) = (survey.peak, survey.main_beams());
            let lobe = |top: Top| Lobe {
                direction: direction(top.at),
                level_db: (10.0 * (top.power / peak.power).log10()).min(0.0),
            };
            let grating_lobes = survey.grating_lobes(&beams).into_iter().map(lobe).collect();
            let sidelobe = survey.into_sidelobe(&beams).map(lobe);
            let plane = Cut::new(&pattern, Z, aim.horizon());
            let directivity = peak.power / power::mean(self, &pattern)?;
            let live_share = factor.weights.len() as f64 / factor.elements as f64;
            Ok(Figures {
                peak: direction(peak.at),
                peak_power: peak.power,
                beamwidth: plane.width(beams[0]),
                cross_beamwidth: plane.across(beams[0].at).width(beams[0]),
                sidelobe,
                grating_lobes,
                directivity,
                effective_area_m2: directivity * factor.wavelength.metres().powi(2) / (4.0 * PI),
                taper_efficiency: taper_efficiency(&factor.weights) * live_share,
            })
        })
    }

    /// [`Figures::peak`] and [`Figures::peak_power`] alone.
    pub fn peak(
        &self,
        factor: &ArrayFactor,
        element: &dyn ElementPower,
        aim: &Aim,
    ) -> Result<(Direction, f64)> {
        let pattern = Pattern::new(factor, element)?;
        let peak = self.install(|| Survey::new(self, &pattern, aim))?.peak;
        Ok((direction(peak.at), peak.power))
    }

    /// The mean over the sphere of |array factor|² times the element's power.
    pub fn mean_power(&self, factor: &ArrayFactor, element: &dyn ElementPower) -> Result<f64> {
        let pattern = Pattern::new(factor, element)?;
        self.install(|| power::mean(self, &pattern))
    }
}

/// A unit vector and the power there.
#[derive(Clone, Copy, Debug)]
struct Top {
    at: Vec3,
    power: f64,
}

/// An array with its element.
struct Pattern<'a> {
    factor: &'a ArrayFactor,
    element: &'a dyn ElementPower,
    weight_sum: f64,
}

impl<'a> Pattern<'a> {
    fn new(factor: &'a ArrayFactor, element: &'a dyn ElementPower) -> Result<Self> {
        let weight_sum = factor.weight_sum();
        if weight_sum < 1e-100 {
            return Err(Error::input("every weight is zero, so the array radiates nothing"));
        }
        Ok(Self { factor, element, weight_sum })
    }

    fn element_power(&self, at: Vec3) -> f64 {
        self.element.power(direction(at))
    }

    fn sample(&self, at: Vec3) -> Top {
        let at = direction(at);
        Top { at: at.vector(), power: self.factor.at(at).norm_sqr() * self.element.power(at) }
    }
}

fn direction(vector: Vec3) -> Direction {
    Direction::of(vector).unwrap_or(Direction::BORESIGHT)
}

fn no_radiation() -> Error {
    Error::input("the array radiates nothing: its elements cancel or have no power")
}

fn bad_element() -> Error {
    Error::input("the element's power must be a finite number, and not negative")
}
