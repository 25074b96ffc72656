//! Pattern files named `.ffs`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| beamwright_fuzz::files::pattern("a.ffs", bytes));
