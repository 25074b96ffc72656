//! Power, peak, directivity and beamwidth of a sampled field.

use super::sample::Stencil;
use super::{Coverage, FarField, intensity, power};
use crate::field::search::{GreatCircle, climb};
use beamwright_core::math::GaussLegendre;
use beamwright_core::{Angle, Direction, Vec3};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

/// A gain in power below this fraction is rounding, and does not move the peak.
const FLAT: f64 = 1e-7;

/// A pole within this fraction of the peak power, 0.0004 dB, is the peak.
const LEVEL: f64 = 1e-4;

/// A direction in degrees as the grid has them, where θ may be negative, and the power there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GridPoint {
    pub(crate) theta: f64,
    pub(crate) phi: f64,
    /// In watts per steradian.
    pub(crate) intensity: f64,
}

impl GridPoint {
    pub(crate) fn direction(self) -> Direction {
        Direction::from_theta_phi(Angle::from_degrees(self.theta), Angle::from_degrees(self.phi))
    }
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

    /// The most by which `other` misses a sample that it covers, as a fraction of the peak field.
    pub(crate) fn misfit(&self, other: &Self) -> f64 {
        let errors = self.values.par_iter().enumerate().filter_map(|(index, own)| {
            let (row, column) = (index / self.phi.len(), index % self.phi.len());
            let theirs = other.get(self.theta[row], self.phi[column])?;
            Some(intensity([own[0] - theirs[0], own[1] - theirs[1]]))
        });
        (errors.reduce(|| 0.0, f64::max) / self.strongest_sample().intensity).sqrt()
    }

    /// The strongest sample; of equals, the nearest to the +z axis.
    pub(crate) fn strongest_sample(&self) -> GridPoint {
        let most = self.values.iter().copied().map(intensity).fold(0.0, f64::max);
        let peaks = self.values.iter().enumerate().map(|(index, &value)| GridPoint {
            theta: self.theta[index / self.phi.len()],
            phi: self.phi[index % self.phi.len()],
            intensity: intensity(value),
        });
        let first = GridPoint { theta: self.theta[0], phi: self.phi[0], intensity: most };
        let strongest = peaks.filter(|peak| peak.intensity >= most * (1.0 - FLAT));
        strongest.min_by(|a, b| a.theta.abs().total_cmp(&b.theta.abs())).unwrap_or(first)
    }

    /// The top of the lobe that holds the strongest sample, where the grid surrounds it.
    pub(crate) fn find_peak(&self) -> GridPoint {
        let sample = self.strongest_sample();
        if self.coverage() == Coverage::Cuts {
            return sample;
        }
        let step = Angle::from_degrees(self.theta.step() / 2.0);
        let top = climb(sample.direction(), step, &|direction| self.known_power(direction));
        let theta = top.direction.theta().degrees();
        // On the axis φ means nothing, and on a ring of equal levels it is arbitrary. Rounding
        // must not turn the principal planes in either case.
        let choices = [
            (0.0, 0.0, LEVEL),
            (180.0, 0.0, LEVEL),
            (sample.theta, sample.phi, FLAT),
            (theta, sample.phi, FLAT),
            (theta, top.direction.phi().degrees(), LEVEL),
        ];
        let as_high = choices.into_iter().find_map(|(theta, phi, slack)| {
            let intensity = intensity(self.get(theta, phi)?);
            (intensity >= top.power * (1.0 - slack)).then_some(GridPoint { theta, phi, intensity })
        });
        as_high.unwrap_or(sample)
    }

    /// The power per steradian in `direction`, or NaN outside the data.
    pub(crate) fn known_power(&self, direction: Direction) -> f64 {
        let Vec3 { x, y, .. } = direction.vector();
        // On the axis every cut has the same value, and the direction's own φ is rounding error.
        let phi = if x.hypot(y) < 1e-6 { self.phi[0] } else { direction.phi().degrees() };
        self.get(direction.theta().degrees(), phi).map_or(f64::NAN, intensity)
    }

    /// The half-power widths in degrees through `peak`: along θ, and across it.
    pub(crate) fn beamwidths(
        &self,
        peak: GridPoint,
        warnings: &mut Vec<String>,
    ) -> [Option<f64>; 2] {
        let steps = [self.theta.step(), self.phi.step()].into_iter().filter(|&step| step > 0.0);
        let step = Angle::from_degrees(steps.fold(1.0, f64::min).max(1e-3) / 2.0);
        let [along, across] =
            GreatCircle::principal(peak.direction(), Angle::from_degrees(peak.phi));
        [(along, "along θ"), (across, "across θ")].map(|(circle, name)| {
            let beam = circle.beam(step, |direction| self.known_power(direction))?;
            warnings.extend(beam.split.map(|split| format!("{name}, {split}")));
            beam.beamwidth.map(Angle::degrees)
        })
    }
}
