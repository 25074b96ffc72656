//! The option line and the keywords of a Touchstone file.

use crate::Result;
use crate::coupling::MAX_PORTS;
use crate::input::excerpt;
use crate::input::scanner::{Scanner, number};
use crate::quantity::hertz_in;
use beamwright_core::Complex64;

/// The kind of parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Matrix {
    Scattering,
    Impedance,
    Admittance,
}

#[derive(Clone, Copy)]
enum Notation {
    MagnitudeAngle,
    DecibelAngle,
    RealImaginary,
}

/// The part of the matrix that is stored. The other half of a triangle is its transpose.
#[derive(Clone, Copy, PartialEq)]
enum Stored {
    Full,
    Lower,
    Upper,
}

/// What the file has said about its data so far.
pub(super) struct Options {
    pub(super) hertz: f64,
    pub(super) matrix: Matrix,
    pub(super) ports: Option<usize>,
    pub(super) frequencies: Option<usize>,
    pub(super) is_version_2: bool,
    pub(super) has_option_line: bool,
    notation: Notation,
    stored: Stored,
    /// Whether a two-port is listed column by column, with N21 before N12.
    is_21_first: bool,
    /// One impedance for all ports, or one for each.
    ohms: Vec<f64>,
}

impl Options {
    pub(super) fn new(ports: Option<usize>) -> Self {
        Self {
            hertz: 1e9,
            matrix: Matrix::Scattering,
            ports,
            frequencies: None,
            is_version_2: false,
            has_option_line: false,
            notation: Notation::MagnitudeAngle,
            stored: Stored::Full,
            is_21_first: true,
            ohms: vec![50.0],
        }
    }

    /// Takes the `words` after the `#`, in lower case.
    pub(super) fn read_option_line(&mut self, scanner: &Scanner, words: &str) -> Result<()> {
        // Only the first option line counts.
        if std::mem::replace(&mut self.has_option_line, true) {
            return Ok(());
        }
        let mut ohms = Vec::new();
        for word in words.split_whitespace() {
            match (word, hertz_in(word), number(word.trim_start_matches('r'))) {
                (_, Some(hertz), _) => self.hertz = hertz,
                (_, _, Some(value)) => ohms.push(value),
                ("ma", ..) => self.notation = Notation::MagnitudeAngle,
                ("db", ..) => self.notation = Notation::DecibelAngle,
                ("ri", ..) => self.notation = Notation::RealImaginary,
                ("s", ..) => self.matrix = Matrix::Scattering,
                ("z", ..) => self.matrix = Matrix::Impedance,
                ("y", ..) => self.matrix = Matrix::Admittance,
                ("r", ..) => {}
                ("g" | "h", ..) => {
                    return Err(scanner.error("the file must hold S, Z or Y parameters"));
                }
                _ => {
                    let word = excerpt(word);
                    return Err(scanner.error(format!("`{word}` is not a Touchstone option")));
                }
            }
        }
        if !ohms.is_empty() {
            self.ohms = ohms;
        }
        Ok(())
    }

    /// Takes a `line` of version 2 that begins with a bracket, in lower case.
    pub(super) fn read_keyword(&mut self, scanner: &mut Scanner, line: &str) -> Result<()> {
        self.is_version_2 = true;
        let (keyword, value) = line[1..].split_once(']').unwrap_or((line, ""));
        let keyword = keyword.replace(['_', '-'], " ");
        let count = |what, most| scanner.count(number(value.trim()).unwrap_or(0.0), what, 1, most);
        match (keyword.trim(), value.trim()) {
            ("version" | "network data" | "number of noise frequencies", _) => {}
            ("number of ports", _) => self.ports = Some(count("the number of ports", MAX_PORTS)?),
            ("number of frequencies", _) => {
                self.frequencies = Some(count("the number of frequencies", 100_000_000)?);
            }
            ("two port data order", "12_21") => self.is_21_first = false,
            ("two port data order", "21_12") => self.is_21_first = true,
            ("matrix format", "full") => self.stored = Stored::Full,
            ("matrix format", "lower") => self.stored = Stored::Lower,
            ("matrix format", "upper") => self.stored = Stored::Upper,
            ("reference", first) => self.read_references(scanner, first)?,
            ("begin information", _) => {
                let end = |line: &str| line.to_ascii_lowercase().starts_with("[end information]");
                while !end(scanner.expect("[End Information]")?) {}
            }
            ("mixed mode order", _) => {
                return Err(scanner.error("the data are mixed-mode; export single-ended ports"));
            }
            _ => return Err(scanner.error(format!("`{}` is not a known keyword", excerpt(line)))),
        }
        Ok(())
    }

