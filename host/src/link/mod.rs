//! Talking to a controller: real, emulated or simulated.
//!
//! ```
//! use beamwright::array::Array;
//! use beamwright::link::{Link, Target};
//! use beamwright_firmware::protocol::{Heading, Request};
//!
//! let text = "frequency = '10 GHz'\ngeometry = { kind = 'linear', nx = 2, dx = '0.5 lambda' }";
//! let mut link = Link::open(&Target::Sim)?;
//! link.load(&Array::parse(text, "pair.toml".as_ref())?)?;
//! link.command(&Request::Steer(Heading { theta: 30_000_000, phi: 0 }.into()))?;
//! assert_eq!(link.codes(2)?[0].phase, 32);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod bridge;
mod endpoint;
mod qemu;
mod upload;

pub(crate) use bridge::serve;
pub use endpoint::Target;
pub(crate) use endpoint::{Endpoint, Transport};
#[cfg(test)]
pub(crate) use qemu::Qemu;
pub(crate) use upload::{is_in_reach, load_requests, radiator, single_precision, wire_beam};

use crate::{Error, Result};
use beamwright_core::{Complex64, Frequency};
use beamwright_firmware::protocol::frame::{self, Received, Receiver};
use beamwright_firmware::protocol::{
    Code, Cut, Fault, Fields, Figures, Heading, MAX_ELEMENTS, POINTS_PER_MESSAGE, Reply, Request,
    Restart, Status, VERSION,
};
use std::time::{Duration, Instant};

/// A conversation with one controller. A lost or damaged frame is sent again, and the
/// controller sees to it that a command is carried out only once.
pub struct Link {
    transport: Box<dyn Transport>,
    receiver: Receiver,
    sequence: u32,
}

impl Link {
    /// Connects to `target`, starting it first if it is the simulator or the emulator.
    pub fn open(target: &Target) -> Result<Self> {
        Self::over(Endpoint::open(target)?)
    }

    pub(crate) fn over(transport: impl Transport) -> Result<Self> {
        // Any number will do for a query, as long as no reply left on the line is likely to have it.
        let sequence = std::process::id().wrapping_mul(0x9E37_79B9);
        let mut link =
            Self { transport: Box::new(transport), receiver: Receiver::default(), sequence };
        let Reply::Hello(sequence) = link.ask(&Request::Hello)? else { return Err(unexpected()) };
        link.sequence = sequence;
        Ok(link)
    }

    /// The controller with its chip models, if it is simulated.
    pub(crate) fn sim(&mut self) -> Option<&mut crate::sim::Sim> {
        match self.transport.endpoint() {
            Endpoint::Sim(sim) => Some(sim),
            _ => None,
        }
    }

    /// Whether the controller ends with this process.
    pub(crate) fn is_temporary(&mut self) -> bool {
        matches!(self.transport.endpoint(), Endpoint::Sim(_) | Endpoint::Qemu(_))
    }

    /// Sends a request and returns its reply. A refusal is an error.
    pub fn ask(&mut self, request: &Request) -> Result<Reply> {
        match self.exchange(request)? {
            Reply::Refused(fault) => Err(self.refusal(fault)),
            reply => Ok(reply),
        }
    }

    /// Sends a command.
    pub fn command(&mut self, request: &Request) -> Result<()> {
        if self.ask(request)? == Reply::Done { Ok(()) } else { Err(unexpected()) }
    }

    /// The controller's state.
    pub fn status(&mut self) -> Result<Status> {
        let Reply::Status(status) = self.ask(&Request::Status)? else { return Err(unexpected()) };
        Ok(status)
    }

    /// The codes in force for the first `elements` elements.
    pub fn codes(&mut self, elements: usize) -> Result<Vec<Code>> {
        let mut codes = Vec::with_capacity(elements);
        while codes.len() < elements {
            match self.ask(&Request::Codes(codes.len() as u16))? {
                Reply::Codes(more) if !more.is_empty() => codes.extend(more),
                _ => return Err(unexpected()),
            }
        }
        codes.truncate(elements);
        Ok(codes)
    }

    /// The controller's own pattern in `count` directions, `step` millionths of a degree apart.
    pub(crate) fn pattern(
        &mut self,
        start: Heading,
        step: i32,
        count: usize,
    ) -> Result<Vec<(Heading, Complex64)>> {
        let mut points = Vec::with_capacity(count);
        while points.len() < count {
            let start = Heading { theta: start.theta + step * points.len() as i32, ..start };
            let cut =
                Cut { start, step, count: (count - points.len()).min(POINTS_PER_MESSAGE) as u8 };
            match self.ask(&Request::Pattern(cut))? {
                Reply::Pattern(fields) if fields.len() == usize::from(cut.count) => {
                    points.extend(cut.headings().zip(complex_fields(&fields)));
                }
                _ => return Err(unexpected()),
            }
        }
        Ok(points)
    }

