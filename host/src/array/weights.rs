//! Complex weights in CSV files.

use crate::input::{Column, Field, Table};
use crate::{Error, Result};
use beamwright_core::array::Axis;
use beamwright_core::{Complex64, Frequency, Vec3};
use std::path::Path;

pub(super) const COORDINATES: [Field; 3] = [&["x"], &["y"], &["z"]];
pub(super) const ELEMENT: Field = &["element", "index", "n"];
const AMPLITUDE: Field = &["amplitude", "weight_mag", "magnitude", "amp", "mag"];
const PHASE: Field = &["phase_deg", "weight_phase_deg"];
/// Names that mean an amplitude or a phase only in a file of nothing but weights.
const GAIN: Field = &["gain", "level", "weight", "taper"];
const ANGLE: Field = &["angle", "arg"];
/// What `steer` writes beside the weights.
const SETTINGS: [Field; 4] = [&["phase_code"], &["gain_code"], &["chip"], &["channel"]];
const REAL: Field = &["weight_real", "real", "re"];
const IMAGINARY: Field = &["weight_imag", "imag", "im"];

/// Scales `weights` so that the largest has size 1.
pub(super) fn normalise(weights: &mut [Complex64]) -> Result<()> {
    let largest = weights.iter().map(|weight| weight.norm()).fold(0.0, f64::max);
    if !largest.is_finite() || weights.iter().any(|weight| weight.is_nan()) {
        return Err(Error::input("a weight is not a finite number"));
    }
    if largest == 0.0 {
        return Err(Error::input("every element is dead or has no amplitude, so nothing radiates"));
    }
    weights.iter_mut().for_each(|weight| *weight /= largest);
    Ok(())
}

/// Each row's weight: from amplitude and phase, or else from real and imaginary parts, or else 1.
pub(super) fn in_table(table: &Table) -> Result<Vec<Complex64>> {
    // Claiming the codes first keeps `phase_code` from being taken for a misspelt phase.
    SETTINGS[..2].iter().for_each(|field| drop(table.column(field)));
    from_columns(table, table.column(AMPLITUDE)?, table.column(PHASE)?)
}

/// [`in_table`] for a file of weights.
fn in_weights_file(table: &Table) -> Result<Vec<Complex64>> {
    SETTINGS.iter().chain(&[&["subarray"][..]]).for_each(|field| drop(table.column(field)));
    let either = |first, second| {
        table.column(first)?.map_or_else(|| table.column(second), |found| Ok(Some(found)))
    };
    from_columns(table, either(AMPLITUDE, GAIN)?, either(PHASE, ANGLE)?)
}

fn from_columns(
    table: &Table,
    amplitude: Option<Column>,
    phase: Option<Column>,
) -> Result<Vec<Complex64>> {
    let has_parts = table.column(REAL)?.is_some() | table.column(IMAGINARY)?.is_some();
    if has_parts && (amplitude.is_none() || phase.is_none()) {
        let (real, imaginary) =
            (table.require(REAL)?.numbers()?, table.require(IMAGINARY)?.numbers()?);
        return Ok(real
            .into_iter()
            .zip(imaginary)
            .map(|(re, im)| Complex64::new(re, im))
            .collect());
    }
    let mut weights = vec![Complex64::ONE; table.len()];
    if let Some(column) = amplitude {
        let amplitudes = column.amplitudes()?;
        if let Some(row) = amplitudes
            .iter()
            .position(|&a| a < 0.0)
            .filter(|_| amplitudes.iter().all(|&a| a <= 0.0))
        {
            return Err(column.error(
                row,
                "no amplitude is above zero; if they are in dB, name the column amplitude_db",
            ));
        }
        weights = amplitudes.into_iter().map(Complex64::from).collect();
    }
    for (weight, phase) in
        weights.iter_mut().zip(phase.map(|c| c.angles()).transpose()?.unwrap_or_default())
    {
        *weight *= Complex64::cis(phase.radians());
    }
    Ok(weights)
}

/// The weights in a file with one row for each of `positions`.
pub(super) fn read(
    path: &Path,
    positions: &[Vec3],
    frequency: Frequency,
    warnings: &mut Vec<String>,
) -> Result<Vec<Complex64>> {
    let others: [&[Field]; 3] = [&[REAL, IMAGINARY], &[GAIN], &[PHASE]];
    let table = Table::read(path, &[AMPLITUDE]).or_else(|first| {
        others.into_iter().find_map(|required| Table::read(path, required).ok()).ok_or(first)
    })?;
    let (rows, count) = (table.len(), positions.len());
    if rows != count {
        return Err(table
            .header_error(format!("there are {rows} rows, but the array has {count} elements")));
    }
    let elements = elements_of(&table)?;
    let mut weights = vec![Complex64::ZERO; count];
    for (&n, weight) in elements.iter().zip(in_weights_file(&table)?) {
        weights[n] = weight;
    }
    // Positions with a unit show whether the weights were made for this array.
    for (field, axis) in COORDINATES.into_iter().zip([Axis::X, Axis::Y, Axis::Z]) {
        let Some(column) = table.column(field)?.filter(|column| !column.unit().is_empty()) else {
            continue;
        };
        let is_misplaced = |(distance, &n): (&crate::quantity::Distance, &usize)| {
            let error = distance.at(frequency).metres() - axis.of(positions[n]);
            error.abs() > 0.01 * frequency.wavelength().metres()
        };
        if let Some(row) = column.distances(None)?.iter().zip(&elements).position(is_misplaced) {
            let cause =
                "the array's element is elsewhere; were these weights made for another array?";
            warnings.push(column.error(row, cause).to_string());
            break;
        }
    }
    COORDINATES.iter().for_each(|field| drop(table.column(field)));
    warnings.extend(table.warnings());
    Ok(weights)
}

/// The element that each row is for. A column of numbers may count from 0 or from 1.
fn elements_of(table: &Table) -> Result<Vec<usize>> {
    let Some(column) = table.column(ELEMENT)? else { return Ok((0..table.len()).collect()) };
    let numbers = column.indices()?;
    let first = usize::from(!numbers.contains(&0));
    let mut taken = vec![false; numbers.len()];
    let element = |(row, &number): (usize, &usize)| match taken
        .get_mut(number - first)
        .map(|taken| std::mem::replace(taken, true))
    {
        Some(false) => Ok(number - first),
        Some(true) => Err(column.error(row, format!("element {number} appears twice"))),
        None => Err(column.error(row, format!("the array has no element {number}"))),
    };
    numbers.iter().enumerate().map(element).collect()
}
