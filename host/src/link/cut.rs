//! A cut through the beam in force, as the controller itself computes it.

use super::line::unexpected;
use super::session::Link;
use super::state::BeamInForce;
use crate::output::write_csv;
use crate::quantity::decibels;
use crate::{Error, Result};
use beamwright_core::{Angle, Complex64};
use beamwright_firmware::protocol::{Heading, Reply, Request};
use serde::Serialize;
use std::path::Path;

/// A point every hundredth of a degree.
const MAX_POINTS: usize = 18_001;

/// A cut from θ = −90° to 90° and its figures, in the controller's single precision.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ControllerCut {
    /// The beam that was cut.
    #[serde(flatten)]
    pub beam: BeamInForce,
    /// The plane of the cut.
    pub peak_phi_deg: f64,
    /// The signed θ of the peak.
    pub peak_theta_deg: f64,
    /// The half-power width, if the pattern falls that far.
    pub hpbw_deg: Option<f64>,
    /// The highest side lobe relative to the peak, if there is one.
    pub sidelobe_db: Option<f64>,
    /// The array's name.
    #[serde(skip)]
    pub name: String,
    /// The directions that were asked for, in order.
    #[serde(skip)]
    pub points: Vec<CutPoint>,
    /// What to know before trusting it.
    pub warnings: Vec<String>,
}

/// One direction of a [`ControllerCut`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CutPoint {
    /// The signed θ.
    pub theta_deg: f64,
    /// The level relative to the cut's peak.
    pub level_db: f64,
    /// The array factor times the element's pattern, not normalised.
    pub field: Complex64,
}

impl ControllerCut {
    /// Writes the points as a CSV file.
    pub fn write_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        let row = |point: &CutPoint| {
            [point.theta_deg, self.peak_phi_deg, point.level_db, point.field.re, point.field.im]
        };
        let columns = ["theta_deg", "phi_deg", "level_db", "field_re", "field_im"];
        write_csv(path.as_ref(), &columns, self.points.iter().map(row))
    }
}

impl Link {
    /// Has the controller compute a cut at `phi`, or else in the plane of the beam in force. It has
    /// from 2 to 18,001 `points`, or none if only the figures are wanted.
    pub fn cut(&mut self, phi: Option<Angle>, points: usize) -> Result<ControllerCut> {
        if points == 1 || points > MAX_POINTS {
            return Err(Error::argument("points", format!("a cut has 2 to {MAX_POINTS} points")));
        }
        let state = self.state()?;
        let phi = phi.or(state.beam.phi_deg.map(Angle::from_degrees)).unwrap_or_default();
        let start = Heading::nearest(Angle::from_degrees(-90.0), phi);
        let Reply::Figures(figures) = self.ask(&Request::Figures(start.phi))? else {
            return Err(unexpected());
        };
        let point = |(heading, field): (Heading, Complex64)| CutPoint {
            theta_deg: heading.degrees()[0],
            level_db: decibels((field / f64::from(figures.peak_field)).norm_sqr()),
            field,
        };
        let fields = self.fields(start, 180_000_000 / (points as i32 - 1), points)?;
        Ok(ControllerCut {
            beam: state.beam,
            peak_phi_deg: start.degrees()[1],
            peak_theta_deg: figures.peak_theta_deg.into(),
            hpbw_deg: figures.hpbw_deg.map(f64::from),
            sidelobe_db: figures.sidelobe_db.map(f64::from),
            name: state.name,
            points: fields.into_iter().map(point).collect(),
            warnings: state.warnings,
        })
    }
}
