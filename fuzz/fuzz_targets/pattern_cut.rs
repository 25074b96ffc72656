//! Pattern files named `.cut`.
#![no_main]

beamwright_fuzz::text_target!(|bytes| beamwright_fuzz::files::pattern("a.cut", bytes));
