//! Frames: `00`, COBS of (mark, version, sequence number, postcard message, CRC-32), `00`.
//!
//! Lines of SCPI text share the port. A frame's second byte is always the mark, which is not
//! ASCII, and text holds no zero, so the [`Receiver`] can tell them apart with no mode to lose.

use super::{Fault, Heading, Request, VERSION, cobs};
use heapless::Vec;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const MARK: u8 = 0xB7;
/// The bit of the version byte that [`encode_attached`] sets.
const ATTACHED: u8 = 0x80;
const HEAD: usize = 6;
const TAIL: usize = 4;

/// The longest encoded message.
pub(crate) const MAX_MESSAGE: usize = 630;
const MAX_PLAIN: usize = HEAD + MAX_MESSAGE + TAIL;
/// The longest frame, with its delimiters.
pub const MAX_FRAME: usize = MAX_PLAIN + cobs::overhead(MAX_PLAIN) + 2;

/// The CRC-32 of zlib and Ethernet.
pub(crate) static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

/// Writes `message` as a frame into `buffer`, and returns the bytes to send.
pub fn encode<'a>(
    sequence: u32,
    message: &impl Serialize,
    buffer: &'a mut [u8; MAX_FRAME],
) -> Result<&'a [u8], Fault> {
    encode_as(VERSION, sequence, message, buffer)
}

/// Like [`encode`], for a request that counts on what the host did before. A controller that has
/// restarted since [`Attach`](super::Request::Attach) refuses it as [`Fault::Restarted`].
pub fn encode_attached<'a>(
    sequence: u32,
    message: &impl Serialize,
    buffer: &'a mut [u8; MAX_FRAME],
) -> Result<&'a [u8], Fault> {
    encode_as(VERSION | ATTACHED, sequence, message, buffer)
}

fn encode_as<'a>(
    version: u8,
    sequence: u32,
    message: &impl Serialize,
    buffer: &'a mut [u8; MAX_FRAME],
) -> Result<&'a [u8], Fault> {
    // The plain bytes lie as far in as the delimiter and the stuffing can push them.
    const START: usize = MAX_FRAME - 1 - MAX_PLAIN;
    let plain = &mut buffer[START..START + MAX_PLAIN];
    let [a, b, c, d] = sequence.to_le_bytes();
    plain[..HEAD].copy_from_slice(&[MARK, version, a, b, c, d]);
    let body = postcard::to_slice(message, &mut plain[HEAD..HEAD + MAX_MESSAGE]);
    let end = HEAD + body.map_err(|_| Fault::Malformed)?.len();
    let crc = CRC.checksum(&plain[..end]);
    plain[end..end + TAIL].copy_from_slice(&crc.to_le_bytes());

    let length = cobs::stuff(&mut buffer[1..START + end + TAIL], START - 1);
    (buffer[0], buffer[length + 1]) = (0, 0);
    Ok(&buffer[..length + 2])
}

/// A frame whose CRC is right.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Frame<'a> {
    /// The sender's protocol version.
    pub version: u8,
    /// The sequence number, which a reply copies from its request.
    pub sequence: u32,
    /// Whether it was made by [`encode_attached`].
    pub attached: bool,
    pub(crate) crc: u32,
    body: &'a [u8],
}

impl<'a> Frame<'a> {
    /// Checks the bytes between two delimiters, decoding them in place.
    pub(crate) fn open(bytes: &'a mut [u8]) -> Option<Self> {
        let (covered, crc) = cobs::unstuff(bytes)?.split_last_chunk::<TAIL>()?;
        let (&[mark, version, sequence @ ..], body) = covered.split_first_chunk::<HEAD>()?;
        let crc = u32::from_le_bytes(*crc);
        (mark == MARK && crc == CRC.checksum(covered)).then_some(Self {
            version: version & !ATTACHED,
            attached: version & ATTACHED != 0,
            sequence: u32::from_le_bytes(sequence),
            crc,
            body,
        })
    }

    /// The message inside.
    pub fn message<T: DeserializeOwned>(&self) -> Result<T, Fault> {
        Fault::Version.unless(self.version == VERSION)?;
        decode(self.body)
    }

    /// Lends `work` the request where it was decoded. Handing it over by value would take longer
    /// than steering a small array, and so would the room for nulls that a plain beam never fills.
    pub(crate) fn with_request(&self, work: impl FnOnce(Result<&Request, Fault>)) {
        const STEER: u8 = 11;
        let mut decoder = postcard::Deserializer::from_bytes(self.body);
        let (request, is_whole) = if let [STEER, heading @ .., 0, 0, 0] = self.body
            && let Ok(heading) = decode::<Heading>(heading)
        {
            (&Ok(Request::Steer(heading.into())), true)
        } else {
            (&Request::deserialize(&mut decoder), decoder.finalize() == Ok(&[]))
        };
        work(match request {
            _ if self.version != VERSION => Err(Fault::Version),
            Ok(request) if is_whole => Ok(request),
            _ => Err(Fault::Malformed),
        });
    }
}

/// The message that fills `bytes` exactly.
pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Fault> {
    match postcard::take_from_bytes(bytes) {
        Ok((message, [])) => Ok(message),
        _ => Err(Fault::Malformed),
    }
}

