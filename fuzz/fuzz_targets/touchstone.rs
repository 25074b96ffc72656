//! Touchstone files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| beamwright_fuzz::files::touchstone(bytes));
