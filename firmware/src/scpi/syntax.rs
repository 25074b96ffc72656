//! SCPI headers and parameters.

use super::Error;
use super::decimal::Decimal;
use crate::protocol::Heading;
use beamwright_core::Angle;

/// The branch of the command tree that the last command of a line was on.
#[derive(Default)]
pub(super) struct Path(&'static str);

impl Path {
    /// Looks for `header` on the current branch, as the standard asks, and then from the root.
    pub(super) fn find<T: Copy>(
        &mut self,
        tree: &[(&'static str, T)],
        header: &str,
    ) -> Result<T, Error> {
        let under = |branch: &str, header: &str| {
            tree.iter().find(|(name, _)| {
                name.strip_prefix(branch).is_some_and(|rest| spells(header, rest))
            })
        };
        let found = match header.strip_prefix(':') {
            Some(header) => under("", header),
            None => under(self.0, header).or_else(|| under("", header)),
        };
        let &(name, node) = found.ok_or(Error::Header)?;
        if !name.starts_with('*') {
            self.0 = &name[..name.rfind(':').map_or(0, |colon| colon + 1)];
        }
        Ok(node)
    }
}

/// Whether each word of `typed` is the long or the short form of that word of `name`.
fn spells(typed: &str, name: &str) -> bool {
    let same = |(typed, long): (&str, &str)| {
        let short = long.trim_end_matches(|c: char| c.is_ascii_lowercase());
        typed.eq_ignore_ascii_case(long) || typed.eq_ignore_ascii_case(short)
    };
    typed.split(':').count() == name.split(':').count()
        && typed.split(':').zip(name.split(':')).all(same)
}

/// The parameters of a command, separated by commas.
#[derive(Clone, Copy)]
pub(super) struct Values<'a>(pub(super) &'a str);

impl<'a> Values<'a> {
    fn exactly<const N: usize>(self) -> Result<[&'a str; N], Error> {
        let mut given = self.0.trim().split_terminator(',').map(str::trim);
        let values = core::array::from_fn(|_| given.next().unwrap_or(""));
        match (given.next(), values.contains(&"")) {
            (Some(_), _) => Err(Error::ExtraParameter),
            (None, true) => Err(Error::MissingParameter),
            (None, false) => Ok(values),
        }
    }

    pub(super) fn none(self) -> Result<(), Error> {
        self.exactly().map(|[]| ())
    }

    pub(super) fn hertz(self) -> Result<f64, Error> {
        let [value] = self.exactly()?;
        number(value, &[("HZ", 0), ("KHZ", 3), ("MHZ", 6), ("GHZ", 9), ("THZ", 12)])
    }

    pub(super) fn heading(self) -> Result<Heading, Error> {
        let [theta, phi] = self.exactly()?.map(|value| match number(value, &[("DEG", 0)])? {
            degrees @ -360.0..=360.0 => Ok(Angle::from_degrees(degrees)),
            _ => Err(Error::Range),
        });
        Ok(Heading::nearest(theta?, phi?))
    }

    pub(super) fn index<T: TryFrom<u32>>(self) -> Result<T, Error> {
        let [value] = self.exactly()?;
        let value = number(value, &[])?;
        T::try_from(value as u32)
            .ok()
            .filter(|_| f64::from(value as u32) == value)
            .ok_or(Error::Range)
    }

    pub(super) fn switch(self) -> Result<bool, Error> {
        let [value] = self.exactly()?;
        let words = [("ON", true), ("1", true), ("OFF", false), ("0", false)];
        words
            .iter()
            .find(|word| value.eq_ignore_ascii_case(word.0))
            .map(|word| word.1)
            .ok_or(Error::DataType)
    }
}

/// A decimal number, with or without one of `units`, each a power of ten.
fn number(text: &str, units: &[(&str, i32)]) -> Result<f64, Error> {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let value = Decimal::parse(digits.trim_end()).ok_or(Error::DataType)?;
    let power = match &text[digits.len()..] {
        "" => 0,
        suffix => {
            units.iter().find(|unit| suffix.eq_ignore_ascii_case(unit.0)).ok_or(Error::Suffix)?.1
        }
    };
    Ok(value.times_ten_to(power))
}
