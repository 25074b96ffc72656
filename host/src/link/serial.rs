//! A serial port that may go away and come back, as one on USB does when the controller restarts.

use super::stream::read_some;
use serialport::SerialPort;
use std::io::{self, Write};
use std::time::{Duration, Instant};

const BAUD: u32 = 115_200;
/// How long a port may be away.
const ABSENCE: Duration = Duration::from_secs(5);

pub(crate) struct Serial {
    name: String,
    port: Option<Box<dyn SerialPort>>,
}

impl Serial {
    pub(super) fn open(name: &str) -> io::Result<Self> {
        Ok(Self { name: name.into(), port: Some(serialport::new(name, BAUD).open()?) })
    }

    pub(super) fn send(&mut self, bytes: &[u8], timeout: Duration) -> io::Result<()> {
        self.attempt(timeout, |port| port.write_all(bytes))
    }

    pub(super) fn receive(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        self.attempt(wait, read_some)
    }

    /// If the port has gone, whatever was under way is lost, as on a bad line.
    fn attempt<T: Default>(
        &mut self,
        timeout: Duration,
        work: impl FnOnce(&mut Box<dyn SerialPort>) -> io::Result<T>,
    ) -> io::Result<T> {
        let outcome = match &mut self.port {
            Some(port) => port.set_timeout(timeout).map_err(Into::into).and_then(|()| work(port)),
            None => Err(io::Error::other("the port has gone")),
        };
        match outcome {
            Err(cause) if cause.kind() != io::ErrorKind::TimedOut => {
                self.reopen().then(T::default).ok_or(cause)
            }
            outcome => outcome,
        }
    }

    fn reopen(&mut self) -> bool {
        // While the old port is open, the new one would get another name.
        self.port = None;
        let deadline = Instant::now() + ABSENCE;
        while self.port.is_none() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(100));
            self.port = serialport::new(&self.name, BAUD).open().ok();
        }
        self.port.is_some()
    }
}
