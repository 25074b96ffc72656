//! The messages between a host and the controller, and the frames that carry them.
//!
//! The order of fields and variants is the wire format and the flash format. Within one
//! [`VERSION`], variants may be appended and nothing else may change.

mod array;
mod beam;
mod cobs;
mod details;
mod fault;
pub mod frame;
mod message;
mod status;

pub use array::{Attenuator, Chips, Element, Family, Header, Latch, Radiator, Role, Selects};
pub use beam::{Beam, Code, CodedBeam, Cut, Fields, Figures, Heading, HornQuery, Pace, Scan};
pub use details::{ChipList, Clock, ClockSource, Details, Features, Mark, SelfTest};
pub use fault::Fault;
pub use message::{Reply, Request, Restart};
pub use status::{BeamState, ResetCause, Status, Stored, celsius};

/// The version of the protocol.
pub const VERSION: u8 = 1;
/// Counts the times that requests have been added to this version.
pub const REVISION: u8 = 1;

/// The most elements in an array, and the most channels in its wiring.
pub const MAX_ELEMENTS: usize = 1024;
/// The most calibrated frequencies.
pub const MAX_FREQUENCIES: usize = 32;
/// The most corrections: elements times calibrated frequencies.
pub const MAX_CORRECTIONS: usize = 3072;
/// The most nulls in a beam.
pub const MAX_NULLS: usize = beamwright_core::array::MAX_NULLS;
/// The positions in the beam table.
pub const TABLE_SIZE: usize = 121;

/// The most elements in one message.
pub const ELEMENTS_PER_MESSAGE: usize = 24;
/// The most corrections or codes in one message.
pub const CODES_PER_MESSAGE: usize = 96;
/// The most pattern points in one message.
pub const POINTS_PER_MESSAGE: usize = 64;
/// The most registers in one message.
pub const REGISTERS_PER_MESSAGE: usize = 16;
