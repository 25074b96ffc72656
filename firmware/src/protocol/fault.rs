//! Why a request was refused.

use core::fmt;
use serde::{Deserialize, Serialize};

/// Declares each fault once, with the sentence that is both its message and its documentation.
macro_rules! faults {
    ($($name:ident: $text:literal,)*) => {
        /// Why a request was refused. Only [`BeamUnknown`](Self::BeamUnknown) means that the
        /// beam may have changed.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum Fault {
            $(#[doc = $text] $name,)*
        }

        impl fmt::Display for Fault {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self {
                    $(Self::$name => $text,)*
                })
            }
        }
    };
}

faults! {
    Version: "the format is of another version than this firmware knows",
    Malformed: "the request is not one that this firmware knows",
    Stale: "the command is older than one already carried out",
    NoArray: "no array is loaded",
    NoBeam: "the codes in force are unknown or were set directly, so steer first",
    LoadOrder: "the parts of the array came out of order or incomplete",
    TooMany: "an array holds 1 to 1024 elements and at most 3072 corrections",
    Wiring: "each element needs a channel of its own, below 1024",
    Addresses: "a select line takes 1 to 4 ADAR1000s or 1 to 16 PE44820s",
    Lines: "direct pins give 8 select lines and a decoder 256, and this wiring needs more",
    PhaseBits: "a phase shifter has 1 to 16 bits",
    Register: "a start-up write touches a register or bit that the driver owns",
    Calibration: "calibrated frequencies must rise and calibration gains must exceed zero",
    Frequency: "the frequency must be from 1 Hz to 1000 THz",
    Reach: "an element would lie more than 500 wavelengths from the origin along an axis",
    Focus: "the focal distance must be above zero and at most 1e30 m",
    Nulls: "these nulls leave no beam",
    NullsInTile: "nulls need the whole array, and this controller holds one tile",
    Radiator: "the element or horn is out of range, or below its cut-off at this frequency",
    NoField: "nothing is radiated in this cut",
    Difference: "the array has no extent along the difference axis",
    OutOfRange: "an index, count or code is out of range",
    NotStored: "that position of the beam table is empty",
    NullsInTable: "the beam table does not hold beams with nulls",
    NoScan: "no scan is running",
    NotTransmitter: "the array is set up to receive",
    NoSensor: "only an ADAR1000 has a temperature sensor",
    SensorTimeout: "the temperature conversion timed out, as it does if SDO is not wired",
    Bus: "an SPI transfer failed, and the previous beam is still in force",
    BeamUnknown: "the beam is unknown after a failed SPI transfer, so steer again",
    Flash: "the flash did not keep what was written, so its earlier contents stand",
    Restarted: "the controller has restarted since this host attached to it",
    Capacity: "the array is larger than this controller was built for",
    DesktopOnly: "this array's beams have to be computed on the desktop and sent as codes",
    StaleCodes: "beams that were sent as codes hold only at their own frequency",
    NotStaged: "the codes of the beam came out of order or incomplete",
    TableFull: "there is no room for another beam that is sent as codes",
}

impl core::error::Error for Fault {}

impl Fault {
    /// This fault, unless the condition `holds`.
    pub(crate) fn unless(self, holds: bool) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(self) }
    }
}
