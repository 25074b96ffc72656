//! Errors that name a line of the array file.

use crate::input::excerpt;
use crate::{Error, Result};
use serde::de::DeserializeOwned;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use toml::Spanned;

/// The array file, for naming lines and finding the files beside it.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) path: &'a Path,
    pub(crate) text: &'a str,
}

impl Source<'_> {
    /// An error on the line where `value` begins.
    pub(crate) fn error<T>(self, value: &Spanned<T>, cause: impl Display) -> Error {
        Error::at_line(self.path, self.line(value.span().start), cause)
    }

    /// The file that `name` means, which must exist. A Windows path works everywhere.
    pub(crate) fn beside(self, name: &str) -> Result<PathBuf> {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let paths = [name, &name.replace('\\', "/")].map(|name| folder.join(name));
        let missing = format!("there is no file {}", paths[0].display());
        paths.into_iter().find(|path| path.is_file()).ok_or(Error::Input(missing))
    }

    pub(crate) fn parse<T: DeserializeOwned>(self) -> Result<T> {
        toml::from_str(self.text).map_err(|error| {
            let line = self.line(error.span().map_or(0, |span| span.start));
            let content = self.text.lines().nth(line - 1).unwrap_or_default();
            Error::at_line(self.path, line, explain(error.message(), content))
        })
    }

    fn line(self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }
}

/// The parser's `message` about the line `content`, in a user's words.
fn explain(message: &str, content: &str) -> String {
    let quoted: Vec<_> = message.split('`').skip(1).step_by(2).collect();
    let value = content.split_once('=').and_then(|pair| pair.1.split('#').next());
    let value = value.unwrap_or_default().trim();
    let hint = match quoted.split_first() {
        Some((name, known)) if message.starts_with("unknown field") => {
            return unknown("key", name, known);
        }
        Some((name, known)) if message.starts_with("unknown variant") => {
            return unknown("value", name, known);
        }
        _ if message.contains("expected a map") => "; begin the table with its name in brackets",
        _ if message.starts_with("invalid type") || message.starts_with("duplicate") => "",
        _ if content.contains(['“', '”', '„', '‘', '’']) => "; use plain quotation marks",
        _ if value.contains('\\') => "; write a path with / between its folders",
        _ if value.starts_with(['"', '\'', '[', '{']) => "",
        _ if value.contains(char::is_alphabetic) => "; put words and units in quotation marks",
        _ if value.contains(',') => "; write decimals with a point",
        _ => "",
    };
    format!("cannot read `{}`: {}{hint}", excerpt(content), message.trim())
}

/// Says that `name` is not among `known`, and which of those is nearest.
pub(crate) fn unknown(what: &str, name: &str, known: &[&str]) -> String {
    let name = excerpt(name);
    let likeness = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), other);
    let nearest = known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let listed: Vec<_> =
        known.iter().copied().filter(|word| **word == word.to_lowercase()).collect();
    let choices = format!("The choices are: {}", listed.join(", "));
    match nearest.filter(|nearest| likeness(nearest) > 0.6) {
        Some(nearest) => format!("unknown {what} `{name}`; did you mean `{nearest}`? {choices}"),
        None => format!("unknown {what} `{name}`. {choices}"),
    }
}
