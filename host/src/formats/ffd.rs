//! HFSS's `.ffd`: rows of volts without angles, with φ running fastest.

use super::format::MAX_SETS;
use super::print::{Real, from_volts, row, to_volts};
use crate::Result;
use crate::field::FarField;
use crate::field::far::{AngleAxis, MAX_SAMPLES, check_shape};
use crate::input::excerpt;
use crate::input::scanner::{Scanner, hertz_in_text, number_after};
use std::io::{self, Write};

pub(super) fn read(scanner: &mut Scanner) -> Result<Vec<FarField>> {
    let (theta, theta_falls) = read_axis(scanner, "θ")?;
    let (phi, phi_falls) = read_axis(scanner, "φ")?;
    scanner.here(check_shape((theta.len(), phi.len())))?;
    let announced = scanner.peek().and_then(|line| number_after(line, "frequencies"));
    let mut sets = 1;
    if let Some((count, _)) = announced {
        scanner.next();
        sets = scanner.count(count, "the number of frequencies", 1, MAX_SETS)?;
    }
    let mut fields = Vec::new();
    for _ in 0..sets {
        let hertz = if announced.is_some() { read_hertz(scanner)? } else { 0.0 };
        let frequency = scanner.frequency(hertz)?;
        let count = theta.len() * phi.len();
        let rows = (1..=count).map(|row| scanner.numbers(format_args!("row {row} of {count}")));
        let mut values = rows.map(|row| row.map(from_volts)).collect::<Result<Vec<_>>>()?;
        if theta_falls {
            values.reverse();
        }
        if theta_falls != phi_falls {
            values.chunks_mut(phi.len()).for_each(<[_]>::reverse);
        }
        let mut field = scanner.here(FarField::new(theta.clone(), phi.clone(), values))?;
        field.frequency = frequency;
        fields.push(field);
    }
    scanner.finish()?;
    Ok(fields)
}

/// The angles, and whether the file lists them in falling order.
fn read_axis(scanner: &mut Scanner, name: &str) -> Result<(AngleAxis, bool)> {
    let [start, end, count] =
        scanner.numbers(format_args!("the start, stop and count of {name}"))?;
    let count = scanner.count(count, &format!("the count of {name}"), 1, MAX_SAMPLES)?;
    let end = if count == 1 { start } else { end };
    Ok((scanner.here(AngleAxis::regular(start.min(end), start.max(end), count))?, end < start))
}

fn read_hertz(scanner: &mut Scanner) -> Result<f64> {
    let line = scanner.expect("a `Frequency` line")?;
    hertz_in_text(line).or_else(|| Some(number_after(line, "frequency")?.0)).ok_or_else(|| {
        scanner.error(format!("expected `Frequency` and a number, but found `{}`", excerpt(line)))
    })
}

/// Writes fields that share one regular grid.
pub(super) fn write(to: &mut dyn Write, fields: &[&FarField]) -> io::Result<()> {
    let (theta, phi) = (&fields[0].theta, fields[0].phi_with_end());
    for axis in [&theta[..], &phi] {
        writeln!(to, "{} {} {}", axis[0], axis[axis.len() - 1], axis.len())?;
    }
    let has_frequencies = fields.len() > 1 || fields[0].frequency.is_some();
    if has_frequencies {
        writeln!(to, "Frequencies {}", fields.len())?;
    }
    for field in fields {
        if has_frequencies {
            writeln!(to, "Frequency {}", Real(field.hertz()))?;
        }
        for t in 0..theta.len() {
            (0..phi.len()).try_for_each(|p| row(to, to_volts(field.value(t, p))))?;
        }
    }
    Ok(())
}
