//! What the controller parses. Whatever it was sent, it must then obey `OUTP OFF`.

use crate::board::{Bench, SLOT_BYTES};
use beamwright_firmware::protocol::frame::{Received, Receiver};
use beamwright_firmware::protocol::{Reply, ResetCause, VERSION};
use beamwright_firmware::{Controller, FullMemory};
use std::sync::LazyLock;

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
/// The first byte of a frame.
const MARK: u8 = 0xB7;
const LABEL_BYTES: usize = 24;
/// The byte of the stored array below that says whether it receives or transmits.
const ROLE: usize = 51;

/// A stored array of two transmitting elements, so that commands have something to act on.
static STORED: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let hex = include_str!("../../host/src/sim/tests/format-1.hex").split_whitespace();
    let mut bytes: Vec<_> = hex.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    bytes[ROLE] = 1;
    labelled(&bytes[LABEL_BYTES..])
});

/// A slot of flash with these records under a right label.
fn labelled(records: &[u8]) -> Vec<u8> {
    let fields = [1, 0, records.len() as u32].map(u32::to_le_bytes).concat();
    let crc = CRC.checksum(&[records, &fields].concat()).to_le_bytes();
    [b"BWRT", &fields[..], &crc, &[0; 4], records].concat()
}

fn send(controller: &mut Controller<Bench, Box<FullMemory>>, bytes: &[u8]) {
    bytes.iter().for_each(|&byte| controller.receive(byte));
}

/// Starts a controller from this `flash`, turns its transmitter on, and sends it `bytes`.
fn run(flash: &[u8], bytes: &[u8]) {
    let memory = Box::<FullMemory>::default();
    let mut controller = Controller::with_memory(Bench::new(flash), memory, ResetCause::PowerOn);
    assert!(!controller.board().is_transmitting, "it started with the transmitter on");
    send(&mut controller, b"OUTP ON\n");
    assert!(controller.board().is_transmitting || flash != *STORED);
    send(&mut controller, bytes);
    (0..4).for_each(|step| controller.poll(step * 1000, step == 2));
    send(&mut controller, b"OUTP OFF\n");
    // Behind half a frame, the line counts only after a second of silence.
    (1..4).for_each(|second| controller.poll(second * 1_000_000, false));
    assert!(!controller.board().is_transmitting, "OUTP OFF was lost");
}

/// Sends the bytes as they are. Then sends them as messages, each behind its length, in frames
/// with a right CRC, which a fuzzer would never guess.
pub fn frames(bytes: &[u8]) {
    let (mut wire, mut rest, mut sequence) = (Vec::new(), bytes, 0u32);
    while let [length, tail @ ..] = rest {
        let message;
        (message, rest) = tail.split_at(tail.len().min(usize::from(*length)));
        let mut plain = [&[MARK, VERSION][..], &sequence.to_le_bytes(), message].concat();
        plain.extend(CRC.checksum(&plain).to_le_bytes());
        let mut frame = vec![0; cobs::max_encoding_length(plain.len()) + 2];
        let length = cobs::encode(&plain, &mut frame[1..]);
        wire.extend(&frame[..length + 2]);
        sequence += 1;
    }
    run(&STORED, bytes);
    run(&STORED, &wire);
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
    run(&STORED, &[bytes, b"\nSYST:ERR?\n"].concat());
}

/// Starts from the bytes as they are, and then from their records under a right label.
pub fn flash(bytes: &[u8]) {
    let queries = b"*IDN?\nBEAM:DIR 10,0\nBEAM:CODE?\nBEAM:REC 0\nFREQ MAX\nSYST:SAVE\n";
    let bytes = &bytes[..bytes.len().min(SLOT_BYTES)];
    run(bytes, queries);
    run(&labelled(bytes.get(LABEL_BYTES..).unwrap_or_default()), queries);
}
