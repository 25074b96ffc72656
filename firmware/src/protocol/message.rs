//! Requests and replies.

use super::{
    Beam, CODES_PER_MESSAGE, Code, Cut, ELEMENTS_PER_MESSAGE, Element, Fault, Fields, Figures,
    Header, HornQuery, Scan, Status,
};
use beamwright_core::control::Correction;
use heapless::Vec;
use serde::{Deserialize, Serialize};

/// What a host asks. A query, up to [`Horn`](Self::Horn), changes nothing. Every other request is a
/// command, and is answered with [`Reply::Done`] or [`Reply::Refused`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Request {
    /// Asks for the sequence number that the next command should carry.
    Hello,
    /// Asks for the [`Status`].
    Status,
    /// Asks for the codes in force, from this element on.
    Codes(u16),
    /// Asks for the complex pattern of the beam in force.
    Pattern(Cut),
    /// Asks for the [`Figures`] of the cut at this φ, in millionths of a degree.
    Figures(i32),
    /// Asks for the temperature code of this chip.
    Temperature(u16),
    /// Asks for the directivity and the pattern of a horn.
    Horn(HornQuery),
    /// Starts to load an array. The one in force stays until [`Commit`](Self::Commit).
    Begin(Header),
    /// The next elements, with the index of the first.
    Elements(u16, Vec<Element, ELEMENTS_PER_MESSAGE>),
    /// The next corrections, with the index of the first: all elements at the first calibrated
    /// frequency, then all at the second, and so on.
    Corrections(u16, Vec<Correction, CODES_PER_MESSAGE>),
    /// Starts the chips and puts the loaded array in force: at boresight, with an empty beam
    /// table and the transmitter off.
    Commit,
    /// Forms a beam.
    Steer(Beam),
    /// Changes the frequency, in hertz, and recomputes the beam and the beam table.
    Tune(f64),
    /// Turns the transmitter on or off.
    Transmit(bool),
    /// Sets codes directly, from this element on. The other elements keep theirs.
    SetCodes(u16, Vec<Code, CODES_PER_MESSAGE>),
    /// Puts a beam without nulls at a position of the table.
    Store(u8, Beam),
    /// Empties the table.
    ClearTable,
    /// Forms the beam at a position of the table.
    Recall(u8),
    /// Starts a scan at its first beam, or stops it. Any other beam command also stops it.
    Scan(Option<Scan>),
    /// Moves the scan to its next beam.
    Step,
    /// Saves the array, its calibration and the table in flash.
    Save,
    /// Empties the saved set-up.
    Forget,
    /// Restarts the controller after replying.
    Restart(Restart),
}

/// A way to restart. All but the first rehearse a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Restart {
    /// An orderly reset.
    Reset,
    /// A panic.
    Panic,
    /// A processor fault.
    Fault,
    /// A hang, which the watchdog ends.
    Hang,
}

/// What the controller answers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reply {
    /// The command was carried out.
    Done,
    /// The request was not carried out.
    Refused(Fault),
    /// The sequence number for the next command.
    Hello(u32),
    /// The controller's state.
    Status(Status),
    /// As many codes as fit, up to the last element.
    Codes(Vec<Code, CODES_PER_MESSAGE>),
    /// The array factor times the element's pattern, not normalised.
    Pattern(Fields),
    /// The figures of a cut.
    Figures(Figures),
    /// The raw code of an ADAR1000's temperature sensor.
    Temperature(u8),
    /// A horn's directivity as a ratio, and its pattern, which is 1 on the axis.
    Horn(f32, Fields),
}
