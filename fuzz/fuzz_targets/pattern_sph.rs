//! Pattern files named `.sph`.
#![no_main]

beamwright_fuzz::text_target!(|bytes| beamwright_fuzz::files::pattern("a.sph", bytes));
