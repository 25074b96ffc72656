//! The one error type of the kernels.

use core::fmt;

/// Why a kernel refused its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// A parameter is outside its range, or is not a number.
    OutOfRange {
        /// The parameter, as a user would name it.
        what: &'static str,
        /// What it must be, completing "… must be".
        expected: &'static str,
    },
    /// A slice has the wrong number of entries.
    Count {
        /// What the slice holds.
        what: &'static str,
        /// The number needed.
        expected: usize,
        /// The number given.
        actual: usize,
    },
    /// Each parameter is valid, but together they have no answer.
    NoSolution {
        /// The cause, as a clause that can stand alone.
        why: &'static str,
    },
}

/// The result of a kernel.
pub type Result<T> = core::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfRange { what, expected } => write!(f, "{what} must be {expected}"),
            Self::Count { what, expected, actual } => {
                write!(f, "expected {expected} {what}, but got {actual}")
            }
            Self::NoSolution { why } => f.write_str(why),
        }
    }
}

impl core::error::Error for Error {}

/// Refuses `what` unless `holds`. Write the condition so that NaN makes it false.
pub(crate) fn require(holds: bool, what: &'static str, expected: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::OutOfRange { what, expected }) }
}
