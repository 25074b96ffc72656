//! Feko's `.ffe`: blocks of keys and named columns, in volts, with θ running fastest.

use super::print::{Real, from_volts, row, to_volts};
use crate::Result;
use crate::field::FarField;
use crate::field::far::{MAX_SAMPLES, Powers, check_shape, intensity, power};
use crate::input::excerpt;
use crate::input::scanner::{Scanner, number, parse};
use std::collections::HashMap;
use std::f64::consts::PI;
use std::io::{self, Write};

const COLUMNS: [&str; 6] = ["Theta", "Phi", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)"];
/// Feko's level for no field at all, in dB.
const NOTHING: f64 = -999.9999;

/// The keys and column names above one table, in lower case without spaces.
#[derive(Default)]
struct Header<'a> {
    keys: HashMap<String, &'a str>,
    columns: Vec<String>,
}

fn squash(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_lowercase()
}

impl<'a> Header<'a> {
    fn read(scanner: &mut Scanner<'a>) -> Result<Self> {
        let mut header = Self::default();
        while scanner.peek().is_some_and(|line| line.starts_with('#')) {
            let line = scanner.expect("a key")?.trim_start_matches('#').trim();
            if line.starts_with('"') && header.columns.is_empty() {
                let names = line.split('"').skip(1).step_by(2);
                header.columns = names.map(|name| squash(name).replace('\'', "")).collect();
            } else if let Some((key, value)) = line.split_once(':') {
                check_key(scanner, &squash(key), value.trim())?;
                header.keys.insert(squash(key), value.trim());
            }
        }
        if header.columns.is_empty() {
            let found = excerpt(scanner.expect("the names of the columns")?);
            return Err(
                scanner.error(format!("expected `#` keys and column names, but found `{found}`"))
            );
        }
        Ok(header)
    }

    fn number(&self, scanner: &Scanner, key: &str) -> Result<Option<f64>> {
        let refuse =
            |text| scanner.error(format!("`#{key}: {}` above is not a number", excerpt(text)));
        self.keys.get(&squash(key)).map(|text| number(text).ok_or_else(|| refuse(text))).transpose()
    }

    fn count(&self, scanner: &Scanner, key: &str) -> Result<usize> {
        let missing = || scanner.error(format!("the block has no `#{key}`"));
        scanner.count(self.number(scanner, key)?.ok_or_else(missing)?, key, 1, MAX_SAMPLES)
    }

    fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.eq_ignore_ascii_case(name))
    }
}

fn check_key(scanner: &mut Scanner, key: &str, value: &str) -> Result<()> {
    let usual = match (key, squash(value).as_str()) {
        ("filetype", "farfield") | ("coordinatesystem", "spherical") => return Ok(()),
        ("filetype" | "coordinatesystem", _) | ("resulttype", "rcs") => {
            let found = excerpt(value);
            return Err(
                scanner.error(format!("`{found}` is not an antenna's far field in θ and φ"))
            );
        }
        ("origin", _) => [0.0, 0.0, 0.0],
        ("u-vector", _) => [1.0, 0.0, 0.0],
        ("v-vector", _) => [0.0, 1.0, 0.0],
        _ => return Ok(()),
    };
    let mut vector = [0.0; 3];
    if !parse(value.trim_matches(['(', ')']), &mut vector) || vector != usual {
        scanner
            .warn(format!("the {key} is {}; the pattern is kept in its own frame", excerpt(value)));
    }
    Ok(())
}

pub(super) fn read(scanner: &mut Scanner) -> Result<Vec<FarField>> {
    scanner.skip_comments(&["**"]);
    let mut fields = vec![read_block(scanner)?];
    while scanner.peek().is_some_and(|line| line.starts_with('#')) {
        fields.push(read_block(scanner)?);
    }
    scanner.finish()?;
    Ok(fields)
}

