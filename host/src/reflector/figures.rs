//! The figures of a reflector's main beam.

use super::peak::highest;
use super::{Polarisation, Radiation};
use crate::waves::steps;
use crate::{Error, Result};
use beamwright_core::aperture::Beam;
use beamwright_core::waves::{IMPEDANCE, Polarised};
use beamwright_core::{Angle, Direction, Vec3};
use std::f64::consts::{PI, TAU};

/// What a data sheet says of a reflector. Ratios are of power, not in decibels. Lobes are sought
/// within 8λ/D of the axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// The peak gain in both polarisations together, relative to the power that the feed radiates.
    pub gain: f64,
    /// Where that is.
    pub peak: Direction,
    /// The aperture efficiency: the gain over (πD/λ)².
    pub efficiency: f64,
    /// The share of the feed's power that falls on the dish.
    pub spillover_efficiency: f64,
    /// The polarisation that counts as co-polar.
    pub polarisation: Polarisation,
    /// The half-power widths through the peak, along x and along y.
    pub widths: [Option<Angle>; 2],
    /// The highest side lobe in those two cuts, relative to the peak.
    pub sidelobe: Option<f64>,
    /// The highest cross-polar gain, relative to the peak.
    pub cross_polar: f64,
}

impl Radiation<'_> {
    /// The figures, for this `polarisation` or else for the one that suits the peak best.
    pub fn figures(&self, polarisation: Option<Polarisation>) -> Result<Figures> {
        if let Some(narrow) = self.narrowed()? {
            return narrow.figures(polarisation);
        }
        let (across, cone) = (self.antenna.wavelengths_across(), self.antenna.beam_cone());
        let (thetas, phis) = (steps(cone, 49), steps(TAU, 145));
        let grid = self.far_field(&thetas, &phis)?;
        let field = |towards: Direction| {
            let one = self.far_field(&[towards.theta()], &[towards.phi()]);
            one.map_or(Polarised::default(), |one| one[0])
        };
        let top =
            |level: &dyn Fn(Polarised, Angle) -> f64| highest(&thetas, &phis, &grid, field, level);
        let (peak, intensity) = top(&|value, _| value.intensity());
        if intensity < 1e-100 {
            return Err(Error::input("the feed does not light the dish; check its tilt"));
        }
        let polarisation =
            polarisation.unwrap_or_else(|| Polarisation::nearest(field(peak), peak.phi()));
        let cross = top(&|value, phi| polarisation.split(value, phi)[1].norm_sqr()).1;

        let cuts = [Vec3::new(1.0, 0.0, 0.0), Vec3::new(0.0, 1.0, 0.0)].map(|axis| {
            let sideways = Direction::of(axis - peak.vector() * axis.dot(peak.vector()));
            let sideways = sideways.map_or(axis, Direction::vector);
            Beam::of_cut(across, cone, |angle| {
                let (sin, cos) = angle.sin_cos();
                let towards = Direction::of(peak.vector() * cos + sideways * sin);
                towards.map_or(0.0, |towards| field(towards).intensity())
            })
        });
        let gain = 4.0 * PI * intensity;
        Ok(Figures {
            gain,
            peak,
            efficiency: gain / (PI * across).powi(2),
            spillover_efficiency: self.captured,
            polarisation,
            widths: cuts.map(|cut| cut.width),
            sidelobe: cuts.iter().filter_map(|cut| cut.sidelobe).reduce(f64::max),
            cross_polar: cross / (2.0 * IMPEDANCE * intensity),
        })
    }
}
