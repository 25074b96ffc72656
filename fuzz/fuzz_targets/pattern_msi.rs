//! Pattern files named `.msi`.
#![no_main]

beamwright_fuzz::text_target!(|bytes| beamwright_fuzz::files::pattern("a.msi", bytes));
