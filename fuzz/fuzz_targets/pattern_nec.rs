//! NEC2 output, and whatever else is known only by its content.
#![no_main]

beamwright_fuzz::text_target!(|bytes| beamwright_fuzz::files::pattern("a.out", bytes));
