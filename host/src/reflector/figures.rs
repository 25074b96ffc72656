//! The figures of a reflector's main beam.

use super::{Polarisation, Radiation};
use crate::field::frame::{X, Y};
use crate::field::{GreatCircle, Grid, PowerFn, Region, Survey};
use crate::{Error, Result};
use beamwright_core::cut::Split;
use beamwright_core::waves::{IMPEDANCE, Polarised};
use beamwright_core::{Angle, Direction};
use std::f64::consts::PI;

/// Every sample round a ring lobe is a maximum, and all lead to the same level.
const MAX_CLIMBS: usize = 8;

/// What a data sheet says of a reflector. Ratios are of power, not in decibels. Lobes are sought
/// within 8λ/D of the axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReflectorBeam {
    /// The peak gain in both polarisations together, relative to the power that the feed radiates.
    pub gain: f64,
    /// Where that is.
    pub peak: Direction,
    /// The aperture efficiency: the gain over (πD/λ)².
    pub efficiency: f64,
    /// The fraction of the feed's power that falls on the dish.
    pub spillover_efficiency: f64,
    /// The polarisation that counts as co-polar.
    pub polarisation: Polarisation,
    /// The half-power widths through the peak, along x and along y.
    pub widths: [Option<Angle>; 2],
    /// The highest side lobe in any plane, relative to the peak.
    pub sidelobe: Option<f64>,
    /// The highest cross-polar gain, relative to the peak.
    pub cross_polar: f64,
    /// The beam's second maximum, if either width meets one.
    pub split: Option<Split>,
}

impl Radiation<'_> {
    /// The figures, for this `polarisation` or else for the one that suits the peak best.
    pub fn figures(&self, polarisation: Option<Polarisation>) -> Result<ReflectorBeam> {
        if let Some(narrow) = self.narrowed()? {
            return narrow.figures(polarisation);
        }
        let cone = Angle::from_radians(self.antenna.beam_cone());
        let grid = Grid::new(49, 145, cone)?;
        let samples = self.far_field(&grid.thetas(), &grid.phis())?;
        let intensity = |towards| self.towards(towards).intensity();
        let total = survey(&grid, &samples, |value, _| value.intensity(), &intensity)?;
        let peak = total.peak(Direction::BORESIGHT).ok().filter(|peak| peak.power >= 1e-100);
        let peak =
            peak.ok_or_else(|| Error::input("the feed does not light the dish; check its tilt"))?;
        let polarisation = polarisation.unwrap_or_else(|| {
            Polarisation::nearest(self.towards(peak.direction), peak.direction.phi())
        });
        let cross_level = |value, phi| polarisation.split(value, phi)[1].norm_sqr();
        let cross_power = |towards: Direction| cross_level(self.towards(towards), towards.phi());
        let cross = survey(&grid, &samples, cross_level, &cross_power)?.peak(Direction::BORESIGHT);

        let step = Angle::from_radians(cone.radians() / 64.0);
        let cuts = [X, Y].map(|axis| {
            let within =
                |at: Direction| if at.theta() <= self.cone { intensity(at) } else { f64::NAN };
            GreatCircle::new(peak.direction, axis).beam(step, within)
        });
        let gain = 4.0 * PI * peak.power;
        Ok(ReflectorBeam {
            gain,
            peak: peak.direction,
            efficiency: gain / (PI * self.antenna.wavelengths_across()).powi(2),
            spillover_efficiency: self.captured,
            polarisation,
            widths: cuts.map(|cut| cut?.beamwidth),
            sidelobe: total.sidelobe(&[peak]).map(|lobe| lobe.power / peak.power),
            cross_polar: cross.map_or(0.0, |top| top.power) / (2.0 * IMPEDANCE * peak.power),
            split: cuts.into_iter().find_map(|cut| cut?.split),
        })
    }

    /// r·E in one direction, and nothing beyond the cone that was prepared.
    fn towards(&self, direction: Direction) -> Polarised {
        let one = self.far_field(&[direction.theta()], &[direction.phi()]);
        one.map_or(Polarised::default(), |one| one[0])
    }
}

/// The search for the lobes of `power`, which is the `level` of the field and φ.
fn survey<'a>(
    grid: &Grid,
    samples: &[Polarised],
    level: impl Fn(Polarised, Angle) -> f64,
    power: &'a PowerFn<'a>,
) -> Result<Survey<'a>> {
    let levels = samples.iter().enumerate().map(|(n, &value)| level(value, grid.angles(n).1));
    let mut survey = Survey::from_samples(Region::grid(grid), levels, power)?;
    survey.max_climbs = MAX_CLIMBS;
    Ok(survey)
}
