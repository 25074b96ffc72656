//! The ways that bytes reach a controller.

use super::qemu::Qemu;
#[cfg(feature = "serial")]
use super::serial::Serial;
use super::stream::read_some;
use super::target::Target;
use crate::sim::Sim;
use crate::{Error, Result};
use std::fmt::Display;
use std::io::{self, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
/// A controller on USB takes no bytes while it is busy.
const WRITE_TIMEOUT: Duration = Duration::from_secs(30);

#[cfg(feature = "serial")]
const SERIAL_ADVICE: &str = "Check that the board is powered and flashed, and that its cable is plugged in and not in \
    use. An adapter's TX goes to the board's RX and its RX to the board's TX, with a common ground (115200 baud, 8N1)";
const TCP_ADVICE: &str = "Check the address, that the bridge or `device serve` is running, and that no other client holds it";

/// A stream of bytes to and from a controller.
pub(crate) trait Transport: Send + 'static {
    fn send(&mut self, bytes: &[u8]) -> Result<()>;

    /// What has arrived, or nothing if the line stays silent for `wait`.
    fn receive(&mut self, wait: Duration) -> Result<Vec<u8>>;

    /// The endpoint at the far end.
    fn endpoint(&mut self) -> &mut Endpoint;
}

/// An open [`Target`].
pub(crate) enum Endpoint {
    Sim(Box<Sim>),
    Qemu(Qemu),
    #[cfg(feature = "serial")]
    Serial(Serial),
    Tcp(TcpStream),
}

impl Endpoint {
    pub(crate) fn open(target: &Target) -> Result<Self> {
        let unreachable = |cause: &dyn Display, advice| {
            Error::failed(format!("cannot open {target}: {cause}. {advice}"))
        };
        match target {
            Target::Sim => Ok(Self::Sim(Box::new(Sim::new()))),
            Target::Qemu(image) => Qemu::start(image.as_deref(), &[]).map(Self::Qemu),
            #[cfg(feature = "serial")]
            Target::Serial(port) => Serial::open(port)
                .map(Self::Serial)
                .map_err(|cause| unreachable(&cause, SERIAL_ADVICE)),
            #[cfg(not(feature = "serial"))]
            Target::Serial(port) => Err(Error::Unsupported(format!(
                "cannot open {port}: this build of the library lacks the feature `serial`"
            ))),
            Target::Tcp(address) => {
                connect(address).map(Self::Tcp).map_err(|cause| unreachable(&cause, TCP_ADVICE))
            }
        }
    }

    /// What to try when there is no answer.
    pub(super) fn advice(&self) -> &'static str {
        match self {
            Self::Sim(_) | Self::Qemu(_) => "Check that the image is Beamwright's board image",
            #[cfg(feature = "serial")]
            Self::Serial(_) => SERIAL_ADVICE,
            Self::Tcp(_) => TCP_ADVICE,
        }
    }

    fn lost(&self, cause: io::Error) -> Error {
        Error::failed(format!("lost the controller: {cause}. {}", self.advice()))
    }
}

impl Transport for Endpoint {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        match self {
            Self::Sim(sim) => {
                sim.send(bytes);
                Ok(())
            }
            Self::Qemu(qemu) => qemu.send(bytes),
            #[cfg(feature = "serial")]
            Self::Serial(port) => port.send(bytes, WRITE_TIMEOUT),
            Self::Tcp(stream) => stream.write_all(bytes),
        }
        .map_err(|cause| self.lost(cause))
    }

    fn receive(&mut self, wait: Duration) -> Result<Vec<u8>> {
        let wait = wait.max(Duration::from_millis(1));
        match self {
            Self::Sim(sim) => Ok(sim.receive()),
            Self::Qemu(qemu) => qemu.receive(wait),
            #[cfg(feature = "serial")]
            Self::Serial(port) => port.receive(wait),
            Self::Tcp(stream) => {
                stream.set_read_timeout(Some(wait)).and_then(|()| read_some(stream))
            }
        }
        .map_err(|cause| self.lost(cause))
    }

    fn endpoint(&mut self) -> &mut Endpoint {
        self
    }
}

fn connect(address: &str) -> io::Result<TcpStream> {
    let mut outcome = Err(io::Error::other("the name has no address"));
    for address in address.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_TIMEOUT));
    }
    let stream = outcome?;
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
    Ok(stream)
}
