//! Lines of SCPI.
#![no_main]

beamwright_fuzz::text_target!(beamwright_fuzz::controller::scpi);
