//! A controller that outlives one command.

use crate::Desk;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

/// `device serve` on a free local port, stopped when this is dropped.
pub struct Server {
    child: Child,
    /// Its `HOST:PORT`.
    pub address: String,
}

impl Server {
    /// Starts it with these further arguments.
    pub fn start(desk: &Desk, arguments: &str) -> Self {
        let mut command = desk.command();
        command
            .args("device serve --listen 127.0.0.1:0".split(' '))
            .args(arguments.split_whitespace());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        let address = lines.find_map(|line| Some(line.split_once("tcp://")?.1.to_owned()));
        Self { child, address: address.expect("the server names its address") }
    }

    /// The `device` command `action` for this server.
    pub fn device(&self, action: &str) -> String {
        format!("device {action} --target tcp://{}", self.address)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
