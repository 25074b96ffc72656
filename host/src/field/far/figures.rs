//! Power, peak, directivity and beamwidth of a sampled field.

use super::sample::Stencil;
use super::{Coverage, FarField, intensity, power};
use beamwright_core::math::{GaussLegendre, find_root};
use beamwright_core::{Angle, Direction, Vec3};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

/// A gain in power below this share is rounding, and does not move the peak.
const FLAT: f64 = 1e-7;

/// A pole within this share of the peak power, 0.0004 dB, is the peak.
const LEVEL: f64 = 1e-4;

/// The strongest direction, in degrees as the grid has them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak {
    pub(crate) theta: f64,
    pub(crate) phi: f64,
    /// In watts per steradian.
    pub(crate) intensity: f64,
}

impl Peak {
    pub(crate) fn direction(self) -> Direction {
        towards(self.theta, self.phi)
    }

    /// The direction `angle` degrees away on the great circle that leaves at `bearing` radians
    /// from rising θ towards rising φ.
    pub(crate) fn away(self, angle: f64, bearing: f64) -> (f64, f64) {
        let (along, across) =
            (towards(self.theta + 90.0, self.phi), towards(90.0, self.phi + 90.0));
        let tangent: Vec3 = along.vector() * bearing.cos() + across.vector() * bearing.sin();
        let (sin, cos) = angle.to_radians().sin_cos();
        let direction = Direction::of(self.direction().vector() * cos + tangent * sin);
        let direction = direction.unwrap_or(Direction::BORESIGHT);
        (direction.theta().degrees(), direction.phi().degrees())
    }
}

fn towards(theta: f64, phi: f64) -> Direction {
    Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(phi))
}

impl FarField {
    /// The radiated power in watts: as it was stated, or else by integration if the data cover
    /// a hemisphere or more.
    pub fn radiated_power(&self) -> Option<f64> {
        self.powers.radiated.or_else(|| match self.coverage() {
            Coverage::Sphere | Coverage::Cap(89.99..) => power(self.integral()),
            _ => None,
        })
    }

    /// The directivity at the peak, as a ratio, if the radiated power is known.
    pub fn directivity(&self) -> Option<f64> {
        self.radiated_power().map(|watts| 4.0 * PI * self.find_peak().intensity / watts)
    }

    /// The strongest direction, which may lie between samples, and its power per steradian.
    pub fn peak(&self) -> (Direction, f64) {
        let peak = self.find_peak();
        (peak.direction(), peak.intensity)
    }

    /// The power through the part of the sphere that a closed grid covers.
    pub(crate) fn integral(&self) -> f64 {
        let rings = self.values.chunks(self.phi.len());
        let means: Vec<_> = rings
            .map(|ring| ring.iter().copied().map(intensity).sum::<f64>() / ring.len() as f64)
            .collect();
        let mean = |theta: f64| -> f64 {
            let stencil = Stencil::among(&self.meridian.angles, theta);
            stencil.terms().map(|(node, weight)| weight * means[self.meridian.rows[node].0]).sum()
        };
        let (start, end) = self.meridian.span;
        let end = self.meridian.horizon.map_or(end, |row| self.theta[row]);
        let inner = self.theta.iter().filter(|&&theta| theta < end);
        let edges: Vec<_> = [start].iter().chain(inner).chain(&[end]).copied().collect();
        let rule = GaussLegendre::<6>::new();
        let bands = edges.windows(2).map(|band| {
            rule.integrate(band[0], band[1], 1, |theta| mean(theta) * theta.to_radians().sin())
        });
        TAU * bands.sum::<f64>().to_radians()
    }

    /// The most by which `other` misses a sample that it covers, as a share of the peak field.
    pub(crate) fn misfit(&self, other: &Self) -> f64 {
        let errors = self.values.par_iter().enumerate().filter_map(|(index, own)| {
            let (row, column) = (index / self.phi.len(), index % self.phi.len());
            let theirs = other.get(self.theta[row], self.phi[column])?;
            Some(intensity([own[0] - theirs[0], own[1] - theirs[1]]))
        });
        (errors.reduce(|| 0.0, f64::max) / self.strongest_sample().intensity).sqrt()
    }

