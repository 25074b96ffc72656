//! One table of the array file, whose keys depend on its `kind`.

use crate::input::excerpt;
use crate::input::{Source, unknown};
use crate::quantity::{self, Distance};
use crate::{Error, Result};
use beamwright_core::array::Axis;
use beamwright_core::{Angle, Frequency, Length};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;
use toml::{Spanned, Value};

pub(super) type Entries = Spanned<BTreeMap<String, Spanned<Value>>>;

/// A value of `kind`, with the keys that go with it.
pub(super) type Kind = (&'static str, &'static [&'static str]);

pub(super) struct Section<'a> {
    pub(super) source: Source<'a>,
    pub(super) name: &'static str,
    pub(super) entries: Entries,
}

impl<'a> Section<'a> {
    /// The table of this name, if the file has it.
    pub(super) fn of(
        source: Source<'a>,
        name: &'static str,
        entries: Option<Entries>,
    ) -> Option<Self> {
        entries.map(|entries| Self { source, name, entries })
    }

    /// Which of `kinds` the table is. Keys that belong to no kind, or to another, are refused.
    pub(super) fn kind(&self, kinds: &[Kind]) -> Result<&'static str> {
        self.kind_with(kinds, &[])
    }

    /// [`Section::kind`], where the `common` keys go with every kind.
    pub(super) fn kind_with(
        &self,
        kinds: &[Kind],
        common: &[&'static str],
    ) -> Result<&'static str> {
        let mut known = vec!["kind"];
        for key in kinds.iter().flat_map(|kind| kind.1).chain(common) {
            if !known.contains(key) {
                known.push(key);
            }
        }
        self.allow(&known)?;
        let names: Vec<_> = kinds.iter().map(|kind| (kind.0, *kind)).collect();
        let (name, keys) = self.require("kind", |value| choice(value, &names))?;
        match self.keys().find(|key| *key != "kind" && !keys.contains(key) && !common.contains(key))
        {
            Some(key) => Err(self.error(key, format!("it has no effect with kind = \"{name}\""))),
            None => Ok(name),
        }
    }

    /// Refuses any key but these.
    pub(super) fn allow(&self, known: &[&str]) -> Result<()> {
        match self.entries.get_ref().iter().find(|(key, _)| !known.contains(&key.as_str())) {
            Some((key, _)) if ["frequency", "polarisation"].contains(&key.as_str()) => {
                Err(self.error(key, "it belongs at the top of the file, above the first table"))
            }
            Some((key, value)) => Err(self.source.error(value, unknown("key", key, known))),
            None => Ok(()),
        }
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.entries.get_ref().contains_key(key)
    }

    fn keys(&self) -> impl Iterator<Item = &str> {
        self.entries.get_ref().keys().map(String::as_str)
    }

    /// Reads a key if it is there. A failure is put on the key's line.
    pub(super) fn get<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Value) -> Result<T>,
    ) -> Result<Option<T>> {
        let value = self.entries.get_ref().get(key);
        value.map(|value| read(value.get_ref()).map_err(|cause| self.error(key, cause))).transpose()
    }

    pub(super) fn require<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Value) -> Result<T>,
    ) -> Result<T> {
        self.get(key, read)?.ok_or_else(|| self.refuse(format!("the key `{key}` is missing")))
    }

    /// A length above zero, if the key is there.
    pub(super) fn length(&self, key: &str, frequency: Frequency) -> Result<Option<Length>> {
        self.get(key, |value| length(value, frequency))
    }

    /// The file that `key` names, if it is there.
    pub(super) fn path(&self, key: &str) -> Result<Option<PathBuf>> {
        self.get(key, |value| self.source.beside(&text(value)?))
    }

    /// The file that the key `file` names.
    pub(super) fn file(&self) -> Result<PathBuf> {
        self.require("file", |value| self.source.beside(&text(value)?))
    }

    /// An error on the line of `key`.
    pub(super) fn error(&self, key: &str, cause: impl Display) -> Error {
        match self.entries.get_ref().get(key) {
            Some(value) => self.source.error(value, format!("`{key}`: {cause}")),
            None => self.refuse(cause),
        }
    }

    /// `error` on the line of the key that has its argument's name, or else of the table.
    pub(super) fn blame(&self, error: Error) -> Error {
        match error {
            Error::Argument { name, cause } => self.error(name, cause),
            error => self.refuse(error),
        }
    }

    /// An error about the table as a whole.
    pub(super) fn refuse(&self, cause: impl Display) -> Error {
        self.source.error(&self.entries, format!("[{}]: {cause}", self.name))
    }
}

/// A single value as it was typed, with or without quotation marks.
pub(super) fn text(value: &Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.trim().to_owned()),
        Value::Integer(_) | Value::Float(_) => Ok(value.to_string()),
        _ => Err(Error::input(format!(
            "`{}` is not a number or a word",
            excerpt(&value.to_string())
        ))),
    }
}

pub(super) fn number(value: &Value) -> Result<f64> {
    quantity::number(&text(value)?)
}

pub(super) fn angle(value: &Value) -> Result<Angle> {
    quantity::degrees(&text(value)?)
}

pub(super) fn flag(value: &Value) -> Result<bool> {
    value.as_bool().ok_or_else(|| Error::input("it must be true or false, without quotation marks"))
}

/// A whole number from `least` up.
pub(super) fn whole(value: &Value, least: u32) -> Result<usize> {
    match number(value)? {
        number if number.fract() == 0.0 && number >= least.into() => Ok(number as usize),
        number => {
            Err(Error::input(format!("it must be a whole number from {least} up, not {number}")))
        }
    }
}

pub(super) fn count(value: &Value) -> Result<usize> {
    whole(value, 1)
}

/// A length above zero.
pub(super) fn length(value: &Value, frequency: Frequency) -> Result<Length> {
    let length = text(value)?.parse::<Distance>()?.at(frequency);
    let is_size = length.metres() > 0.0 && length.metres().is_finite();
    is_size.then_some(length).ok_or_else(|| Error::input("it must be a finite length above zero"))
}

/// The meaning of a word. Letter case, hyphens, underscores and spaces make no difference.
pub(super) fn choice<T: Copy>(value: &Value, choices: &[(&str, T)]) -> Result<T> {
    let plain = |word: &str| word.to_lowercase().replace(['-', '_', ' '], "");
    let word = text(value)?;
    let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
    let found = choices.iter().find(|choice| plain(choice.0) == plain(&word));
    found.map(|choice| choice.1).ok_or_else(|| Error::input(unknown("value", &word, &names)))
}

pub(super) fn axis(value: &Value) -> Result<Axis> {
    choice(value, &[("x", Axis::X), ("y", Axis::Y), ("z", Axis::Z)])
}
