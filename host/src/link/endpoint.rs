//! The ways that bytes reach a controller.

use super::qemu::Qemu;
use crate::sim::Sim;
use crate::{Error, Result};
use std::fmt;
use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

const BAUD: u32 = 115_200;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

/// Where a controller is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The firmware library in this process, driving chip models.
    Sim,
    /// A board image in QEMU; without a path, the one that `firmware/build` left in the checkout.
    Qemu(Option<PathBuf>),
    /// A serial port.
    Serial(String),
    /// `HOST:PORT` of a serial-to-network bridge, or of `device serve`.
    Tcp(String),
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.to_lowercase();
        match (lower.as_str(), lower.strip_prefix("tcp://")) {
            ("sim", _) => Ok(Self::Sim),
            ("qemu", _) => Ok(Self::Qemu(None)),
            (_, Some(address))
                if address
                    .rsplit_once(':')
                    .is_some_and(|(_, port)| port.parse::<u16>().is_ok()) =>
            {
                Ok(Self::Tcp(address.into()))
            }
            _ if !text.contains("://")
                && (text.contains(['/', '\\']) || lower.starts_with("com")) =>
            {
                Ok(Self::Serial(text.into()))
            }
            _ => Err(Error::input(format!(
                "`{text}` is not a target; write sim, qemu, a serial port such as /dev/ttyUSB0 or COM3, or tcp://HOST:PORT"
            ))),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sim => f.write_str("sim"),
            Self::Qemu(_) => f.write_str("qemu"),
            Self::Serial(port) => f.write_str(port),
            Self::Tcp(address) => write!(f, "tcp://{address}"),
        }
    }
}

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
    Serial(Box<dyn serialport::SerialPort>),
    Tcp(TcpStream),
}

const SERIAL_ADVICE: &str = "Check that the board is powered and flashed, that the adapter is plugged in and not in use, \
    and that its TX goes to the board's RX and its RX to the board's TX, with a common ground (115200 baud, 8N1)";
const TCP_ADVICE: &str = "Check the address, that the bridge or `device serve` is running, and that no other client holds it";

impl Endpoint {
    pub(crate) fn open(target: &Target) -> Result<Self> {
        let unreachable = |cause: &dyn fmt::Display, advice| {
            Error::failed(format!("cannot open {target}: {cause}. {advice}"))
        };
        match target {
            Target::Sim => Ok(Self::Sim(Box::new(Sim::new()))),
            Target::Qemu(image) => Qemu::start(image.as_deref(), &[]).map(Self::Qemu),
            Target::Serial(port) => serialport::new(port, BAUD)
                .open()
                .map(Self::Serial)
                .map_err(|cause| unreachable(&cause, SERIAL_ADVICE)),
            Target::Tcp(address) => {
                connect(address).map(Self::Tcp).map_err(|cause| unreachable(&cause, TCP_ADVICE))
            }
        }
    }

    /// What to try when there is no answer.
    pub(super) fn advice(&self) -> &'static str {
        match self {
            Self::Sim(_) | Self::Qemu(_) => {
                "Check that the image is the one that firmware/build makes"
            }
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
            Self::Serial(port) => port
                .set_timeout(CONNECT_TIMEOUT)
                .map_err(io::Error::from)
                .and_then(|()| port.write_all(bytes)),
            Self::Tcp(stream) => stream.write_all(bytes),
        }
        .map_err(|cause| self.lost(cause))
    }

    fn receive(&mut self, wait: Duration) -> Result<Vec<u8>> {
        let wait = wait.max(Duration::from_millis(1));
        match self {
            Self::Sim(sim) => Ok(sim.receive()),
            Self::Qemu(qemu) => qemu.receive(wait),
            Self::Serial(port) => {
                port.set_timeout(wait).map_err(io::Error::from).and_then(|()| read_some(port))
            }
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
    stream.set_write_timeout(Some(CONNECT_TIMEOUT))?;
    Ok(stream)
}

/// One read, in which a time-out gives nothing and the end of the stream is an error.
pub(super) fn read_some(from: &mut impl Read) -> io::Result<Vec<u8>> {
    use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
    let mut buffer = [0; 1024];
    match from.read(&mut buffer) {
        Ok(0) => Err(io::Error::other("the connection was closed")),
        Ok(count) => Ok(buffer[..count].to_vec()),
        Err(cause) if matches!(cause.kind(), TimedOut | WouldBlock | Interrupted) => Ok(Vec::new()),
        Err(cause) => Err(cause),
    }
}
