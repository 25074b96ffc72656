//! A reflector's far field in decibels, in given directions and on grids.

use super::{Polarisation, Radiation, ReflectorBeam};
use crate::Result;
use crate::aperture::{COARSE_GRID, typed_degrees};
use crate::field::far::volts;
use crate::field::{FarField, Grid};
use crate::output::write_npy;
use crate::quantity::decibels;
use crate::waves::write_far_field;
use beamwright_core::waves::Polarised;
use beamwright_core::{Angle, Complex64, Direction, Frequency};
use rayon::prelude::*;
use serde::Serialize;
use std::f64::consts::PI;
use std::path::Path;

/// A [`ReflectorBeam`] in degrees and decibels, with its warnings.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ReflectorFigures {
    /// `po` or `source-matching`.
    pub method: &'static str,
    /// The highest degree of the spherical waves, if the method found them.
    pub nmax: Option<usize>,
    /// The last of their degrees that carries more than 1e-5 of the power.
    pub significant_degree: Option<usize>,
    /// The polarisation that counts as co-polar.
    pub polarisation: &'static str,
    /// The peak gain in both polarisations together.
    pub gain_dbi: f64,
    /// The gain over (πD/λ)².
    pub efficiency: f64,
    /// The fraction of the feed's power that falls on the dish.
    pub spillover_efficiency: f64,
    /// The rest of the efficiency: taper, phase and polarisation.
    pub illumination_efficiency: Option<f64>,
    /// θ of the peak.
    pub peak_theta_deg: f64,
    /// φ of the peak.
    pub peak_phi_deg: f64,
    /// The half-power width through the peak, along x.
    pub hpbw_x_deg: Option<f64>,
    /// The same along y.
    pub hpbw_y_deg: Option<f64>,
    /// The highest side lobe, relative to the peak.
    pub sidelobe_db: Option<f64>,
    /// θ of that lobe.
    pub sidelobe_theta_deg: Option<f64>,
    /// φ of that lobe.
    pub sidelobe_phi_deg: Option<f64>,
    /// The highest cross-polar level near the beam, relative to the peak.
    pub cross_polar_db: f64,
    /// The gain in each direction that was asked for.
    pub at: Vec<GainValue>,
    /// What was assumed, and where the method is outside its range.
    pub warnings: Vec<String>,
}

/// The gain in one direction.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct GainValue {
    /// θ of the direction.
    pub theta_deg: f64,
    /// φ of the direction.
    pub phi_deg: f64,
    /// The gain in both polarisations together.
    pub gain_dbi: f64,
    /// The co-polar gain.
    pub co_dbi: f64,
    /// The cross-polar gain.
    pub cross_dbi: f64,
    /// The gain relative to the peak.
    pub level_db: f64,
}

/// A reflector's far field on a grid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GainPattern {
    /// The directions.
    pub grid: Grid,
    /// The frequency.
    pub frequency: Frequency,
    /// The polarisation that counts as co-polar.
    pub polarisation: Polarisation,
    /// r·E in volts for a feed that radiates one watt, row after row.
    pub field: Vec<Polarised>,
    /// Says so if the grid is too coarse for the beam.
    pub warnings: Vec<String>,
}

