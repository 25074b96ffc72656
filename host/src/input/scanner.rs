//! Reading a file of numbers line by line, with errors that name the line.

use super::excerpt;
use crate::{Error, Result};
use beamwright_core::Frequency;
use std::fmt::Display;
use std::path::Path;

/// The lines of a file, and the warnings about them.
pub(crate) struct Scanner<'a> {
    path: &'a Path,
    rest: &'a str,
    /// The number of the line last taken, from 1.
    line: usize,
    /// Whether the last line has its line ending.
    is_ended: bool,
    /// Lines that begin with one of these are skipped.
    comments: &'static [&'static str],
    pub(crate) warnings: Vec<String>,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(path: &'a Path, text: &'a str) -> Self {
        let is_ended = text.ends_with('\n');
        Self { path, rest: text, line: 0, is_ended, comments: &[], warnings: Vec::new() }
    }

    pub(crate) fn skip_comments(&mut self, comments: &'static [&'static str]) {
        self.comments = comments;
    }

    pub(crate) fn error(&self, cause: impl Display) -> Error {
        Error::at_line(self.path, self.line.max(1), cause)
    }

    /// Gives an error the place of the line last taken.
    pub(crate) fn here<T>(&self, result: std::result::Result<T, impl Display>) -> Result<T> {
        result.map_err(|cause| self.error(cause))
    }

    pub(crate) fn warn(&mut self, warning: impl Display) {
        let warning = format!("{}: {warning}", self.path.display());
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Takes the next line, even a blank one.
    pub(crate) fn raw(&mut self) -> Option<&'a str> {
        if self.rest.trim_start_matches(' ').is_empty() {
            return None;
        }
        let (line, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        (self.rest, self.line) = (rest, self.line + 1);
        Some(line.trim())
    }

    /// Takes the next line that has content.
    pub(crate) fn next(&mut self) -> Option<&'a str> {
        let comments = self.comments;
        let has_content =
            |line: &&str| !line.is_empty() && !comments.iter().any(|c| line.starts_with(c));
        std::iter::from_fn(|| self.raw()).find(has_content)
    }

    /// The line that [`next`](Self::next) would take.
    pub(crate) fn peek(&mut self) -> Option<&'a str> {
        let place = (self.rest, self.line);
        let line = self.next();
        (self.rest, self.line) = place;
        line
    }

    /// Takes the next line that has content, which must be there to hold `what`.
    pub(crate) fn expect(&mut self, what: impl Display) -> Result<&'a str> {
        self.next().ok_or_else(|| self.cut_off(what))
    }

    pub(crate) fn cut_off(&self, what: impl Display) -> Error {
        self.error(format!("the file ends before {what}; it may have been cut off"))
    }

    /// Refuses anything after the last table.
    pub(crate) fn finish(&mut self) -> Result<()> {
        match self.next() {
            Some(line) => Err(self.error(format!(
                "`{}` follows the last row that the header announces",
                excerpt(line)
            ))),
            None => Ok(()),
        }
    }

    /// Takes a line of exactly `N` numbers.
    pub(crate) fn numbers<const N: usize>(&mut self, what: impl Display) -> Result<[f64; N]> {
        let mut values = [0.0; N];
        self.fill(&mut values, what)?;
        Ok(values)
    }

    /// Takes a line with a number for each of `values`.
    pub(crate) fn fill(&mut self, values: &mut [f64], what: impl Display) -> Result<()> {
        let line = self.expect(&what)?;
        if !parse(line, values) {
            let count = values.len();
            let expected = if count == 1 { "a number".into() } else { format!("{count} numbers") };
            return Err(self
                .error(format!("expected {expected} for {what}, but found `{}`", excerpt(line))));
        }
        if self.rest.is_empty() && !self.is_ended && is_clipped(line) {
            return Err(self.cut_off("the end of its last number"));
        }
        Ok(())
    }

    /// A number that counts something, from `least` to `most`.
    pub(crate) fn count(&self, value: f64, what: &str, least: usize, most: usize) -> Result<usize> {
        if value.fract() == 0.0 && (least as f64..=most as f64).contains(&value) {
            return Ok(value as usize);
        }
        Err(self
            .error(format!("{what} must be a whole number from {least} to {most}, not {value:?}")))
    }

    /// A frequency; files give 0 for one that is not known.
    pub(crate) fn frequency(&self, hertz: f64) -> Result<Option<Frequency>> {
        self.here((hertz != 0.0).then(|| Frequency::from_hz(hertz)).transpose())
    }
}

