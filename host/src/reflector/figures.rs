//! The figures of a reflector's main beam.

use super::{Polarisation, Radiation, RadiationMethod, Reflector};
use crate::field::frame::{X, Y};
use crate::field::{GreatCircle, Grid, Maximum, PowerFn, Region, Survey};
use crate::waves::angles_to;
use crate::{Error, Result};
use beamwright_core::cut::Split;
use beamwright_core::waves::{IMPEDANCE, Polarised, Triad};
use beamwright_core::{Angle, Direction, Vec3};
use std::f64::consts::{PI, TAU};

/// Every sample round a ring lobe is a maximum, and all lead to the same level.
const MAX_CLIMBS: usize = 8;

/// What a data sheet says of a reflector. Ratios are of power, not in decibels. The peak and the
/// cross-polar lobes are sought within 8λ/D of the axis, and side lobes wherever they can be highest.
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
    /// Where that lobe is.
    pub sidelobe_at: Option<Direction>,
    /// How high the feed's spillover may be, relative to the peak, if that is above the side lobe
    /// and the dish is too large to search the whole sphere.
    pub unsearched_spillover: Option<f64>,
    /// The highest cross-polar gain, relative to the peak.
    pub cross_polar: f64,
    /// The beam's second maximum, if either width meets one.
    pub split: Option<Split>,
}

impl Reflector {
    /// The power per steradian that no lobe of the spillover or behind the dish exceeds: twice the
    /// most that the feed sends past the rim.
    fn spillover_bound(&self) -> f64 {
        let focus = self.dish.focus();
        let towards = |ray: Vec3| self.feed_far_field(&Triad::towards(ray).0).intensity();
        let on_rim = angles_to(TAU, 73).into_iter().map(|phi| {
            let ((sin, cos), radius) = (phi.sin_cos(), self.dish.radius());
            self.dish.point(self.dish.offset() + radius * cos, radius * sin) - focus
        });
        let misses = |ray: &Vec3| {
            let hit = *ray * (2.0 * focus.z / (1.0 - ray.z).max(1e-12));
            ray.z > 0.999 || (hit.x - self.dish.offset()).hypot(hit.y) > self.dish.radius()
        };
        let all_round = Grid::new(61, 61, Angle::from_radians(PI))
            .into_iter()
            .flat_map(|grid| grid.directions());
        let rays = all_round.map(Direction::vector).filter(misses).chain(on_rim);
        2.0 * rays.map(towards).fold(0.0, f64::max)
    }

    /// A grid with three samples to every lobe of dish and feed, if summing it is quick.
    fn sphere_grid(&self) -> Option<Grid> {
        let (whole, wavelength) = (Angle::from_radians(PI), self.frequency.wavelength().metres());
        let to_feed = (self.dish.far_rim() - self.dish.focus()).norm() / wavelength;
        let rows = (3.0 * PI * self.wavelengths_across().max(to_feed)) as usize + 60;
        let is_round = self.dish.offset() == 0.0 && self.mount.tilt == Angle::ZERO;
        let columns = if is_round { (16 * self.feed_order() + 32).min(2 * rows) } else { 2 * rows };
        let is_quick = rows * columns <= 1_000_000 && self.terms(whole) * rows as f64 <= 2e8;
        Grid::new(rows, columns + 1, whole).ok().filter(|_| is_quick)
    }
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
        let mut sidelobe = total.sidelobe(&[peak]);
        let spillover = self.antenna.spillover_bound();
        let mut unsearched =
            (spillover > sidelobe.map_or(0.0, |lobe| lobe.power)).then_some(spillover);
        if let Some(grid) = self.antenna.sphere_grid().filter(|_| unsearched.is_some()) {
            let lobes = sidelobe.into_iter().chain(self.wide_lobe(&grid, peak)?);
            (sidelobe, unsearched) = (lobes.max_by(|a, b| a.power.total_cmp(&b.power)), None);
        }
        let gain = 4.0 * PI * peak.power;
        Ok(ReflectorBeam {
            gain,
            peak: peak.direction,
            efficiency: gain / (PI * self.antenna.wavelengths_across()).powi(2),
            spillover_efficiency: self.captured,
            polarisation,
            widths: cuts.map(|cut| cut?.beamwidth),
            sidelobe: sidelobe.map(|lobe| lobe.power / peak.power),
            sidelobe_at: sidelobe.map(|lobe| lobe.direction),
            unsearched_spillover: unsearched.map(|power| power / peak.power),
            cross_polar: cross.map_or(0.0, |top| top.power) / (2.0 * IMPEDANCE * peak.power),
            split: cuts.into_iter().find_map(|cut| cut?.split),
        })
    }

    /// The highest lobe outside the main beam on a grid over the whole sphere.
    fn wide_lobe(&self, grid: &Grid, peak: Maximum) -> Result<Option<Maximum>> {
        let prepare = || self.antenna.radiation(RadiationMethod::PhysicalOptics, grid.theta_max());
        let prepared = (self.cone < grid.theta_max()).then(prepare).transpose()?;
        let whole = prepared.as_ref().unwrap_or(self);
        let samples = whole.far_field(&grid.thetas(), &grid.phis())?;
        let intensity = |towards| whole.towards(towards).intensity();
        Ok(survey(grid, &samples, |value, _| value.intensity(), &intensity)?.sidelobe(&[peak]))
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
