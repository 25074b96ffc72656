//! The values of one column, in the unit that its heading or its cells give.

use super::excerpt;
use super::heading::{DECIBELS, DEGREES, Heading, RADIANS, RATIOS, WATTS, seconds_in};
use super::rows::{Body, unquote};
use crate::quantity::{Distance, hertz_in};
use crate::{Error, Result};
use beamwright_core::{Angle, Frequency};
use std::fmt::Display;

/// The largest level in dB whose power is still far from overflow.
const MAX_DB: f64 = 1000.0;

/// One column of a table. Each reader returns a finite value for every row, or an error
/// that names the file, the line, the column and the cause.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column<'a> {
    body: &'a Body,
    index: usize,
    heading: &'a Heading,
}

impl<'a> Column<'a> {
    pub(super) fn new(body: &'a Body, index: usize, heading: &'a Heading) -> Self {
        Self { body, index, heading }
    }

    /// The heading's unit in lower case; empty if it has none.
    pub(crate) fn unit(&self) -> &str {
        &self.heading.unit
    }

    /// An error about this column in a row, counted from 0.
    pub(crate) fn error(&self, row: usize, cause: impl Display) -> Error {
        self.body.error(row, format!("column `{}`: {cause}", excerpt(&self.heading.text)))
    }

    /// The cells as they are written.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let index = self.index;
        self.body.rows.iter().map(move |row| unquote(row.cells.get(index).unwrap_or_default()))
    }

    /// Numbers without a unit.
    pub(crate) fn numbers(&self) -> Result<Vec<f64>> {
        self.read(|value, unit| match is_plain(unit) {
            true => Ok(value),
            false => Err(wrong_unit(unit, "none")),
        })
    }

    /// Whole numbers from 0.
    pub(crate) fn indices(&self) -> Result<Vec<usize>> {
        self.read(|value, _| match (0.0..1e9).contains(&value) && value.fract() == 0.0 {
            true => Ok(value as usize),
            false => Err(Error::input(format!("{value} is not a whole number from 0 up"))),
        })
    }

    /// Angles, in degrees unless the unit says radians.
    pub(crate) fn angles(&self) -> Result<Vec<Angle>> {
        self.read(|value, unit| match unit {
            _ if value.abs() > 1e9 => Err(Error::input("the angle is too large")),
            _ if unit.is_empty() || DEGREES.contains(&unit) => Ok(Angle::from_degrees(value)),
            _ if RADIANS.contains(&unit) => Ok(Angle::from_radians(value)),
            _ => Err(wrong_unit(unit, "deg or rad")),
        })
    }

    /// Ratios of fields, given as they are, in dB, in per cent, or in V or mV.
    pub(crate) fn amplitudes(&self) -> Result<Vec<f64>> {
        self.read(|value, unit| match unit {
            _ if is_plain(unit) => Ok(value),
            _ if DECIBELS.contains(&unit) => from_db(value).map(f64::sqrt),
            "mv" => Ok(value / 1000.0),
            "%" => Ok(value / 100.0),
            _ => Err(wrong_unit(unit, "dB, or none for a ratio")),
        })
    }

    /// Powers, which must carry a unit: in watts from dBm, W, mW or µW, and as a ratio from dB
    /// or `linear`.
    pub(crate) fn powers(&self) -> Result<Vec<f64>> {
        self.read(|value, unit| match WATTS.iter().find(|watts| watts.0 == unit) {
            None if unit == "dbm" => Ok(from_db(value)? * 1e-3),
            None if DECIBELS.contains(&unit) => from_db(value),
            None if !unit.starts_with("lin") => Err(wrong_unit(unit, "dBm, dB, W, mW or linear")),
            _ if !(0.0..1e100).contains(&value) => {
                Err(Error::input(format!("{value} is not a power; is the column in dB?")))
            }
            watts => Ok(value * watts.map_or(1.0, |watts| watts.1)),
        })
    }

    /// Frequencies, which must carry a unit.
    pub(crate) fn frequencies(&self) -> Result<Vec<Frequency>> {
        self.read(|value, unit| {
            let scale = hertz_in(unit).ok_or_else(|| wrong_unit(unit, "Hz, kHz, MHz or GHz"))?;
            Ok(Frequency::from_hz(value * scale)?)
        })
    }

    /// Times in seconds, which must carry a unit.
    pub(crate) fn seconds(&self) -> Result<Vec<f64>> {
        self.read(|value, unit| {
            Ok(value
                * seconds_in(unit).ok_or_else(|| wrong_unit(unit, "s, ms, us, ns, ps or fs"))?)
        })
    }

    /// Lengths. `stated` is a unit given outside the table; the table must not contradict it.
    pub(crate) fn distances(&self, stated: Option<&str>) -> Result<Vec<Distance>> {
        self.read(|value, own| {
            let unit = if own.is_empty() { stated.unwrap_or_default() } else { own };
            let distance = Distance::new(value, unit)
                .ok_or_else(|| wrong_unit(unit, "m, cm, mm, in or lambda"))?;
            match stated.filter(|stated| Distance::new(1.0, stated) != Distance::new(1.0, unit)) {
                Some(stated) => Err(Error::input(format!(
                    "the table is in {unit}, but its unit is given as {stated}"
                ))),
                None => Ok(distance),
            }
        })
    }

    fn read<T>(&self, convert: impl Fn(f64, &str) -> Result<T>) -> Result<Vec<T>> {
        let decimals = match [&DECIBELS[..], &DEGREES, &RADIANS].concat().contains(&self.unit()) {
            true => self.body.decimals.without_thousands(),
            false => self.body.decimals,
        };
        let read = |cell: &str| {
            if cell.is_empty() {
                return Err(Error::input("the cell is empty"));
            }
            let (value, own) = decimals.read(cell)?;
            match (own.as_str(), self.unit()) {
                ("", unit) | (unit, "") => convert(value, unit),
                (own, unit) if own == unit || [own, unit].iter().all(|u| DEGREES.contains(u)) => {
                    convert(value, unit)
                }
                _ => Err(Error::input(format!("`{}` is not in the heading's unit", excerpt(cell)))),
            }
        };
        let cells = self.texts().enumerate();
        cells.map(|(row, cell)| read(cell).map_err(|cause| self.error(row, cause))).collect()
    }
}

fn is_plain(unit: &str) -> bool {
    unit.is_empty() || RATIOS.contains(&unit)
}

fn from_db(level: f64) -> Result<f64> {
    if level > MAX_DB {
        return Err(Error::input(format!("{level} dB is too large")));
    }
    Ok(10f64.powf(level / 10.0))
}

fn wrong_unit(unit: &str, expected: &str) -> Error {
    Error::input(match unit {
        "" => format!("there is no unit; put one in the heading, in brackets: {expected}"),
        _ => format!("the unit is `{}`, but must be {expected}", excerpt(unit)),
    })
}
