//! Where a controller is.

use crate::{Error, Result};
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

/// Where a controller is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The firmware library in this process, driving chip models.
    Sim,
    /// A board image in QEMU; without a path, the one that [`BoardImage::find`](super::BoardImage::find) finds.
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
