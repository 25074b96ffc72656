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
}

/// The result of anything that can meet bad input or a silent device.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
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
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Input(message) | Self::Failed(message)) = self;
        f.write_str(message)
    }
}

impl std::error::Error for Error {}

impl From<beamwright_core::Error> for Error {
    fn from(error: beamwright_core::Error) -> Self {
        Self::input(error)
    }
}
