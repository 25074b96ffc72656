//! Requests and replies over a line that may lose or damage frames.
//!
//! A controller answers in order. So a request that is not answered in time is followed by a
//! `Hello`, and sent again only if that is answered first. A slow request is never run twice.

use super::endpoint::Transport;
use crate::{Error, Result};
use beamwright_firmware::protocol::frame::{self, MAX_FRAME, Received, Receiver};
use beamwright_firmware::protocol::{Reply, Request, VERSION};
use std::time::{Duration, Instant};

const FIRST_WAIT: Duration = Duration::from_millis(150);
/// Enquiries pile up in a busy controller's buffer, so they get rarer, down to one in this time.
const LONGEST_WAIT: Duration = Duration::from_secs(4);
const MOST_ATTEMPTS: usize = 20;

/// A request's reply, and what the controller said around it.
pub(super) struct Answer {
    pub(super) reply: Reply,
    /// Whether any `Hello` on the way found the controller without a command since its start.
    pub(super) found_fresh: bool,
}

pub(super) struct Line {
    pub(super) transport: Box<dyn Transport>,
    receiver: Receiver,
    /// The number of the next frame.
    pub(super) sequence: u32,
    /// Whether frames ask to be refused if the controller has restarted since `Attach`.
    pub(super) is_attached: bool,
}

impl Line {
    pub(super) fn new(transport: impl Transport) -> Self {
        Self {
            transport: Box::new(transport),
            receiver: Receiver::default(),
            // Any number will do for a query, if no reply left on the line is likely to have it.
            sequence: std::process::id().wrapping_mul(0x9E37_79B9),
            is_attached: false,
        }
    }

    /// Gives `request` the next number, and returns that and its frame.
    pub(super) fn frame(&mut self, request: &Request) -> Result<(u32, Vec<u8>)> {
        let (sequence, buffer) = (self.sequence, &mut [0; MAX_FRAME]);
        self.sequence = sequence.wrapping_add(1);
        let bytes = match self.is_attached {
            true => frame::encode_attached(sequence, request, buffer),
            false => frame::encode(sequence, request, buffer),
        };
        Ok((sequence, bytes.map_err(Error::input)?.to_vec()))
    }

    /// Sends `request`, close behind a `Hello` if it is `heralded`, until it is answered or the
    /// line has been silent for `timeout`.
    pub(super) fn ask(
        &mut self,
        request: &Request,
        heralded: bool,
        timeout: Duration,
    ) -> Result<Answer> {
        let first = self.sequence;
        let mut bytes = if heralded { self.frame(&Request::Hello)?.1 } else { Vec::new() };
        let (sequence, frame) = self.frame(request)?;
        bytes.extend(frame);

        let mut found_fresh = false;
        for _ in 0..MOST_ATTEMPTS {
            self.transport.send(&bytes)?;
            let first_behind = self.sequence;
            let (mut wait, mut waited, mut is_lost) = (FIRST_WAIT, Duration::ZERO, false);
            while !is_lost {
                let replies = self.listen(wait)?;
                if replies.is_empty() {
                    waited += wait;
                    wait = wait.mul_f64(1.5).min(LONGEST_WAIT);
                    self.enquire(waited, timeout)?;
                }
                for (number, reply) in replies {
                    if number == sequence {
                        return Ok(Answer { reply: reply?, found_fresh });
                    }
                    found_fresh |= self.has_sent(number, first) && reply == Ok(Reply::Hello(0));
                    is_lost |= self.has_sent(number, first_behind);
                }
            }
        }
        Err(Error::failed(format!(
            "a request was lost {MOST_ATTEMPTS} times, though short ones get through. {}",
            self.transport.endpoint().advice()
        )))
    }

    /// Whether the frame with this `number` is among those from `first` on.
    fn has_sent(&self, number: u32, first: u32) -> bool {
        number.wrapping_sub(first) < self.sequence.wrapping_sub(first)
    }

    fn enquire(&mut self, waited: Duration, timeout: Duration) -> Result<()> {
        if waited >= timeout {
            return Err(Error::failed(format!(
                "timed out: no answer in {:.0} s. {}",
                waited.as_secs_f64(),
                self.transport.endpoint().advice()
            )));
        }
        let (_, hello) = self.frame(&Request::Hello)?;
        self.transport.send(&hello)
    }

    /// The first replies that come within `wait`, with their numbers.
    fn listen(&mut self, wait: Duration) -> Result<Vec<(u32, Result<Reply>)>> {
        let (deadline, mut replies) = (Instant::now() + wait, Vec::new());
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            let bytes = self.transport.receive(left)?;
            for &byte in &bytes {
                let Some(Received::Frame(frame)) = self.receiver.push(byte) else { continue };
                if frame.version != VERSION {
                    return Err(Error::Unsupported(format!(
                        "the controller speaks protocol {} and this host speaks {VERSION}; flash the image of this release",
                        frame.version
                    )));
                }
                replies.push((frame.sequence, frame.message().map_err(|_| unexpected())));
            }
            if bytes.is_empty() || !replies.is_empty() {
                break;
            }
        }
        Ok(replies)
    }
}

pub(super) fn unexpected() -> Error {
    Error::failed(
        "the reply does not fit the request; check that TX is not looped back to RX, and that the firmware is of this release",
    )
}
