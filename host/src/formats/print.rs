//! Numbers as pattern files hold them.

use crate::field::far::{Sample, volts};
use beamwright_core::Complex64;
use std::fmt::{self, Display};
use std::io::{self, Write};

/// (Eθ, Eφ) in √W from the real and imaginary parts of r·E in peak volts.
pub(super) fn from_volts([a, b, c, d]: [f64; 4]) -> Sample {
    [Complex64::new(a, b) / volts(), Complex64::new(c, d) / volts()]
}

pub(super) fn to_volts(field: Sample) -> [f64; 4] {
    parts(field).map(|part| part * volts())
}

pub(super) fn parts([a, b]: Sample) -> [f64; 4] {
    [a.re, a.im, b.re, b.im]
}

/// A number with 13 digits and a signed exponent of at least two, which Fortran and C both read.
pub(super) struct Real(pub(super) f64);

impl Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{:.12E}", self.0 + 0.0);
        let (digits, exponent) = text.split_once('E').unwrap_or((&text, "0"));
        write!(f, "{digits:>15}E{:+03}", exponent.parse::<i32>().unwrap_or(0))
    }
}

/// Writes one line of numbers.
pub(super) fn row(to: &mut dyn Write, values: impl IntoIterator<Item = f64>) -> io::Result<()> {
    values.into_iter().try_for_each(|value| write!(to, " {}", Real(value)))?;
    writeln!(to)
}
