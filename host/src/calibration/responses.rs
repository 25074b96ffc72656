//! Measured responses of the elements.

use super::file::{PHASE, is_marked};
use super::values::{ELEMENT, ElementValues};
use crate::input::{Field, Table, Unit};
use crate::{Error, Result};
use beamwright_core::math::cis;
use beamwright_core::{Complex64, Frequency};
use std::path::Path;

const MAGNITUDE: Field = &[
    "magnitude",
    "mag",
    "gain",
    "amplitude",
    "amp",
    "level",
    "s21",
    "s12",
    "response",
    "s21_mag",
    "s21_magnitude",
    "measured_gain",
];
const MEASURED_PHASE: Field = &[PHASE[0], "s21_phase", "measured_phase"];
/// Names that mean the phase if their unit is an angle, as in `S21 (deg)`.
const ANGLE: Field = &[PHASE[0], "s21", "s12", "response", "angle", "ang", "arg"];
const REAL: Field = &["real", "re", "s21_real", "s21_re"];
const IMAGINARY: Field = &["imag", "im", "imaginary", "s21_imag", "s21_im"];

pub(super) const POWER: Field = &["power", "received_power"];

/// What each element gives for a weight of 1, up to a factor common to all.
#[derive(Clone, Debug)]
pub struct Responses {
    pub(super) measured: ElementValues,
    /// Whether the phases are in the sense of the chip's setting, and not of the weight.
    pub(super) is_chip_phase: bool,
    pub(super) divided_by_model: bool,
    pub(super) files: Vec<String>,
    pub(super) warnings: Vec<String>,
}

impl Responses {
    /// One complex response for each element, at whatever frequency the array works.
    pub fn new(responses: Vec<Complex64>) -> Result<Self> {
        Self::checked(ElementValues { frequencies: Vec::new(), values: vec![responses] })
    }

    /// A row of `responses`, with one for each element, at each of the rising `frequencies`.
    pub fn swept(frequencies: Vec<Frequency>, responses: Vec<Vec<Complex64>>) -> Result<Self> {
        if frequencies.is_empty() || !frequencies.is_sorted_by(|a, b| a < b) {
            return Err(Error::argument("frequencies", "there must be some, in rising order"));
        }
        if responses.len() != frequencies.len() {
            return Err(Error::argument("responses", "there must be a row for each frequency"));
        }
        Self::checked(ElementValues { frequencies, values: responses })
    }

    fn checked(measured: ElementValues) -> Result<Self> {
        let rows = &measured.values;
        if rows.iter().any(|row| row.len() != rows[0].len()) {
            return Err(Error::argument("responses", "every row must have the same length"));
        }
        if !rows.iter().flatten().all(|value| value.l1_norm() <= 1e100) {
            return Err(Error::argument("responses", "one is too large, or not a number"));
        }
        Ok(Self::of(measured))
    }

    pub(super) fn of(measured: ElementValues) -> Self {
        Self {
            measured,
            is_chip_phase: false,
            divided_by_model: false,
            files: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Reads a table of magnitudes and phases, or of real and imaginary parts.
    pub fn from_table(path: impl AsRef<Path>) -> Result<Self> {
        let table = Table::read(path.as_ref(), &[ELEMENT])?;
        if is_marked(&table) {
            return Err(table.header_error(
                "this file already holds corrections; name it as `calibration` under [hardware]",
            ));
        }
        let values = match table.column(REAL)?.zip(table.column(IMAGINARY)?) {
            Some((real, imaginary)) => {
                let parts = real.numbers()?.into_iter().zip(imaginary.numbers()?);
                parts.map(|(re, im)| Complex64::new(re, im)).collect()
            }
            None => polar_values(&table)?,
        };
        if let Some(row) = values.iter().position(|value| value.l1_norm() > 1e100) {
            return Err(table.error(row, "the response is too large"));
        }
        let (measured, warnings) = ElementValues::of(&table, &values, None)?;
        Ok(Self { warnings, ..Self::of(measured) })
    }

    /// The number of elements.
    pub fn elements(&self) -> usize {
        self.measured.values[0].len()
    }
}

fn polar_values(table: &Table) -> Result<Vec<Complex64>> {
    let magnitude = table.column_in(MAGNITUDE, Unit::Level)?;
    if magnitude.is_none() && table.column(POWER)?.is_some() {
        return Err(table.header_error(
            "there is `power` but no `magnitude`; if these powers were read as phases were turned, give the file as powers",
        ));
    }
    let magnitude = magnitude.map_or_else(|| table.require(MAGNITUDE), Ok)?;
    let sizes = magnitude.amplitudes()?;
    if let Some(row) = sizes.iter().position(|&size| size < 0.0) {
        return Err(magnitude
            .error(row, "a ratio cannot be negative; if it is in dB, add (dB) to the heading"));
    }
    let phases = match table.column(MEASURED_PHASE)? {
        None => table.column_in(ANGLE, Unit::Angle)?,
        found => found,
    };
    let phases = phases.map_or_else(|| table.require(MEASURED_PHASE), Ok)?.angles()?;
    Ok(sizes.into_iter().zip(phases).map(|(size, phase)| size * cis(phase.radians())).collect())
}