    /// The controller's own figures for the cut at `phi` millionths of a degree.
    pub(crate) fn figures(&mut self, phi: i32) -> Result<Figures> {
        let Reply::Figures(figures) = self.ask(&Request::Figures(phi))? else {
            return Err(unexpected());
        };
        Ok(figures)
    }

    /// The frequency of the array in force.
    pub(crate) fn frequency(&mut self) -> Result<Frequency> {
        Frequency::from_hz(self.status()?.frequency_hz).map_err(|_| self.refusal(Fault::NoArray))
    }

    /// The number and the temperature code of each chip that feeds an element.
    pub(crate) fn temperatures(&mut self) -> Result<Vec<(u16, u8)>> {
        let mut codes = Vec::new();
        for chip in 0..(MAX_ELEMENTS / 4) as u16 {
            match self.exchange(&Request::Temperature(chip))? {
                Reply::Temperature(code) => codes.push((chip, code)),
                Reply::Refused(Fault::OutOfRange) => {}
                Reply::Refused(fault @ Fault::SensorTimeout) => {
                    return Err(self.refusal(fault).at(format!("chip {chip}")));
                }
                Reply::Refused(fault) => return Err(self.refusal(fault)),
                _ => return Err(unexpected()),
            }
        }
        Ok(codes)
    }

    /// Restarts the controller. It answers again once it is up.
    pub(crate) fn restart(&mut self, how: Restart) -> Result<()> {
        if how == Restart::Hang && matches!(self.transport.endpoint(), Endpoint::Qemu(_)) {
            return Err(Error::input(
                "QEMU does not emulate the watchdog, so nothing would end the hang",
            ));
        }
        self.command(&Request::Restart(how))
    }

    /// Sends a request until it is answered, waiting longer each time.
    pub(crate) fn exchange(&mut self, request: &Request) -> Result<Reply> {
        let (sequence, mut buffer) = (self.sequence, [0; frame::MAX_FRAME]);
        self.sequence = sequence.wrapping_add(1);
        let bytes = frame::encode(sequence, request, &mut buffer).map_err(Error::input)?;

        let (mut wait, patience) = timing(request);
        // An emulator is as slow as the machine is busy.
        let patience = if self.is_temporary() { 4 * patience } else { patience };
        let mut waited = Duration::ZERO;
        while waited < patience {
            self.transport.send(bytes)?;
            if let Some(reply) = self.await_reply(sequence, wait)? {
                return Ok(reply);
            }
            waited += wait;
            wait = wait.mul_f64(1.3);
        }
        Err(Error::failed(format!(
            "timed out: no answer in {} s. {}",
            waited.as_secs(),
            self.transport.endpoint().advice()
        )))
    }

    fn await_reply(&mut self, sequence: u32, wait: Duration) -> Result<Option<Reply>> {
        let deadline = Instant::now() + wait;
        let mut reply = None;
        while let (None, Some(left)) = (&reply, deadline.checked_duration_since(Instant::now())) {
            let bytes = self.transport.receive(left)?;
            if bytes.is_empty() {
                break;
            }
            for byte in bytes {
                let Some(Received::Frame(frame)) = self.receiver.push(byte) else { continue };
                if frame.version != VERSION {
                    return Err(Error::failed(format!(
                        "the controller speaks protocol {} and this tool speaks {VERSION}; flash the image of this release",
                        frame.version
                    )));
                }
                if frame.sequence == sequence {
                    reply = Some(frame.message().map_err(|_| unexpected())?);
                }
            }
        }
        Ok(reply)
    }

    fn refusal(&mut self, fault: Fault) -> Error {
        let message = format!("the controller refused: {fault}");
        match fault {
            Fault::NoArray if self.is_temporary() => Error::input(format!(
                "{message}. This target starts afresh for each command: add --array FILE, or keep one running with `device serve`"
            )),
            Fault::NoArray => Error::input(format!("{message}; run `device load` first")),
            Fault::Bus
            | Fault::BeamUnknown
            | Fault::Flash
            | Fault::SensorTimeout
            | Fault::Stale
            | Fault::Version
            | Fault::Malformed => Error::failed(message),
            _ => Error::input(message),
        }
    }
}

pub(crate) fn complex_fields(fields: &Fields) -> impl Iterator<Item = Complex64> {
    fields.iter().map(|&[re, im]| Complex64::new(re.into(), im.into()))
}

/// The first wait for a reply, and how long to keep trying.
fn timing(request: &Request) -> (Duration, Duration) {
    let (first_ms, patience_s) = match request {
        // These can erase flash, recompute the whole table or scan a very fine pattern.
        Request::Save
        | Request::Forget
        | Request::Commit
        | Request::Tune(_)
        | Request::Figures(_) => (1000, 30),
        Request::Steer(beam) if !beam.nulls.is_empty() => (1000, 30),
        Request::Hello => (150, 3),
        _ => (150, 5),
    };
    (Duration::from_millis(first_ms), Duration::from_secs(patience_s))
}

fn unexpected() -> Error {
    Error::failed(
        "the reply does not fit the request; check that TX is not looped back to RX, and that the firmware is of this release",
    )
}
