//! The pattern tables in the printed output of NEC2.

use super::format::NEC_TITLE;
use crate::Result;
use crate::field::FarField;
use crate::field::far::{MAX_SAMPLES, Powers, Sample, power, volts};
use crate::input::excerpt;
use crate::input::scanner::{Scanner, hertz_in_text, number, number_after};
use beamwright_core::{Complex64, Frequency};

/// What the output says before a pattern table about the run that made it.
#[derive(Default)]
struct Run {
    frequency: Option<Frequency>,
    powers: Powers,
    has_real_ground: bool,
    /// The resistance of each load, or NaN for one that is not a fixed resistor.
    loads: Vec<f64>,
    /// The sum of the squared voltages of the sources.
    volts_squared: f64,
}

impl Run {
    fn take(&mut self, scanner: &mut Scanner, line: &str) -> Result<()> {
        let watts = || number_after(line, "power").and_then(|found| power(found.0));
        let section = line.trim_matches(['-', ' ']);
        if let Some(hertz) = line.starts_with("FREQUENCY").then(|| hertz_in_text(line)).flatten() {
            (self.frequency, self.powers) = (scanner.frequency(hertz)?, Powers::default());
        } else if line.starts_with("RADIATED POWER") {
            self.powers.radiated = watts();
        } else if line.starts_with("INPUT POWER") {
            self.powers.accepted = watts();
        } else if section == "ANTENNA ENVIRONMENT" {
            let is_lossless = |line: &str| ["FREE SPACE", "PERFECT GROUND"].contains(&line);
            self.has_real_ground = !scanner.peek().is_some_and(is_lossless);
        } else if section == "STRUCTURE IMPEDANCE LOADING" {
            self.loads = numeric_rows(scanner).iter().map(|row| resistance(row)).collect();
        } else if section == "ANTENNA INPUT PARAMETERS" {
            let rows = numeric_rows(scanner);
            let parts = rows.iter().flat_map(|row| row.split_whitespace().skip(2).take(2));
            self.volts_squared = parts.map(|part| number(part).unwrap_or(f64::NAN).powi(2)).sum();
        }
        Ok(())
    }

    fn label(&self, field: &mut FarField) {
        (field.frequency, field.powers) = (self.frequency, self.powers);
        // NEC2's "radiated power" includes what a real ground absorbs.
        if self.has_real_ground {
            field.powers.radiated = None;
        }
        // Equal resistors on several ports are the impedance of the sources.
        if let [ohms, _, ..] = self.loads[..]
            && self.loads.iter().all(|&other| other == ohms)
        {
            field.powers.stimulated = power(self.volts_squared / (8.0 * ohms));
        }
    }
}

/// Takes the rows of a table that begin with a number, after the few lines of its heading.
fn numeric_rows<'a>(scanner: &mut Scanner<'a>) -> Vec<&'a str> {
    let is_row =
        |line: &str| line.starts_with(|c: char| c.is_ascii_digit()) || line.starts_with("ALL");
    for _ in 0..3 {
        if scanner.peek().is_some_and(|line| !is_row(line) && !line.starts_with('-')) {
            scanner.next();
        }
    }
    std::iter::from_fn(|| scanner.peek().filter(|line| is_row(line)).and_then(|_| scanner.next()))
        .collect()
}

/// The resistance in a row of the table of loads. NEC2 prints nothing for a reactance of zero.
fn resistance(row: &str) -> f64 {
    let values = row.split_whitespace().filter(|word| word.contains('.')).filter_map(number);
    match values.filter(|&value| value != 0.0).collect::<Vec<_>>()[..] {
        [ohms] if row.ends_with("FIXED IMPEDANCE") => ohms,
        _ => f64::NAN,
    }
}

pub(super) fn read(scanner: &mut Scanner) -> Result<Vec<FarField>> {
    let (mut run, mut fields) = (Run::default(), Vec::new());
    while let Some(line) = scanner.next() {
        if line.trim_matches(['-', ' ']) == NEC_TITLE && line.starts_with('-') {
            let mut field = read_table(scanner)?;
            run.label(&mut field);
            fields.push(field);
        } else {
            run.take(scanner, line)?;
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
        // In a sweep the last table runs straight into the echo of the next card.
        let is_card = line.trim_start_matches(['*', ' ']).starts_with("DATA CARD");
        if line.is_empty() || is_card {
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
