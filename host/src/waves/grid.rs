//! Regular grids over the sphere.

use crate::output::write_csv;
use crate::{Error, Result};
use beamwright_core::Angle;
use beamwright_core::waves::Polarised;
use std::f64::consts::TAU;
use std::path::Path;

/// The most points of a grid.
const MAX_POINTS: usize = 8_000_000;

/// `count` angles in equal steps from 0 to `last` radians.
pub(crate) fn steps(last: f64, count: usize) -> Vec<Angle> {
    let at = |index: usize| last * (index as f64 / (count.max(2) - 1) as f64);
    (0..count).map(|index| Angle::from_radians(at(index))).collect()
}

/// θ from 0 to `theta_max` and φ from 0 to 360°, ends included; φ runs fastest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    pub(crate) shape: (usize, usize),
    pub(crate) theta_max: Angle,
}

impl Grid {
    /// Refuses a shape that is no grid, or is too large.
    pub(crate) fn check((rows, columns): (usize, usize)) -> Result<()> {
        if rows.min(columns) >= 2 && rows.saturating_mul(columns) <= MAX_POINTS {
            return Ok(());
        }
        Err(Error::input(format!(
            "a grid has at least 2 × 2 points, and at most {MAX_POINTS} in all"
        )))
    }

    pub(crate) fn thetas(&self) -> Vec<Angle> {
        steps(self.theta_max.radians(), self.shape.0)
    }

    pub(crate) fn phis(&self) -> Vec<Angle> {
        steps(TAU, self.shape.1)
    }

    /// θ and φ of the point with this index.
    pub(crate) fn angles(&self, index: usize) -> (Angle, Angle) {
        let [theta, phi] = self.degrees(index).map(Angle::from_degrees);
        (theta, phi)
    }

    /// The same in degrees, free of the rounding that radians bring.
    pub(crate) fn degrees(&self, index: usize) -> [f64; 2] {
        let (rows, columns) = self.shape;
        let last = (self.theta_max.degrees() * 1e9).round() / 1e9;
        let theta = last * (index / columns) as f64 / (rows - 1) as f64;
        [theta, 360.0 * (index % columns) as f64 / (columns - 1) as f64]
    }

    /// Writes r·E in volts as a table, followed by the columns that `levels` makes of it and φ.
    pub(crate) fn write_csv<const N: usize>(
        &self,
        path: &Path,
        field: &[Polarised],
        names: [&str; N],
        levels: impl Fn(Polarised, Angle) -> [f64; N],
    ) -> Result<()> {
        let own = ["theta_deg", "phi_deg", "e_theta_re", "e_theta_im", "e_phi_re", "e_phi_im"];
        let rows = field.iter().enumerate().map(|(index, &value)| {
            let parts = [value.theta.re, value.theta.im, value.phi.re, value.phi.im];
            let levels = levels(value, self.angles(index).1);
            [&self.degrees(index)[..], &parts, &levels].concat()
        });
        write_csv(path, &[&own[..], &names].concat(), rows)
    }
}
