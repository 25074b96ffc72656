//! SCPI's error queue and its standard numbers.

use crate::protocol::Fault;
use core::fmt;
use heapless::Deque;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Error {
    None,
    Character,
    DataType,
    ExtraParameter,
    MissingParameter,
    Header,
    Suffix,
    Range,
    Overflow,
    Overrun,
    Refused(Fault),
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Refused(fault)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (number, name) = match self {
            Self::None => (0, "No error"),
            Self::Character => (-101, "Invalid character"),
            Self::DataType => (-104, "Data type error"),
            Self::ExtraParameter => (-108, "Parameter not allowed"),
            Self::MissingParameter => (-109, "Missing parameter"),
            Self::Header => (-113, "Undefined header"),
            Self::Suffix => (-131, "Invalid suffix"),
            Self::Range | Self::Refused(Fault::Frequency | Fault::Reach | Fault::OutOfRange) => {
                (-222, "Data out of range")
            }
            Self::Refused(
                Fault::Bus | Fault::BeamUnknown | Fault::SensorTimeout | Fault::Flash,
            ) => (-240, "Hardware error"),
            Self::Refused(_) => (-221, "Settings conflict"),
            Self::Overflow => (-350, "Queue overflow"),
            Self::Overrun => (-363, "Input buffer overrun"),
        };
        match self {
            Self::Refused(fault) => write!(f, "{number},\"{name};{fault}\""),
            _ => write!(f, "{number},\"{name}\""),
        }
    }
}

/// The oldest errors not yet read. When it is full, the last place says so.
#[derive(Debug, Default)]
pub(crate) struct Errors(Deque<Error, 16>);

impl Errors {
    pub(crate) fn push(&mut self, error: Error) {
        if self.0.push_back(error).is_err()
            && let Some(last) = self.0.back_mut()
        {
            *last = Error::Overflow;
        }
    }

    pub(super) fn pop(&mut self) -> Error {
        self.0.pop_front().unwrap_or(Error::None)
    }
}
