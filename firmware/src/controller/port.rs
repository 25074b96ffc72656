//! The serial port: frames and lines in, replies out, each command carried out once.

use super::{Controller, Memory};
use crate::protocol::frame::{self, Frame, MAX_FRAME, Received, Receiver};
use crate::protocol::{Fault, Reply, Request};
use crate::{Board, scpi};
use core::ops::DerefMut;

/// The silence after which half a frame is dropped, so that a SCPI client can follow a host
/// that was cut off.
const FRAME_TIMEOUT_US: u64 = 1_000_000;

#[derive(Default)]
pub(super) struct Port {
    receiver: Receiver,
    last: Option<Answered>,
    pub(super) damaged_frames: u32,
    /// When the line fell silent, in microseconds.
    quiet_since: Option<u64>,
}

/// The latest command.
#[derive(Clone, Copy)]
struct Answered {
    sequence: u32,
    crc: u32,
    outcome: Result<(), Fault>,
}

impl Port {
    pub(super) fn next_sequence(&self) -> u32 {
        self.last.map_or(0, |last| last.sequence.wrapping_add(1))
    }

    /// The answer to a command that must not be carried out: a repeat, or an older one.
    fn settled(&self, frame: &Frame) -> Option<Result<(), Fault>> {
        let last = self.last?;
        match frame.sequence.wrapping_sub(last.sequence) as i32 {
            1.. => None,
            0 if frame.crc == last.crc => Some(last.outcome),
            _ => Some(Err(Fault::Stale)),
        }
    }
}

impl<B: Board, M: DerefMut<Target = Memory>> Controller<B, M> {
    /// Takes one byte from the host, and acts and replies if it completes a frame or a line.
    pub fn receive(&mut self, byte: u8) {
        self.port.quiet_since = None;
        if Receiver::may_end_with(byte) {
            self.complete(byte);
        } else {
            self.port.receiver.push(byte);
        }
    }

    #[inline(never)]
    fn complete(&mut self, byte: u8) {
        // What is received borrows the receiver, while acting on it needs the whole controller.
        let mut receiver = core::mem::take(&mut self.port.receiver);
        match receiver.push(byte) {
            Some(Received::Frame(frame)) => self.answer(&frame),
            Some(Received::Damaged) => {
                self.port.damaged_frames = self.port.damaged_frames.saturating_add(1)
            }
            Some(Received::Line(line)) => scpi::run(self, line),
            Some(Received::LongLine) => self.errors.push(scpi::Error::Overrun),
            None => {}
        }
        self.port.receiver = receiver;
    }

    /// Lets time pass. `now_us` counts microseconds from any start, and `triggered` says that
    /// the trigger pin has risen since the last call.
    pub fn poll(&mut self, now_us: u64, triggered: bool) {
        if now_us.saturating_sub(*self.port.quiet_since.get_or_insert(now_us)) > FRAME_TIMEOUT_US {
            self.port.receiver.abandon_frame();
        }
        self.pace_scan(now_us, triggered);
    }

    fn answer(&mut self, frame: &Frame) {
        match &frame.message() {
            Ok(request) => match &self.query(request) {
                Some(reply) => self.reply(frame.sequence, reply),
                None => self.obey(frame, request),
            },
            Err(fault) => self.acknowledge(frame, Err(*fault)),
        }
    }

    fn obey(&mut self, frame: &Frame, command: &Request) {
        if let Some(outcome) = self.port.settled(frame) {
            return self.acknowledge(frame, outcome);
        }
        let outcome = self.execute(command);
        self.port.last = Some(Answered { sequence: frame.sequence, crc: frame.crc, outcome });
        self.acknowledge(frame, outcome);
        if let Request::Restart(how) = command {
            self.board.restart(*how);
        }
    }

    #[inline(never)]
    fn acknowledge(&mut self, frame: &Frame, outcome: Result<(), Fault>) {
        self.reply(frame.sequence, &outcome.map_or_else(Reply::Refused, |()| Reply::Done));
    }

    #[inline(never)]
    fn reply(&mut self, sequence: u32, reply: &Reply) {
        if let Ok(bytes) = frame::encode(sequence, reply, &mut [0; MAX_FRAME]) {
            self.board.send(bytes);
        }
    }

    pub(crate) fn scpi_errors(&mut self) -> &mut scpi::Errors {
        &mut self.errors
    }
}
