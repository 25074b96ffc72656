//! NEC2 output, and whatever else is known only by its content.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| beamwright_fuzz::files::pattern("a.out", bytes));
