//! What a controller can do, and how it is faring.

use super::{Heading, MAX_ELEMENTS};
use heapless::Vec;
use serde::{Deserialize, Serialize};

/// What a controller has room for. Firmware that predates [`Attach`](super::Request::Attach)
/// refuses it as [`Malformed`](super::Fault::Malformed), and knows no later request either.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Features {
    /// Rises whenever requests are added: [`REVISION`](super::REVISION) in this release.
    pub revision: u8,
    /// The most elements in an array, and the most channels in its wiring.
    pub max_elements: u16,
    /// The most corrections: elements times calibrated frequencies.
    pub max_corrections: u16,
    /// The positions in the beam table.
    pub table_size: u8,
    /// The room for beams that are sent as codes. Each correction takes four bytes of it.
    pub code_bytes: u32,
}

/// The rest of the controller's state, beside its [`Status`](super::Status). The counts run from
/// its last start.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Details {
    /// The processor's clock, where the board has one to report.
    pub clock: Option<Clock>,
    /// The times that input was lost. Each turned the transmitter off.
    pub input_losses: u32,
    /// The replies that were cut short because the host did not read them.
    pub lost_replies: u32,
    /// The steps of a scan that fell due while the controller was busy, and were skipped.
    pub missed_steps: u32,
    /// A bit for each position of the table that holds a beam.
    pub occupied: u128,
    /// A bit for each position whose beam was sent as codes.
    pub coded: u128,
    /// How many positions can hold codes for the array in force.
    pub code_capacity: u8,
    /// Where the beam in force points, if it was sent as a [`CodedBeam`](super::CodedBeam).
    pub coded_beam: Option<Heading>,
    /// The position that those codes were recalled from.
    pub coded_position: Option<u8>,
    /// The mark that was loaded with the array.
    pub mark: Option<Mark>,
}

/// The processor's clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clock {
    /// What it is made from.
    pub source: ClockSource,
    /// Its rate.
    pub hz: u32,
}

/// What the processor's clock is made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ClockSource {
    /// The crystal.
    Crystal,
    /// The internal oscillator, because the crystal did not start.
    Internal,
}

/// What a host notes about an array, for itself and for later hosts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mark {
    /// Any number by which the host recognises the array.
    pub fingerprint: u32,
    /// The controller's own steering would be wrong for this array, so it takes only a
    /// [`CodedBeam`](super::CodedBeam).
    pub desktop_only: bool,
}

/// The numbers of some chips.
pub type ChipList = Vec<u8, { MAX_ELEMENTS / 4 }>;

/// What reading the chips back has shown.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SelfTest {
    /// The number of chips that were asked. Write-only parts cannot be.
    pub chips: u16,
    /// Those that did not answer.
    pub silent: ChipList,
    /// Those that answer but have lost their set-up, as they do when powered late.
    pub unstarted: ChipList,
}
