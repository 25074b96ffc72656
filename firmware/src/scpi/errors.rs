//! SCPI's errors and their standard numbers.

use crate::protocol::Fault;
use core::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Error {
    None,
    /// The host left in the middle of a line.
    Unterminated,
    Character,
    DataType,
    ExtraParameter,
    MissingParameter,
    Header,
    Suffix,
    TriggerIgnored,
    Range,
    SilentChip(u8),
    UnstartedChip(u8),
    Overflow,
    Overrun,
    OverrunWhileTransmitting,
    /// The host did not read an answer.
    Deadlocked,
    Refused(Fault),
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Refused(fault)
    }
}

impl Error {
    pub(super) fn number(self) -> i16 {
        self.standard().0
    }

    fn standard(self) -> (i16, &'static str) {
        match self {
            Self::None => (0, "No error"),
            Self::Unterminated => (-100, "Command error"),
            Self::Character => (-101, "Invalid character"),
            Self::DataType => (-104, "Data type error"),
            Self::ExtraParameter => (-108, "Parameter not allowed"),
            Self::MissingParameter => (-109, "Missing parameter"),
            Self::Header => (-113, "Undefined header"),
            Self::Suffix => (-131, "Invalid suffix"),
            Self::TriggerIgnored => (-211, "Trigger ignored"),
            Self::Range | Self::Refused(Fault::Frequency | Fault::Reach | Fault::OutOfRange) => {
                (-222, "Data out of range")
            }
            Self::Refused(
                Fault::Bus | Fault::BeamUnknown | Fault::SensorTimeout | Fault::Flash,
            ) => (-240, "Hardware error"),
            Self::Refused(_) => (-221, "Settings conflict"),
            Self::SilentChip(_) | Self::UnstartedChip(_) => (-330, "Self-test failed"),
            Self::Overflow => (-350, "Queue overflow"),
            Self::Overrun | Self::OverrunWhileTransmitting => (-363, "Input buffer overrun"),
            Self::Deadlocked => (-430, "Query DEADLOCKED"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (number, name) = self.standard();
        write!(f, "{number},\"{name}")?;
        match self {
            Self::Unterminated => f.write_str(";the port was closed in the middle of a line")?,
            Self::TriggerIgnored => f.write_str(";the scan skipped beams to keep up")?,
            Self::SilentChip(chip) => write!(f, ";chip {chip} does not answer")?,
            Self::UnstartedChip(chip) => {
                write!(f, ";chip {chip} has lost its set-up, so send *RST")?
            }
            Self::OverrunWhileTransmitting => f.write_str(";the transmitter was turned off")?,
            Self::Refused(fault) => write!(f, ";{fault}")?,
            _ => {}
        }
        f.write_str("\"")
    }
}