fn read_block(scanner: &mut Scanner) -> Result<FarField> {
    let header = Header::read(scanner)?;
    let shape = (
        header.count(scanner, "No. of Theta Samples")?,
        header.count(scanner, "No. of Phi Samples")?,
    );
    scanner.here(check_shape(shape))?;
    let frequency = scanner.frequency(header.number(scanner, "Frequency")?.unwrap_or(0.0))?;
    let efficiency = header.number(scanner, "Efficiency")?.and_then(power);
    let mut places = [0; 6];
    for (place, name) in places.iter_mut().zip(COLUMNS) {
        *place = header
            .column(name)
            .ok_or_else(|| scanner.error(format!("there is no column {name}")))?;
    }

    let count = shape.0 * shape.1;
    let mut cells = vec![0.0; header.columns.len()];
    let (mut rows, mut strongest) = (Vec::new(), (0.0, cells.clone()));
    for index in 1..=count {
        scanner.fill(&mut cells, format_args!("row {index} of {count}"))?;
        let [theta, phi, volts @ ..] = places.map(|place| cells[place]);
        let value = from_volts(volts);
        rows.push((theta, phi, value));
        if intensity(value) > strongest.0 {
            strongest = (intensity(value), cells.clone());
        }
    }
    // A level in dBi, beside the field that it belongs to, gives the power that it refers to.
    let reference = |name| {
        let level = strongest.1[header.column(name)?];
        power(4.0 * PI * strongest.0 / 10f64.powf(level / 10.0))
    };
    let (radiated, accepted) = (reference("directivity(total)"), reference("gain(total)"));
    let mut field = scanner.here(FarField::from_rows(&rows))?;
    field.frequency = frequency;
    field.powers = Powers {
        radiated: radiated.or_else(|| power(accepted? * efficiency?)),
        accepted: accepted.or_else(|| power(radiated? / efficiency?)),
        stimulated: reference("realizedgain(total)").or_else(|| reference("realisedgain(total)")),
    };
    Ok(field)
}

pub(super) fn write(to: &mut dyn Write, fields: &[&FarField]) -> io::Result<()> {
    writeln!(to, "##File Type: Far Field\n##File Format: 8\n##Source: Beamwright")?;
    fields.iter().try_for_each(|field| write_block(to, field))
}

fn write_block(to: &mut dyn Write, field: &FarField) -> io::Result<()> {
    let phi = field.phi_with_end();
    let radiated = field.radiated_power();
    let reference = radiated.or(field.powers.accepted);
    let kind = match (radiated, reference) {
        (Some(_), _) => "Directivity",
        (_, Some(_)) => "Gain",
        _ => "Far Field Values",
    };
    writeln!(to, "\n#Request Name: FarField1\n#Frequency: {}", Real(field.hertz()))?;
    writeln!(to, "#Coordinate System: Spherical\n#No. of Theta Samples: {}", field.theta.len())?;
    writeln!(to, "#No. of Phi Samples: {}\n#Result Type: {kind}", phi.len())?;
    if let Some((radiated, accepted)) = radiated.zip(field.powers.accepted) {
        writeln!(to, "#Efficiency: {}", Real(radiated / accepted))?;
    }
    write!(to, "#No. of Header Lines: 1\n#")?;
    let levels = ["Theta", "Phi", "Total"].map(|part| format!("{kind}({part})"));
    let levels = levels.iter().map(String::as_str).filter(|_| reference.is_some());
    COLUMNS
        .into_iter()
        .chain(levels)
        .try_for_each(|name| write!(to, " {:>19}", format!("\"{name}\"")))?;
    writeln!(to)?;
    for (p, &phi) in phi.iter().enumerate() {
        for (t, &theta) in field.theta.iter().enumerate() {
            let value = field.value(t, p);
            let levels = reference.map(|watts| {
                let parts = [value[0].norm_sqr(), value[1].norm_sqr(), intensity(value)];
                parts.map(|part| (10.0 * (4.0 * PI * part / watts).log10()).max(NOTHING))
            });
            row(
                to,
                [theta, phi].into_iter().chain(to_volts(value)).chain(levels.into_iter().flatten()),
            )?;
        }
    }
    Ok(())
}
