//! Requests and replies.

use super::{
    Beam, CODES_PER_MESSAGE, Code, CodedBeam, Cut, Details, ELEMENTS_PER_MESSAGE, Element, Fault,
    Features, Fields, Figures, Header, HornQuery, Mark, REGISTERS_PER_MESSAGE, Scan, SelfTest,
    Status,
};
use beamwright_core::control::Correction;
use heapless::Vec;
use serde::{Deserialize, Serialize};

/// What a host asks. A query, which "asks", changes nothing. Every other request is a command,
/// and is answered with [`Reply::Done`] or [`Reply::Refused`].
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
    /// Asks for the [`Features`]. From now until it restarts, the controller takes frames from
    /// [`encode_attached`](super::frame::encode_attached) on this port.
    Attach,
    /// Asks for the [`Details`].
    Details,
    /// Asks for a [`SelfTest`].
    SelfTest,
    /// Asks what some registers of an ADAR1000 hold.
    Registers {
        /// The chip.
        chip: u16,
        /// The address of the first register.
        first: u16,
        /// The number of registers.
        count: u8,
    },
    /// Turns the transmitter off, starts the chips again if any needs it, and returns to
    /// boresight and to the array's own frequency.
    Preset,
    /// Marks the array that is being loaded.
    Mark(Mark),
    /// The next codes of a beam, with the index of the first element. Index 0 starts a new beam.
    StageCodes(u16, Vec<Code, CODES_PER_MESSAGE>),
    /// Puts the staged codes in force all at once, and tunes to their frequency.
    ApplyCodes(CodedBeam),
    /// Puts the staged codes at a position of the table. They must be for the frequency in force.
    StoreCodes(u8, CodedBeam),
}

impl Request {
    /// Whether this only asks, and so may carry any sequence number.
    pub fn is_query(&self) -> bool {
        matches!(
            self,
            Self::Hello
                | Self::Status
                | Self::Codes(_)
                | Self::Pattern(_)
                | Self::Figures(_)
                | Self::Temperature(_)
                | Self::Horn(_)
                | Self::Attach
                | Self::Details
                | Self::SelfTest
                | Self::Registers { .. }
        )
    }

    /// The requests, from `Begin` to `Commit`, that load an array.
    pub fn load(
        header: &Header,
        element: impl Fn(usize) -> Element,
        corrections: &[Correction],
    ) -> impl Iterator<Item = Self> {
        let count = usize::from(header.elements);
        let elements = (0..count).step_by(ELEMENTS_PER_MESSAGE).map(move |first| {
            Self::Elements(
                first as u16,
                (first..count).take(ELEMENTS_PER_MESSAGE).map(&element).collect(),
            )
        });
        let corrections =
            corrections.chunks(CODES_PER_MESSAGE).enumerate().map(|(index, chunk)| {
                Self::Corrections(
                    (index * CODES_PER_MESSAGE) as u16,
                    chunk.iter().copied().collect(),
                )
            });
        // Built lazily, so that the iterator does not hold two whole requests on the stack.
        let begin = core::iter::once_with(|| Self::Begin(header.clone()));
        begin.chain(elements).chain(corrections).chain(core::iter::once_with(|| Self::Commit))
    }

    /// The requests that stage a beam with these codes, one for each element.
    pub fn stage(codes: &[Code]) -> impl Iterator<Item = Self> {
        Self::stage_each(codes.len(), |n| codes[n])
    }

    pub(crate) fn stage_each(
        count: usize,
        code: impl Fn(usize) -> Code,
    ) -> impl Iterator<Item = Self> {
        (0..count).step_by(CODES_PER_MESSAGE).map(move |first| {
            Self::StageCodes(
                first as u16,
                (first..count).take(CODES_PER_MESSAGE).map(&code).collect(),
            )
        })
    }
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
    /// What the controller has room for.
    Features(Features),
    /// The rest of the controller's state.
    Details(Details),
    /// What reading the chips back has shown.
    SelfTest(SelfTest),
    /// The values of the registers.
    Registers(Vec<u8, REGISTERS_PER_MESSAGE>),
}
