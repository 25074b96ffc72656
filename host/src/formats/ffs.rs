//! CST's `.ffs`, version 3.0: the whole sphere in volts, with its three powers.

use super::format::MAX_SETS;
use super::print::{Real, from_volts, row, to_volts};
use crate::Result;
use crate::field::FarField;
use crate::field::far::{MAX_SAMPLES, Powers, check_shape, power};
use crate::input::excerpt;
use crate::input::scanner::Scanner;
use std::io::{self, Write};

pub(super) fn read(scanner: &mut Scanner) -> Result<Vec<FarField>> {
    scanner.skip_comments(&["//"]);
    let [version] = scanner.numbers("the version")?;
    if version != 3.0 {
        return Err(scanner.error(format!("this is version {version}; only 3.0 can be read")));
    }
    let kind = scanner.expect("the data type")?;
    if !kind.eq_ignore_ascii_case("farfield") {
        return Err(scanner.error(format!("the data type is `{}`, not Farfield", excerpt(kind))));
    }
    let [count] = scanner.numbers("the number of frequencies")?;
    let count = scanner.count(count, "the number of frequencies", 1, MAX_SETS)?;
    for (what, usual) in
        [("the position", [0, 0, 0]), ("the z axis", [0, 0, 1]), ("the x axis", [1, 0, 0])]
    {
        let vector: [f64; 3] = scanner.numbers(what)?;
        if vector.iter().zip(usual).any(|(value, usual)| (value - f64::from(usual)).abs() > 1e-9) {
            scanner.warn(format!("{what} is {vector:?}; the pattern is kept in its own frame"));
        }
    }
    let mut headers = Vec::new();
    for _ in 0..count {
        let mut watts = |what| scanner.numbers(what).map(|[watts]| power(watts));
        let powers = Powers {
            radiated: watts("the radiated power")?,
            accepted: watts("the accepted power")?,
            stimulated: watts("the stimulated power")?,
        };
        let [hertz] = scanner.numbers("the frequency")?;
        headers.push((powers, scanner.frequency(hertz)?));
    }
    let mut fields = Vec::new();
    for (powers, frequency) in headers {
        let mut field = read_table(scanner)?;
        (field.powers, field.frequency) = (powers, frequency);
        fields.push(field);
    }
    scanner.finish()?;
    Ok(fields)
}

fn read_table(scanner: &mut Scanner) -> Result<FarField> {
    let [columns, rings] = scanner.numbers("the counts of φ and θ")?;
    let columns = scanner.count(columns, "the count of φ", 1, MAX_SAMPLES)?;
    let rings = scanner.count(rings, "the count of θ", 1, MAX_SAMPLES)?;
    scanner.here(check_shape((rings, columns)))?;
    let count = rings * columns;
    let mut rows = Vec::new();
    for index in 1..=count {
        let [phi, theta, volts @ ..] =
            scanner.numbers::<6>(format_args!("row {index} of {count}"))?;
        rows.push((theta, phi, from_volts(volts)));
    }
    scanner.here(FarField::from_rows(&rows))
}

/// Writes fields that cover the whole sphere.
pub(super) fn write(to: &mut dyn Write, fields: &[&FarField]) -> io::Result<()> {
    writeln!(to, "// CST Farfield Source File\n\n// Version:\n3.0\n\n// Data Type\nFarfield\n")?;
    writeln!(to, "// #Frequencies\n{}\n", fields.len())?;
    writeln!(to, "// Position\n0 0 0\n\n// zAxis\n0 0 1\n\n// xAxis\n1 0 0\n")?;
    writeln!(to, "// Radiated/Accepted/Stimulated Power , Frequency")?;
    for field in fields {
        let Powers { accepted, stimulated, .. } = field.powers;
        for watts in [field.radiated_power(), accepted, stimulated] {
            writeln!(to, "{}", Real(watts.unwrap_or(-1.0)))?;
        }
        writeln!(to, "{}\n", Real(field.hertz()))?;
    }
    for field in fields {
        let phi = field.phi_with_end();
        writeln!(to, "\n// >> Total #phi samples, total #theta samples")?;
        writeln!(to, "{} {}\n", phi.len(), field.theta.len())?;
        writeln!(to, "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):")?;
        for (p, &phi) in phi.iter().enumerate() {
            for (t, &theta) in field.theta.iter().enumerate() {
                row(to, [phi, theta].into_iter().chain(to_volts(field.value(t, p))))?;
            }
        }
    }
    Ok(())
}
