//! A conversation with one controller, which notices if the controller restarts.

use super::endpoint::{Endpoint, Transport};
use super::line::{Line, unexpected};
use super::target::Target;
use super::tile::Held;
use crate::sim::Sim;
use crate::{Error, Result};
use beamwright_firmware::protocol::{Fault, Features, Reply, Request};
use std::time::Duration;

/// How long [`Link::open`] lets a controller be silent.
pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(15);
/// How many times as long the requests may take that erase flash or compute a great deal.
const SLOW_REQUESTS: u32 = 8;
/// An emulator is as slow as the machine is busy.
const EMULATORS: u32 = 4;

/// A conversation with one controller.
///
/// A lost or damaged frame is sent again, and a command is carried out only once. If the controller
/// restarts, and so loses its array, frequency and table, the next call fails with
/// [`Error::Restarted`]. Calls after that work with the controller as it then is.
pub struct Link {
    pub(super) line: Line,
    pub(super) held: Option<Held>,
    timeout: Duration,
    /// Whether the controller has been greeted since its latest known start.
    is_greeted: bool,
    /// `None` for the first firmware, which cannot tell.
    features: Option<Features>,
}

impl Link {
    /// Connects to `target`, starting it first if it is the simulator or the emulator.
    pub fn open(target: &Target) -> Result<Self> {
        Self::open_with_timeout(target, DEFAULT_TIMEOUT)
    }

    /// The same, giving up on a controller that is silent for `timeout`. Saving, loading, retuning,
    /// nulls and figures get eight times as long.
    pub fn open_with_timeout(target: &Target, timeout: Duration) -> Result<Self> {
        Self::greeting(Endpoint::open(target)?, timeout)
    }

    #[cfg(test)]
    pub(crate) fn over(transport: impl Transport) -> Result<Self> {
        Self::greeting(transport, DEFAULT_TIMEOUT)
    }

    /// A new conversation over the same line, as after a lost connection.
    #[cfg(test)]
    pub(crate) fn reconnect(&mut self) -> Result<()> {
        self.line.sequence = self.line.sequence.wrapping_mul(0x9E37_79B9);
        self.greet()
    }

    fn greeting(transport: impl Transport, timeout: Duration) -> Result<Self> {
        let line = Line::new(transport);
        let mut link = Self { line, held: None, timeout, is_greeted: false, features: None };
        link.greet()?;
        Ok(link)
    }

    fn greet(&mut self) -> Result<()> {
        let timeout = self.timeout_of(&Request::Hello);
        self.line.is_attached = false;
        self.features = match self.line.ask(&Request::Attach, false, timeout)?.reply {
            Reply::Features(features) => Some(features),
            Reply::Refused(Fault::Malformed) => None,
            _ => return Err(unexpected()),
        };
        self.line.is_attached = self.features.is_some();
        self.line.sequence = match self.line.ask(&Request::Hello, false, timeout)?.reply {
            Reply::Hello(sequence) => sequence,
            Reply::Refused(Fault::Restarted) => return Err(restarted()),
            _ => return Err(unexpected()),
        };
        if self.features.is_none() && self.line.sequence == 0 {
            // The first firmware shows a restart only by numbering its commands from 0 again.
            // This one is refused, but it counts.
            self.line.ask(&Request::Recall(u8::MAX), false, timeout)?;
        }
        self.is_greeted = true;
        Ok(())
    }

    /// What the firmware can hold, or `None` for the first firmware, which cannot tell.
    pub fn features(&self) -> Option<&Features> {
        self.features.as_ref()
    }

    /// Refuses `feature`, which the first firmware lacks, if that is what the controller runs.
    pub(crate) fn require(&self, feature: &str) -> Result<()> {
        self.features.as_ref().map(drop).ok_or_else(|| {
            Error::Unsupported(format!(
                "the controller's firmware lacks {feature}; flash the image of this release"
            ))
        })
    }

    /// Whether the controller ends with this link, as the simulator and the emulator do.
    pub fn is_temporary(&mut self) -> bool {
        matches!(self.endpoint(), Endpoint::Sim(_) | Endpoint::Qemu(_))
    }

    pub(crate) fn endpoint(&mut self) -> &mut Endpoint {
        self.line.transport.endpoint()
    }

    /// The controller with its chip models, if it is simulated.
    pub(crate) fn sim(&mut self) -> Option<&mut Sim> {
        match self.endpoint() {
            Endpoint::Sim(sim) => Some(sim),
            _ => None,
        }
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

    /// Sends a request and returns its reply, which may be a refusal.
    pub(crate) fn exchange(&mut self, request: &Request) -> Result<Reply> {
        if !self.is_greeted {
            self.greet()?;
        }
        let (is_first_firmware, timeout) = (self.features.is_none(), self.timeout_of(request));
        if is_first_firmware && *request == Request::Transmit(true) {
            self.exchange(&Request::Hello)?;
        }
        let answer = self.line.ask(request, is_first_firmware, timeout)?;
        let has_restarted = answer.reply == Reply::Refused(Fault::Restarted)
            || (is_first_firmware && answer.found_fresh);
        self.is_greeted = !has_restarted && !matches!(request, Request::Restart(_));
        match request {
            _ if !has_restarted => Ok(answer.reply),
            Request::Restart(_) => Ok(Reply::Done),
            Request::Transmit(true) if is_first_firmware => {
                self.command(&Request::Transmit(false)).and(Err(restarted()))
            }
            _ => Err(restarted()),
        }
    }

    pub(super) fn timeout_of(&mut self, request: &Request) -> Duration {
        let is_slow = match request {
            Request::Save | Request::Forget | Request::Commit => true,
            Request::Tune(_) | Request::Preset | Request::Figures(_) => true,
            Request::ApplyCodes(_) => true,
            Request::Steer(beam) => !beam.nulls.is_empty(),
            _ => false,
        };
        let times = if is_slow { SLOW_REQUESTS } else { 1 };
        self.timeout.saturating_mul(if self.is_temporary() { EMULATORS * times } else { times })
    }

    pub(super) fn refusal(&mut self, fault: Fault) -> Error {
        let message = format!("the controller refused: {fault}");
        match fault {
            Fault::NoArray if self.is_temporary() => Error::argument(
                "array",
                "none is loaded, and this target starts afresh each time; `device serve` keeps one running",
            ),
            Fault::NoArray => Error::input(format!("{message}; run `device load` first")),
            Fault::DesktopOnly | Fault::NullsInTable | Fault::NullsInTile => needs_array(fault),
            Fault::StaleCodes => Error::input(format!(
                "{message}. Load the array again, and tune before forming beams"
            )),
            Fault::Malformed => {
                Error::Unsupported(format!("{message}; flash the image of this release"))
            }
            Fault::Bus
            | Fault::BeamUnknown
            | Fault::Flash
            | Fault::SensorTimeout
            | Fault::Stale
            | Fault::Version => Error::failed(message),
            _ => Error::input(message),
        }
    }
}

/// The refusal of a beam that only the desktop could compute, for this `reason`.
pub(super) fn needs_array(reason: impl std::fmt::Display) -> Error {
    let cause = format!(
        "give the array that the controller holds, so that this computer can make the codes ({reason})"
    );
    Error::argument("assume_loaded", cause)
}

fn restarted() -> Error {
    Error::Restarted(
        "the controller restarted before the command was complete. Its transmitter is off, and it holds \
         its saved set-up, if any; its status tells why it restarted"
            .into(),
    )
}
