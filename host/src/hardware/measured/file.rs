//! The file of measured states.

use super::table::{MeasuredState, MeasuredStates};
use crate::Result;
use crate::input::{Field, Table};
use beamwright_core::Complex64;
use beamwright_firmware::protocol::Code;
use std::path::Path;

const PHASE_CODE: Field = &["phase_code", "phase_state"];
const GAIN_CODE: Field = &["gain_code", "gain_state", "attenuator_code"];
const GAIN: Field = &["gain", "amplitude", "magnitude", "mag"];
const PHASE: Field = &["phase"];
const ELEMENT: Field = &["element", "elem"];
const FREQUENCY: Field = &["frequency", "freq", "f"];

impl MeasuredStates {
    /// Reads a table with the columns `phase_code`, `gain_code`, `gain_db` and `phase_deg`, and
    /// perhaps `element` and `frequency`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let table = Table::read(path.as_ref(), &[PHASE_CODE, GAIN_CODE, GAIN, PHASE])?;
        let (phase_codes, gain_codes) = (codes(&table, PHASE_CODE)?, codes(&table, GAIN_CODE)?);
        let (gain, phases) = (table.require(GAIN)?, table.require(PHASE)?.angles()?);
        let gains = gain.amplitudes()?;
        if let Some(row) = gains.iter().position(|&gain| gain < 0.0) {
            return Err(
                gain.error(row, "a gain is negative; if it is in dB, call the column `gain_db`")
            );
        }
        let elements = table.column(ELEMENT)?.map(|column| column.indices()).transpose()?;
        let frequencies =
            table.column(FREQUENCY)?.map(|column| column.frequencies()).transpose()?;
        let state = |row: usize| MeasuredState {
            code: Code { phase: phase_codes[row], gain: gain_codes[row] },
            gain: Complex64::from_polar(gains[row], phases[row].radians()),
            element: elements.as_ref().map(|elements| elements[row]),
            frequency: frequencies.as_ref().map(|frequencies| frequencies[row]),
        };
        let states: Vec<_> = (0..table.len()).map(state).collect();
        let sorted = Self::sort(&states).map_err(|(row, cause)| match row {
            Some(row) => table.error(row, cause),
            None => table.header_error(cause),
        })?;
        Ok(Self { warnings: table.warnings(), ..sorted })
    }
}

fn codes(table: &Table, field: Field) -> Result<Vec<u16>> {
    let column = table.require(field)?;
    let code = |(row, number)| {
        u16::try_from(number).map_err(|_| column.error(row, "a code is at most 65535"))
    };
    column.indices()?.into_iter().enumerate().map(code).collect()
}