    /// The strongest sample; of equals, the nearest to the +z axis.
    pub(crate) fn strongest_sample(&self) -> Peak {
        let most = self.values.iter().copied().map(intensity).fold(0.0, f64::max);
        let peaks = self.values.iter().enumerate().map(|(index, &value)| Peak {
            theta: self.theta[index / self.phi.len()],
            phi: self.phi[index % self.phi.len()],
            intensity: intensity(value),
        });
        let first = Peak { theta: self.theta[0], phi: self.phi[0], intensity: most };
        let strongest = peaks.filter(|peak| peak.intensity >= most * (1.0 - FLAT));
        strongest.min_by(|a, b| a.theta.abs().total_cmp(&b.theta.abs())).unwrap_or(first)
    }

    /// Climbs from the strongest sample in ever shorter steps, where the grid surrounds it.
    pub(crate) fn find_peak(&self) -> Peak {
        let mut peak = self.strongest_sample();
        if self.coverage() == Coverage::Cuts {
            return peak;
        }
        let mut stride = self.theta.step() / 2.0;
        for _ in 0..60 {
            let neighbours = (0..8).filter_map(|eighth| {
                let (theta, phi) = peak.away(stride, f64::from(eighth) * PI / 4.0);
                Some(Peak { theta, phi, intensity: intensity(self.get(theta, phi)?) })
            });
            match neighbours.max_by(|a, b| a.intensity.total_cmp(&b.intensity)) {
                Some(best) if best.intensity > peak.intensity * (1.0 + FLAT) => peak = best,
                _ => stride /= 2.0,
            }
        }
        // On the axis φ means nothing, and rounding must not turn the principal planes.
        let mut poles = [0.0, 180.0].into_iter().filter_map(|theta| {
            Some(Peak { theta, phi: 0.0, intensity: intensity(self.get(theta, 0.0)?) })
        });
        poles.find(|pole| pole.intensity >= peak.intensity * (1.0 - LEVEL)).unwrap_or(peak)
    }

    /// The power per steradian `angle` degrees from the peak, in its plane of constant φ or on
    /// the great circle `across` that plane.
    pub(crate) fn beside(&self, peak: Peak, across: bool, angle: f64) -> Option<f64> {
        let (theta, phi) = match across && angle != 0.0 {
            true => peak.away(angle, PI / 2.0),
            false => (peak.theta + angle, peak.phi),
        };
        self.get(theta, phi).map(intensity)
    }

    /// The half-power widths along θ and across it.
    pub(crate) fn beamwidths(&self, peak: Peak, _warnings: &mut Vec<String>) -> [Option<f64>; 2] {
        [false, true].map(|across| self.beamwidth(peak, across))
    }

    /// The half-power width in degrees on one of the circles of [`beside`](Self::beside).
    pub(crate) fn beamwidth(&self, peak: Peak, across: bool) -> Option<f64> {
        let steps = [self.theta.step(), self.phi.step()].into_iter().filter(|&step| step > 0.0);
        let stride = steps.fold(1.0, f64::min).max(1e-3) / 2.0;
        half_power_width(stride, |angle| Some(self.beside(peak, across, angle)? / peak.intensity))
    }
}

/// The width in degrees over which `level`, a power that is 1 at the angle 0, stays above ½.
pub(crate) fn half_power_width(stride: f64, level: impl Fn(f64) -> Option<f64>) -> Option<f64> {
    let edge = |sign: f64| {
        let excess = |angle: f64| level(sign * angle).map_or(f64::NAN, |level| level - 0.5);
        let mut angles = (1..(360.0 / stride) as usize).map(|step| step as f64 * stride);
        let beyond = angles.find(|&angle| excess(angle) <= 0.0 || excess(angle).is_nan())?;
        find_root(beyond - stride, beyond, 1e-7, excess)
    };
    Some(edge(1.0)? + edge(-1.0)?)
}
