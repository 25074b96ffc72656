//! The controller's account of itself.

use super::{Beam, Family, Fault, Scan};
use heapless::String;
use serde::{Deserialize, Serialize};

/// The controller's state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Status {
    /// The firmware's version.
    pub firmware: String<16>,
    /// Why the controller last started.
    pub reset_cause: ResetCause,
    /// What the flash holds.
    pub stored: Stored,
    /// The name of the array in force.
    pub name: String<32>,
    /// Its chips; `None` if no array is loaded.
    pub family: Option<Family>,
    /// Its number of elements.
    pub elements: u16,
    /// The frequency in hertz; 0 if no array is loaded.
    pub frequency_hz: f64,
    /// Whether the frequency lies outside the calibrated ones.
    pub beyond_calibration: bool,
    /// What the chips hold.
    pub beam: BeamState,
    /// Whether the transmitter is on.
    pub transmitting: bool,
    /// The number of chips that failed their read-back, and the first of them.
    pub silent_chips: Option<(u16, u16)>,
    /// The number of beams in the table.
    pub table_beams: u8,
    /// The scan that is running.
    pub scan: Option<Scan>,
    /// Why the last scan stopped by itself.
    pub scan_fault: Option<Fault>,
    /// The number of damaged frames dropped since the start.
    pub damaged_frames: u32,
    /// The most stack used since the start, in bytes.
    pub stack_bytes: Option<u32>,
}

/// What the chips hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BeamState {
    /// Nothing has been latched yet, or a latch failed part-way.
    Unknown,
    /// A beam that was asked for directly.
    Steered(Beam),
    /// The beam that was at this position of the table.
    Recalled(u8, Beam),
    /// Codes that were set directly, or a beam that was sent as codes.
    Manual,
}

impl BeamState {
    /// The beam, if the codes came from one.
    pub fn beam(&self) -> Option<&Beam> {
        match self {
            Self::Steered(beam) | Self::Recalled(_, beam) => Some(beam),
            Self::Unknown | Self::Manual => None,
        }
    }
}

/// Why the controller started.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ResetCause {
    /// Power came on, or dipped.
    PowerOn,
    /// The reset pin or a debugger.
    External,
    /// A restart command.
    Commanded,
    /// The watchdog was not fed.
    Watchdog,
    /// A panic, with its place and message.
    Panic(String<96>),
    /// A processor fault at this address.
    Fault(u32),
}

/// What the flash holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stored {
    /// No set-up.
    Nothing,
    /// The set-up in force.
    Current,
    /// A set-up that differs from the one in force.
    Older,
    /// A set-up that could not be put in force.
    Unusable(Fault),
}

/// An ADAR1000's temperature code in °C. The slope is well founded; the offset moves with the
/// chip's bias, so trust changes more than the value.
pub fn celsius(code: u8) -> f32 {
    (f32::from(code) - 135.0) / 0.8
}
