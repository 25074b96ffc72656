//! Binary frames, as raw bytes and with a right CRC.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| beamwright_fuzz::controller::frames(bytes));
