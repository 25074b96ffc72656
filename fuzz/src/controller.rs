//! What the controller parses.

use crate::board::{Bench, SLOT_BYTES};
use beamwright_firmware::protocol::frame::{Received, Receiver};
use beamwright_firmware::protocol::{Reply, ResetCause, VERSION};
use beamwright_firmware::{Controller, FullMemory};

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
/// The first byte of a frame.
const MARK: u8 = 0xB7;
const LABEL_BYTES: usize = 24;
/// A stored array of two elements, so that commands have something to act on.
const STORED: &str = include_str!("../../host/src/sim/tests/format-1.hex");

fn stored() -> Vec<u8> {
    STORED.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

/// Starts a controller from this `flash`, and sends it `bytes`.
fn run(flash: &[u8], bytes: &[u8]) {
    let memory = Box::<FullMemory>::default();
    let mut controller = Controller::with_memory(Bench::new(flash), memory, ResetCause::PowerOn);
    bytes.iter().for_each(|&byte| controller.receive(byte));
    (0..4).for_each(|step| controller.poll(step * 1000, step == 2));
}

/// Sends the bytes as they are. Then sends them as messages, each behind its length, in frames
/// with a right CRC, which a fuzzer would never guess.
pub fn frames(bytes: &[u8]) {
    let (mut wire, mut rest) = (bytes.to_vec(), bytes);
    while let [length, tail @ ..] = rest {
        let message;
        (message, rest) = tail.split_at(tail.len().min(usize::from(*length)));
        let mut plain =
            [&[MARK, VERSION][..], &(rest.len() as u32).to_le_bytes(), message].concat();
        plain.extend(CRC.checksum(&plain).to_le_bytes());
        let mut frame = vec![0; cobs::max_encoding_length(plain.len()) + 2];
        let length = cobs::encode(&plain, &mut frame[1..]);
        wire.extend(&frame[..length + 2]);
    }
    run(&stored(), &wire);
    // The desktop decodes replies from the same frames.
    let mut receiver = Receiver::default();
    for &byte in &wire {
        if let Some(Received::Frame(frame)) = receiver.push(byte) {
            let _ = frame.message::<Reply>();
        }
    }
}

/// Sends the bytes as lines of text.
pub fn scpi(bytes: &[u8]) {
    run(&stored(), &[bytes, b"\nSYST:ERR?\n"].concat());
}

/// Starts from the bytes as they are, and then from their records under a right label.
pub fn flash(bytes: &[u8]) {
    let queries = b"*IDN?\nBEAM:DIR 10,0\nBEAM:CODE?\n";
    let bytes = &bytes[..bytes.len().min(SLOT_BYTES)];
    run(bytes, queries);
    let records = bytes.get(LABEL_BYTES..).unwrap_or_default();
    let fields = [1, 0, records.len() as u32].map(u32::to_le_bytes).concat();
    let crc = CRC.checksum(&[records, &fields].concat()).to_le_bytes();
    run(&[b"BWRT", &fields[..], &crc, &[0; 4], records].concat(), queries);
}
