//! Figures of a pattern that depend on no grid of the user's.

mod aim;
mod isotropic;
mod likeness;
mod lobes;
mod pattern;
mod power;
mod scan;
mod spherical;
#[cfg(test)]
mod tests;

pub use aim::Aim;
pub use pattern::{ElementPower, Isotropic};
pub(super) use pattern::{Elements, PowerPattern};

use super::{ArrayFactor, Engine};
use crate::Result;
use crate::field::Maximum;
use beamwright_core::array::taper_efficiency;
use beamwright_core::cut::Split;
use beamwright_core::{Angle, Direction};
use lobes::Lobes;
use pattern::RadiatingArray;
use scan::Scan;
use spherical::SphericalFrame;
use std::f64::consts::PI;

/// The top of a lobe.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lobe {
    /// Where it points.
    pub direction: Direction,
    /// Its level relative to the peak, so at most 0.
    pub level_db: f64,
}

/// The figures of an array's pattern.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatternFigures {
    /// The direction of greatest power; of several equal ones, that nearest the aim.
    pub peak: Direction,
    /// |array factor|² times the element's power at the peak.
    pub peak_power: f64,
    /// The top of the main beam. It is the peak, unless a grating lobe or another beam is higher.
    pub beam: Lobe,
    /// The half-power width through the top of the main beam, along the aim's plane. `None` if the
    /// power never halves there.
    pub beamwidth: Option<Angle>,
    /// The half-power width on the great circle that crosses that one at right angles.
    pub cross_beamwidth: Option<Angle>,
    /// The main beam's second maximum, if either width meets one that was not asked for.
    pub split: Option<Split>,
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

impl PatternFigures {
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
    ) -> Result<PatternFigures> {
        self.measure(factor, Elements::Alike(element), aim)
    }

    /// [`PatternFigures::peak`] and [`PatternFigures::peak_power`] alone.
    pub fn peak(
        &self,
        factor: &ArrayFactor,
        element: &dyn ElementPower,
        aim: &Aim,
    ) -> Result<(Direction, f64)> {
        self.find_peak(factor, Elements::Alike(element), aim)
    }

    /// The mean over the sphere of |array factor|² times the element's power.
    pub fn mean_power(&self, factor: &ArrayFactor, element: &dyn ElementPower) -> Result<f64> {
        self.find_mean(factor, Elements::Alike(element))
    }

    pub(super) fn find_mean(&self, factor: &ArrayFactor, elements: Elements) -> Result<f64> {
        let pattern = RadiatingArray::new(factor, elements)?;
        let frame = SphericalFrame::fitted(&pattern);
        self.install(|| {
            let scan = match elements {
                Elements::Alike(_) => None,
                Elements::Different(_) => Some(Scan::new(self, &pattern, &frame)?),
            };
            power::mean(self, &pattern, &frame, scan.as_ref())
        })
    }

    pub(super) fn find_peak(
        &self,
        factor: &ArrayFactor,
        elements: Elements,
        aim: &Aim,
    ) -> Result<(Direction, f64)> {
        let pattern = &RadiatingArray::new(factor, elements)?;
        let (frame, power) = (SphericalFrame::fitted(pattern), |at| pattern.power(at));
        self.install(|| {
            let scan = Scan::new(self, pattern, &frame)?;
            let survey = scan.into_survey(&power, pattern.factor.points.len());
            let peak = Lobes::new(pattern, survey, aim)?.peak;
            Ok((peak.direction, peak.power))
        })
    }

    pub(super) fn measure(
        &self,
        factor: &ArrayFactor,
        elements: Elements,
        aim: &Aim,
    ) -> Result<PatternFigures> {
        let pattern = &RadiatingArray::new(factor, elements)?;
        let (frame, power) = (SphericalFrame::fitted(pattern), |at| pattern.power(at));
        self.install(|| {
            let scan = Scan::new(self, pattern, &frame)?;
            let mean = power::mean(self, pattern, &frame, Some(&scan))?;
            let lobes = Lobes::new(pattern, scan.into_survey(&power, factor.points.len()), aim)?;
            let (peak, beams) = (lobes.peak, lobes.main_beams());
            let lobe = |top: Maximum| Lobe {
                direction: top.direction,
                level_db: (10.0 * (top.power / peak.power).log10()).min(0.0),
            };
            let (shape, directivity) = (lobes.shape(&beams), peak.power / mean);
            let live_fraction = factor.weights.len() as f64 / factor.elements as f64;
            Ok(PatternFigures {
                peak: peak.direction,
                peak_power: peak.power,
                beam: lobe(beams[0]),
                beamwidth: shape.widths[0],
                cross_beamwidth: shape.widths[1],
                split: shape.split,
                sidelobe: lobes.sidelobe(&beams, shape.split).map(lobe),
                grating_lobes: lobes.grating_lobes(&beams).into_iter().map(lobe).collect(),
                directivity,
                effective_area_m2: directivity * factor.wavelength.metres().powi(2) / (4.0 * PI),
                taper_efficiency: taper_efficiency(&factor.weights) * live_fraction,
            })
        })
    }
}