/// Something complete that a [`Receiver`] found.
#[derive(Debug)]
#[non_exhaustive]
pub enum Received<'a> {
    /// A good frame.
    Frame(Frame<'a>),
    /// Bytes before a delimiter that are no frame.
    Damaged,
    /// A line of text, without its ending.
    Line(&'a [u8]),
    /// A line of text too long to hold.
    LongLine,
}

/// Splits a stream of bytes into frames and lines.
#[derive(Debug, Default)]
pub struct Receiver {
    bytes: Vec<u8, MAX_FRAME>,
    overflowed: bool,
    /// The bytes have been handed out, and go when the next one arrives.
    spent: bool,
}

impl Receiver {
    /// Takes the next byte, and returns what it completes.
    pub fn push(&mut self, byte: u8) -> Option<Received<'_>> {
        if self.spent {
            self.discard();
        }
        let ends_line = is_line_ending(byte) && !self.in_frame();
        let blank = || self.bytes.trim_ascii().is_empty();
        if (byte == 0 || ends_line) && !blank() {
            self.spent = true;
            return Some(match (ends_line, self.overflowed) {
                (true, true) => Received::LongLine,
                (true, false) => Received::Line(&self.bytes),
                (false, _) => {
                    Frame::open(&mut self.bytes).map_or(Received::Damaged, Received::Frame)
                }
            });
        }
        if byte == 0 || ends_line {
            self.discard();
        }
        // The ending of a blank line is kept, because it may be the first byte of a frame.
        if byte != 0 {
            self.keep([byte]);
        }
        None
    }

    /// Whether `byte` can complete anything.
    #[inline(always)]
    pub(crate) fn may_end_with(byte: u8) -> bool {
        byte == 0 || is_line_ending(byte)
    }

    /// Takes bytes that complete nothing.
    #[inline]
    pub(crate) fn keep(&mut self, bytes: impl IntoIterator<Item = u8>) {
        if self.spent {
            self.discard();
        }
        for byte in bytes {
            if self.bytes.push(byte).is_err() {
                self.overflowed = true;
            }
        }
    }

    /// Drops an unfinished frame or line.
    #[inline]
    pub(crate) fn discard(&mut self) {
        self.bytes.clear();
        (self.overflowed, self.spent) = (false, false);
    }

    #[inline]
    pub(crate) fn in_frame(&self) -> bool {
        self.unfinished().get(1) == Some(&MARK)
    }

    pub(crate) fn has_overflowed(&self) -> bool {
        self.overflowed && !self.spent
    }

    /// The unfinished bytes since the last line ending.
    pub(crate) fn last_line(&self) -> &[u8] {
        self.unfinished().rsplit(|&byte| is_line_ending(byte)).next().unwrap_or_default()
    }

    /// Whether the unfinished bytes end as a line does.
    pub(crate) fn holds_line(&self) -> bool {
        self.has_overflowed() || self.unfinished().last().copied().is_some_and(is_line_ending)
    }

    #[inline]
    fn unfinished(&self) -> &[u8] {
        if self.spent { &[] } else { &self.bytes }
    }
}

#[inline(always)]
fn is_line_ending(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sequence numbers of frames and the text of lines in `stream`.
    fn split(stream: &[u8]) -> std::vec::Vec<String> {
        let mut receiver = Receiver::default();
        let describe = |received: Received| match received {
            Received::Frame(frame) => Some(frame.sequence.to_string()),
            Received::Line(line) => Some(String::from_utf8_lossy(line.trim_ascii()).into()),
            _ => None,
        };
        stream.iter().filter_map(|&byte| receiver.push(byte).and_then(describe)).collect()
    }

    fn frame(sequence: u32, message: &[u8]) -> std::vec::Vec<u8> {
        encode(sequence, &message, &mut [0; MAX_FRAME]).unwrap().to_vec()
    }

    #[test]
    fn frames_full_of_line_endings_mix_with_text() {
        // Some of these lengths make the frame's first byte a line ending too.
        for length in 0..20 {
            let frame = frame(0x0A0D_0A0D, &[vec![b'\n'; length], vec![0]].concat());
            let stream = [b"*IDN?\r\n", &frame[..], b"\n\nFREQ?\r", &frame[..]].concat();
            assert_eq!(split(&stream), ["*IDN?", "168626701", "FREQ?", "168626701"]);
        }
    }

    #[test]
    fn any_flipped_bit_or_cut_costs_only_that_frame() {
        let (first, second) = (frame(1, b"\x00\x01 beam"), frame(2, b""));
        for place in 1..first.len() - 1 {
            let flips = (0..8).map(|bit| {
                let mut damaged = first.clone();
                damaged[place] ^= 1 << bit;
                damaged
            });
            for damaged in flips.chain([first[..place].to_vec()]) {
                let found = split(&[damaged, second.clone()].concat());
                assert!(found.last().unwrap() == "2" && !found.contains(&"1".into()), "{found:?}");
            }
        }
    }

    #[test]
    fn a_flood_does_not_cost_the_next_frame() {
        assert_eq!(split(&[vec![MARK; 5000], frame(7, b"")].concat()), ["7"]);
    }
}
