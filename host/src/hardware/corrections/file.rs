//! The calibration file.

use super::Calibration;
use super::values::{ELEMENT, ElementValues};
use crate::Result;
use crate::input::{Field, Table};
use crate::output::write_atomically;
use beamwright_core::Complex64;
use std::path::Path;

const GAIN: Field = &["gain"];
pub(crate) const PHASE: Field = &["phase_deg"];
pub(crate) const CHIP_PHASE: Field = &["chip_phase_deg"];
const MAX_GAIN: f64 = 1e3;

/// Whether a line above the header begins with the word `correction`. Measurements have the
/// same columns as corrections, and using them as such would double every error.
pub(crate) fn is_marked(table: &Table) -> bool {
    table.titles().iter().any(|title| {
        title
            .trim_start_matches(|c: char| !c.is_alphabetic())
            .to_lowercase()
            .starts_with("correction")
    })
}

/// Whether the file exists, and is a calibration file.
#[cfg(feature = "cli")]
pub(crate) fn holds_corrections(path: &Path) -> bool {
    Table::read(path, &[ELEMENT]).is_ok_and(|table| {
        let has = |field| table.column(field).is_ok_and(|column| column.is_some());
        is_marked(&table) || (has(CHIP_PHASE) && has(GAIN))
    })
}

impl Calibration {
    /// Writes the file that [`read`](Self::read) reads.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), |file| {
            writeln!(
                file,
                "# Corrections: each element's weight is multiplied by this gain and phase"
            )?;
            let frequency = if self.frequencies().is_empty() { "" } else { "frequency_hz," };
            let phase = if self.is_chip_phase { CHIP_PHASE[0] } else { PHASE[0] };
            writeln!(file, "element,{frequency}gain,{phase}")?;
            for (index, factors) in self.factors.values.iter().enumerate() {
                let hertz = self.frequencies().get(index).map(|f| format!("{},", f.hz()));
                let hertz = hertz.unwrap_or_default();
                for (element, factor) in factors.iter().enumerate() {
                    let degrees = (factor.arg().to_degrees() * 1e4).round() / 1e4 + 0.0;
                    writeln!(file, "{element},{hertz}{:.6},{degrees:.4}", factor.norm())?;
                }
            }
            Ok(())
        })
    }

    /// Reads the corrections for an array of this many `elements`.
    pub fn read(path: impl AsRef<Path>, elements: usize) -> Result<Self> {
        let table = Table::read(path.as_ref(), &[ELEMENT])?;
        let chip_phase = table.column(CHIP_PHASE)?;
        if chip_phase.is_none() && !is_marked(&table) {
            return Err(table.header_error(
                "the file does not say that it holds corrections. If it holds measured responses, \
                 turn them into corrections with `beamwright calibrate`. If it holds corrections, \
                 put the line `# Corrections` above the header",
            ));
        }
        let phases = match chip_phase {
            Some(_) if table.column(PHASE)?.is_some() => {
                return Err(table.header_error("give `phase_deg` or `chip_phase_deg`, not both"));
            }
            Some(column) => column.angles()?,
            None => table.require(PHASE)?.angles()?,
        };
        let gain = table.require(GAIN)?;
        let gains = gain.amplitudes()?;
        if let Some(row) = gains.iter().position(|gain| !(0.0..=MAX_GAIN).contains(gain)) {
            let cause = "a gain is a ratio from 0 to 1000; for decibels, name the column `gain_db`";
            return Err(gain.error(row, cause));
        }
        let factors: Vec<_> =
            gains.iter().zip(phases).map(|(&g, p)| Complex64::from_polar(g, p.radians())).collect();
        let (factors, warnings) = ElementValues::of(&table, &factors, Some(elements))?;
        if factors.values.iter().any(|all| all.iter().all(|factor| *factor == Complex64::ZERO)) {
            return Err(
                table.header_error("every gain is 0; for decibels, name the column `gain_db`")
            );
        }
        Ok(Self { factors, is_chip_phase: chip_phase.is_some(), warnings })
    }
}
