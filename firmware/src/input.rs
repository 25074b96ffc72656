//! What comes in on a port, and a queue that loses only whole lines and frames.

use crate::protocol::frame::Receiver;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU8, AtomicUsize};

/// What a port gives the controller next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// A byte from the host.
    Byte(u8),
    /// Bytes were lost here. The next byte is the first of a line or a frame.
    Lost,
    /// The host has gone, and the next byte may be another host's.
    Closed,
}

impl Input {
    /// Whether the controller may act on it. Until such an input comes, the others can wait.
    #[inline(always)]
    pub fn is_decisive(self) -> bool {
        !matches!(self, Self::Byte(byte) if !Receiver::may_end_with(byte))
    }
}

/// In the queue, this is followed by itself for the byte, or by [`LOST`].
const ESCAPE: u8 = 0xFF;
const LOST: u8 = 0;
/// The room that an escaped byte takes, and the mark of a loss after it.
const RESERVE: usize = 4;
/// The room needed after a loss, so that a stream that is too fast loses some lines, not all.
const ROOM_TO_RESUME: usize = 128;

// What the writer does with a byte.
const PASSING: u8 = 0;
/// Drops the rest of a line or frame, whose loss has been marked.
const SKIPPING: u8 = 1;
/// Waits for room, between lines.
const WAITING: u8 = 2;
/// Drops the rest of a line or frame that began before the queue was listening.
const JOINING: u8 = 3;

/// Carries bytes from one interrupt handler to one reader, without a lock.
///
/// When it is full, it drops everything up to the start of a later line or frame, and the reader
/// gets [`Input::Lost`] at that place. The pieces of two commands therefore never meet.
///
/// The writer's methods are always inlined, so a handler that lies in RAM can call them while the
/// flash is being erased. `N` is a power of two from 256.
#[derive(Debug)]
#[repr(C)] // The counters come first, within reach of the shortest instructions.
pub struct InputQueue<const N: usize> {
    written: AtomicUsize,
    read: AtomicUsize,
    state: AtomicU8,
    bytes: [AtomicU8; N],
}

impl<const N: usize> InputQueue<N> {
    /// An empty queue.
    pub const fn new() -> Self {
        const { assert!(N.is_power_of_two() && N > ROOM_TO_RESUME) };
        Self {
            bytes: [const { AtomicU8::new(0) }; N],
            written: AtomicUsize::new(0),
            read: AtomicUsize::new(0),
            state: AtomicU8::new(PASSING),
        }
    }

    /// Adds a byte from the line.
    #[inline(always)]
    pub fn push(&self, byte: u8) {
        let state = self.state.load(Relaxed);
        if state == PASSING && self.room() >= RESERVE && byte != ESCAPE {
            return self.write([byte]);
        }
        let needed = if state == PASSING { RESERVE } else { ROOM_TO_RESUME };
        if (state == PASSING || state == WAITING) && self.room() >= needed {
            self.state.store(PASSING, Relaxed);
            return if byte == ESCAPE { self.write([ESCAPE; 2]) } else { self.write([byte]) };
        }
        let ends = Receiver::may_end_with(byte);
        // A host sends a frame again by itself, so only a line is worth reporting at the start.
        if state == PASSING || (state == JOINING && ends && byte != 0) {
            self.write([ESCAPE, LOST]);
        }
        if ends {
            self.state.store(WAITING, Relaxed);
        } else if state != JOINING {
            self.state.store(SKIPPING, Relaxed);
        }
    }

    /// Notes that the hardware has lost or garbled a byte.
    #[inline(always)]
    pub fn lose(&self) {
        // Without room, the last thing in the queue is such a mark already.
        if self.state.load(Relaxed) != SKIPPING && self.room() >= 2 {
            self.write([ESCAPE, LOST]);
        }
        self.state.store(SKIPPING, Relaxed);
    }

    /// Notes, before the first byte, that the host is already sending: the tail of a line that a
    /// restart has cut must not pass for a command.
    pub fn join_midway(&self) {
        self.state.store(JOINING, Relaxed);
    }

    /// Takes the oldest input.
    #[inline]
    pub fn pop(&self) -> Option<Input> {
        let read = self.read.load(Relaxed);
        if read == self.written.load(Acquire) {
            return None;
        }
        let at = |offset: usize| self.bytes[read.wrapping_add(offset) % N].load(Relaxed);
        let (input, length) = match at(0) {
            ESCAPE if at(1) == LOST => (Input::Lost, 2),
            ESCAPE => (Input::Byte(ESCAPE), 2),
            byte => (Input::Byte(byte), 1),
        };
        self.read.store(read.wrapping_add(length), Release);
        Some(input)
    }

    /// Takes the oldest bytes, as far as they need no attention.
    #[inline]
    pub(crate) fn plain_bytes(&self) -> impl Iterator<Item = u8> {
        PlainBytes { queue: self, read: self.read.load(Relaxed), end: self.written.load(Acquire) }
    }

    /// Whether there is nothing to take.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.read.load(Relaxed) == self.written.load(Relaxed)
    }

    #[inline(always)]
    fn room(&self) -> usize {
        N - self.written.load(Relaxed).wrapping_sub(self.read.load(Acquire))
    }

    #[inline(always)]
    fn write<const COUNT: usize>(&self, bytes: [u8; COUNT]) {
        let mut written = self.written.load(Relaxed);
        for byte in bytes {
            self.bytes[written % N].store(byte, Relaxed);
            written = written.wrapping_add(1);
        }
        self.written.store(written, Release);
    }
}

impl<const N: usize> Default for InputQueue<N> {
    fn default() -> Self {
        Self::new()
    }
}

/// Gives the room of all its bytes back at once, when it is dropped.
struct PlainBytes<'a, const N: usize> {
    queue: &'a InputQueue<N>,
    read: usize,
    end: usize,
}

impl<const N: usize> Iterator for PlainBytes<'_, N> {
    type Item = u8;

    #[inline]
    fn next(&mut self) -> Option<u8> {
        let byte = self.queue.bytes[self.read % N].load(Relaxed);
        if self.read == self.end || byte == ESCAPE || Receiver::may_end_with(byte) {
            return None;
        }
        self.read = self.read.wrapping_add(1);
        Some(byte)
    }
}

impl<const N: usize> Drop for PlainBytes<'_, N> {
    #[inline]
    fn drop(&mut self) {
        self.queue.read.store(self.read, Release);
    }
}
