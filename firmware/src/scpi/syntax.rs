//! SCPI headers and parameters.

use super::decimal::Decimal;
use super::errors::Error;
use crate::protocol::Heading;
use beamwright_core::Angle;

/// The branch of the command tree that the last command of a line was on.
#[derive(Default)]
pub(super) struct Path(&'static str);

impl Path {
    pub(super) fn at(branch: &'static str) -> Self {
        Self(branch)
    }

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
    let (mut typed, mut name) = (typed.as_bytes(), name.as_bytes());
    let mut is_long = false;
    loop {
        match (typed, name) {
            ([], []) => return true,
            ([first, typed_rest @ ..], [letter, name_rest @ ..])
                if first.eq_ignore_ascii_case(letter) =>
            {
                is_long = letter.is_ascii_lowercase();
                (typed, name) = (typed_rest, name_rest);
            }
            ([] | [b':', ..], [letter, name_rest @ ..])
                if letter.is_ascii_lowercase() && !is_long =>
            {
                name = name_rest;
            }
            _ => return false,
        }
    }
}

/// The values that `MINimum`, `MAXimum` and `DEFault` stand for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) min: f64,
    pub(crate) max: f64,
    pub(crate) default: f64,
}

type PickLimit = fn(Limits) -> f64;

/// Which of the [`Limits`] a parameter names, if it is no number.
fn keyword(text: &str) -> Option<PickLimit> {
    let keywords: [(&str, PickLimit); 3] = [
        ("MINimum", |limits| limits.min),
        ("MAXimum", |limits| limits.max),
        ("DEFault", |limits| limits.default),
    ];
    keywords.iter().find(|(name, _)| spells(text, name)).map(|keyword| keyword.1)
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

    pub(super) fn hertz(
        self,
        limits: impl FnOnce() -> Result<Limits, Error>,
    ) -> Result<f64, Error> {
        let [value] = self.exactly()?;
        match keyword(value) {
            Some(choose) => limits().map(choose),
            None => number(value, &[("HZ", 0), ("KHZ", 3), ("MHZ", 6), ("GHZ", 9), ("THZ", 12)]),
        }
    }

    /// The limit that a query asks for.
    pub(super) fn limit(self, limits: Limits) -> Result<f64, Error> {
        let [value] = self.exactly()?;
        keyword(value).map(|choose| choose(limits)).ok_or(Error::ExtraParameter)
    }

    pub(super) fn heading(self) -> Result<Heading, Error> {
        const LIMITS: Limits = Limits { min: -360.0, max: 360.0, default: 0.0 };
        let [theta, phi] = self.exactly()?.map(|value| {
            let degrees = match keyword(value) {
                Some(choose) => choose(LIMITS),
                None => number(value, &[("DEG", 0)])?,
            };
            let is_in_range = (LIMITS.min..=LIMITS.max).contains(&degrees);
            is_in_range.then(|| Angle::from_degrees(degrees)).ok_or(Error::Range)
        });
        Ok(Heading::nearest(theta?, phi?))
    }

    /// A position of the beam table, whose `last` is the maximum.
    pub(super) fn position(self, last: u8) -> Result<u8, Error> {
        match keyword(self.0.trim()) {
            Some(choose) => Ok(choose(Limits { min: 0.0, max: last.into(), default: 0.0 }) as u8),
            None => self.index(),
        }
    }

    pub(super) fn index<T: TryFrom<u32>>(self) -> Result<T, Error> {
        let [value] = self.exactly()?;
        whole(number(value, &[])?)
    }

    /// The bits of a register: a number, which is rounded, or `#H`, `#Q` or `#B` and digits.
    pub(super) fn mask<T: TryFrom<u32>>(self) -> Result<T, Error> {
        let [value] = self.exactly()?;
        let radix = match value.as_bytes() {
            [b'#', b'H' | b'h', ..] => 16,
            [b'#', b'Q' | b'q', ..] => 8,
            [b'#', b'B' | b'b', ..] => 2,
            _ => return whole(libm::round(number(value, &[])?)),
        };
        let bits = u32::from_str_radix(&value[2..], radix).map_err(|_| Error::DataType)?;
        T::try_from(bits).map_err(|_| Error::Range)
    }

    /// `ON`, `OFF`, or a number that is on unless it rounds to 0.
    pub(super) fn switch(self) -> Result<bool, Error> {
        match self.exactly()? {
            [value] if spells(value, "ON") => Ok(true),
            [value] if spells(value, "OFF") => Ok(false),
            [value] => Ok(number(value, &[])?.abs() >= 0.5),
        }
    }
}

fn whole<T: TryFrom<u32>>(value: f64) -> Result<T, Error> {
    T::try_from(value as u32).ok().filter(|_| f64::from(value as u32) == value).ok_or(Error::Range)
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
