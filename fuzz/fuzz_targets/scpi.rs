//! Lines of SCPI.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| beamwright_fuzz::controller::scpi(bytes));
