//! TICRA's `.sph`: the coefficients Q′ of spherical waves.

use super::StoredPattern;
use super::print::{Real, parts, row};
use crate::Result;
use crate::field::far::MAX_VALUE;
use crate::input::scanner::{Scanner, hertz_in_text, number_after, parse};
use crate::waves::Expansion;
use beamwright_core::waves::spherical::MAX_DEGREE;
use beamwright_core::{Complex64, Frequency};
use std::io::{self, Write};

const SIZES: &str = "NTHE NPHI NMAX MMAX";

/// The number of rows under the order |m|.
fn rows_of(m: usize, degree: usize) -> usize {
    if m == 0 { degree } else { 2 * (degree + 1 - m) }
}

fn half_power(rows: &[[Complex64; 2]]) -> f64 {
    0.5 * rows.as_flattened().iter().map(Complex64::norm_sqr).sum::<f64>()
}

/// Whether these coefficients are small enough for their sum to be a field.
pub(super) fn holds(rows: &[[Complex64; 2]]) -> bool {
    rows.as_flattened().iter().all(|q| q.re.abs().max(q.im.abs()) <= 1e-10 * MAX_VALUE)
}

pub(super) fn read(scanner: &mut Scanner) -> Result<Vec<StoredPattern>> {
    let mut blocks = vec![read_block(scanner)?];
    while scanner.peek().is_some() {
        blocks.push(read_block(scanner)?);
    }
    Ok(blocks)
}

fn read_block(scanner: &mut Scanner) -> Result<StoredPattern> {
    let (degree, order, frequency) = read_header(scanner)?;
    let mut q = Vec::new();
    let mut mismatch = 0.0;
    for m in 0..=order {
        let [stated_m, stated_power] = scanner.numbers(format_args!("|m| = {m} and its power"))?;
        if stated_m != m as f64 {
            return Err(scanner.error(format!("expected |m| = {m}, but found {stated_m}")));
        }
        let first = q.len();
        for _ in 0..rows_of(m, degree) {
            let parts: [f64; 4] = scanner.numbers(format_args!("a mode with |m| = {m}"))?;
            let pair = [Complex64::new(parts[0], parts[1]), Complex64::new(parts[2], parts[3])];
            if !holds(&[pair]) {
                return Err(scanner.error("a coefficient is too large"));
            }
            q.push(pair);
        }
        mismatch += (half_power(&q[first..]) - stated_power).abs();
    }
    if mismatch > 1e-3 * half_power(&q) {
        scanner.warn("the powers stated for each |m| are not those of the coefficients");
    }
    Ok(StoredPattern::Waves(scanner.here(Expansion::from_ticra(degree, order, &q))?, frequency))
}

fn read_header(scanner: &mut Scanner) -> Result<(usize, usize, Option<Frequency>)> {
    let mut hertz = None;
    let mut sizes = [0.0; 5];
    for titles in 0.. {
        let line = scanner.expect(SIZES)?;
        if parse(line, &mut sizes[..4]) || parse(line, &mut sizes) {
            break;
        } else if titles == 2 {
            return Err(scanner.error(format!("expected {SIZES} after two lines of text")));
        }
        hertz = hertz.or(hertz_in_text(line));
    }
    let degree = scanner.count(sizes[2], "NMAX", 1, MAX_DEGREE)?;
    let order = scanner.count(sizes[3], "MMAX", 0, degree)?;
    // These five lines count even when they are blank.
    for _ in 0..5 {
        let line = scanner.raw().ok_or_else(|| scanner.cut_off("the end of the header"))?;
        hertz = hertz_in_text(line).or(hertz);
    }
    if let Some((stated, _)) = scanner.peek().and_then(|line| number_after(line, "frequency")) {
        scanner.next();
        hertz = Some(stated);
    }
    Ok((degree, order, scanner.frequency(hertz.unwrap_or(0.0))?))
}

pub(super) fn write(
    to: &mut dyn Write,
    series: &Expansion,
    frequency: Option<Frequency>,
) -> io::Result<()> {
    let (degree, order) = (series.degree(), series.order());
    let (in_title, in_comment) = frequency.map_or_else(Default::default, |f| {
        (format!(", Freq [GHz]: {}", f.hz() / 1e9), format!("Frequency = {} Hz", f.hz()))
    });
    writeln!(to, "Spherical waves from Beamwright{in_title}\nSWE")?;
    writeln!(to, " {} {} {degree} {order}\n {in_comment}", 2 * degree + 2, (2 * order + 2).max(4))?;
    writeln!(to, " 0.0 180.0 0.0 359.99 0.0\n 0.0 180.0 0.0 359.99 0.0\nunused\nunused")?;
    let q = series.to_ticra();
    let mut rest = &q[..];
    for m in 0..=order {
        let rows;
        (rows, rest) = rest.split_at(rows_of(m, degree));
        writeln!(to, " {m} {}", Real(half_power(rows)))?;
        rows.iter().try_for_each(|&pair| row(to, parts(pair)))?;
    }
    Ok(())
}
