//! Pattern files named `.ffe`.
#![no_main]

beamwright_fuzz::text_target!(|bytes| beamwright_fuzz::files::pattern("a.ffe", bytes));
