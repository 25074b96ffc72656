//! A controller on a TCP port, for scripts and for one command after another.

use super::session::Link;
use super::stream::read_some;
use crate::{Error, Result};
use beamwright_firmware::protocol::Request;
use beamwright_firmware::protocol::frame::{MAX_FRAME, Received, Receiver};
use std::collections::VecDeque;
use std::convert::Infallible;
use std::io::{self, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::time::{Duration, Instant};

const TURN: Duration = Duration::from_millis(1);
/// A client that is this far ahead of the controller is read no further for now.
const MOST_UNSENT: usize = 1 << 20;

impl Link {
    /// Passes bytes between the controller and one client at a time, until the controller is lost.
    /// Anyone who can reach `listener` controls the array.
    ///
    /// A client that connects while another is connected is turned away at once, and nothing that
    /// it sent is obeyed. No client gets another's replies.
    pub fn serve(mut self, listener: &TcpListener) -> Result<Infallible> {
        listener.set_nonblocking(true).map_err(Error::failed)?;
        self.line.is_attached = false;
        let mut bridge = Bridge { link: self, listener, clients: VecDeque::new() };
        loop {
            bridge.turn()?;
        }
    }
}

struct Bridge<'a> {
    link: Link,
    listener: &'a TcpListener,
    /// The first is being served. All but the last have left, and their commands wait their turn.
    clients: VecDeque<Client>,
}

impl Bridge<'_> {
    fn turn(&mut self) -> Result<()> {
        self.listen();
        let Some(client) = self.clients.front_mut() else {
            std::thread::sleep(2 * TURN);
            // This lets a timed scan in the simulator go on.
            return self.link.line.transport.receive(TURN).map(drop);
        };
        let piece: Vec<_> = client.unsent.drain(..client.unsent.len().min(MAX_FRAME)).collect();
        if piece.is_empty() && client.has_left {
            self.see_off()?;
            self.clients.pop_front();
            return Ok(());
        }
        self.link.line.transport.send(&piece)?;
        let replies = self.link.line.transport.receive(TURN)?;
        if replies.is_empty() && piece.is_empty() && self.link.sim().is_some() {
            std::thread::sleep(TURN / 4);
        }
        client.pass_on(&replies);
        Ok(())
    }

    fn listen(&mut self) {
        // The newcomer is taken first, so that a client that left before it came is seen to have.
        let newcomer = self.listener.accept().and_then(|(stream, _)| Client::new(stream));
        self.clients.back_mut().into_iter().for_each(Client::read);
        if self.clients.back().is_none_or(|client| client.has_left) {
            self.clients.extend(newcomer);
        }
    }

    /// Clears the line of the replies due to the first client, which may have closed only its
    /// sending half. The reply to a `Hello` marks their end, and its frame drops any unfinished line.
    fn see_off(&mut self) -> Result<()> {
        let timeout = self.link.timeout_of(&Request::Save);
        let (mut receiver, mut reply, mut marks) = (Receiver::default(), Vec::new(), Vec::new());
        let (mut heard, mut reminder) = (Instant::now(), Duration::ZERO);
        while heard.elapsed() < timeout {
            if heard.elapsed() >= reminder {
                marks.push(self.send_mark()?);
                reminder = 2 * reminder + Duration::from_millis(500);
            }
            self.listen();
            for byte in self.link.line.transport.receive(TURN)? {
                heard = Instant::now();
                reply.push(byte);
                match receiver.push(byte) {
                    Some(Received::Frame(frame)) if marks.last() == Some(&frame.sequence) => {
                        return Ok(());
                    }
                    Some(Received::Frame(frame)) if marks.contains(&frame.sequence) => {}
                    Some(_) => self.clients[0].pass_on(&reply),
                    None => continue,
                }
                reply.clear();
            }
        }
        let advice = self.link.endpoint().advice();
        Err(Error::failed(format!("timed out: the controller no longer answers. {advice}")))
    }

    fn send_mark(&mut self) -> Result<u32> {
        // The leap keeps the marks' numbers away from those that clients count up.
        let line = &mut self.link.line;
        line.sequence = line.sequence.wrapping_add(0x9E37_79B9);
        let (mark, hello) = line.frame(&Request::Hello)?;
        line.transport.send(&hello).map(|()| mark)
    }
}

struct Client {
    stream: TcpStream,
    unsent: VecDeque<u8>,
    has_left: bool,
}

impl Client {
    fn new(stream: TcpStream) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.set_nonblocking(true)?;
        stream.set_write_timeout(Some(Duration::from_secs(10)))?;
        Ok(Self { stream, unsent: VecDeque::new(), has_left: false })
    }

    fn read(&mut self) {
        while !self.has_left && self.unsent.len() < MOST_UNSENT {
            match read_some(&mut self.stream) {
                Ok(bytes) if bytes.is_empty() => break,
                Ok(bytes) => self.unsent.extend(bytes),
                Err(_) => self.has_left = true,
            }
        }
    }

    /// A client that does not take its replies still has its commands carried out.
    fn pass_on(&mut self, replies: &[u8]) {
        if replies.is_empty() {
            return;
        }
        let stream = &mut self.stream;
        let written = stream.set_nonblocking(false).and_then(|()| stream.write_all(replies));
        if stream.set_nonblocking(true).and(written).is_err() {
            let _ = stream.shutdown(Shutdown::Write);
        }
    }
}
