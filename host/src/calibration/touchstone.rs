//! The transmission through a two-port, from a Touchstone file of version 1 or 2.

use crate::Result;
use crate::input::scanner::{Scanner, number};
use crate::input::{excerpt, read_text};
use crate::quantity::hertz_in;
use beamwright_core::{Complex64, Frequency};
use std::path::Path;

/// A frequency and four pairs.
const RECORD: usize = 9;
/// A frequency and four noise parameters.
const NOISE_RECORD: usize = 5;

/// The direction in which the signal passes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameter {
    /// From port 1 to port 2.
    #[default]
    S21,
    /// From port 2 to port 1.
    S12,
}

#[derive(Clone, Copy)]
enum Form {
    MagnitudeAngle,
    DecibelAngle,
    RealImaginary,
}

/// What the option line and the keywords have said.
struct Options {
    hertz: f64,
    form: Form,
    /// The parameter in the second pair of a record.
    second: Parameter,
    count: Option<f64>,
    has_option_line: bool,
}

/// `parameter` at each frequency, in rising order.
pub(super) fn read(path: &Path, parameter: Parameter) -> Result<Vec<(Frequency, Complex64)>> {
    parse(&mut Scanner::new(path, &read_text(path)?), parameter)
}

pub(super) fn parse(
    scanner: &mut Scanner,
    parameter: Parameter,
) -> Result<Vec<(Frequency, Complex64)>> {
    let mut options = Options {
        hertz: 1e9,
        form: Form::MagnitudeAngle,
        second: Parameter::S21,
        count: None,
        has_option_line: false,
    };
    let mut points: Vec<(Frequency, Complex64)> = Vec::new();
    let mut record = Vec::new();
    while let Some(line) = scanner.next() {
        let line = line.split('!').next().unwrap_or_default().trim().to_ascii_lowercase();
        if let Some(words) = line.strip_prefix('#') {
            options.read_option_line(scanner, words)?;
        } else if line.starts_with("[noise data]") || line.starts_with("[end]") {
            break;
        } else if line.starts_with('[') {
            options.read_keyword(scanner, &line)?;
        } else if !line.is_empty() {
            options.read_numbers(scanner, &line, &mut record)?;
            let frequency =
                scanner.here(Frequency::from_hz((record[0] * options.hertz).round().max(1.0)))?;
            if points.last().is_some_and(|last| last.0 >= frequency) {
                // In version 1 only a step back in frequency shows that the noise data begin.
                return match record.len() {
                    NOISE_RECORD => Ok(points),
                    _ => Err(scanner.error("the frequencies must rise")),
                };
            }
            if record.len() == RECORD {
                points.push((frequency, scanner.here(options.value(&record, parameter))?));
                record.clear();
            }
        }
    }
    if points.is_empty()
        || !record.is_empty()
        || options.count.is_some_and(|n| n != points.len() as f64)
    {
        return Err(scanner.cut_off("its data are complete"));
    }
    Ok(points)
}

impl Options {
    fn read_option_line(&mut self, scanner: &Scanner, words: &str) -> Result<()> {
        // Only the first option line counts.
        if std::mem::replace(&mut self.has_option_line, true) {
            return Ok(());
        }
        for word in words.split_whitespace() {
            match (word, hertz_in(word)) {
                (_, Some(hertz)) => self.hertz = hertz,
                ("ma", _) => self.form = Form::MagnitudeAngle,
                ("db", _) => self.form = Form::DecibelAngle,
                ("ri", _) => self.form = Form::RealImaginary,
                ("s" | "r", _) => {}
                ("y" | "z" | "g" | "h", _) => {
                    return Err(scanner.error("the file must hold S parameters"));
                }
                _ if number(word).is_some() => {}
                _ => {
                    return Err(
                        scanner.error(format!("`{}` is not a Touchstone option", excerpt(word)))
                    );
                }
            }
        }
        Ok(())
    }

    fn read_keyword(&mut self, scanner: &mut Scanner, line: &str) -> Result<()> {
        let (keyword, value) = line[1..].split_once(']').unwrap_or((line, ""));
        match (keyword, value.trim()) {
            ("two-port data order", "12_21") => self.second = Parameter::S12,
            ("two-port data order", "21_12")
            | ("number of ports", "2")
            | ("matrix format", "full") => {}
            ("number of frequencies", count) => self.count = number(count),
            ("version" | "network data" | "number of noise frequencies", _) => {}
            ("reference", impedances) => {
                let mut count = impedances.split_whitespace().count();
                while count < 2 {
                    let line = scanner.expect("the reference impedances")?;
                    count += line.split('!').next().unwrap_or_default().split_whitespace().count();
                }
            }
            ("begin information", _) => {
                while !scanner
                    .expect("[End Information]")?
                    .eq_ignore_ascii_case("[end information]")
                {}
            }
            _ => {
                let line = excerpt(line);
                return Err(
                    scanner.error(format!("`{line}` is not that of a full two-port matrix"))
                );
            }
        }
        Ok(())
    }

    /// Adds the numbers of a line to the `record`, which only version 2 may spread over lines.
    fn read_numbers(&self, scanner: &Scanner, line: &str, record: &mut Vec<f64>) -> Result<()> {
        let refuse =
            |expected| scanner.error(format!("expected {expected}, but found `{}`", excerpt(line)));
        if !self.has_option_line {
            return Err(refuse("an option line such as `# GHz S MA R 50`"));
        }
        let numbers: Option<Vec<_>> = line.split_whitespace().map(number).collect();
        let fits = |numbers: &Vec<f64>| match self.count {
            Some(_) => record.len() + numbers.len() <= RECORD,
            None => record.is_empty() && [RECORD, NOISE_RECORD].contains(&numbers.len()),
        };
        let numbers = numbers
            .filter(fits)
            .ok_or_else(|| refuse("a frequency and the 8 numbers of a two-port"))?;
        record.extend(numbers);
        Ok(())
    }

    fn value(
        &self,
        record: &[f64],
        parameter: Parameter,
    ) -> std::result::Result<Complex64, &'static str> {
        let first = if parameter == self.second { 3 } else { 5 };
        let (a, b) = (record[first], record[first + 1]);
        let value = match self.form {
            Form::MagnitudeAngle if a < 0.0 => {
                return Err("a magnitude is negative; should the option line say DB or RI?");
            }
            Form::MagnitudeAngle => Complex64::from_polar(a, b.to_radians()),
            Form::DecibelAngle => Complex64::from_polar(10f64.powf(a / 20.0), b.to_radians()),
            Form::RealImaginary => Complex64::new(a, b),
        };
        if value.norm() < 1e100 && record[0] >= 0.0 {
            Ok(value)
        } else {
            Err("a value is out of range")
        }
    }
}
