//! Pattern files named `.ffs`.
#![no_main]

beamwright_fuzz::text_target!(|bytes| beamwright_fuzz::files::pattern("a.ffs", bytes));