impl Radiation<'_> {
    /// The figures of `beam` as a data sheet gives them, and the gain `at` each (θ, φ) within the
    /// cone that was prepared.
    pub fn describe(
        &self,
        beam: &ReflectorBeam,
        at: &[(Angle, Angle)],
    ) -> Result<ReflectorFigures> {
        let [hpbw_x_deg, hpbw_y_deg] = beam.widths.map(|width| width.map(Angle::degrees));
        let spillover = beam.spillover_efficiency;
        Ok(ReflectorFigures {
            method: if self.waves().is_some() { "source-matching" } else { "po" },
            nmax: self.waves().map(|waves| waves.degree()),
            significant_degree: self.waves().map(|waves| waves.significant_degree()),
            polarisation: beam.polarisation.name(),
            gain_dbi: decibels(beam.gain),
            efficiency: beam.efficiency,
            spillover_efficiency: spillover,
            illumination_efficiency: (spillover > 1e-9).then(|| beam.efficiency / spillover),
            peak_theta_deg: beam.peak.theta().degrees(),
            peak_phi_deg: beam.peak.phi().degrees(),
            hpbw_x_deg,
            hpbw_y_deg,
            sidelobe_db: beam.sidelobe.map(decibels),
            sidelobe_theta_deg: beam.sidelobe_at.map(|lobe| lobe.theta().degrees()),
            sidelobe_phi_deg: beam.sidelobe_at.map(|lobe| lobe.phi().degrees()),
            cross_polar_db: decibels(beam.cross_polar),
            at: at.iter().map(|&angles| self.gain_at(beam, angles)).collect::<Result<_>>()?,
            warnings: self.warnings(beam),
        })
    }

    fn warnings(&self, beam: &ReflectorBeam) -> Vec<String> {
        let mut warnings = self.antenna.warnings().to_vec();
        warnings.extend(beam.split.map(|split| split.to_string()));
        warnings.extend(beam.unsearched_spillover.map(|level| {
            format!(
                "the side lobes were sought only near the beam; the feed's spillover may reach \
                 {:.1} dB",
                decibels(level)
            )
        }));
        let mut warn_if = |holds: bool, text: &str| warnings.extend(holds.then(|| text.into()));
        warn_if(
            beam.spillover_efficiency < 0.25,
            "most of the feed's power misses the dish; check the feed's width and that it looks \
             along its +z axis",
        );
        let edge = 0.95 * self.antenna.beam_cone();
        warn_if(
            beam.peak.theta().radians() > edge
                || beam.widths.contains(&None)
                || beam.sidelobe.is_some_and(|level| level > 1.001),
            "the beam is not within 8λ/D of the axis, where its figures are sought; check the \
             feed's tilt and phase centre",
        );
        warn_if(
            beam.cross_polar > 0.45,
            "the beam is not mainly of this polarisation; a reflector swaps a feed's hand",
        );
        warnings
    }

    fn gain_at(&self, beam: &ReflectorBeam, (theta, phi): (Angle, Angle)) -> Result<GainValue> {
        let towards = Direction::from_theta_phi(theta, phi);
        let field = self.far_field(&[towards.theta()], &[towards.phi()])?[0];
        let [co_dbi, cross_dbi] = beam.polarisation.gains_dbi(field, towards.phi());
        let gain_dbi = decibels(4.0 * PI * field.intensity());
        let [theta_deg, phi_deg] = [theta, phi].map(typed_degrees);
        let level_db = gain_dbi - decibels(beam.gain);
        Ok(GainValue { theta_deg, phi_deg, gain_dbi, co_dbi, cross_dbi, level_db })
    }

    /// The co-polar and the cross-polar field in directions within the cone that was prepared.
    /// Their squares are gains.
    pub fn components(
        &self,
        beam: &ReflectorBeam,
        directions: &[Direction],
    ) -> Result<Vec<[Complex64; 2]>> {
        let split = |towards: &Direction| {
            let field = self.far_field(&[towards.theta()], &[towards.phi()])?[0];
            Ok(beam
                .polarisation
                .split(field, towards.phi())
                .map(|part| part * GainPattern::scale()))
        };
        directions.par_iter().map(split).collect()
    }

    /// The far field on a grid within the cone that was prepared.
    pub fn on_grid(&self, beam: &ReflectorBeam, grid: &Grid) -> Result<GainPattern> {
        let field = self.far_field(&grid.polarised()?.thetas(), &grid.phis())?;
        let is_coarse = beam.widths[0].is_some_and(|w| w.radians() < 2.0 * grid.theta(1).radians());
        Ok(GainPattern {
            grid: *grid,
            frequency: self.antenna.frequency,
            polarisation: beam.polarisation,
            field,
            warnings: Vec::from_iter(is_coarse.then(|| COARSE_GRID.into())),
        })
    }
}

impl GainPattern {
    /// The factor that makes a field's square the gain.
    fn scale() -> f64 {
        (4.0 * PI).sqrt() / volts()
    }

    /// The co-polar field, whose square is the gain.
    pub fn copolar(&self) -> Vec<Complex64> {
        let co = |(index, &value)| self.polarisation.split(value, self.grid.angles(index).1)[0];
        self.field.iter().enumerate().map(|sample| co(sample) * Self::scale()).collect()
    }

    /// The field of a feed that radiates 4π W, whose square is the gain.
    pub fn far_field(&self) -> Result<FarField> {
        let samples =
            self.field.iter().map(|at| [at.theta, at.phi].map(|part| part * Self::scale()));
        let field =
            FarField::from_samples(self.grid.shape(), self.grid.theta_max(), samples.collect())?;
        Ok(field.with_frequency(self.frequency).with_radiated_power(4.0 * PI))
    }

    /// Writes r·E in volts, and the co-polar and cross-polar gain, as a table.
    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let gains = |value, phi| self.polarisation.gains_dbi(value, phi);
        write_far_field(path, &self.grid, &self.field, ["co_dbi", "cross_dbi"], gains)
    }

    /// Writes the co-polar field as a NumPy array with a row for each θ.
    pub fn write_npy(&self, path: &Path) -> Result<()> {
        write_npy(path, self.grid.shape(), &self.copolar())
    }
}
