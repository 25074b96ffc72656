//! The serial ports: frames and lines in, replies out, each command carried out once.

use super::{Capacity, Controller};
use crate::protocol::frame::{self, Frame, MAX_FRAME, Received, Receiver};
use crate::protocol::{Fault, Reply, Request};
use crate::{Board, Input, InputQueue, scpi};
use core::ops::DerefMut;

/// The silence after which half a frame is dropped, so that a SCPI client can follow a host
/// that was cut off.
const FRAME_TIMEOUT_US: u64 = 1_000_000;

/// The controller's side of the conversation on one port. See [`Controller::receive_on`].
#[derive(Debug, Default)]
pub struct Port {
    receiver: Receiver,
    last: Option<Answered>,
    is_attached: bool,
    /// When the line fell silent, in microseconds.
    quiet_since: Option<u64>,
}

/// The latest command.
#[derive(Clone, Copy, Debug)]
struct Answered {
    sequence: u32,
    crc: u32,
    outcome: Result<(), Fault>,
}

/// The answer to a command that must not be carried out: a repeat, or an older one.
fn settled(last: Option<Answered>, frame: &Frame) -> Option<Result<(), Fault>> {
    let last = last?;
    match frame.sequence.wrapping_sub(last.sequence) as i32 {
        1.. => None,
        0 if frame.crc == last.crc => Some(last.outcome),
        _ => Some(Err(Fault::Stale)),
    }
}

impl Port {
    /// Lets time pass with no input. Returns whether a line of text has been lost, because it
    /// followed half a frame.
    pub(super) fn idle(&mut self, now_us: u64) -> bool {
        let quiet_us = now_us.saturating_sub(*self.quiet_since.get_or_insert(now_us));
        if quiet_us <= FRAME_TIMEOUT_US || !self.receiver.in_frame() {
            return false;
        }
        let held_text = self.receiver.holds_line();
        self.receiver.discard();
        held_text
    }
}

/// The last reply. A host that tires of waiting sends a slow query again, and each copy would
/// keep it waiting as long again.
pub(super) struct Outbox {
    bytes: [u8; MAX_FRAME],
    /// The number and the CRC of the query that these bytes still answer, and their length.
    answers: Option<([u32; 2], usize)>,
}

impl Default for Outbox {
    fn default() -> Self {
        Self { bytes: [0; MAX_FRAME], answers: None }
    }
}

impl Outbox {
    pub(super) fn forget(&mut self) {
        self.answers = None;
    }
}

impl<B: Board, M: DerefMut<Target: Capacity>> Controller<B, M> {
    /// Takes one byte from the host, and acts and replies if it completes a frame or a line.
    pub fn receive(&mut self, byte: u8) {
        self.port.quiet_since = None;
        if Receiver::may_end_with(byte) {
            self.complete_own(byte);
        } else {
            self.port.receiver.keep([byte]);
        }
    }

    #[inline(never)]
    fn complete_own(&mut self, byte: u8) {
        // What is received borrows the port, while acting on it needs the whole controller.
        let mut port = core::mem::take(&mut self.port);
        self.complete(&mut port, byte);
        self.port = port;
    }

    /// Like [`receive`](Self::receive), for a board that keeps a [`Port`] for each of its ports.
    /// Any reply is [sent](Board::send) before this returns, so the board knows where it goes.
    ///
    /// [`Input::Lost`] turns the transmitter off, since the lost bytes may have asked for that.
    #[inline]
    pub fn receive_on(&mut self, port: &mut Port, input: Input) {
        port.quiet_since = None;
        match input {
            Input::Byte(byte) if Receiver::may_end_with(byte) => self.complete(port, byte),
            Input::Byte(byte) => port.receiver.keep([byte]),
            Input::Lost => {
                port.receiver.discard();
                self.lose_input();
            }
            Input::Closed => self.close(port),
        }
    }

    /// Like [`receive_on`](Self::receive_on) for all that waits in `queue`, up to the end of the
    /// first line or frame.
    #[inline(never)]
    pub fn receive_from<const N: usize>(&mut self, port: &mut Port, queue: &InputQueue<N>) {
        if !queue.is_empty() {
            port.quiet_since = None;
            port.receiver.keep(queue.plain_bytes());
        }
        if let Some(input) = queue.pop() {
            self.receive_on(port, input);
        }
    }

    /// Lets time pass on a port that has no input waiting. The time is as for
    /// [`poll`](Self::poll).
    pub fn idle_on(&mut self, port: &mut Port, now_us: u64) {
        if port.idle(now_us) {
            self.registers.report(scpi::Error::Overrun);
        }
    }