/// Fills `values` if the line holds just that many numbers, divided by spaces or by commas.
pub(crate) fn parse(line: &str, values: &mut [f64]) -> bool {
    let mut fill = |is_divider: fn(char) -> bool| {
        let mut words = line.split(is_divider).filter(|word| !word.is_empty());
        values.iter_mut().all(|slot| words.next().and_then(number).map(|n| *slot = n).is_some())
            && words.next().is_none()
    };
    // Between spaces, a comma is a decimal mark and must not make up for a missing number.
    let may_be_commas =
        line.contains('.') || !line.contains([' ', '\t', ';']) || line.contains(", ");
    fill(|c| c.is_whitespace() || c == ';')
        || (may_be_commas && fill(|c| c.is_whitespace() || c == ','))
}

/// A finite number as C, Fortran or a decimal-comma locale prints it.
pub(crate) fn number(word: &str) -> Option<f64> {
    let value = word.parse().ok().or_else(|| {
        let mut word = word.replace(['D', 'd'], "e").replace(',', ".").replace('\u{2212}', "-");
        // Fortran drops the letter from an exponent of three digits.
        let sign =
            word.rfind(['+', '-']).filter(|&at| at + 4 == word.len() && word[..at].contains('.'));
        if let Some(at) = sign.filter(|_| !word.contains(['e', 'E'])) {
            word.insert(at, 'e');
        }
        word.parse().ok().filter(|_| !word.ends_with('.'))
    });
    value.filter(|value: &f64| value.is_finite())
}

/// Whether the last number lacks part of the signed exponent that the one before it has.
fn is_clipped(line: &str) -> bool {
    let exponent = |word: &str| word.find(['e', 'E']).map_or(0, |at| word.len() - at);
    let is_fixed_form = |word: &str| exponent(word) >= 4 && word.contains('.');
    let mut words = line.split_whitespace().rev();
    let Some(last) = words.next() else { return false };
    let others: Vec<_> = words.take(3).collect();
    !others.is_empty()
        && others.iter().all(|word| is_fixed_form(word) && exponent(last) < exponent(word))
        && last.contains('.')
        && last.parse() != Ok(0.0)
}

/// The number in `text` that follows `label`, in any letter case, and what comes after it.
pub(crate) fn number_after<'a>(text: &'a str, label: &str) -> Option<(f64, &'a str)> {
    let start = text.to_ascii_lowercase().find(label)? + label.len();
    let text = text[start..].trim_start_matches([' ', '\t', ':', '=']);
    let end =
        text.find(|c: char| !c.is_ascii_digit() && !"+-.,eE".contains(c)).unwrap_or(text.len());
    Some((number(text[..end].trim_end_matches(','))?, text[end..].trim_start()))
}

/// The frequency in hertz that a line of free text names, as `Frequency = 1e9 Hz` or
/// `Freq [GHz]: 1.0`.
pub(crate) fn hertz_in_text(text: &str) -> Option<f64> {
    let bracketed = ["hz", "khz", "mhz", "ghz"].into_iter().find_map(|unit| {
        Some(number_after(text, &format!("[{unit}]"))?.0 * crate::quantity::hertz_in(unit)?)
    });
    bracketed.or_else(|| {
        let (value, rest) =
            number_after(text, "frequency").or_else(|| number_after(text, "freq"))?;
        let unit = rest.split(|c: char| !c.is_alphabetic()).next()?;
        Some(value * crate::quantity::hertz_in(unit)?)
    })
}
