//! Errors as the user reads them.

use std::fmt::{self, Display};
use std::path::Path;

/// What went wrong, in a sentence that names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A file or an argument cannot be used. The exit status is 2.
    Input(String),
    /// A check failed, or the device did not answer. The exit status is 1.
    Failed(String),
    /// The value of one argument cannot be used. The exit status is 2.
    Argument {
        /// The argument's or the field's name, such as `edge_taper`.
        name: &'static str,
        /// What is wrong with it. Other arguments are named between backticks.
        cause: String,
    },
    /// The controller restarted before a command was complete. The exit status is 1.
    Restarted(String),
    /// The controller's firmware, or this build of the library, lacks a feature. The exit status
    /// is 1.
    Unsupported(String),
}

/// The result of anything that can meet bad input or a silent device.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }

    pub(crate) fn argument(name: &'static str, cause: impl Display) -> Self {
        Self::Argument { name, cause: cause.to_string() }
    }

    pub(crate) fn failed(cause: impl Display) -> Self {
        Self::Failed(cause.to_string())
    }

    /// Bad input on a line of a file, counted from 1.
    pub(crate) fn at_line(path: &Path, line: usize, cause: impl Display) -> Self {
        Self::Input(format!("{}, line {line}: {cause}", path.display()))
    }

    /// The same error with its place, such as a flag or a file, in front.
    pub(crate) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Input(cause) => Self::Input(format!("{place}: {cause}")),
            Self::Failed(cause) => Self::Failed(format!("{place}: {cause}")),
            Self::Argument { .. } => Self::Input(format!("{place}: {self}")),
            Self::Restarted(cause) => Self::Restarted(format!("{place}: {cause}")),
            Self::Unsupported(cause) => Self::Unsupported(format!("{place}: {cause}")),
        }
    }

    /// The same error, blamed on an argument if it is about input and names none yet.
    pub(crate) fn about(self, name: &'static str) -> Self {
        match self {
            Self::Input(cause) => Self::Argument { name, cause },
            other => other,
        }
    }

    /// The same error, with each argument's name as `spell` gives it, where it gives one.
    #[cfg(feature = "cli")]
    pub(crate) fn respelt(self, spell: impl Fn(&str) -> Option<String>) -> Self {
        let Self::Argument { name, cause } = self else { return self };
        let part = |(index, part): (usize, &str)| match index % 2 {
            0 => part.to_owned(),
            _ => spell(part).unwrap_or_else(|| format!("`{part}`")),
        };
        let cause: String = cause.split('`').enumerate().map(part).collect();
        Self::Input(format!("{}: {cause}", spell(name).unwrap_or_else(|| name.into())))
    }

    /// Whether a file or an argument is at fault, as opposed to a controller or a check.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Input(_) | Self::Argument { .. })
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Argument { name, cause } => write!(f, "{name}: {cause}"),
            Self::Input(message)
            | Self::Failed(message)
            | Self::Restarted(message)
            | Self::Unsupported(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}

impl From<beamwright_core::Error> for Error {
    fn from(error: beamwright_core::Error) -> Self {
        Self::input(error)
    }
}