    #[inline(never)]
    fn close(&mut self, port: &mut Port) {
        if !port.receiver.in_frame() && !port.receiver.last_line().trim_ascii().is_empty() {
            self.registers.report(scpi::Error::Unterminated);
        }
        self.salvage(&port.receiver);
        port.receiver.discard();
    }

    #[inline(never)]
    fn lose_input(&mut self) {
        self.input_losses = self.input_losses.saturating_add(1);
        self.registers.report(match self.transmitting {
            true => scpi::Error::OverrunWhileTransmitting,
            false => scpi::Error::Overrun,
        });
        self.fail_safe();
    }

    /// Looks for an order to stop transmitting in bytes that will not be run as a line.
    fn salvage(&mut self, receiver: &Receiver) {
        if self.transmitting
            && (receiver.has_overflowed() || scpi::asks_for_off(receiver.last_line()))
        {
            self.fail_safe();
        }
    }

    #[inline(never)]
    fn complete(&mut self, port: &mut Port, byte: u8) {
        let Port { receiver, last, is_attached, .. } = port;
        if byte != 0 && receiver.has_overflowed() {
            // Even if it began as a frame, it is too long to be one.
            receiver.discard();
            return self.lose_input();
        }
        // A line's ending inside a frame, or a frame's delimiter after half a line.
        if (byte == 0) != receiver.in_frame() {
            self.salvage(receiver);
        }
        match receiver.push(byte) {
            Some(Received::Frame(frame)) => self.open(&frame, last, is_attached),
            Some(Received::Damaged) => self.damaged_frames = self.damaged_frames.saturating_add(1),
            Some(Received::Line(line)) => {
                self.outbox.forget();
                scpi::run(self, line);
            }
            Some(Received::LongLine) => self.lose_input(),
            None => {}
        }
    }

    #[inline(never)]
    fn open(&mut self, frame: &Frame, last: &mut Option<Answered>, is_attached: &mut bool) {
        frame.with_request(|request| self.answer(frame, request, last, is_attached));
    }

    fn answer(
        &mut self,
        frame: &Frame,
        request: Result<&Request, Fault>,
        last: &mut Option<Answered>,
        is_attached: &mut bool,
    ) {
        *is_attached |= matches!(request, Ok(Request::Attach));
        match request {
            Err(fault) => self.acknowledge(frame, Err(fault)),
            // Neither its number nor a restart stands in the way of this one.
            Ok(command @ Request::Transmit(false)) => self.obey(frame, command, last),
            Ok(_) if frame.attached && !*is_attached => {
                self.acknowledge(frame, Err(Fault::Restarted));
            }
            Ok(query) if query.is_query() => self.inform(frame, query, *last),
            Ok(command) => match settled(*last, frame) {
                Some(outcome) => self.acknowledge(frame, outcome),
                None => self.obey(frame, command, last),
            },
        }
    }

    /// The stack is small, so the large frames of queries and of commands are kept apart.
    #[inline(never)]
    fn inform(&mut self, frame: &Frame, query: &Request, last: Option<Answered>) {
        let key = [frame.sequence, frame.crc];
        if let Some((_, length)) = self.outbox.answers.filter(|answers| answers.0 == key) {
            return self.board.send(&self.outbox.bytes[..length]);
        }
        let reply = match query {
            Request::Hello => {
                Ok(Reply::Hello(last.map_or(0, |last| last.sequence.wrapping_add(1))))
            }
            _ => self.query(query),
        };
        let length = match &reply {
            Ok(reply) => self.reply(frame.sequence, reply),
            Err(fault) => self.reply(frame.sequence, &Reply::Refused(*fault)),
        };
        if matches!(query, Request::Pattern(_) | Request::Figures(_) | Request::Horn(_)) {
            self.outbox.answers = Some((key, length));
        }
    }

    fn obey(&mut self, frame: &Frame, command: &Request, last: &mut Option<Answered>) {
        let outcome = self.execute(command);
        if settled(*last, frame).is_none() {
            *last = Some(Answered { sequence: frame.sequence, crc: frame.crc, outcome });
        }
        self.acknowledge(frame, outcome);
        self.observe();
        if let Request::Restart(how) = command {
            self.board.restart(*how);
        }
    }

    #[inline(never)]
    fn acknowledge(&mut self, frame: &Frame, outcome: Result<(), Fault>) {
        match outcome {
            Ok(()) => self.reply(frame.sequence, &Reply::Done),
            Err(fault) => self.reply(frame.sequence, &Reply::Refused(fault)),
        };
    }

    /// Sends a reply, and returns its length.
    #[inline(never)]
    fn reply(&mut self, sequence: u32, reply: &Reply) -> usize {
        self.outbox.forget();
        let bytes = frame::encode(sequence, reply, &mut self.outbox.bytes).unwrap_or_default();
        self.board.send(bytes);
        bytes.len()
    }
}
