//! Tables of measurements, powers and corrections.
#![no_main]

beamwright_fuzz::text_target!(beamwright_fuzz::files::table);
