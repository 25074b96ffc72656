//! Pattern files named `.ffd`.
#![no_main]

beamwright_fuzz::text_target!(|bytes| beamwright_fuzz::files::pattern("a.ffd", bytes));
