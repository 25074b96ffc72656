//! Directivity, realised gain and the match of the ports.

use super::far_field::ArrayPattern;
use crate::Result;
use crate::array::beam::Beam;
use crate::array::radiation::Gain;
use crate::coupling::Ports;
use crate::field::{FarField, Grid};
use crate::quantity::decibels;
use beamwright_core::{Complex64, Direction, Vec3};
use rayon::prelude::*;
use std::f64::consts::PI;

impl ArrayPattern {
    /// The directivity in one direction.
    pub fn directivity_dbi(&self, direction: Direction) -> Result<f64> {
        Ok(decibels(self.field(direction).norm_sqr() / self.mean_power()?))
    }

    /// The realised gain over the squared field, if it is known.
    fn gain_scale(&self) -> Result<Option<f64>> {
        Ok(match self.array().radiation.gain {
            Gain::Unknown => None,
            Gain::FromField(scale) => {
                Some(scale / self.weights().iter().map(Complex64::norm_sqr).sum::<f64>())
            }
            Gain::FromMismatch(efficiency) => {
                Some(efficiency * self.accepted_fraction().unwrap_or(1.0) / self.mean_power()?)
            }
        })
    }

    fn accepted_fraction(&self) -> Option<f64> {
        self.ports().map(|ports| 10f64.powf(ports.mismatch_db / 10.0))
    }

    /// The realised gain in one direction, if the array has coupling or embedded patterns. It is
    /// relative to the power that is incident on all ports together.
    pub fn realised_gain_dbi(&self, direction: Direction) -> Result<Option<f64>> {
        Ok(self.gain_scale()?.map(|scale| decibels(scale * self.field(direction).norm_sqr())))
    }

    /// The realised gain in one direction where it is known, and otherwise the directivity.
    pub fn gain_dbi(&self, direction: Direction) -> Result<f64> {
        self.realised_gain_dbi(direction)?.map_or_else(|| self.directivity_dbi(direction), Ok)
    }

    /// [`ArrayPattern::gain_dbi`] in many directions.
    pub fn gains_dbi(&self, directions: &[Direction]) -> Result<Vec<f64>> {
        let scale = self.gain_scale()?.map_or_else(|| self.mean_power().map(f64::recip), Ok)?;
        Ok(self
            .fields(directions)?
            .into_iter()
            .map(|field| decibels(scale * field.norm_sqr()))
            .collect())
    }

    /// [`ArrayPattern::gain_dbi`] at the peak. Adding it to a level gives dBi.
    pub fn peak_dbi(&self) -> Result<f64> {
        self.gain_dbi(self.peak()?.0)
    }

    /// What each port reflects, if the array has a scattering matrix or is made of wires.
    pub fn ports(&self) -> Option<Ports> {
        self.array().network().map(|network| network.driven(self.weights()))
    }

    /// How many decibels of gain an ideal beam loses by leaving broadside for the direction of
    /// this one. A shaped beam is measured at its peak.
    pub(super) fn scan_loss_db(&self) -> Result<Option<f64>> {
        let (array, beam) = (self.array(), self.beam());
        let broadside = array.frame(beam).global_direction(Direction::BORESIGHT);
        if beam.unsteered {
            return Ok(None);
        }
        if (broadside.vector() - beam.direction().vector()).norm() < 1e-6 {
            return Ok(Some(0.0));
        }
        let gain_dbi = |direction| -> Result<f64> {
            let beam = Beam::towards(direction);
            // A direction in which no element is active has no gain.
            let Ok(weights) = array.weights(&beam) else { return Ok(f64::NAN) };
            let is_own = weights.iter().zip(self.weights()).all(|(a, b)| (a - b).l1_norm() < 1e-9);
            let pattern = if is_own {
                self.clone()
            } else {
                array.pattern(&beam, &weights)?.with_engine(self.engine().clone())
            };
            if array.is_shaped() { pattern.peak_dbi() } else { pattern.gain_dbi(direction) }
        };
        let gains = [gain_dbi(broadside)?, gain_dbi(beam.direction())?];
        Ok(gains.iter().all(|&gain| gain > -150.0).then_some(gains[0] - gains[1]))
    }

    /// The field on `grid` with its polarisation, scaled so that its power is the directivity. It
    /// states the incident and the accepted power too, where they are known.
    pub fn far_field(&self, grid: &Grid) -> Result<FarField> {
        let (shape, mean_power) = (grid.polarised()?.shape(), self.mean_power()?);
        let sample = |(n, [x, y, z]): (usize, [Complex64; 3])| {
            let (theta, phi) = grid.angles(n);
            let ((sin_theta, cos_theta), (sin_phi, cos_phi)) = (theta.sin_cos(), phi.sin_cos());
            let axes = [
                Vec3::new(cos_theta * cos_phi, cos_theta * sin_phi, -sin_theta),
                Vec3::new(-sin_phi, cos_phi, 0.0),
            ];
            axes.map(|axis| (x * axis.x + y * axis.y + z * axis.z) / mean_power.sqrt())
        };
        let samples = self.vectors_on_grid(grid)?.into_par_iter().enumerate().map(sample).collect();
        let field = FarField::from_samples(shape, grid.theta_max(), samples)?;
        let mut field =
            field.with_frequency(self.array().frequency()).with_radiated_power(4.0 * PI);
        field.powers.stimulated = self.gain_scale()?.map(|scale| 4.0 * PI / (scale * mean_power));
        field.powers.accepted = field
            .powers
            .stimulated
            .zip(self.accepted_fraction())
            .map(|(incident, fraction)| incident * fraction);
        Ok(field)
    }
}
