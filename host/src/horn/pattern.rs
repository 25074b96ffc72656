//! What every kind of horn gives of its far field.

use crate::Result;
use crate::aperture::{CopolarField, PatternValue, fitting_grid, level_db};
use crate::field::Grid;
use crate::output::write_csv;
use crate::quantity::decibels;
use beamwright_core::aperture::Beam;
use beamwright_core::horn::Plane;
use beamwright_core::{Angle, Complex64, Direction, Frequency};
use rayon::prelude::*;
use serde::Serialize;
use std::f64::consts::PI;
use std::path::Path;

pub(crate) const PLANES: [(Plane, &str); 2] = [(Plane::H, "H"), (Plane::E, "E")];

/// The half-power widths and the side lobes in the two principal planes.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct BeamWidths {
    /// The half-power width in the H plane.
    pub hpbw_h_deg: Option<f64>,
    /// The half-power width in the E plane.
    pub hpbw_e_deg: Option<f64>,
    /// The highest side lobe in the H plane.
    pub sidelobe_h_db: Option<f64>,
    /// The highest side lobe in the E plane.
    pub sidelobe_e_db: Option<f64>,
}

impl BeamWidths {
    pub(super) fn new([h, e]: [Beam; 2]) -> Self {
        Self {
            hpbw_h_deg: h.width.map(Angle::degrees),
            hpbw_e_deg: e.width.map(Angle::degrees),
            sidelobe_h_db: h.sidelobe.map(decibels),
            sidelobe_e_db: e.sidelobe.map(decibels),
        }
    }
}

/// The far field of a horn that looks along +z and is polarised along y. Its phase refers to the
/// centre of the aperture.
pub trait HornPattern: Sync {
    /// The frequency.
    fn frequency(&self) -> Frequency;

    /// The aperture's largest dimension in wavelengths.
    fn extent(&self) -> f64;

    /// The directivity on the axis, as a ratio.
    fn directivity(&self) -> f64;

    /// The co-polar field, which is 1 on the axis.
    fn field(&self, towards: Direction) -> Complex64;

    /// The cross-polar field on the same scale, if the model has one.
    fn cross_polar(&self, _towards: Direction) -> Option<Complex64> {
        None
    }

    /// The co-polar field at θ in a principal plane.
    fn cut(&self, plane: Plane, theta: Angle) -> Complex64 {
        let phi = Angle::from_degrees(if plane == Plane::H { 0.0 } else { 90.0 });
        self.field(Direction::from_theta_phi(theta, phi))
    }

    /// The figures of that cut.
    fn beam(&self, plane: Plane) -> Beam {
        Beam::of_cut(self.extent(), PI, |theta| self.cut(plane, theta).norm_sqr())
    }

    /// The co-polar field `at` each (θ, φ), with its level and phase.
    fn pattern_at(&self, at: &[(Angle, Angle)]) -> Vec<PatternValue> {
        let field = |(theta, phi)| self.field(Direction::from_theta_phi(theta, phi));
        at.iter().map(|&angles| PatternValue::new(angles, field(angles))).collect()
    }

    /// A grid in steps of 1°, or finer for a narrow beam.
    fn fitting_grid(&self, theta_max: Angle) -> Result<Grid> {
        fitting_grid(self.extent(), theta_max)
    }

    /// The far field on a grid.
    fn on_grid(&self, grid: &Grid) -> CopolarField {
        let scale = self.directivity().sqrt();
        let directions = (0..grid.len()).into_par_iter().map(|index| {
            let (theta, phi) = grid.angles(index);
            Direction::from_theta_phi(theta, phi)
        });
        let co = directions.clone().map(|towards| self.field(towards) * scale).collect();
        let cross = directions.filter_map(|towards| Some(self.cross_polar(towards)? * scale));
        let field = CopolarField::new(*grid, self.frequency(), self.extent(), co);
        CopolarField { cross: cross.collect(), ..field }
    }

    /// Writes the cuts in both principal planes as a table.
    fn write_cuts(&self, path: &Path) -> Result<()> {
        let rows = cut_angles(self.extent()).map(|theta| {
            let [h, e] = PLANES.map(|(plane, _)| self.cut(plane, Angle::from_degrees(theta)));
            [theta, level_db(h), h.arg().to_degrees(), level_db(e), e.arg().to_degrees()]
        });
        let names = ["theta_deg", "h_level_db", "h_phase_deg", "e_level_db", "e_phase_deg"];
        write_csv(path, &names, rows)
    }
}

/// θ over the whole circle in degrees, finely enough for an aperture of `extent` wavelengths.
pub(crate) fn cut_angles(extent: f64) -> impl Iterator<Item = f64> + Clone {
    let steps = 720 * (extent / 10.0).ceil().min(50.0) as usize;
    (0..=steps).map(move |n| (2.0 * n as f64 - steps as f64) * 180.0 / steps as f64)
}
