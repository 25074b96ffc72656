//! A measured mean pattern, from the user's table.

use crate::input::{Field, Table};
use crate::{Error, Result};
use beamwright_core::Angle;
use std::path::Path;

const THETA: Field = &["theta_deg", "angle"];
const PSI: Field = &["psi"];
const LEVEL: Field = &["level_db", "mean_intensity", "intensity", "power"];

const MOST_ROWS: usize = 5001;

/// Where the points of a pattern are.
#[derive(Clone, Debug)]
pub(crate) enum Abscissae {
    Theta(Vec<Angle>),
    Psi(Vec<f64>),
}

/// A measured mean pattern: intensities on any scale, along a cut.
#[derive(Clone, Debug)]
pub struct MeanPattern {
    pub(crate) places: Abscissae,
    pub(crate) intensities: Vec<f64>,
    pub(crate) warnings: Vec<String>,
}

impl MeanPattern {
    /// The pattern that has these `intensities` at `thetas`.
    pub fn new(thetas: Vec<Angle>, intensities: Vec<f64>) -> Result<Self> {
        let cause = if thetas.len() != intensities.len() {
            "there must be one intensity for each angle".into()
        } else if !(5..=MOST_ROWS).contains(&thetas.len()) {
            format!("a fit takes 5 to {MOST_ROWS} points, not {}", thetas.len())
        } else if !thetas.iter().all(|theta| theta.degrees().abs() <= 180.01) {
            "the angles must be from −180° to 180°".into()
        } else if !intensities.iter().all(|value| (0.0..1e100).contains(value)) {
            "the intensities must be powers, not decibels".into()
        } else if intensities.iter().all(|&value| value == intensities[0]) {
            "every level is the same, so there is no pattern to fit".into()
        } else {
            return Ok(Self {
                places: Abscissae::Theta(thetas),
                intensities,
                warnings: Vec::new(),
            });
        };
        Err(Error::Input(cause))
    }

    /// Reads the columns `theta_deg` or `psi`, and `level_db` or `intensity`.
    pub fn read(path: &Path) -> Result<Self> {
        let table = Table::read(path, &[LEVEL])?;
        if !(5..=MOST_ROWS).contains(&table.len()) {
            let count = table.len();
            return Err(
                table.header_error(format!("a fit takes 5 to {MOST_ROWS} rows, not {count}"))
            );
        }
        let places = match (table.column(THETA)?, table.column(PSI)?) {
            (Some(theta), None) => Abscissae::Theta(theta.angles()?),
            (None, Some(psi)) => Abscissae::Psi(psi.numbers()?),
            _ => {
                return Err(
                    table.header_error("there must be a column `theta_deg` or `psi`, but not both")
                );
            }
        };
        let stray = match &places {
            Abscissae::Theta(thetas) => {
                thetas.iter().position(|theta| theta.degrees().abs() > 180.01)
            }
            Abscissae::Psi(psis) => psis.iter().position(|psi| psi.abs() > 1e3),
        };
        if let Some(row) = stray {
            return Err(
                table.error(row, "theta_deg must be from −180 to 180, or psi from −1000 to 1000")
            );
        }
        let level = table.require(LEVEL)?;
        let intensities =
            if level.unit().is_empty() { level.numbers()? } else { level.powers()? };
        if let Some(row) = intensities.iter().position(|value| !(0.0..1e100).contains(value)) {
            return Err(level.error(
                row,
                "this is not an intensity; if it is in decibels, name the column level_db",
            ));
        }
        if intensities.iter().all(|&value| value == intensities[0]) {
            return Err(
                table.header_error("every level is the same, so there is no pattern to fit")
            );
        }
        Ok(Self { places, intensities, warnings: table.warnings() })
    }
}
