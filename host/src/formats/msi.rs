//! The MSI or Planet format of radio planning tools.

use super::planes::{Plane, Planes, Up};
use crate::Result;
use crate::input::excerpt;
use crate::input::scanner::{Scanner, number, number_after};
use crate::quantity::hertz_in;
use std::io::{self, Write};

/// The gain of a half-wave dipole.
const DIPOLE_DBI: f64 = 2.15;
const MAX_POINTS: usize = 360_000;
const MAX_DB: f64 = 1000.0;

pub(super) fn read(scanner: &mut Scanner) -> Result<Planes> {
    let (mut name, mut frequency, mut gain_dbi) = (None, None, None);
    let (mut horizontal, mut vertical) = (None, None);
    let mut remarks = Vec::new();
    let mut is_first = true;
    while let Some(line) = scanner.next() {
        let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let value = value.trim();
        match key.to_ascii_uppercase().as_str() {
            "NAME" => name = Some(value.to_owned()),
            "FREQUENCY" => frequency = read_frequency(scanner, value)?,
            "GAIN" => gain_dbi = Some(read_gain(scanner, value)?),
            "HORIZONTAL" if horizontal.is_none() => horizontal = Some(read_plane(scanner, value)?),
            "VERTICAL" if vertical.is_none() => vertical = Some(read_plane(scanner, value)?),
            "HORIZONTAL" | "VERTICAL" => return Err(scanner.error(format!("{key} comes twice"))),
            _ if is_first => name = Some(line.to_owned()),
            _ if number(key).is_some() => {
                let found = excerpt(line);
                return Err(
                    scanner.error(format!("`{found}` is outside the HORIZONTAL and VERTICAL rows"))
                );
            }
            _ => remarks.push(line.to_owned()),
        }
        is_first = false;
    }
    if gain_dbi.is_none() {
        scanner.warn("there is no GAIN line");
    }
    let horizontal = horizontal.ok_or_else(|| scanner.cut_off("its HORIZONTAL cut"))?;
    let vertical = vertical.ok_or_else(|| scanner.cut_off("its VERTICAL cut"))?;
    // A file of our own records in a comment which way is up.
    let is_recorded = |up: &Up| remarks.iter().any(|remark| remark.ends_with(up.describe()));
    let stated_up = [Up::Y, Up::Z].into_iter().find(is_recorded);
    Ok(Planes { name, frequency, gain_dbi, remarks, horizontal, vertical, stated_up })
}

fn read_frequency(scanner: &mut Scanner, text: &str) -> Result<Option<beamwright_core::Frequency>> {
    let hertz = number_after(text, "").and_then(|(value, unit)| {
        Some(value * if unit.is_empty() { 1e6 } else { hertz_in(unit)? })
    });
    if hertz.is_none() {
        scanner
            .warn(format!("FREQUENCY `{}` is not one frequency, and is left out", excerpt(text)));
    }
    scanner.frequency(hertz.unwrap_or(0.0))
}

fn read_gain(scanner: &Scanner, text: &str) -> Result<f64> {
    let text = text.replace('\u{2212}', "-");
    let gain =
        number_after(&text, "").filter(|gain| gain.0.abs() < MAX_DB).and_then(|(value, unit)| {
            match unit.trim_matches(['(', ')', '[', ']']).to_ascii_lowercase().as_str() {
                "" | "dbd" => Some(value + DIPOLE_DBI),
                "dbi" => Some(value),
                _ => None,
            }
        });
    gain.ok_or_else(|| {
        scanner.error(format!("GAIN `{}` is not a number of dBd or dBi", excerpt(&text)))
    })
}

fn read_plane(scanner: &mut Scanner, count: &str) -> Result<Plane> {
    let count = if count.is_empty() { Some(360.0) } else { number(count) };
    let count = scanner.count(count.unwrap_or(f64::NAN), "the number of rows", 2, MAX_POINTS)?;
    let mut points = Vec::new();
    for row in 1..=count {
        let [angle, loss] =
            scanner.numbers(format_args!("the angle and loss in row {row} of {count}"))?;
        if angle.abs() > 360.0 || loss.abs() > MAX_DB {
            return Err(scanner.error("the angle must be within ±360° and the loss within 1000 dB"));
        }
        points.push((angle.rem_euclid(360.0) % 360.0, loss));
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.dedup_by(|next, kept| next.0 - kept.0 < 1e-6);
    // Only 0° may come again, as 360°.
    if points.len() < 2.max(count - 1) {
        return Err(scanner.error("the cut that ends here repeats its angles"));
    }
    if points.iter().all(|point| point.1 <= 0.0) && points.iter().any(|point| point.1 < 0.0) {
        scanner.warn("a cut has negative losses only; they are read as levels below the peak");
        points.iter_mut().for_each(|point| point.1 = -point.1);
    } else if points.iter().any(|point| point.1 < -0.5) {
        return Err(
            scanner.error("the cut that ends here has gains; it must hold dB below the peak")
        );
    }
    Ok(Plane(points))
}

pub(super) fn write(to: &mut dyn Write, planes: &Planes, default_name: &str) -> io::Result<()> {
    writeln!(
        to,
        "NAME {}",
        planes.name.as_deref().unwrap_or(default_name).replace(char::is_control, " ")
    )?;
    if let Some(frequency) = planes.frequency {
        writeln!(to, "FREQUENCY {}", frequency.hz() / 1e6)?;
    }
    // In dBd, which a tool that overlooks the unit assumes.
    if let Some(gain) = planes.gain_dbi {
        writeln!(to, "GAIN {:.3} dBd", gain - DIPOLE_DBI)?;
    }
    planes.remarks.iter().try_for_each(|remark| writeln!(to, "{remark}"))?;
    for (key, plane) in [("HORIZONTAL", &planes.horizontal), ("VERTICAL", &planes.vertical)] {
        writeln!(to, "{key} {}", plane.0.len())?;
        plane.0.iter().try_for_each(|(angle, loss)| writeln!(to, "{angle} {:.3}", loss + 0.0))?;
    }
    Ok(())
}
