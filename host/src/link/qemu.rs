//! The board image in QEMU, with USART3 on its standard streams.

use super::image::BoardImage;
use super::stream::read_some;
use crate::{Error, Result};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const PROGRAM: &str = "qemu-system-arm";

/// A running emulator, stopped when this is dropped.
pub(crate) struct Qemu {
    child: Child,
    /// Stops QEMU if this process is killed.
    minder: Option<Child>,
    output: mpsc::Receiver<Vec<u8>>,
    complaints: std::fs::File,
}

impl Qemu {
    pub(crate) fn start(image: Option<&Path>, extra_arguments: &[&str]) -> Result<Self> {
        let image = image.map_or_else(BoardImage::find, BoardImage::open)?;
        Self::spawn(image.path(), extra_arguments).map_err(|cause| {
            Error::failed(format!(
                "cannot start {PROGRAM}: {cause}. Install QEMU (on Debian, the package {PROGRAM})"
            ))
        })
    }

    fn spawn(image: &Path, extra_arguments: &[&str]) -> io::Result<Self> {
        let complaints = tempfile::tempfile()?;
        let mut child = Command::new(PROGRAM)
            .args("-M netduinoplus2 -display none -monitor none -serial null -serial null -serial stdio".split(' '))
            .args(extra_arguments)
            .arg("-kernel")
            .arg(image)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(complaints.try_clone()?)
            .spawn()?;
        let (sender, output) = mpsc::channel();
        if let Some(mut stdout) = child.stdout.take() {
            std::thread::spawn(move || {
                while read_some(&mut stdout).is_ok_and(|bytes| sender.send(bytes).is_ok()) {}
            });
        }
        Ok(Self { minder: mind(&child), child, output, complaints })
    }

    pub(super) fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let written = self.child.stdin.as_mut().is_some_and(|stdin| stdin.write_all(bytes).is_ok());
        if written { Ok(()) } else { Err(self.stopped()) }
    }

    pub(super) fn receive(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        match self.output.recv_timeout(wait) {
            Ok(bytes) => Ok(bytes),
            Err(RecvTimeoutError::Timeout) => Ok(Vec::new()),
            Err(RecvTimeoutError::Disconnected) => Err(self.stopped()),
        }
    }

    fn stopped(&mut self) -> io::Error {
        let mut complaints = String::new();
        let _ =
            self.complaints.rewind().and_then(|()| self.complaints.read_to_string(&mut complaints));
        io::Error::other(format!(
            "QEMU stopped ({})",
            complaints.lines().next().unwrap_or("with no message")
        ))
    }
}

impl Drop for Qemu {
    fn drop(&mut self) {
        for process in self.minder.iter_mut().chain([&mut self.child]) {
            // Either fails only if the process has already gone.
            let _ = process.kill();
            let _ = process.wait();
        }
    }
}

/// QEMU outlives the end of its input. A shell that waits on a pipe from this process does not.
fn mind(qemu: &Child) -> Option<Child> {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("read _; kill {}", qemu.id())]);
    shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    cfg!(unix).then(|| shell.spawn().ok())?
}