    fn read_references(&mut self, scanner: &mut Scanner, first: &str) -> Result<()> {
        let ports = self.ports(scanner)?;
        self.ohms.clear();
        let mut line = first;
        loop {
            let found = line.split_whitespace().map(number).collect::<Option<Vec<_>>>();
            let refusal = || scanner.error(format!("expected {ports} reference impedances"));
            self.ohms.extend(found.ok_or_else(refusal)?);
            if self.ohms.len() >= ports {
                return Ok(());
            }
            line =
                scanner.expect("the reference impedances")?.split('!').next().unwrap_or_default();
        }
    }

    pub(super) fn ports(&self, scanner: &Scanner) -> Result<usize> {
        let unknown = || scanner.error("the number of ports is not known; name the file .sNp");
        scanner.count(self.ports.ok_or_else(unknown)? as f64, "the number of ports", 1, MAX_PORTS)
    }

    /// Each port's reference impedance.
    pub(super) fn references(&self, scanner: &Scanner, ports: usize) -> Result<Vec<f64>> {
        if !self.ohms.iter().all(|ohms| (1e-6..1e12).contains(ohms)) {
            return Err(
                scanner.error("a reference impedance above is not a positive number of ohms")
            );
        }
        match self.ohms[..] {
            [all] => Ok(vec![all; ports]),
            _ if self.ohms.len() == ports => Ok(self.ohms.clone()),
            _ => Err(scanner.error(format!(
                "there are {} reference impedances for {ports} ports",
                self.ohms.len()
            ))),
        }
    }

    /// How many numbers follow each frequency.
    pub(super) fn numbers(&self, ports: usize) -> usize {
        if self.stored == Stored::Full { 2 * ports * ports } else { ports * (ports + 1) }
    }

    /// The whole matrix, row by row, from the `numbers` of one frequency.
    pub(super) fn values(
        &self,
        numbers: &[f64],
        ohms: &[f64],
    ) -> std::result::Result<Vec<Complex64>, &'static str> {
        let ports = ohms.len();
        let places = (0..ports * ports).map(|n| (n / ports, n % ports));
        let places = places.filter(|(row, column)| match self.stored {
            Stored::Full => true,
            Stored::Lower => column <= row,
            Stored::Upper => column >= row,
        });
        let is_transposed = ports == 2 && self.is_21_first;
        let mut values = vec![Complex64::ZERO; ports * ports];
        for ((row, column), &[a, b]) in places.zip(numbers.as_chunks().0) {
            // Version 1 divides Z by the reference impedance, and multiplies Y by it.
            let scale = match (self.matrix, self.is_version_2) {
                (Matrix::Impedance, false) => (ohms[row] * ohms[column]).sqrt(),
                (Matrix::Admittance, false) => (ohms[row] * ohms[column]).sqrt().recip(),
                _ => 1.0,
            };
            let value = self.notation.value(a, b)? * scale;
            if self.stored != Stored::Full || is_transposed {
                values[column * ports + row] = value;
            }
            if self.stored != Stored::Full || !is_transposed {
                values[row * ports + column] = value;
            }
        }
        Ok(values)
    }
}

impl Notation {
    fn value(self, a: f64, b: f64) -> std::result::Result<Complex64, &'static str> {
        let value = match self {
            Self::MagnitudeAngle if a < 0.0 => {
                return Err("a magnitude is negative; should the option line say DB or RI?");
            }
            Self::MagnitudeAngle => Complex64::from_polar(a, b.to_radians()),
            Self::DecibelAngle => Complex64::from_polar(10f64.powf(a / 20.0), b.to_radians()),
            Self::RealImaginary => Complex64::new(a, b),
        };
        if value.norm() < 1e80 { Ok(value) } else { Err("a value is out of range") }
    }
}
