//! A stored set-up, with and without a right CRC.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| beamwright_fuzz::controller::flash(bytes));
