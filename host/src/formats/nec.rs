//! The pattern tables in the printed output of NEC2.

use super::FarField;
use super::format::NEC_TITLE;
use crate::Result;
use crate::field::far::{MAX_SAMPLES, Powers, Sample, power, volts};
use crate::input::excerpt;
use crate::input::scanner::{Scanner, hertz_in_text, number, number_after};
use beamwright_core::Complex64;

pub(super) fn read(scanner: &mut Scanner) -> Result<Vec<FarField>> {
    let (mut frequency, mut powers) = (None, Powers::default());
    let mut fields = Vec::new();
    while let Some(line) = scanner.next() {
        if let Some(hertz) = line.starts_with("FREQUENCY").then(|| hertz_in_text(line)).flatten() {
            (frequency, powers) = (scanner.frequency(hertz)?, Powers::default());
        } else if line.starts_with("RADIATED POWER") {
            powers.radiated = number_after(line, "power").and_then(|found| power(found.0));
        } else if line.starts_with("INPUT POWER") {
            powers.accepted = number_after(line, "power").and_then(|found| power(found.0));
        } else if line.trim_matches(['-', ' ']) == NEC_TITLE && line.starts_with('-') {
            let mut field = read_table(scanner)?;
            (field.frequency, field.powers) = (frequency, powers);
            fields.push(field);
        }
    }
    if fields.is_empty() {
        return Err(scanner.error(format!(
            "the file ends without a table of {NEC_TITLE}; NEC2 prints one for an RP card"
        )));
    }
    Ok(fields)
}

fn read_table(scanner: &mut Scanner) -> Result<FarField> {
    let scale = read_heading(scanner)?.inv() / volts();
    let mut rows = Vec::new();
    loop {
        let line = scanner.raw().unwrap_or_else(|| {
            scanner.warn("it ends within a pattern table, and may have been cut off");
            ""
        });
        if line.is_empty() {
            return scanner.here(FarField::from_rows(&rows));
        }
        let (theta, phi, value) = parse_row(line).ok_or_else(|| {
            scanner.error(format!(
                "expected a pattern row of 12 fields, but found `{}`",
                excerpt(line)
            ))
        })?;
        if rows.len() == MAX_SAMPLES {
            return Err(
                scanner.error(format!("a pattern may have at most {MAX_SAMPLES} directions"))
            );
        }
        rows.push((theta, phi, value.map(|part| part * scale)));
    }
}

/// Skips to the first row, and returns the factor e^{−ikr}/r that the fields include.
fn read_heading(scanner: &mut Scanner) -> Result<Complex64> {
    let mut factor = Complex64::ONE;
    for _ in 0..8 {
        let line = scanner.expect("the heading of the pattern table")?;
        if let Some(((size, _), (phase, _))) =
            number_after(line, "/r").zip(number_after(line, "phase"))
        {
            factor = Complex64::from_polar(size, phase.to_radians());
        } else if line.starts_with("DEGREES") {
            return Ok(factor);
        }
    }
    Err(scanner.error("the pattern table has no line of units, which begins `DEGREES`"))
}

fn parse_row(line: &str) -> Option<(f64, f64, Sample)> {
    // The sense of polarisation is a word, or blank at a null.
    let is_sense = |word: &&str| ["LINEAR", "RIGHT", "LEFT"].contains(word);
    let numbers = line.split_whitespace().filter(|word| !is_sense(word)).map(number);
    let [theta, phi, _, _, _, _, _, a, a_phase, b, b_phase] =
        numbers.collect::<Option<Vec<_>>>()?[..]
    else {
        return None;
    };
    let polar = |size, degrees: f64| Complex64::from_polar(size, degrees.to_radians());
    Some((theta, phi, [polar(a, a_phase), polar(b, b_phase)]))
}
