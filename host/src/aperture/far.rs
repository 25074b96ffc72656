//! The far field of an antenna that is polarised along y, which apertures and horns share.

use crate::Result;
use crate::field::{FarField, Grid};
use crate::output::write_npy;
use crate::quantity::decibels;
use beamwright_core::{Angle, Complex64, Frequency};
use serde::Serialize;
use std::f64::consts::PI;
use std::path::Path;

/// A field's level in dB.
pub(crate) fn level_db(field: Complex64) -> f64 {
    decibels(field.norm_sqr())
}

/// An angle in degrees, free of the rounding that radians bring.
pub(crate) fn typed_degrees(angle: Angle) -> f64 {
    (angle.degrees() * 1e9).round() / 1e9
}

/// A normalised pattern in one direction.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct PatternValue {
    /// θ of the direction.
    pub theta_deg: f64,
    /// φ of the direction.
    pub phi_deg: f64,
    /// The level.
    pub level_db: f64,
    /// The phase.
    pub phase_deg: f64,
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
}

impl PatternValue {
    pub(crate) fn new((theta, phi): (Angle, Angle), field: Complex64) -> Self {
        Self {
            theta_deg: typed_degrees(theta),
            phi_deg: typed_degrees(phi),
            level_db: level_db(field),
            phase_deg: field.arg().to_degrees(),
            re: field.re,
            im: field.im,
        }
    }
}

/// A far field on a grid, in Ludwig's third components about y. Its square is the directivity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CopolarField {
    /// The directions.
    pub grid: Grid,
    /// The frequency.
    pub frequency: Frequency,
    /// The co-polar field, row after row.
    pub co: Vec<Complex64>,
    /// The cross-polar field; empty if the model has none.
    pub cross: Vec<Complex64>,
    /// Says so if the grid is too coarse for the beam.
    pub warnings: Vec<String>,
}

impl CopolarField {
    /// The field `co` of an antenna that is `extent` wavelengths across.
    pub(crate) fn new(grid: Grid, frequency: Frequency, extent: f64, co: Vec<Complex64>) -> Self {
        let is_coarse = ((grid.rows() - 1) as f64) < extent * grid.theta_max().radians();
        let warnings = is_coarse.then(|| COARSE_GRID.into()).into_iter().collect();
        Self { grid, frequency, co, cross: Vec::new(), warnings }
    }

    /// Writes the co-polar field as a NumPy array with a row for each θ.
    pub fn write_npy(&self, path: &Path) -> Result<()> {
        write_npy(path, self.grid.shape(), &self.co)
    }

    /// The same as Eθ and Eφ, for an antenna that radiates 4π W.
    pub fn far_field(&self) -> Result<FarField> {
        let grid = self.grid.polarised()?;
        let samples = self.co.iter().enumerate().map(|(index, co)| {
            let cross = self.cross.get(index).copied().unwrap_or_default();
            let (sin, cos) = grid.angles(index).1.sin_cos();
            [co * sin + cross * cos, co * cos - cross * sin]
        });
        let field = FarField::from_samples(grid.shape(), grid.theta_max(), samples.collect())?;
        Ok(field.with_frequency(self.frequency).with_radiated_power(4.0 * PI))
    }
}

pub(crate) const COARSE_GRID: &str =
    "the far-field grid is too coarse for this beam; use more samples or a smaller range of θ";

/// Steps of 1°, or up to four times finer for an antenna that is `extent` wavelengths across.
pub(crate) fn fitting_grid(extent: f64, theta_max: Angle) -> Result<Grid> {
    let needed = 2.0 * extent * theta_max.radians();
    let steps = 180 * (needed / 180.0).ceil().clamp(1.0, 4.0) as usize;
    Grid::new(steps + 1, 2 * steps + 1, theta_max)
}
