//! Touchstone files.
#![no_main]

beamwright_fuzz::text_target!(beamwright_fuzz::files::touchstone);
